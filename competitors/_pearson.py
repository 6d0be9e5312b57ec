"""Pearson's correlation, with its sign."""

import math

import numpy as np

from competitors._reals import as_reals, exact_dot, standardize
from ucorr._internal import kernel


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    return correlation(as_reals(x, "x", "Pearson"), as_reals(y, "y", "Pearson"))


@kernel
def correlation(x: np.ndarray, y: np.ndarray) -> float:
    """Pearson's r of two columns that are not constant. Overwrites both."""
    standardize(x)
    standardize(y)
    r = exact_dot(x, y) / math.sqrt(exact_dot(x, x) * exact_dot(y, y))
    return min(max(r, -1.0), 1.0)
