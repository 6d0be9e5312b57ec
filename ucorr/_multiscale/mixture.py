"""Weigh the resolutions: each one's excess of rows in shared cells becomes a likelihood ratio."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel
from ucorr._multiscale.waves import NORMAL_WAVES, Axis, Margin, build_axis

# Prior weights. The rest goes to all pairs of resolutions, in inverse proportion to the coarser
# one: a curve is fine on one axis only.
TREND_WEIGHT = 0.4
NEIGHBOUR_WEIGHT = 0.15
# Every alternative lies this many nats from independence, where a test at 5% starts to see it.
DIVERGENCE = 3.0
# Neighbours on one axis are compared on the first 1 and the first 4 even waves of the other.
NEIGHBOUR_SPANS = np.array([(NORMAL_WAVES, NORMAL_WAVES + 1), (NORMAL_WAVES, NORMAL_WAVES + 4)])
_NO_VARIANCE = 1e-18


class Mixture(NamedTuple):
    """A component's log weighted likelihood ratio is slope * its sum + offset.

    The components are all pairs (x resolution, y resolution), then the neighbours on x, then on y.
    """

    x: Axis
    y: Axis
    slope: np.ndarray
    offset: np.ndarray


class _Moments(NamedTuple):
    variance: np.ndarray  # [span]: the sum of its waves' variances
    freedom: np.ndarray  # [span]: its effective degrees of freedom
    kurtosis: float  # the largest of any span; a rare value makes it large


def build_mixture(x_margin: Margin, y_margin: Margin) -> tuple[Mixture, float]:
    """The mixture, and the product of the kurtoses: its sums are near normal well above that n."""
    (x, x_shares), (y, y_shares) = build_axis(x_margin), build_axis(y_margin)
    n = len(x.bin_of)
    on_x, on_y = _moments(x, x_shares, x.spans), _moments(y, y_shares, y.spans)
    parts = [
        _grid_terms(on_x, on_y, _grid_weights(x, y), n),
        _neighbour_terms(_moments(y, y_shares, NEIGHBOUR_SPANS), x.tied, n),
        _neighbour_terms(_moments(x, x_shares, NEIGHBOUR_SPANS), y.tied, n),
    ]
    slope, offset = (np.concatenate(column, axis=None) for column in zip(*parts, strict=True))
    return Mixture(x, y, slope, offset), on_x.kurtosis * on_y.kurtosis


cached_mixture = lru_cache(maxsize=8)(build_mixture)


def resolution_of(mixture: Mixture, component: int) -> tuple[int, int]:
    """The most waves on x and on y; n stands for a comparison of neighbours."""
    x, y, n = _wave_counts(mixture.x.spans), _wave_counts(mixture.y.spans), len(mixture.x.bin_of)
    if component < len(x) * len(y):
        return x[component // len(y)], y[component % len(y)]
    axis, span = divmod(component - len(x) * len(y), len(NEIGHBOUR_SPANS))
    waves = _wave_counts(NEIGHBOUR_SPANS)[span]
    return (waves, n) if axis else (n, waves)


def _wave_counts(spans: np.ndarray) -> list[int]:
    return [stop if start < NORMAL_WAVES else stop - start for start, stop in spans.tolist()]


def _grid_weights(x: Axis, y: Axis) -> np.ndarray:
    weights = 1 / np.minimum.outer(_wave_counts(x.spans), _wave_counts(y.spans))
    weights *= (1 - TREND_WEIGHT - NEIGHBOUR_WEIGHT) / weights.sum()
    weights[0, 0] += TREND_WEIGHT
    return weights


def _moments(axis: Axis, shares: np.ndarray, spans: np.ndarray) -> _Moments:
    return _Moments(*_span_moments(axis.waves, shares, spans))


@kernel
def _span_moments(
    waves: np.ndarray, shares: np.ndarray, spans: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    count = spans[-1, 1]
    covariance = np.zeros((count, count))
    for row in range(len(waves)):
        for first in range(count):
            weighted = shares[row] * waves[row, first]
            for second in range(count):
                covariance[first, second] += weighted * waves[row, second]
    variance, freedom, kurtosis = np.zeros(len(spans)), np.ones(len(spans)), 1.0
    for span in range(len(spans)):
        start, stop = spans[span, 0], spans[span, 1]
        trace = squares = fourth = 0.0
        for first in range(start, stop):
            trace += covariance[first, first]
            for second in range(start, stop):
                squares += covariance[first, second] ** 2
        for row in range(len(waves)):
            length = 0.0
            for wave in range(start, stop):
                length += waves[row, wave] ** 2
            fourth += shares[row] * length**2
        if trace > _NO_VARIANCE:  # a symmetric wave is flat on a balanced binary variable
            variance[span], freedom[span] = trace, trace**2 / squares
            kurtosis = max(kurtosis, fourth / trace**2)
    return variance, freedom, kurtosis


def _grid_terms(
    x: _Moments, y: _Moments, weights: np.ndarray, n: int
) -> tuple[np.ndarray, np.ndarray]:
    """A chi-square with the sum's null mean and spread, against one scaled up by 1 + inflation."""
    freedom = np.outer(x.freedom, y.freedom)
    null_mean = np.outer(x.variance, y.variance) * (n * n / (n - 1))
    usable = null_mean > 0
    # Permuting n rows spreads the sum less than sampling would.
    spread = np.sqrt(np.outer(1 - x.freedom / (n - 1), 1 - y.freedom / (n - 1)))
    inflation = _inflation(freedom)
    gain = freedom / 2 * inflation / (1 + inflation)
    offset = np.log(weights) + gain * (1 - 1 / spread) - freedom / 2 * np.log1p(inflation)
    slope = gain / (spread * np.where(usable, null_mean, np.inf))
    return slope, np.where(usable, offset, -np.inf)


def _inflation(freedom: np.ndarray) -> np.ndarray:
    """Solve freedom / 2 * (t - log(1 + t)) = DIVERGENCE by Newton's method."""
    target = 2 * DIVERGENCE / freedom
    t = target + np.sqrt(2 * target)
    for _ in range(4):
        t -= (t - np.log1p(t) - target) * (1 + t) / t
    return t


def _neighbour_terms(compared: _Moments, tied: bool, n: int) -> tuple[np.ndarray, np.ndarray]:
    """A normal with the sum's null mean and spread, against one moved up."""
    usable = (compared.variance > 0) & (not tied)
    shift = math.sqrt(2 * DIVERGENCE)
    slope = shift * np.sqrt(compared.freedom / n) / np.where(usable, compared.variance, np.inf)
    weight = NEIGHBOUR_WEIGHT / (2 * len(NEIGHBOUR_SPANS))
    offset = math.log(weight) + slope * compared.variance - DIVERGENCE
    return slope, np.where(usable, offset, -np.inf)
