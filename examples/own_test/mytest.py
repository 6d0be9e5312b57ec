"""A small test of independence: Pearson's chi-square test on a k by k grid of ranks."""

import numpy as np
from scipy.special import chdtrc


def grid_test(x: np.ndarray, y: np.ndarray, k: int = 4) -> tuple[float, float]:
    """Return the statistic and its p-value."""
    counts = np.bincount(k * _bins(x, k) + _bins(y, k), minlength=k * k).reshape(k, k)
    rows, columns = counts.sum(axis=1), counts.sum(axis=0)
    expected = np.outer(rows, columns) / len(x)
    filled = expected > 0  # ties can leave a bin empty
    statistic = np.sum((counts - expected)[filled] ** 2 / expected[filled])
    df = (np.count_nonzero(rows) - 1) * (np.count_nonzero(columns) - 1)
    return statistic, chdtrc(df, statistic) if df else 1.0


def _bins(values: np.ndarray, k: int) -> np.ndarray:
    """k bins of about equal counts. Tied values share the bin of their mean rank."""
    ordered = np.sort(values)
    twice_the_rank = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")
    return k * twice_the_rank // (2 * len(values))
