"""The components that both tests of Kallenberg and Ledwina (1999) choose from."""

import numpy as np

from competitors._ranks import counts_below, sorted_ranks
from ucorr._internal import kernel


def components(x: np.ndarray, y: np.ndarray, degree: int) -> np.ndarray:
    """V(j, k) at [j - 1, k - 1]: n times the squared mean of b_j(x's rank) b_k(y's rank)."""
    return _components(*sorted_ranks(x, y), degree)


@kernel
def _components(x: np.ndarray, y: np.ndarray, degree: int) -> np.ndarray:
    of_x, of_y = _scores(x, degree), _scores(y, degree)
    result = np.empty((degree, degree))
    for j in range(degree):
        for k in range(degree):
            total = 0.0
            for row in range(x.size):
                total += of_x[x[row], j] * of_y[y[row], k]
            result[j, k] = (2 * j + 3) * (2 * k + 3) * total**2 / x.size
    return result


@kernel
def _scores(ranks: np.ndarray, degree: int) -> np.ndarray:
    """For each dense rank, Legendre's polynomials from degree 1, averaged over its tied places.

    At the midrank instead, a large tie would move a score's mean off 0 and pass for dependence.
    """
    below = counts_below(ranks)
    scores = np.zeros((below.size - 1, degree))
    for rank in range(below.size - 1):
        tied = below[rank + 1] - below[rank]
        for place in range(below[rank], below[rank + 1]):
            t = (2 * place + 1) / ranks.size - 1
            previous, current = 1.0, t
            for j in range(1, degree + 1):
                scores[rank, j - 1] += current / tied
                previous, current = current, ((2 * j + 1) * t * current - j * previous) / (j + 1)
    return scores
