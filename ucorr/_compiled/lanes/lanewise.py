"""Operations on each lane by itself. Either operand may be a scalar."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic, overload

from ucorr._compiled.lanes.kinds import Lanes, spread


def _lanewise(emit: Callable[..., Any]) -> Any:
    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> Any:
        lanes = a if isinstance(a, Lanes) else b

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            left = spread(context, builder, args[0], a, lanes)
            return emit(builder, lanes, left, spread(context, builder, args[1], b, lanes))

        return lanes(a, b), generate

    return apply


def _define_operator(function: Any, for_ints: str, for_floats: str = "") -> None:
    def emit(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
        return getattr(builder, for_floats if lanes.is_float else for_ints)(a, b)

    apply = _lanewise(emit)

    @overload(function, jit_options={"forceinline": True})
    def on_lanes(a, b):  # type: ignore[no-untyped-def]
        if isinstance(a, Lanes) or isinstance(b, Lanes):
            return lambda a, b: apply(a, b)
        return None


_define_operator(operator.add, "add", "fadd")
_define_operator(operator.sub, "sub", "fsub")
_define_operator(operator.mul, "mul", "fmul")
_define_operator(operator.truediv, "sdiv", "fdiv")
_define_operator(operator.and_, "and_")
_define_operator(operator.xor, "xor")
_define_operator(operator.rshift, "lshr")  # shifts zeros in


def _less(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered("<", a, b) if lanes.is_float else builder.icmp_signed("<", a, b)


def emit_larger(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, lanes, b, a), a, b)


def _smaller(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, lanes, a, b), a, b)


def _smaller_as_floats(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    left, right = (builder.bitcast(v, ir.VectorType(ir.DoubleType(), lanes.count)) for v in (a, b))
    chosen = builder.select(builder.fcmp_ordered("<", left, right), left, right)
    return builder.bitcast(chosen, a.type)


def _compare(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    minus, zero, plus = (ir.Constant(a.type, [sign] * lanes.count) for sign in (-1, 0, 1))
    if_not_less = builder.select(_less(builder, lanes, b, a), plus, zero)
    return builder.select(_less(builder, lanes, a, b), minus, if_not_less)


def _upper_product(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    wide = ir.VectorType(ir.IntType(64), lanes.count)
    product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
    return builder.trunc(builder.lshr(product, ir.Constant(wide, [32] * lanes.count)), a.type)


larger, smaller = _lanewise(emit_larger), _lanewise(_smaller)
# (a, b): of 64-bit integers from 2^52 to 2^62 + 2^61, which are in the order of the floats with the
# same bits. Most processors take a minimum of those in one instruction, and of integers in two.
smaller_as_floats = _lanewise(_smaller_as_floats)
# (a, b): -1, 0 or 1, as a is less than, equal to or more than b.
compare = _lanewise(_compare)
# (a, b): a * b >> 32, of 32-bit integers without signs.
upper_product = _lanewise(_upper_product)


def _masker(holds: Callable[..., Any]) -> Any:
    return _lanewise(lambda builder, lanes, a, b: builder.sext(holds(builder, a, b), a.type))


# (a, b): all bits set in the integer lanes where a < b, and none in the others.
mask_less = _masker(lambda builder, a, b: builder.icmp_signed("<", a, b))
# The same where 0 <= a < b.
mask_below = _masker(lambda builder, a, b: builder.icmp_unsigned("<", a, b))
# The same where a and b have a bit in common.
mask_any = _masker(
    lambda builder, a, b: builder.icmp_signed("!=", builder.and_(a, b), a.type(None))
)
