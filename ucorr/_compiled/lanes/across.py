"""Operations across the lanes of one vector, or the bits of one integer."""

import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ucorr._compiled.lanes.kinds import I32, INT_LANES, INTS, Lanes, shuffle, spread
from ucorr._compiled.lanes.lanewise import emit_larger


def _unary(emit: Callable[..., Any], result: Any = None) -> Any:
    @intrinsic
    def apply(typing: Any, a: Any) -> Any:
        return (result or a)(a), lambda context, builder, _, args: emit(builder, args[0])

    return apply


def _add(builder: Any, lanes: Lanes, a: Any, b: Any) -> Any:
    return builder.fadd(a, b) if lanes.is_float else builder.add(a, b)


def _reducer(combine: Callable[..., Any]) -> Any:
    @intrinsic
    def reduce(typing: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            vector = args[0]
            while (half := vector.type.count // 2) > 0:
                low = shuffle(builder, vector, list(range(half)))
                high = shuffle(builder, vector, list(range(half, 2 * half)))
                vector = combine(builder, lanes, low, high)
            return builder.extract_element(vector, I32(0))

        return lanes.scalar(lanes), generate

    return reduce


def _scanner(combine: Callable[..., Any]) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        for shift in (1, 2, 4, 8):
            order = vector.type(list(range(INT_LANES - shift, 2 * INT_LANES - shift)))
            earlier = builder.shuffle_vector(vector.type(None), vector, order)
            vector = combine(builder, INTS, vector, earlier)
        return vector

    return _unary(emit)


largest_lane, sum_of_lanes = _reducer(emit_larger), _reducer(_add)
# (ints): each lane combined with all before it. None may be negative.
running_maxima, running_sums = _scanner(emit_larger), _scanner(_add)
# (ints): the last one, in every lane.
last_lane = _unary(lambda builder, vector: shuffle(builder, vector, [INT_LANES - 1] * INT_LANES))


def _one_lane(typing: Any, lanes: Any, index: Any) -> Any:
    return lanes.scalar(lanes, index), lambda _, builder, __, args: builder.extract_element(*args)


# (lanes, index)
one_lane: Any = intrinsic(_one_lane)


def _bits_of_mask(builder: Any, mask: Any) -> Any:
    flags = builder.icmp_signed("<", mask, mask.type(None))
    if sys.byteorder == "big":
        flags = shuffle(builder, flags, list(reversed(range(INT_LANES))))
    return builder.zext(builder.bitcast(flags, ir.IntType(INT_LANES)), ir.IntType(64))


def _mask_of_bits(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        powers = INTS.vector([1 << lane for lane in range(INT_LANES)])
        chosen = builder.and_(spread(context, builder, args[0], bits, INTS), powers)
        return builder.sext(builder.icmp_signed("==", chosen, powers), powers.type)

    return INTS(bits), generate


# Between a mask and an integer whose bit k is set where the mask's lane k is.
bits_of_mask = _unary(_bits_of_mask, types.uint64)
mask_of_bits: Any = intrinsic(_mask_of_bits)

# (integer): as Python's own methods of these names; and the place of the lowest bit that is set.
bit_count = _unary(lambda builder, word: builder.ctpop(word))
bit_length = _unary(
    lambda builder, word: builder.sub(
        word.type(word.type.width), builder.ctlz(word, cgutils.false_bit)
    )
)
lowest_bit = _unary(lambda builder, word: builder.cttz(word, cgutils.true_bit))
