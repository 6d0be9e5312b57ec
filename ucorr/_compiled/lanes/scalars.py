"""Scalar operations, in forms that let the loop around them vectorise."""

import numpy as np

from ucorr._compiled.jit import step

_TWO_TO_52 = 2.0**52
_ITS_BITS = np.float64(_TWO_TO_52).view(np.uint64)


@step
def exact_float(value: int | np.uint64) -> float:
    """A count below 2^52 as a float. Few processors can convert 64-bit integers in lanes."""
    return np.uint64(np.uint64(value) | _ITS_BITS).view(np.float64) - _TWO_TO_52
