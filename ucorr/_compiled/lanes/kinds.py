"""The three kinds of vector, and how one is made from scalars."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

INT_LANES = 16
LONG_LANES = 8
FLOAT_LANES = 4

I32 = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, scalar: Any, count: int) -> None:
        self.scalar, self.count, self.is_float = scalar, count, scalar == types.float64
        super().__init__(name=f"Lanes({scalar})")

    @property
    def vector(self) -> ir.VectorType:
        element = ir.DoubleType() if self.is_float else ir.IntType(self.scalar.bitwidth)
        return ir.VectorType(element, self.count)


INTS = Lanes(types.int32, INT_LANES)
LONGS = Lanes(types.int64, LONG_LANES)
FLOATS = Lanes(types.float64, FLOAT_LANES)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, lanes.vector)


def shuffle(builder: Any, vector: Any, indices: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(I32, len(indices)), indices)
    return builder.shuffle_vector(vector, vector, order)


def spread(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    """A vector as it is, or a scalar copied into every lane."""
    if given == lanes:
        return value
    scalar = context.cast(builder, value, given, lanes.scalar)
    first = builder.insert_element(ir.Constant(lanes.vector, None), scalar, I32(0))
    return shuffle(builder, first, [0] * lanes.count)


def _filler(lanes: Lanes) -> Any:
    @intrinsic
    def fill(typing: Any, value: Any) -> Any:
        return lanes(value), lambda context, builder, _, args: spread(
            context, builder, args[0], value, lanes
        )

    return fill


def _numberer(lanes: Lanes) -> Any:
    @intrinsic
    def number(typing: Any) -> Any:
        return lanes(), lambda *_: ir.Constant(lanes.vector, list(range(lanes.count)))

    return number


# (value): that value in every lane.
ints, longs, floats = _filler(INTS), _filler(LONGS), _filler(FLOATS)
# (): 0, 1, 2, ...
int_numbers, long_numbers, float_numbers = _numberer(INTS), _numberer(LONGS), _numberer(FLOATS)
