"""The characteristic matrix of Reshef et al. (2011), from which MIC and TICe both come.

One axis is cut into rows of equal mass. The other is cut into the columns that give the most
mutual information, by dynamic programming over a limited set of candidate cuts.
"""

import math
from typing import Any

import numpy as np

from competitors._options import Range, check_ranges
from competitors._ranks import counts_below, stable_order, take
from ucorr._internal import (
    LONG_LANES,
    aligned_zeros,
    gather_longs,
    kernel,
    load_longs,
    long_numbers,
    longs,
    mask_less,
    smaller_as_floats,
    step,
    store_lanes,
)

ALPHA = 0.6

_UNREACHED = 2**61
_OFFSET = 2**53  # keeps sums in the range of smaller_as_floats, and cancels in a difference


def column_limits(n: int, alpha: float) -> np.ndarray:
    """Entry r, from 2 on, is the most columns that keep r rows within B(n) = n**alpha cells."""
    cells = int(max(n**alpha, 4))
    return cells // np.maximum(np.arange(cells // 2 + 1), 2)


def clump_limits(columns: np.ndarray, c: float) -> np.ndarray:
    return (c * columns).astype(np.int64)


def check_grid_options(label: str, options: dict[str, Any]) -> None:
    check_ranges(label, options, alpha=Range(0.1, 1), c=Range(1, 10_000))


@kernel
def grid_scores(
    x: np.ndarray, y: np.ndarray, most_columns: np.ndarray, most_clumps: np.ndarray
) -> np.ndarray:
    """Normalised mutual information of the best grids, with y in equal rows and x cut freely.

    `x` and `y` are dense ranks. Entry [r, c] of the result is for r rows and c columns, for r from
    2 and c from 2 to ``most_columns[r]``. The other entries are 0. The columns are made of at most
    ``most_clumps[r]`` pieces.
    """
    x_starts, y_starts = counts_below(x), counts_below(y)
    y_by_x = take(y, stable_order(x))
    k_log_k, unit = _k_log_k_table(x.size)
    widest = 0
    for columns in most_columns:
        widest = max(widest, columns)
    scores = np.zeros((most_columns.size, widest + 1))
    for wanted_rows in range(2, most_columns.size):
        columns = most_columns[wanted_rows]
        row_of_point, n_rows = _assign_rows(y_by_x, y_starts, wanted_rows)
        cuts = _clump_starts(row_of_point, x_starts)
        if cuts.size - 1 > most_clumps[wanted_rows]:
            cuts = take(cuts, equipartition(cuts, most_clumps[wanted_rows]))
        if n_rows < 2 or cuts.size < 3:
            continue
        entropy = _least_entropies(_counts_before(cuts, row_of_point, n_rows), columns, k_log_k)
        for c in range(2, columns + 1):
            information = (entropy[1] - entropy[c]) * unit / x.size
            scores[wanted_rows, c] = min(information / math.log(min(c, n_rows)), 1.0)
    return scores


@kernel
def equipartition(starts: np.ndarray, parts: int) -> np.ndarray:
    """Join consecutive groups of points into at most `parts` parts of nearly equal size.

    Group g holds the points from ``starts[g]`` up to ``starts[g + 1]``. Returns the first group of
    each part, and then the number of groups.
    """
    n_groups = starts.size - 1
    n = starts[n_groups]
    first_groups = np.zeros(parts + 1, np.int64)
    part, begin = 0, 0
    for group in range(1, n_groups):
        # A part ends when the next group would bring it no nearer to its share of what is left:
        # that is, when the middle of that group lies at or past the share.
        if (starts[group] + starts[group + 1] - 2 * begin) * (parts - part) >= 2 * (n - begin):
            part += 1
            first_groups[part] = group
            begin = starts[group]
    first_groups[part + 1] = n_groups
    return first_groups[: part + 2]


@kernel
def _assign_rows(y: np.ndarray, y_starts: np.ndarray, wanted: int) -> tuple[np.ndarray, int]:
    """Each point's row, and the number of rows, which ties can make fewer than wanted."""
    first_ranks = equipartition(y_starts, wanted)
    row_of_rank = np.empty(y_starts.size - 1, np.int32)
    for row in range(first_ranks.size - 1):
        row_of_rank[first_ranks[row] : first_ranks[row + 1]].fill(row)
    row_of_point = np.empty(y.size, np.int32)
    for point in range(y.size):
        row_of_point[point] = row_of_rank[np.uint32(y[point])]
    return row_of_point, first_ranks.size - 1


@kernel
def _clump_starts(row_of_point: np.ndarray, x_starts: np.ndarray) -> np.ndarray:
    """Where each clump begins, and then n. No best grid cuts through a clump.

    A clump is a run of points in one row, or points that tie in x and lie in several rows.
    """
    starts = np.empty(x_starts.size, np.int64)
    count, previous = 0, -1
    tied = x_starts.size <= row_of_point.size
    for group in range(x_starts.size - 1):
        begin = x_starts[group]
        label = row_of_point[np.uint64(begin)]
        if tied:
            for point in range(begin + 1, x_starts[group + 1]):
                if row_of_point[point] != label:
                    label = -2 - group
                    break
        starts[np.uint64(count)] = begin
        count += label != previous  # no branch: it could not be predicted
        previous = label
    starts[count] = row_of_point.size
    return starts[: count + 1]


@kernel
def _counts_before(cuts: np.ndarray, row_of_point: np.ndarray, n_rows: int) -> np.ndarray:
    """Entry [r, t] counts row r's points left of cut t. One more row holds the totals.

    The last cut is repeated, so that a vector of cuts can start at any of them.
    """
    is_cut = np.zeros(row_of_point.size + 1, np.uint8)
    for cut in cuts:
        is_cut[cut] = 1
    counts = np.zeros((n_rows + 1, cuts.size + LONG_LANES), np.uint32)
    next_cut = np.uint64(0)
    for point in range(row_of_point.size):
        next_cut += is_cut[point]
        counts[np.uint32(row_of_point[point]), next_cut] += 1
    for row in range(n_rows):
        total = 0
        for t in range(counts.shape[1]):
            total += counts[row, t]
            counts[row, t] = total
    for t in range(counts.shape[1]):
        counts[n_rows, t] = cuts[min(t, cuts.size - 1)]
    return counts


@kernel
def _k_log_k_table(n: int) -> tuple[np.ndarray, float]:
    """k log k in fixed point at entry n + k, for k from -n to n, and the value of its unit.

    Integers are as precise here as floats, and their sums and minima vectorise with no reordering
    to worry about.
    """
    unit = math.ldexp(1.0, math.frexp(n * math.log(n))[1] - 60)
    table = np.zeros(2 * n + 1, np.int64)
    for k in range(2, n + 1):
        table[n + k] = np.int64(k * math.log(k) / unit)
    return table, unit


@kernel
def _least_entropies(counts: np.ndarray, columns: int, k_log_k: np.ndarray) -> np.ndarray:
    """Entry c is _OFFSET plus the least n H(row | column) over partitions into up to c columns."""
    last = counts.shape[1] - LONG_LANES - 1
    # best[c, t] is that least value for the points left of cut t alone. Lanes hold values of t.
    best = np.zeros((columns + 1, counts.shape[1]), np.int64)
    best[:, 0].fill(_OFFSET)
    costs = aligned_zeros(2 * LONG_LANES * last).view(np.int64)
    for t in range(1, last + 1, LONG_LANES):
        # Short of the last cut, one column must be kept for the points that remain.
        levels = columns if t + LONG_LANES > last else columns - 1
        starts = min(t + LONG_LANES - 1, last) if levels > 1 else 1
        _column_costs(counts, starts, t, k_log_k, costs)
        store_lanes(best[1], t, load_longs(costs, 0) + _OFFSET)
        for c in range(2, levels + 1):
            fewer, least = best[c - 1], longs(_UNREACHED)
            for s in range(starts):
                least = smaller_as_floats(least, load_longs(costs, s * LONG_LANES) + fewer[s])
            store_lanes(best[c], t, least)
    return best[:, last]


@step
def _column_costs(
    counts: np.ndarray, starts: int, t: int, k_log_k: np.ndarray, costs: np.ndarray
) -> None:
    """n H(row) within the columns from each cut s below `starts` to the cuts from t on.

    Most of MIC's time goes here.
    """
    n_rows, n = counts.shape[0] - 1, len(k_log_k) // 2
    ends = load_longs(counts[n_rows], t)
    for s in range(starts):
        store_lanes(costs, s * LONG_LANES, gather_longs(k_log_k, n - counts[n_rows, s], ends))
    for row in range(n_rows):
        ends = load_longs(counts[row], t)
        for s in range(starts):
            term = gather_longs(k_log_k, n - counts[row, s], ends)
            store_lanes(costs, s * LONG_LANES, load_longs(costs, s * LONG_LANES) - term)
    for s in range(t, starts):
        backward = mask_less(long_numbers(), s - t + 1) & _UNREACHED
        store_lanes(costs, s * LONG_LANES, load_longs(costs, s * LONG_LANES) + backward)
