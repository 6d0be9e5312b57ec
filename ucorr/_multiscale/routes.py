"""The p-values that need no simulation, and which simulation the others need."""

import math

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._multiscale.axes import MANY_RUNS, Columns
from ucorr._multiscale.evidence import ROUGHNESS, STATISTIC
from ucorr._multiscale.sums import Axis, axis_of

FORMULA, SHARED_NULL, OWN_NULL = range(3)
MOST_ROWS_TO_SHARE = 100
SAFETY = 2.0  # estimates of the far tail are multiplied by this, to cover their error
# A table is sparse if the margins allow fewer than about e^6 = 400 likely tables, or if its
# components are this much more skewed than sums of normals. Categories make coarser steps.
_FEWEST_LOG_TABLES = 6.0
_MOST_ROUGHNESS, _MOST_ROUGHNESS_OF_CATEGORIES = 0.5, 0.1
_FEWEST_ROWS_OF_CATEGORIES = 30
_FEWEST_ODD_ROWS = 8  # that do not have a column's commonest value
_LARGE = 500  # such rows, and pairs of rows that share a cell by chance
# Outside these the formula's p-value stands even in a sparse table: either nothing is found, or
# there is no doubt. In the very roughest a p-value of 1 can look like 0.3, so those go on.
_BEYOND_DOUBT, _UNREMARKABLE, _ROUGHEST = 1e-13, 0.3, 3.0


@kernel(_nrt=False)
def choose_routes(
    x_columns: Columns,
    y_columns: Columns,
    xs: np.ndarray,
    ys: np.ndarray,
    found: np.ndarray,
    pvalues: np.ndarray,
    routes: np.ndarray,
) -> None:
    for pair in range(len(xs)):
        x, y = axis_of(x_columns, xs[pair]), axis_of(y_columns, ys[pair])
        routes[pair] = FORMULA
        if x.n_runs == 2 and y.n_runs == 2:
            pvalues[pair] = _two_by_two_pvalue(x, y)
            continue
        pvalues[pair] = formula_pvalue(found[pair, STATISTIC], _variety(x) + _variety(y))
        if len(x.run_of) <= MOST_ROWS_TO_SHARE and _has_few_ties(x) and _has_few_ties(y):
            routes[pair] = SHARED_NULL
        elif _is_sparse(x, y, found[pair, ROUGHNESS]) and pvalues[pair] > _BEYOND_DOUBT:
            remarkable = pvalues[pair] < _UNREMARKABLE or found[pair, ROUGHNESS] > _ROUGHEST
            routes[pair] = OWN_NULL if remarkable else FORMULA


@step
def formula_pvalue(statistic: float, variety: float) -> float:
    """The harmonic mean q of the components' p-values is itself a p-value once it is small.

    A larger one needs raising, the more so the more the components differ. The curve was fitted
    to simulated nulls, and `make levels` checks it.
    """
    q = math.exp(-statistic)
    if q >= 1:
        return 1.0
    raised = -math.expm1(math.log1p(-q) * (1 + variety * (math.sqrt(q) + 4 * q * q)))
    # From about 0.002 down, an allowance for the error of the components' tails comes in.
    return raised * min(max(1 + (statistic - 6) / 5, 1.0), SAFETY)


@step
def _variety(axis: Axis) -> float:
    """0 where all views of a column are the same, as for two values or equal categories."""
    if axis.n_bins:
        return 0.75 * (1 - 2 / axis.n_runs)
    return 0.45 * (1 - 1 / (axis.n_runs * _chance_of_a_match(axis)))


@step
def _chance_of_a_match(axis: Axis) -> float:
    total = 0
    for run in range(axis.n_runs):
        total += axis.counts[run] ** 2
    return total / len(axis.run_of) ** 2


@step
def _has_few_ties(axis: Axis) -> bool:
    n = len(axis.run_of)
    few = 3 * (n - axis.n_runs) <= n - 6 and _longest_run(axis) <= max(4, n / 10)
    return axis.n_bins > 2 and few


@step
def _longest_run(axis: Axis) -> int:
    longest = 1
    for run in range(axis.n_runs):
        longest = max(longest, axis.counts[run])
    return longest


@step
def _is_sparse(x: Axis, y: Axis, roughness: float) -> bool:
    n = len(x.run_of)
    odd_rows = n - max(_longest_run(x), _longest_run(y))
    if roughness > _MOST_ROUGHNESS or odd_rows < _FEWEST_ODD_ROWS:
        return True
    if not (x.n_bins and y.n_bins):
        coarse = roughness > _MOST_ROUGHNESS_OF_CATEGORIES and not _is_large(x, y, odd_rows)
        if coarse or n < _FEWEST_ROWS_OF_CATEGORIES:
            return True
    # Each free cell takes about sqrt(2 pi e variance) likely values.
    variance = n * (1 - _chance_of_a_match(x)) * (1 - _chance_of_a_match(y))
    of_a_cell = math.log1p(2 * math.pi * math.e * variance / (x.n_runs * y.n_runs)) / 2
    log_tables = (x.n_runs - 1) * (y.n_runs - 1) * of_a_cell
    return log_tables < _FEWEST_LOG_TABLES


@step
def _is_large(x: Axis, y: Axis, odd_rows: int) -> bool:
    """Whether so many rows and cells take part that the statistic moves in fine steps."""
    pairs_in_a_cell = len(x.run_of) ** 2 / 2 * _chance_of_a_match(x) * _chance_of_a_match(y)
    return min(x.n_runs, y.n_runs) >= MANY_RUNS and min(odd_rows, pairs_in_a_cell) >= _LARGE


@step
def _two_by_two_pvalue(x: Axis, y: Axis) -> float:
    """Exact: the hypergeometric chance of a corner at least as far from its mean."""
    n, across, up, corner = len(x.run_of), x.counts[1], y.counts[1], 0
    for row in range(n):
        corner += x.run_of[row] == 1 and y.run_of[row] == 1
    # The same bits whichever value of either column comes first.
    if 2 * across > n:
        across, corner = n - across, up - corner
    if 2 * up > n:
        up, corner = n - up, across - corner
    distance, mode = abs(n * corner - across * up), (across + 1) * (up + 1) // (n + 2)
    total = far = 0.0
    for direction in (1, -1):
        count, chance = mode, 1.0
        while chance > 1e-30:
            if direction == 1 or count != mode:
                total += chance
                far += chance if abs(n * count - across * up) >= distance else 0.0
            rest = n - across - up + count
            if direction == 1:
                chance *= (across - count) * (up - count) / ((count + 1) * (rest + 1))
            else:
                chance *= count * rest / ((across - count + 1) * (up - count + 1))
            count += direction
    return far / total
