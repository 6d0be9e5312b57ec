"""ADP (Heller, Heller, Kaufman, Brill and Gorfine 2016): minus the log of its smallest p-value.

Each grid size has its own statistic and p-value. The smallest is no p-value itself: like the other
statistics here, it is calibrated by permutation.
"""

import math

import numpy as np

from competitors._partitions import mean_information
from competitors._ranks import counts_below
from ucorr._internal import dense_ranks, kernel, stored

_ATOMS = 40
_NULL_DRAWS = 4000
_NULL_SEED = 2016


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    information = _information(dense_ranks(x), dense_ranks(y))
    return _largest_surprise(information, stored(_simulate_null, x.size))


def _information(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """One value for each grid size. Single precision makes equal what differs only by rounding."""
    return mean_information(_atom_table(x, y, min(_ATOMS, x.size))).astype(np.float32).ravel()


def _simulate_null(n: int) -> np.ndarray:
    """For each grid size, a sorted row of its values on independent, tie-free columns."""
    rng, ranks = np.random.default_rng(_NULL_SEED), dense_ranks(np.arange(n))
    draws = [_information(ranks, rng.permutation(ranks)) for _ in range(_NULL_DRAWS)]
    return np.sort(np.stack(draws, axis=1), axis=1)


@kernel
def _atom_table(x: np.ndarray, y: np.ndarray, atoms: int) -> np.ndarray:
    """Count the rows in atoms of equal mass. Tied rows stay together, in their midrank's atom."""
    x_below, y_below = counts_below(x), counts_below(y)
    table = np.zeros((atoms, atoms), np.int64)
    for row in range(x.size):
        i = (x_below[x[row]] + x_below[x[row] + 1]) * atoms // (2 * x.size)
        j = (y_below[y[row]] + y_below[y[row] + 1]) * atoms // (2 * x.size)
        table[i, j] += 1
    return table


@kernel
def _largest_surprise(values: np.ndarray, nulls: np.ndarray) -> float:
    """The largest -log p. Each p runs on between and beyond the draws, so that it has no floor."""
    draws = nulls.shape[1]
    largest = 0.0
    for size in range(values.size):
        value, null = np.float64(values[size]), nulls[size]
        smaller = np.searchsorted(null, values[size])
        if smaller == draws:
            # An exponential tail, as steep as the null is from its median to its largest draw.
            top, median = np.float64(null[-1]), np.float64(null[draws // 2])
            beyond = float((value - top) / (top - median))
            surprise = math.log(draws + 1) + math.log(draws / 2) * beyond
        else:
            lower, upper = np.float64(null[smaller - 1] if smaller else 0), null[smaller]
            position = smaller + (value - lower) / (upper - lower)
            surprise = -math.log1p(-position / (draws + 1))
        largest = max(largest, surprise)
    return largest
