"""Cut-offs, rejection rates and their 95% confidence intervals."""

import math
from typing import NamedTuple

import numpy as np

Z95 = 1.959963984540054


class Rate(NamedTuple):
    value: float
    low: float
    high: float

    @property
    def se(self) -> float:
        """The standard error that the interval's width stands for."""
        return (self.high - self.low) / (2 * Z95)


def wilson_interval(share: float, trials: int) -> tuple[float, float]:
    """The 95% interval of a proportion; unlike the normal one it has width at a share of 0."""
    pull = Z95**2 / trials
    centre = (share + pull / 2) / (1 + pull)
    half = Z95 * math.sqrt(share * (1 - share) / trials + pull / (4 * trials)) / (1 + pull)
    return max(centre - half, 0.0), min(centre + half, 1.0)


def wilson(successes: int | np.integer, trials: int) -> Rate:
    """A share with Wilson's interval, which holds it even where rounding would not."""
    share = int(successes) / trials
    low, high = wilson_interval(share, trials)
    return Rate(share, min(share, low), max(share, high))


def sorted_null(null: np.ndarray) -> np.ndarray:
    """Sort a null's draws. An undefined statistic is no evidence, so it comes first."""
    return np.sort(np.where(np.isnan(null), -np.inf, null))


def cutoff_rank(null_reps: int, alpha: float) -> int:
    """The rank, from 1, of the null draw that a new one exceeds with probability at most alpha."""
    return null_reps + 1 - math.floor(round(alpha * (null_reps + 1), 9))


def cutoff(ordered_null: np.ndarray, alpha: float) -> float:
    return float(ordered_null[cutoff_rank(len(ordered_null), alpha) - 1])


def rejection_rate(values: np.ndarray, ordered_null: np.ndarray, alpha: float) -> Rate:
    """The share of values above the null's cut-off, allowing for the error of both.

    The cut-off's own interval is a pair of the null's order statistics. The change in the rate
    at each of them is added in quadrature to that side of Wilson's interval.
    """
    size = len(ordered_null)
    rank = cutoff_rank(size, alpha)
    reach = Z95 * math.sqrt(size * alpha * (1 - alpha))
    lenient = ordered_null[max(1, math.floor(rank - reach)) - 1]
    strict = ordered_null[min(size, math.ceil(rank + reach)) - 1]
    rate = wilson(np.count_nonzero(values > ordered_null[rank - 1]), len(values))
    below = math.hypot(rate.value - rate.low, rate.value - np.mean(values > strict))
    above = math.hypot(rate.high - rate.value, np.mean(values > lenient) - rate.value)
    return Rate(rate.value, max(0.0, rate.value - below), min(1.0, rate.value + above))


def pooled_rate(rejections: int, trials: int, cutoff_variance: float) -> Rate:
    """A false-positive rate, with the variance that its estimated cut-offs add."""
    rate = wilson(rejections, trials)
    reach = Z95 * math.sqrt(cutoff_variance)
    low = rate.value - math.hypot(rate.value - rate.low, reach)
    high = rate.value + math.hypot(rate.high - rate.value, reach)
    return Rate(rate.value, max(0.0, low), min(1.0, high))


def standard_error(values: np.ndarray) -> float:
    """Of the mean of independent draws."""
    return float(np.std(values, ddof=1) / math.sqrt(len(values)))
