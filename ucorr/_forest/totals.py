"""Eq. 1's numerator and denominator for one point, packed into one integer that can be added to."""

import numpy as np

from ucorr._compiled.jit import brief_kernel, step
from ucorr._compiled.lanes.scalars import exact_float

_COUNT_BITS = 17  # enough for the most trees that a forest may have


@step
def as_total(sum_of_labels: int, n_trees: int) -> int:
    return (sum_of_labels << _COUNT_BITS) + n_trees


@step
def mean_label(total: int) -> float:
    """Eq. 1: the mean label of the trees that scored a point; NaN if there were none."""
    sum_of_labels, n_trees = total >> _COUNT_BITS, total & (2**_COUNT_BITS - 1)
    return exact_float(sum_of_labels) / exact_float(n_trees)


@brief_kernel
def means_in_place(totals: np.ndarray) -> np.ndarray:
    """Each total's mean label, written over it to save memory."""
    means = totals.view(np.float64)
    for point in range(len(totals)):
        means[point] = mean_label(totals[point])
    return means
