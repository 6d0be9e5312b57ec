"""One component's surprise, -log p, from the moments of its null."""

import math

from ucorr._compiled.jit import step

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_LEAST_SKEWNESS = 0.01
_MOST_SKEWNESS = 3.5  # beyond this the saddlepoint formula is poor
_TERMS = 22
_FAR = math.log(1_000)


@step
def gamma_surprise(z: float, skewness: float) -> float:
    """Of a value z deviations above the mean of a gamma law (Pearson's type III).

    The tail is Lugannani and Rice's saddlepoint formula, which holds its relative error far out.
    """
    half_skew = max(skewness, _LEAST_SKEWNESS) / 2
    growth = z * half_skew
    if growth <= -1:
        return 0.0
    if skewness > _MOST_SKEWNESS:
        return _small_shape_surprise(half_skew**-2, (1 + growth) / half_skew**2)
    root = math.copysign(math.sqrt(2 * max(growth - math.log1p(growth), 0.0)) / half_skew, z)
    if root > 8:
        return root**2 / 2 + _LOG_ROOT_TWO_PI - math.log(1 / z - min(root**-3, 0.5 / z))
    gap = 1 / z - 1 / root if abs(growth) > 1e-5 else -half_skew / 3
    normal_tail = math.erfc(root / math.sqrt(2)) / 2
    tail = normal_tail + math.exp(-(root**2) / 2 - _LOG_ROOT_TWO_PI) * gap
    return -math.log(min(tail, 1.0))


@step
def _small_shape_surprise(shape: float, x: float) -> float:
    """Of the incomplete gamma function, by its series or its continued fraction."""
    log_front = shape * math.log(x) - x - math.lgamma(shape)
    if x < 2:
        term = total = 1 / shape
        for k in range(1, _TERMS):
            term *= x / (shape + k)
            total += term
        return -math.log(max(1 - math.exp(log_front) * total, 1e-15))
    fraction = 0.0
    for k in range(_TERMS, 0, -1):
        fraction = k * (k - shape) / (x + 2 * k + 1 - shape - fraction)
    return math.log(x + 1 - shape - fraction) - log_front


@step
def guarded_surprise(
    z: float, skewness: float, excess: float, lumpiness: float, freedom: float
) -> float:
    """The same, but allowing for a crowd of rows in one cell, which is likelier than gamma says.

    `excess` is Q less its mean, in units of one cell's squared standard score.
    """
    surprise = gamma_surprise(z, skewness)
    if surprise <= _FAR or lumpiness * excess < 0.01:
        return surprise
    least = surprise
    for share in (0.5, 1.0):  # of the excess that the one cell supplies
        rest = max(gamma_surprise(z * (1 - share), skewness) - math.log(2), 0.0)
        least = min(least, rest + _poisson_surprise(share * excess, lumpiness) - math.log(freedom))
    # Near the bulk this counts twice what the skewness has counted, so it comes in by degrees.
    return max(least, (surprise + _FAR) / 2)


@step
def _poisson_surprise(squared_score: float, lumpiness: float) -> float:
    """Of a Poisson count with mean 1 / lumpiness that has this squared standard score."""
    growth = math.sqrt(squared_score * lumpiness)
    rate = ((1 + growth) * math.log1p(growth) - growth) / lumpiness
    return rate + _LOG_ROOT_TWO_PI + math.log(squared_score / (1 + growth)) / 2
