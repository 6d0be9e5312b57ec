"""The randomized dependence coefficient (Lopez-Paz, Hennig and Schoelkopf 2013)."""

import math
from typing import Any

import numpy as np

from competitors._options import Range, check_ranges
from competitors._ranks import midranks, sorted_ranks
from ucorr._internal import FLOAT_LANES, as_generator, floats, kernel, load_floats, one_lane, step

N_FEATURES = 20
SCALE = 1 / 6

# The features are nearly collinear, so this decides how many count, and with that the power.
# It is the tolerance of R's `cancor`, with which the coefficient was published.
RANK_TOLERANCE = 1e-7

# Taylor's series of sin(t) / t in t**2, highest term first: exact to rounding for |t| <= 1.5.
# With the default s, the angles have a standard deviation under 0.12.
_SMALL_ANGLE = 1.5
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(10)))


def check_options(options: dict[str, Any]) -> None:
    check_ranges("RDC", options, k=Range(1, 1000, whole=True), s=Range(1e-3, 1e3))


def statistic(
    x: np.ndarray, y: np.ndarray, rng: Any, k: int = N_FEATURES, s: float = SCALE
) -> float:
    # By axis, then feature, then (slope, phase).
    weights = as_generator(rng).standard_normal((2, k, 2)) * (s / 2)
    cosines = _cosines_between_bases(*sorted_ranks(x, y), weights)
    return min(np.linalg.svd(cosines, compute_uv=False)[0], 1.0)


@kernel
def _cosines_between_bases(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The matrix whose singular values are the canonical correlations of the two feature sets."""
    x_basis = _feature_basis(midranks(x), weights[0])
    y_basis = _feature_basis(midranks(y), weights[1])
    cosines = np.empty((len(x_basis), len(y_basis)))
    for i in range(len(x_basis)):
        for j in range(len(y_basis)):
            cosines[i, j] = _dot(x_basis[i], y_basis[j])
    return cosines


@kernel
def _feature_basis(ranks: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Orthonormal rows that span the centred sine features, by Gram-Schmidt.

    The features are taken in order, and one that adds next to nothing to the span is skipped.
    """
    n = ranks.size
    basis = np.empty((len(weights) + 1, n))  # rows that are never written take no memory
    basis[0].fill(1 / math.sqrt(n))
    size = 1
    for k in range(len(weights)):
        feature = basis[size]
        slope, phase = weights[k, 0] / n, weights[k, 1]
        if abs(weights[k, 0]) + abs(phase) <= _SMALL_ANGLE:
            for row in range(n):
                feature[row] = _small_sine(slope * ranks[row] + phase)
        else:
            for row in range(n):
                feature[row] = math.sin(slope * ranks[row] + phase)
        _project_out(feature, basis[:1])
        centred_norm = _norm(feature)
        _project_out(feature, basis[1:size])
        if _norm(feature) > RANK_TOLERANCE * centred_norm:
            _project_out(feature, basis[:size])  # once more, for what the cancellation left
            factor = 1 / _norm(feature)
            for row in range(n):
                feature[row] *= factor
            size += 1
    return basis[1:size]


@step
def _small_sine(angle: float) -> float:
    """A sine that, unlike the C library's, vectorises."""
    ratio = 0.0
    for coefficient in _SINE_SERIES:
        ratio = ratio * (angle * angle) + coefficient
    return ratio * angle


@kernel
def _project_out(vector: np.ndarray, basis: np.ndarray) -> None:
    for k in range(len(basis)):
        length = _dot(vector, basis[k])
        for row in range(vector.size):
            vector[row] -= length * basis[k, row]


@kernel
def _norm(vector: np.ndarray) -> float:
    return math.sqrt(_dot(vector, vector))


@kernel
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    """A dot product in four running sums. BLAS's would change with the number of threads."""
    sums, whole = floats(0), a.size - a.size % FLOAT_LANES
    for i in range(0, whole, FLOAT_LANES):
        sums = sums + load_floats(a, i) * load_floats(b, i)
    first = one_lane(sums, 0)
    for i in range(whole, a.size):
        first += a[i] * b[i]
    return (first + one_lane(sums, 1)) + (one_lane(sums, 2) + one_lane(sums, 3))
