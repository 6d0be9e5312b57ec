"""Short vectors for kernels, with the arithmetic of scalars.

A node of a small tree holds a few dozen rows, too few for the compiler to vectorise over. The
kernels vectorise over trial points and over trees instead, and say so with these types. They are
LLVM's generic vectors, which it maps to whatever instructions the host has.
"""

import operator
import sys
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

_I8, _I32, _I64 = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_WORDS = types.int32, types.uint32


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


def _address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), pointee.as_pointer())


def _holds(array: Any, *dtypes: Any) -> bool:
    return array.dtype in dtypes and array.layout == "C"


def _loader(lanes: _Lanes) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _vector_type(lanes)
        if signature.args[0].dtype == types.float64:
            return builder.load(_address(context, builder, signature, args, vector), align=8)
        words = ir.VectorType(_I32, vector.count)
        values = builder.load(_address(context, builder, signature, args, words), align=4)
        return builder.sitofp(values, vector) if lanes.is_float else values

    @intrinsic
    def load(typing: Any, array: Any, offset: Any) -> Any:
        dtypes = (*_WORDS, types.float64) if lanes.is_float else _WORDS
        return (lanes(array, offset), generate) if _holds(array, *dtypes) else None

    return load


# (array, offset): the lanes that start at a flat offset of an array of 32-bit integers. Float
# lanes may come from doubles too.
load_ints, load_floats = _loader(_INTS), _loader(_FLOATS)


@intrinsic
def _load_bytes(typing: Any, array: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args, ir.VectorType(_I8, INT_LANES))
        return builder.zext(builder.load(address, align=1), _vector_type(_INTS))

    return (_INTS(array, offset), generate) if _holds(array, types.uint8) else None


# (array, offset): the same from an array of bytes.
load_bytes: Any = _load_bytes


@intrinsic
def _store_ints(typing: Any, array: Any, offset: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        vector = _spread(context, builder, args[2], values, _INTS)
        builder.store(vector, _address(context, builder, signature, args, vector.type), align=4)

    return (types.void(array, offset, values), generate) if _holds(array, *_WORDS) else None


# (array, offset, values): write lanes, or copies of one integer, at a flat offset.
store_ints: Any = _store_ints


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
# (a, b): the same where a and b have a bit in common.
mask_any = _lanewise(
    lambda builder, lanes, a, b: builder.sext(
        builder.icmp_signed("!=", builder.and_(a, b), ir.Constant(a.type, None)), a.type
    )
)
# (a, b): the same where 0 <= a < b.
mask_below = _lanewise(
    lambda builder, lanes, a, b: builder.sext(builder.icmp_unsigned("<", a, b), a.type)
)


def _compare(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    minus, zero, plus = (ir.Constant(a.type, [sign] * a.type.count) for sign in (-1, 0, 1))
    if_not_less = builder.select(_less(builder, lanes, b, a), plus, zero)
    return builder.select(_less(builder, lanes, a, b), minus, if_not_less)


# (a, b): -1, 0 or 1, as a is less than, equal to or more than b.
compare = _lanewise(_compare)


def _upper_product(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    wide = ir.VectorType(_I64, INT_LANES)
    product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
    return builder.trunc(builder.lshr(product, ir.Constant(wide, [32] * INT_LANES)), a.type)


# (a, b): a * b >> 32, without signs.
upper_product = _lanewise(_upper_product)


def _unary(emit: Callable[..., Any], result: Any = None) -> Any:
    @intrinsic
    def apply(typing: Any, a: Any) -> Any:
        return (result or a)(a), lambda context, builder, _, args: emit(builder, args[0])

    return apply


def _scanner(combine: Callable[..., Any]) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        zeros = ir.Constant(vector.type, None)
        for shift in (1, 2, 4, 8):
            order = ir.Constant(vector.type, list(range(INT_LANES - shift, 2 * INT_LANES - shift)))
            vector = combine(builder, _INTS, vector, builder.shuffle_vector(zeros, vector, order))
        return vector

    return _unary(emit)


def _add(builder: Any, lanes: _Lanes, a: Any, b: Any) -> Any:
    return builder.fadd(a, b) if lanes.is_float else builder.add(a, b)


# (lanes): each non-negative integer combined with all before it.
running_sums, running_maxima = _scanner(_add), _scanner(_larger)
# (lanes): the last integer, in every lane.
last_lane = _unary(lambda builder, vector: _shuffle(builder, vector, [INT_LANES - 1] * INT_LANES))


def _bits_of_mask(builder: Any, mask: Any) -> Any:
    flags = builder.icmp_signed("<", mask, ir.Constant(mask.type, None))
    if sys.byteorder == "big":
        flags = _shuffle(builder, flags, list(reversed(range(INT_LANES))))
    return builder.zext(builder.bitcast(flags, ir.IntType(INT_LANES)), _I64)


# (mask): an integer with bit k set where lane k is.
bits_of_mask = _unary(_bits_of_mask, types.uint64)
# (word): the number of an integer's bits that are set, and the place of the lowest of them.
count_bits = _unary(lambda builder, word: builder.ctpop(word))
lowest_bit = _unary(lambda builder, word: builder.cttz(word, cgutils.true_bit))
bit_length = _unary(
    lambda builder, word: builder.sub(
        word.type(word.type.width), builder.ctlz(word, cgutils.false_bit)
    )
)


@intrinsic
def _lane_numbers(typing: Any) -> Any:
    return _INTS(), lambda *_: ir.Constant(_vector_type(_INTS), list(range(INT_LANES)))


# (): 0, 1, 2, ...
lane_numbers: Any = _lane_numbers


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
sum_of_lanes = _reducer(_add)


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
        address = _address(context, builder, signature, args, _I32)
        builder.store_atomic(
            context.cast(builder, args[2], value, types.int32), address, "unordered", 4
        )

    return (types.void(array, offset, value), generate) if _holds(array, *_WORDS) else None


# (array, offset, value): a plain store that the compiler may not merge with others into a scatter
# instruction, which on some processors takes several times as long.
store_apart: Any = intrinsic(_store_apart)


def _prefetch(typing: Any, array: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args, _I8)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _I32, _I32, _I32])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, _I32(0), _I32(3), _I32(1)])  # to read; keep it; it is data

    return types.void(array, offset), generate


# (array, offset): start to load an element that a loop will need AHEAD turns from now.
prefetch: Any = intrinsic(_prefetch)
