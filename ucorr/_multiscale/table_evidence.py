"""The multiscale statistic of many tables that share their margins.

A permutation test asks only whether each reaches the observed value, and most are far below it.
An upper bound that takes no tail probability settles those.
"""

import math

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._multiscale.axes import Columns, one_margin
from ucorr._multiscale.copies import equal_pairs, inflation_from, may_show_copies
from ucorr._multiscale.evidence import N_FOUND, STATISTIC, combine, fill_weights
from ucorr._multiscale.levels import Levels, levels_of_both
from ucorr._multiscale.moments import null_moments
from ucorr._multiscale.sums import Axis, Workspace, axis_of, new_workspace
from ucorr._multiscale.surprise import gamma_surprise
from ucorr._multiscale.table_sums import Scratch, fill_table_sums, new_scratch
from ucorr._multiscale.tables import COUNT, X_LEVEL, Y_LEVEL, Tables, observed_table
from ucorr._multiscale.views import N_VIEWS, prior_weights

# A component's bound is tabulated at 8 steps to each doubling of Q - origin, from 1/256 of a
# standard deviation to 256 of them. A step's number is in the leading bits of that float.
_DROPPED_BITS, _N_STEPS = 49, 128
_FIRST_STEP = int(np.float64(1 / 256).view(np.int64)) >> _DROPPED_BITS
_SLACK = 1.05  # the saddlepoint formula is not quite monotone
_COMPONENT = np.dtype(
    [
        ("across", np.uint32),
        ("up", np.uint32),
        ("weight", np.float64),
        ("origin", np.float64),  # the Q at which the steps begin
        ("origin_z", np.float64),  # the same in standard deviations from the mean
        ("precision", np.float64),  # 1 / standard deviation
        ("skewness", np.float64),
    ]
)


class TableEvidence:
    """For tables with the margins of one column of x and one of y."""

    def __init__(self, x: Columns, y: Columns, x_column: int, y_column: int) -> None:
        margins = one_margin(x, x_column), one_margin(y, y_column)
        x_bins, y_bins = (margin.n_bins[0] for margin in margins)
        self._swapped = bool(y_bins < x_bins)  # the sums are quickest with the fewer bins first
        if self._swapped:
            x, y, x_column, y_column = y, x, y_column, x_column
            margins, x_bins, y_bins = margins[::-1], y_bins, x_bins
        self._columns = x, y, x_column, y_column
        # Categories meet only the functions of y's bins, unless copies must be looked for.
        by_bin = bool(x_bins == 0 and y_bins > 0 and not _may_show_copies(*self._columns))
        self.x, self.y = levels_of_both(*margins, by_bin)
        self._scratch, self._work = new_scratch(self.x, self.y), new_workspace(0, 0)
        self._prior = prior_weights(self.x.n)
        most = np.count_nonzero(self._prior)
        self._components, self._bounds = np.empty(most, _COMPONENT), np.zeros((most, _N_STEPS))
        self._found = np.empty(N_FOUND)

    def table_of(self, x_runs: np.ndarray, y_runs: np.ndarray) -> Tables:
        """From each row's run in x and in y."""
        x, y = (y_runs, x_runs) if self._swapped else (x_runs, y_runs)
        x, y = self.x.level_of[x], self.y.level_of[y]
        return observed_table(x, y, self.x.counts, self.y.counts)

    def statistics(self, tables: Tables, floor: float = -math.inf) -> np.ndarray:
        """Each table's statistic. One that is below `floor` may be given as minus infinity."""
        values = np.empty(len(tables.starts) - 1)
        _test_tables(
            *self._columns,
            self.x,
            self.y,
            tables,
            floor,
            self._prior,
            self._components,
            self._bounds,
            self._scratch,
            self._work,
            self._found,
            values,
        )
        return values


@kernel(_nrt=False)
def _may_show_copies(x: Columns, y: Columns, x_column: int, y_column: int) -> bool:
    return may_show_copies(axis_of(x, x_column), axis_of(y, y_column))


@kernel(_nrt=False)
def _test_tables(
    x_columns: Columns,
    y_columns: Columns,
    x_column: int,
    y_column: int,
    x_levels: Levels,
    y_levels: Levels,
    tables: Tables,
    floor: float,
    prior: np.ndarray,
    components: np.ndarray,
    bounds: np.ndarray,
    scratch: Scratch,
    work: Workspace,
    found: np.ndarray,
    values: np.ndarray,
) -> None:
    x, y = axis_of(x_columns, x_column), axis_of(y_columns, y_column)
    grid_waves, copies = fill_weights(x, y, prior, work.weights), may_show_copies(x, y)
    count, total_weight = _list_components(x, y, work.weights, components)
    least = total_weight * math.exp(floor) / _SLACK
    for table in range(len(values)):
        cells = tables.cells[tables.starts[table] : tables.starts[table + 1]]
        fill_table_sums(x_levels, y_levels, cells, grid_waves, scratch, work.sums)
        if _upper_bound(components[:count], work.sums, bounds) < least:
            values[table] = -math.inf
            continue
        inflation = inflation_from(_equal_pairs(x_levels, y_levels, cells), x, y) if copies else 1.0
        combine(x, y, inflation, work, found)
        values[table] = found[STATISTIC]


@step
def _list_components(
    x: Axis, y: Axis, weights: np.ndarray, components: np.ndarray
) -> tuple[int, float]:
    """Return their number and their total weight."""
    count, total_weight = 0, 0.0
    for across in range(N_VIEWS):
        for up in range(N_VIEWS):
            if weights[across, up] == 0:
                continue
            mean, deviation, skewness = null_moments(x.factors[across], y.factors[up])
            if deviation:
                own = components[count]
                own.across, own.up, own.weight = across, up, weights[across, up]
                own.origin_z = -2 / max(skewness, 2.0)  # a gamma law begins at -2 / skewness
                own.origin = mean + own.origin_z * deviation
                own.precision, own.skewness = 1 / deviation, skewness
                count, total_weight = count + 1, total_weight + own.weight
    return count, total_weight


@step
def _upper_bound(components: np.ndarray, sums: np.ndarray, bounds: np.ndarray) -> float:
    """Of the sum of weight / p. `bounds` keeps each step's term once it has been needed.

    The guard for crowded cells can only raise a p, and copies only move a Q towards 0.
    """
    total = 0.0
    for at in range(len(components)):
        own = components[at]
        distance = (max(sums[own.across, own.up], 0.0) - own.origin) * own.precision
        place = max(int(np.float64(distance).view(np.int64) >> _DROPPED_BITS) - _FIRST_STEP, 0)
        if place >= _N_STEPS:
            return math.inf
        if bounds[at, place] == 0:
            end = np.int64(place + _FIRST_STEP + 1 << _DROPPED_BITS).view(np.float64)
            surprise = gamma_surprise(own.origin_z + end, own.skewness)
            bounds[at, place] = own.weight * math.exp(surprise)
        total += bounds[at, place]
    return total


@step
def _equal_pairs(x: Levels, y: Levels, cells: np.ndarray) -> tuple[int, int, int]:
    """`equal_pairs` over all cells, listed or not. The levels of y must be its runs."""
    x_most, y_most = x.counts[x.commonest], y.counts[y.commonest]
    pairs, corner = (0, 0, 0), x_most + y_most - x.n
    for cell in range(len(cells)):
        row, column = cells[cell, X_LEVEL], cells[cell, Y_LEVEL]
        count = np.int64(cells[cell, COUNT])
        pairs = equal_pairs(pairs, count, x.counts[row], y.counts[column])
        x.totals[row] += count
        y.totals[column] += count
        corner += count
    for row in range(len(x.counts)):
        count, x.totals[row] = x.counts[row] - x.totals[row], 0
        if row != x.commonest:
            pairs = equal_pairs(pairs, count, x.counts[row], y_most)
    for column in range(len(y.counts)):
        count, y.totals[column] = y.counts[column] - y.totals[column], 0
        if not x.pooled:  # pooled rows differ in x
            count = corner if column == y.commonest else count
            pairs = equal_pairs(pairs, count, x_most, y.counts[column])
    return pairs
