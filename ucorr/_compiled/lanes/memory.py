"""Move vectors from and to arrays, at flat offsets. Nothing here checks bounds."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ucorr._compiled.jit import kernel
from ucorr._compiled.lanes.kinds import FLOATS, I32, INT_LANES, INTS, LONGS, Lanes

_WORDS = types.int32, types.uint32


@kernel
def aligned_zeros(size: int) -> np.ndarray:
    """32-bit zeros that start a cache line, so that no vector of them straddles two."""
    storage = np.zeros(size + INT_LANES, np.uint32)
    skipped = -np.int64(storage.ctypes.data) // 4 % INT_LANES
    return storage[skipped : skipped + size]


def _address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), pointee.as_pointer())


def _holds(array: Any, *dtypes: Any) -> bool:
    return array.dtype in dtypes and array.layout == "C"


def _loader(lanes: Lanes, *dtypes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        dtype = signature.args[0].dtype
        stored = ir.VectorType(context.get_data_type(dtype), lanes.count)
        address = _address(context, builder, signature, args, stored)
        values = builder.load(address, align=dtype.bitwidth // 8)
        if stored == lanes.vector:
            return values
        return (builder.sitofp if lanes.is_float else builder.zext)(values, lanes.vector)

    @intrinsic
    def load(typing: Any, array: Any, offset: Any) -> Any:
        return (lanes(array, offset), generate) if _holds(array, *dtypes) else None

    return load


# (array, offset): the lanes that start there.
load_ints = _loader(INTS, types.uint8, *_WORDS)
load_longs = _loader(LONGS, types.uint32, types.int64)
load_floats = _loader(FLOATS, types.float64, *_WORDS)


def _store_lanes(typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, lanes.vector), align=4)

    fits = _holds(array, *(_WORDS if lanes == INTS else [lanes.scalar]))
    return (types.void(array, offset, lanes), generate) if fits else None


# (array, offset, lanes)
store_lanes: Any = intrinsic(_store_lanes)


def _gather_longs(typing: Any, array: Any, offset: Any, steps: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = _address(context, builder, signature, args, LONGS.vector.element)
        values = LONGS.vector(None)
        for lane in map(I32, range(LONGS.count)):
            value = builder.load(builder.gep(start, [builder.extract_element(args[2], lane)]))
            values = builder.insert_element(values, value, lane)
        return values

    return (LONGS(array, offset, LONGS), generate) if _holds(array, types.int64) else None


# (array, offset, steps): in each lane, the element that lies its step past the offset.
gather_longs: Any = intrinsic(_gather_longs)


def _store_apart(typing: Any, array: Any, offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        word = context.cast(builder, args[2], value, types.int32)
        builder.store_atomic(word, _address(context, builder, signature, args, I32), "unordered", 4)

    return (types.void(array, offset, value), generate) if _holds(array, *_WORDS) else None


# (array, offset, value): a plain store that the compiler may not merge with others into a scatter
# instruction, which on some processors takes several times as long.
store_apart: Any = intrinsic(_store_apart)


def _prefetch(typing: Any, array: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args, ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [address.type, I32, I32, I32])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, I32(0), I32(3), I32(1)])  # to read; keep it; it is data

    return types.void(array, offset), generate


# (array, offset): start to load an element that will soon be needed.
prefetch: Any = intrinsic(_prefetch)
