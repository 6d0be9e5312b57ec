"""Short vectors for kernels, with the arithmetic of scalars.

A node of a small tree holds a few dozen rows, too few for the compiler to vectorise over. The
kernels vectorise over trial points and over trees instead, and say so with these types. They are
LLVM's generic vectors, which it maps to whatever instructions the host has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from ucorr._jit import kernel

INT_LANES = 16
FLOAT_LANES = 4
AHEAD = 32

_I32 = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self, is_float: bool) -> None:
        self.is_float = is_float
        super().__init__(name="FloatLanes" if is_float else "IntLanes")


_INTS, _FLOATS = _Lanes(False), _Lanes(True)


def _vector_type(lanes: _Lanes) -> ir.VectorType:
    if lanes.is_float:
        return ir.VectorType(ir.DoubleType(), FLOAT_LANES)
    return ir.VectorType(_I32, INT_LANES)


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, _vector_type(lanes))


@kernel
def aligned_zeros(size: int) -> np.ndarray:
    """32-bit zeros that start a cache line, so that no vector of them straddles two."""
    storage = np.zeros(size + INT_LANES, np.uint32)
    skipped = -np.int64(storage.ctypes.data) // 4 % INT_LANES
    return storage[skipped : skipped + size]


def _shuffle(builder: Any, vector: Any, indices: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(_I32, len(indices)), indices)
    return builder.shuffle_vector(vector, vector, order)


def _spread(context: Any, builder: Any, value: Any, given: Any, lanes: _Lanes) -> Any:
    """A vector as it is, or a scalar copied into every lane."""
    if given == lanes:
        return value
    scalar = context.cast(builder, value, given, types.float64 if lanes.is_float else types.int32)
    vector = _vector_type(lanes)
    first = builder.insert_element(ir.Constant(vector, None), scalar, _I32(0))
    return _shuffle(builder, first, [0] * vector.count)


def _address(context: Any, builder: Any, signature: Any, args: Any, count: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), ir.VectorType(_I32, count).as_pointer())


def _is_int32_array(array: Any) -> bool:
    return array.dtype in (types.int32, types.uint32) and array.layout == "C"


def _loader(lanes: _Lanes) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _vector_type(lanes)
        values = builder.load(_address(context, builder, signature, args, vector.count), align=4)
        return builder.sitofp(values, vector) if lanes.is_float else values

    @intrinsic
    def load(typing: Any, array: Any, offset: Any) -> Any:
        return (lanes(array, offset), generate) if _is_int32_array(array) else None

    return load


# (array, offset): the lanes that start at a flat offset of an array of 32-bit integers.
load_ints, load_floats = _loader(_INTS), _loader(_FLOATS)


def _storer(count: int) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        vector = _spread(context, builder, args[2], signature.args[2], _INTS)
        address = _address(context, builder, signature, args, count)
        builder.store(_shuffle(builder, vector, list(range(count))), address, align=4)

    @intrinsic
    def store(typing: Any, array: Any, offset: Any, values: Any) -> Any:
        return (types.void(array, offset, values), generate) if _is_int32_array(array) else None

    return store


# (array, offset, values): write lanes, or copies of one integer, at a flat offset.
store_ints, store_four = _storer(INT_LANES), _storer(4)


def _filler(lanes: _Lanes) -> Any:
    @intrinsic
    def fill(typing: Any, value: Any) -> Any:
        return lanes(value), lambda context, builder, _, args: _spread(
            context, builder, args[0], value, lanes
        )

    return fill


# (value): that value in every lane.
ints, floats = _filler(_INTS), _filler(_FLOATS)


def _lanewise(emit: Callable[..., Any]) -> Any:
    """An intrinsic of two operands, one of which may be a scalar."""

    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> Any:
        lanes = a if isinstance(a, _Lanes) else b

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            left = _spread(context, builder, args[0], a, lanes)
            return emit(builder, lanes, left, _spread(context, builder, args[1], b, lanes))

        return lanes(a, b), generate

    return apply


def _define_operator(function: Any, for_ints: str, for_floats: str = "") -> None:
    def emit(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
        return getattr(builder, for_floats if lanes.is_float else for_ints)(a, b)

    apply = _lanewise(emit)

    @overload(function, jit_options={"forceinline": True})
    def on_lanes(a, b):  # type: ignore[no-untyped-def]
        if isinstance(a, _Lanes) or isinstance(b, _Lanes):
            return lambda a, b: apply(a, b)
        return None


_define_operator(operator.add, "add", "fadd")
_define_operator(operator.sub, "sub", "fsub")
_define_operator(operator.mul, "mul", "fmul")
_define_operator(operator.truediv, "sdiv", "fdiv")
_define_operator(operator.and_, "and_")
_define_operator(operator.xor, "xor")
_define_operator(operator.rshift, "lshr")  # shifts zeros in


def _less(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered("<", a, b) if lanes.is_float else builder.icmp_signed("<", a, b)


def _larger(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, lanes, b, a), a, b)


def _smaller(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    return builder.select(_less(builder, lanes, a, b), a, b)


larger, smaller = _lanewise(_larger), _lanewise(_smaller)
# (a, b): all bits set in the integer lanes where a < b, and none in the others.
mask_less = _lanewise(
    lambda builder, lanes, a, b: builder.sext(_less(builder, lanes, a, b), a.type)
)


def _reducer(combine: Callable[..., Any]) -> Any:
    @intrinsic
    def reduce(typing: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            vector = args[0]
            while (half := vector.type.count // 2) > 0:
                low = _shuffle(builder, vector, list(range(half)))
                high = _shuffle(builder, vector, list(range(half, 2 * half)))
                vector = combine(builder, lanes, low, high)
            return builder.extract_element(vector, _I32(0))

        return (types.float64 if lanes.is_float else types.int32)(lanes), generate

    return reduce


largest_lane = _reducer(_larger)
sum_of_ints = _reducer(lambda builder, lanes, a, b: builder.add(a, b))


def _sums_of_four(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def add_halves(vector: Any) -> Any:
            half = vector.type.count // 2
            parts = (_shuffle(builder, vector, list(range(k, k + half))) for k in (0, half))
            return builder.add(*parts)

        def add_woven(first: Any, second: Any, picks: list[int]) -> Any:
            """Like a transpose. The picks stay within blocks of four lanes, where it is cheap."""
            orders = ([pick + shift for pick in picks] for shift in (0, 2))
            masks = (ir.Constant(ir.VectorType(_I32, 8), order) for order in orders)
            return builder.add(*(builder.shuffle_vector(first, second, mask) for mask in masks))

        a, b, c, d = map(add_halves, args)
        ones, twos = [0, 8, 1, 9, 4, 12, 5, 13], [0, 1, 8, 9, 4, 5, 12, 13]
        sums = add_halves(add_woven(add_woven(a, b, ones), add_woven(c, d, ones), twos))
        return _shuffle(builder, sums, [0, 1, 2, 3] * 4)

    return _INTS(a, b, c, d), generate


# (a, b, c, d): the sums of four integer vectors, in the first four lanes.
sums_of_four: Any = intrinsic(_sums_of_four)


def _mask_of_bits(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        powers = ir.Constant(_vector_type(_INTS), [1 << lane for lane in range(INT_LANES)])
        chosen = builder.and_(_spread(context, builder, args[0], bits, _INTS), powers)
        return builder.sext(builder.icmp_signed("==", chosen, powers), powers.type)

    return _INTS(bits), generate


# (bits): all bits set in lane k where bit k of an integer is set, and none in the others.
mask_of_bits: Any = intrinsic(_mask_of_bits)


def _store_apart(typing: Any, array: Any, offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, args, 1), _I32.as_pointer())
        builder.store_atomic(
            context.cast(builder, args[2], value, types.int32), address, "unordered", 4
        )

    return (types.void(array, offset, value), generate) if _is_int32_array(array) else None


# (array, offset, value): a plain store that the compiler may not merge with others into a scatter
# instruction, which on some processors takes several times as long.
store_apart: Any = intrinsic(_store_apart)


def _prefetch(typing: Any, array: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        byte_pointer = ir.IntType(8).as_pointer()
        address = builder.bitcast(_address(context, builder, signature, args, 1), byte_pointer)
        kind = ir.FunctionType(ir.VoidType(), [byte_pointer, _I32, _I32, _I32])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, _I32(0), _I32(3), _I32(1)])  # to read; keep it; it is data

    return types.void(array, offset), generate


# (array, offset): start to load an element that a loop will need AHEAD turns from now.
prefetch: Any = intrinsic(_prefetch)
