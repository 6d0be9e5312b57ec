"""Scalar operations, in forms that let the loop around them vectorise."""

import numpy as np

from ucorr._compiled.jit import step

_TWO_TO_52 = 2.0**52
_ITS_BITS = np.float64(_TWO_TO_52).view(np.uint64)


@step
def exact_float(value: int | np.uint64) -> float:
    """float(value), for a count below 2^52. Few processors can convert 64-bit integers in lanes.

    The float 2^52 + value has the value itself in its low 52 bits.
    """
    return np.uint64(np.uint64(value) | _ITS_BITS).view(np.float64) - _TWO_TO_52
