"""Each component's Q = sum over rows i and j of K[i, j] L[i, j], without forming K or L.

Where K[i, j] is the sum of f[i] f[j] over some functions f, and L likewise over functions g, Q is
the sum over all f and g of (the sum over rows of f g)^2. Rows are first added up by run or by
bin. Those sums are exact, so the order of the rows leaves no trace.
"""

import math
from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes.across import one_lane, sum_of_lanes
from ucorr._compiled.lanes.kinds import FLOAT_LANES, floats
from ucorr._compiled.lanes.memory import load_floats, store_lanes
from ucorr._multiscale.axes import Columns
from ucorr._multiscale.views import (
    CATEGORIES,
    COMMON,
    FIRST_WAVES,
    GRID_WAVES,
    N_SCORES,
    N_VIEWS,
    NEIGHBOURS,
    RIPPLE,
    RUNS,
    WAVE_COUNTS,
)
from ucorr._multiscale.waves import N_BINS

assert N_SCORES == FLOAT_LANES  # the four scores travel as one vector, and the waves in fours
_LARGEST_FUNCTION = 4.0


class Axis(NamedTuple):
    """One column of `Columns`, with its margin."""

    n_runs: int
    n_bins: int
    n_waves: int
    counts: np.ndarray
    scales: np.ndarray
    bin_of_run: np.ndarray
    waves: np.ndarray
    factors: np.ndarray
    run_of: np.ndarray


class Workspace(NamedTuple):
    sums: np.ndarray  # [view of x, view of y]: Q
    weights: np.ndarray  # [view of x, view of y]
    by_run: np.ndarray  # [run, four functions of the other column]
    by_bin: np.ndarray  # [bin, wave of the other column]
    rows: np.ndarray  # [row]: y's runs, sorted by x's
    tally: np.ndarray  # [0, run of x]: where it ends in `rows`; [1, run of y]: a cell's rows


@kernel
def new_workspace(n: int, most_runs: int) -> Workspace:
    return Workspace(
        np.zeros((N_VIEWS, N_VIEWS)),
        np.zeros((N_VIEWS, N_VIEWS)),
        np.empty((most_runs, FLOAT_LANES)),
        np.empty((N_BINS, GRID_WAVES)),
        np.empty(n, np.uint32),
        np.zeros((2, most_runs), np.int64),
    )


@step
def axis_of(columns: Columns, column: int) -> Axis:
    """Only for kernels with ``_nrt=False``: any other would free the arrays that this lends."""
    margins, at = columns.margins, columns.margin_of[column]
    return Axis(
        margins.n_runs[at],
        margins.n_bins[at],
        margins.n_waves[at],
        margins.counts[at],
        margins.scales[at],
        margins.bin_of_run[at],
        margins.waves[at],
        margins.factors[at],
        columns.run_of[column],
    )


@step
def fill_sums(x: Axis, y: Axis, grid_waves: int, work: Workspace) -> None:
    """Fill `work.sums` wherever both views exist and their pair has a weight."""
    for side in range(2):
        one, other = (y, x) if side else (x, y)
        if one.n_bins and other.n_bins:
            _against_scores(one, other, side, work)
        elif other.n_bins:
            _categories_against_waves(one, other, side, work)
    if x.n_waves and y.n_waves:
        _waves_against_waves(x, y, grid_waves, work)
    if not x.n_bins and not y.n_bins:
        _categories_against_categories(x, y, work)


@step
def _put(sums: np.ndarray, side: int, view: int, other_view: int, value: float) -> None:
    sums[other_view if side else view, view if side else other_view] = value


@step
def put_scores(sums: np.ndarray, side: int, view: int, values: np.ndarray) -> None:
    for score in range(N_SCORES):
        _put(sums, side, view, score, one_lane(values, score))


@step
def _sum_by_run(one: Axis, other: Axis, first: int, by_run: np.ndarray) -> None:
    """Add up four of the other column's functions, from `first` on, within each run of this one."""
    width = other.waves.shape[1]
    for run in range(one.n_runs):
        store_lanes(by_run, run * FLOAT_LANES, floats(0))
    for row in range(len(one.run_of)):
        at = one.run_of[row] * FLOAT_LANES
        values = load_floats(other.waves, other.bin_of_run[other.run_of[row]] * width + first)
        store_lanes(by_run, at, load_floats(by_run, at) + values)


@step
def _against_scores(one: Axis, other: Axis, side: int, work: Workspace) -> None:
    """Every view of one column against the four scores of the other."""
    _sum_by_run(one, other, 0, work.by_run)
    by_bin = work.by_bin
    for at in range(one.n_bins):
        store_lanes(by_bin, at * FLOAT_LANES, floats(0))
    same = one_apart = three_apart = back_1 = back_2 = back_3 = floats(0)
    for run in range(one.n_runs):
        total, at = load_floats(work.by_run, run * FLOAT_LANES), one.bin_of_run[run] * FLOAT_LANES
        store_lanes(by_bin, at, load_floats(by_bin, at) + total)
        here = total * one.scales[run]
        same = same + here * here
        one_apart, three_apart = one_apart + here * back_1, three_apart + here * back_3
        back_1, back_2, back_3 = here, back_1, back_2
    put_scores(work.sums, side, RUNS, same)
    put_scores(work.sums, side, NEIGHBOURS, one_apart)
    put_scores(work.sums, side, RIPPLE, one_apart - three_apart * 0.5)

    squares, view = floats(0), FIRST_WAVES
    for first in range(0, N_SCORES + one.n_waves, FLOAT_LANES):
        products = _four_products(one, first, by_bin, 0, FLOAT_LANES)
        for lane in range(FLOAT_LANES):
            if first:
                squares = squares + products[lane] * products[lane]
            else:
                put_scores(work.sums, side, lane, products[lane] * products[lane])
        if first == WAVE_COUNTS[view - FIRST_WAVES]:
            put_scores(work.sums, side, view, squares)
            view += 1


@step
def _four_products(
    axis: Axis, first: int, by_bin: np.ndarray, start: int, stride: int
) -> tuple[np.ndarray, ...]:
    """For four functions from `first` on, the sum over bins of the function times a vector."""
    a = b = c = d = floats(0)
    for at in range(axis.n_bins):
        total, own = load_floats(by_bin, start + at * stride), axis.waves[at, first:]
        a, b, c, d = a + total * own[0], b + total * own[1], c + total * own[2], d + total * own[3]
    return a, b, c, d


@step
def _waves_against_waves(x: Axis, y: Axis, count: int, work: Workspace) -> None:
    by_bin, width = work.by_bin, y.waves.shape[1]
    for at in range(0, x.n_bins * count, FLOAT_LANES):
        store_lanes(by_bin, at, floats(0))
    for row in range(len(x.run_of)):
        to = x.bin_of_run[x.run_of[row]] * count
        source = y.bin_of_run[y.run_of[row]] * width + N_SCORES
        for wave in range(0, count, FLOAT_LANES):
            total = load_floats(by_bin, to + wave) + load_floats(y.waves, source + wave)
            store_lanes(by_bin, to + wave, total)
    # Each grid adds the waves that the one before it lacks on either axis.
    squares, done = floats(0), 0
    for grid, size in enumerate(WAVE_COUNTS):
        if size <= count:
            for across in range(0, size, FLOAT_LANES):
                for up in range(done if across < done else 0, size, FLOAT_LANES):
                    for product in _four_products(x, N_SCORES + across, by_bin, up, count):
                        squares = squares + product * product
            work.sums[FIRST_WAVES + grid, FIRST_WAVES + grid], done = sum_of_lanes(squares), size


@step
def _rounder(largest_total: float) -> float:
    """Adding and subtracting this rounds terms so that their sum is exact, in any order.

    Categories of equal size have no order that does not depend on their spelling or the rows'.
    """
    return 3.0 * 2.0 ** math.ceil(math.log2(largest_total))


@step
def _categories_against_waves(one: Axis, other: Axis, side: int, work: Workspace) -> None:
    largest = len(one.run_of) * _LARGEST_FUNCTION**2
    even_rounder, common_rounder = _rounder(largest), _rounder(largest * one.counts[one.n_runs - 1])
    even_total = common_total = 0.0
    view = FIRST_WAVES
    for first in range(0, N_SCORES + other.n_waves, FLOAT_LANES):
        _sum_by_run(one, other, first, work.by_run)
        even = common = floats(0)
        for run in range(one.n_runs):
            total = load_floats(work.by_run, run * FLOAT_LANES)
            even = even + (total * total * one.scales[run] ** 2 + even_rounder - even_rounder)
            common = common + (total * total + common_rounder - common_rounder)
        if first == 0:
            put_scores(work.sums, side, CATEGORIES, even)
            put_scores(work.sums, side, COMMON, common)
            continue
        even_total += sum_of_lanes(even)
        common_total += sum_of_lanes(common)
        if first == WAVE_COUNTS[view - FIRST_WAVES]:
            _put(work.sums, side, CATEGORIES, view, even_total)
            _put(work.sums, side, COMMON, view, common_total)
            view += 1


@step
def sort_by_x(x: Axis, y: Axis, work: Workspace) -> None:
    next_place, start = work.tally[0], 0
    for run in range(x.n_runs):
        next_place[run], start = start, start + x.counts[run]
    for row in range(len(x.run_of)):
        work.rows[next_place[x.run_of[row]]] = y.run_of[row]
        next_place[x.run_of[row]] += 1


@step
def count_partners(run: int, x: Axis, work: Workspace) -> tuple[int, int]:
    """After `sort_by_x`: count one run's rows by their run of y, and say where they lie.

    The counts are in `work.tally[1]`, and the caller must set each back to 0.
    """
    start, stop = work.tally[0, run] - x.counts[run], work.tally[0, run]
    for partner in work.rows[start:stop]:
        work.tally[1, partner] += 1
    return start, stop


@step
def _categories_against_categories(x: Axis, y: Axis, work: Workspace) -> None:
    """Q is a weighted sum of (observed - expected)^2. Only the cells with rows are visited."""
    n, in_cell = len(x.run_of), work.tally[1]
    sort_by_x(x, y, work)
    # The four components: even or common on x, times even or common on y.
    x_most, y_most = x.counts[x.n_runs - 1], y.counts[y.n_runs - 1]
    rounders = (
        _rounder(2.0 * min(x.n_runs, y.n_runs)),
        _rounder(2.0 * n),
        _rounder(2.0 * n * min(x_most, y_most)),
    )
    even = x_even = y_even = common = 0.0
    for run in range(x.n_runs):
        start, stop = count_partners(run, x, work)
        for partner in work.rows[start:stop]:
            observed, in_cell[partner] = in_cell[partner], 0  # so that a cell counts once
            term = observed * (observed - 2 * (x.counts[run] * y.counts[partner] / n))
            x_weight, y_weight = x.scales[run] ** 2, y.scales[partner] ** 2
            even += term * (x_weight * y_weight) + rounders[0] - rounders[0]
            x_even += term * x_weight + rounders[1] - rounders[1]
            y_even += term * y_weight + rounders[1] - rounders[1]
            common += term + rounders[2] - rounders[2]
    (x_weighted, x_plain), (y_weighted, y_plain) = _squared_shares(x), _squared_shares(y)
    work.sums[CATEGORIES, CATEGORIES] = even + x_weighted * y_weighted
    work.sums[CATEGORIES, COMMON] = x_even + x_weighted * y_plain
    work.sums[COMMON, CATEGORIES] = y_even + x_plain * y_weighted
    work.sums[COMMON, COMMON] = common + x_plain * y_plain


@step
def _squared_shares(axis: Axis) -> tuple[float, float]:
    """The sum of count^2 / n over the categories: with their weights, and without."""
    weighted = plain = 0.0
    for run in range(axis.n_runs):
        weighted += (axis.counts[run] * axis.scales[run]) ** 2
        plain += float(axis.counts[run]) ** 2
    return weighted / len(axis.run_of), plain / len(axis.run_of)
