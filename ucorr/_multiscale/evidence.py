"""The multiscale statistic and strength of pairs of prepared columns."""

import math

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._multiscale import moments
from ucorr._multiscale.axes import Columns
from ucorr._multiscale.copies import inflation_by_copies
from ucorr._multiscale.moments import null_moments
from ucorr._multiscale.sums import Axis, Workspace, axis_of, fill_sums, new_workspace
from ucorr._multiscale.surprise import guarded_surprise
from ucorr._multiscale.views import (
    FINEST_GRID,
    FIRST_WAVES,
    GRID_WAVES,
    LINE,
    N_VIEWS,
    NEIGHBOURS,
    WAVE_COUNTS,
    prior_weights,
)

# What is found for each pair, at these places of its row.
STATISTIC, STRENGTH, BEST_X_VIEW, BEST_Y_VIEW = range(4)
ROUGHNESS = 4  # the components' mean skewness beyond what normal sums would have
N_FOUND = 5


def find_evidence(x: Columns, y: Columns, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
    """[pair, finding] for column xs[k] of x and column ys[k] of y."""
    n, found = x.run_of.shape[1], np.empty((len(xs), N_FOUND))
    work = new_workspace(n, max(x.margins.counts.shape[1], y.margins.counts.shape[1]))
    _test_pairs(x, y, xs, ys, prior_weights(n), work, found)
    return found


@kernel(_nrt=False)
def _test_pairs(
    x_columns: Columns,
    y_columns: Columns,
    xs: np.ndarray,
    ys: np.ndarray,
    prior: np.ndarray,
    work: Workspace,
    found: np.ndarray,
) -> None:
    for pair in range(len(xs)):
        x, y = axis_of(x_columns, xs[pair]), axis_of(y_columns, ys[pair])
        fill_sums(x, y, fill_weights(x, y, prior, work.weights), work)
        combine(x, y, inflation_by_copies(x, y, work), work, found[pair])


@step
def fill_weights(x: Axis, y: Axis, prior: np.ndarray, weights: np.ndarray) -> int:
    """Return the number of waves in the finest grid that has a weight.

    A column of two bins gives LINE the weight of all its scores and waves.
    """
    for across in range(N_VIEWS):
        for up in range(N_VIEWS):
            weights[across, up] = 0.0
    for across in range(N_VIEWS):
        x_view = LINE if x.n_bins == 2 and across < NEIGHBOURS else across
        for up in range(N_VIEWS if x.factors[x_view, moments.SPREAD] else 0):
            y_view = LINE if y.n_bins == 2 and up < NEIGHBOURS else up
            if y.factors[y_view, moments.SPREAD]:
                weights[x_view, y_view] += prior[across, up]
    # On fewer values than this the finest grid would mostly notice repeated rows.
    if min(x.n_runs, y.n_runs) < 4 * GRID_WAVES:
        weights[FINEST_GRID, FINEST_GRID] = 0.0
    grid_waves = 0
    for grid, count in enumerate(WAVE_COUNTS):
        grid_waves = count if weights[FIRST_WAVES + grid, FIRST_WAVES + grid] else grid_waves
    return grid_waves


@step
def combine(x: Axis, y: Axis, inflation: float, work: Workspace, found: np.ndarray) -> None:
    """The statistic is the log of the weighted mean of 1 / p over the components."""
    total_weight = total = peak = strength = roughness = 0.0
    best = -math.inf
    found[BEST_X_VIEW] = found[BEST_Y_VIEW] = LINE
    for across in range(N_VIEWS):
        for up in range(N_VIEWS):
            weight = work.weights[across, up]
            if weight == 0:
                continue
            on_x, on_y = x.factors[across], y.factors[up]
            mean, deviation, skewness = null_moments(on_x, on_y)
            if deviation == 0:
                continue
            value = work.sums[across, up]
            surprise = _surprise(value / inflation - mean, deviation, skewness, on_x, on_y)
            if surprise > peak:  # the total is kept relative to the peak, or it would overflow
                total, peak = total * math.exp(peak - surprise), surprise
            term = weight * math.exp(surprise - peak)
            total, total_weight = total + term, total_weight + weight
            if term > weight * 1e-3 and surprise + math.log(weight) > best:
                best = surprise + math.log(weight)
                found[BEST_X_VIEW], found[BEST_Y_VIEW] = across, up
            if value / inflation > mean + 2 * deviation:
                # The strength is the largest of many, so each gives up what noise could explain.
                noise = (2 + max(math.log10(0.1 / weight), 0.0)) * deviation
                strength = max(strength, _progress(value, (mean + noise) * inflation, on_x, on_y))
            roughness += weight * max(skewness - _smooth_skewness(on_x, on_y), 0.0)
    found[STATISTIC] = peak + math.log(total / total_weight) if total_weight else 0.0
    found[STRENGTH] = math.sqrt(min(strength, 1.0))
    found[ROUGHNESS] = roughness / total_weight if total_weight else 0.0


@step
def _surprise(
    excess: float, deviation: float, skewness: float, x: np.ndarray, y: np.ndarray
) -> float:
    eigenvalue = x[moments.EIGENVALUE] * y[moments.EIGENVALUE]
    freedom = x[moments.FREEDOM] * y[moments.FREEDOM]
    # The mean is spread over `freedom` cells, each of which adds 1 in standard units.
    cells = excess * freedom / (x[moments.MEAN] * y[moments.MEAN]) if eigenvalue else 0.0
    lumpiness = x[moments.LUMPINESS] * y[moments.LUMPINESS]
    return guarded_surprise(excess / deviation, skewness, cells, lumpiness, freedom)


@step
def _smooth_skewness(x: np.ndarray, y: np.ndarray) -> float:
    """That of a weighted sum of squared normals, with the two kernels' eigenvalues."""
    if not x[moments.EIGENVALUE] * y[moments.EIGENVALUE]:
        return 0.0
    shares = x[moments.EIGENVALUE] / x[moments.NORM] * (y[moments.EIGENVALUE] / y[moments.NORM])
    return math.sqrt(8) * shares


@step
def _progress(value: float, start: float, x: np.ndarray, y: np.ndarray) -> float:
    """How far Q has come from `start` to its largest possible value: an adjusted R^2."""
    if value <= start or not x[moments.BOUND] * y[moments.BOUND]:
        return 0.0
    largest = min(
        x[moments.BOUND] * y[moments.TRACE],
        x[moments.TRACE] * y[moments.BOUND],
        x[moments.NORM] * y[moments.NORM],
    )
    return (value - start) / (max(largest, value) - start)
