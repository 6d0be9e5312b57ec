"""Chatterjee's xi (2021): how nearly y is a function of x."""

from typing import Any

import numpy as np

from competitors._ranks import counts_below, sorted_ranks, stable_order
from ucorr._internal import as_generator, kernel


def statistic(x: np.ndarray, y: np.ndarray, rng: Any) -> float:
    x, y = sorted_ranks(x, y)
    if x[-1] < x.size - 1:
        # Ties in x are broken at random. Shuffling the sorted rows keeps the input's order out.
        shuffle = as_generator(rng).permutation(x.size)
        y = y[shuffle][stable_order(x[shuffle])]
    return _xi(y)


@kernel
def _xi(y: np.ndarray) -> float:
    """The general formula, which allows ties in y, from the dense ranks of y in the order of x."""
    n = y.size
    below = counts_below(y)
    jumps = 0
    for row in range(1, n):
        jumps += abs(below[y[row] + 1] - below[y[row - 1] + 1])
    spread = 0.0
    for rank in y:
        spread += below[rank] * (n - below[rank])
    return 1 - n * float(jumps) / (2 * spread)
