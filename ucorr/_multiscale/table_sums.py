"""Each component's Q from a table's listed cells, in a time that does not grow with the rows.

These are the sums of sums.py. A centred function f has the value f0 at its column's commonest
level, and likewise g. So the sum over all rows of f g is that of (f - f0)(g - g0), less n f0 g0,
and only the listed cells add to it.
"""

from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import step
from ucorr._compiled.lanes.across import sum_of_lanes
from ucorr._compiled.lanes.kinds import FLOAT_LANES, floats
from ucorr._compiled.lanes.memory import load_floats, store_lanes
from ucorr._multiscale.levels import DIAGONAL_WIDTH, Levels
from ucorr._multiscale.sums import put_scores
from ucorr._multiscale.tables import COUNT, X_LEVEL, Y_LEVEL
from ucorr._multiscale.views import (
    CATEGORIES,
    COMMON,
    FIRST_WAVES,
    N_SCORES,
    NEIGHBOURS,
    RIPPLE,
    RUNS,
    WAVE_COUNTS,
)

_REACH = 3  # of the ripple, in runs
_FIRST_SLOT = 1  # the one before it holds what the unlisted cells add


class Scratch(NamedTuple):
    slot_of: np.ndarray  # [group of x]: 0 between tables
    group_in: np.ndarray  # [slot]
    by_slot: np.ndarray  # [slot, function of y]: the sum of g - g0 over a group's listed cells
    slot_weights: np.ndarray  # [slot]: a category's squared scale, and its count
    by_view: np.ndarray  # [view]: what the pooled single rows add
    by_run: np.ndarray  # [side, padded run, score of the other side]: scaled sums
    empty_by_run: np.ndarray  # the same for a table with no listed cell
    empty_products: np.ndarray  # [side, runs 0, 1 or 3 apart, score], for that table too


def new_scratch(x: Levels, y: Levels) -> Scratch:
    groups = int(x.group_of[-1]) + 1
    runs = max(len(side.counts) * side.has_run_views for side in (x, y))
    empty, products = np.zeros((2, runs + 2 * _REACH, N_SCORES)), np.zeros((2, 3, N_SCORES))
    for side, (one, other) in enumerate([(x, y), (y, x)]):
        if one.has_run_views:
            rows = one.counts.astype(np.float64)
            rows[one.commonest] -= one.n  # the sums of a centred score add up to 0
            rows *= one.scales
            scores = other.functions[-1, :N_SCORES]
            empty[side, _REACH : _REACH + len(rows)] = rows[:, None] * scores
            for at, apart in enumerate((0, 1, _REACH)):
                products[side, at] = (rows[apart:] * rows[: len(rows) - apart]).sum() * scores**2
    return Scratch(
        np.zeros(groups, np.uint32),
        np.empty(_FIRST_SLOT + groups, np.uint32),
        np.empty((_FIRST_SLOT + groups * y.ordered, y.functions.shape[1])),
        np.empty((_FIRST_SLOT + groups, 2)),
        np.empty(DIAGONAL_WIDTH),
        empty.copy(),
        empty,
        products,
    )


@step
def fill_table_sums(
    x: Levels, y: Levels, cells: np.ndarray, grid_waves: int, scratch: Scratch, sums: np.ndarray
) -> None:
    """Fill `sums` as `fill_sums` does. If only one column is of categories, it must be x."""
    if y.ordered:
        slots = _sum_by_group(x, y, cells, scratch)
        if x.ordered:
            _functions_against_functions(x, y, slots, grid_waves, scratch, sums)
        else:
            _categories_against_functions(x, y, slots, scratch, sums)
    else:
        _categories_against_categories(x, y, cells, sums)
    for side in range(2):
        if x.ordered and (y.has_run_views if side else x.has_run_views):
            _runs_against_scores(y if side else x, x if side else y, side, cells, scratch, sums)
        if y.pooled if side else x.pooled:
            _add_single_rows(y if side else x, x if side else y, side, cells, scratch, sums)


@step
def _sum_by_group(x: Levels, y: Levels, cells: np.ndarray, scratch: Scratch) -> int:
    """Give a slot to each group of x that has a listed cell. Return the number of slots."""
    by_slot, width, slots = scratch.by_slot, y.functions.shape[1], _FIRST_SLOT
    for cell in range(len(cells)):
        group, count = x.group_of[cells[cell, X_LEVEL]], floats(cells[cell, COUNT])
        source = y.group_of[cells[cell, Y_LEVEL]] * width
        if scratch.slot_of[group]:
            to = scratch.slot_of[group] * width
            for first in range(0, width, FLOAT_LANES):
                values = load_floats(y.functions, source + first) * count
                store_lanes(by_slot, to + first, load_floats(by_slot, to + first) + values)
        else:
            for first in range(0, width, FLOAT_LANES):
                values = load_floats(y.functions, source + first) * count
                store_lanes(by_slot, slots * width + first, values)
            scratch.slot_of[group], scratch.group_in[slots] = slots, group
            slots += 1
    for slot in range(_FIRST_SLOT, slots):
        scratch.slot_of[scratch.group_in[slot]] = 0
    return slots


@step
def _categories_against_functions(
    x: Levels, y: Levels, slots: int, scratch: Scratch, sums: np.ndarray
) -> None:
    by_slot, weights, width = scratch.by_slot, scratch.slot_weights, y.functions.shape[1]
    unlisted_even, unlisted_common = x.squares  # such categories lie wholly at y's commonest level
    for slot in range(_FIRST_SLOT, slots):
        count, weight = x.counts[scratch.group_in[slot]], x.scales[scratch.group_in[slot]] ** 2
        weights[slot, 0], weights[slot, 1] = weight, count
        unlisted_even -= weight * count * count
        unlisted_common -= count * count
    even, common, view = floats(0), floats(0), FIRST_WAVES
    for first in range(0, width, FLOAT_LANES):
        base = load_floats(y.functions, (len(y.functions) - 1) * width + first)
        others = base * float(x.n - x.counts[x.commonest])  # minus the commonest category's sum
        for slot in range(_FIRST_SLOT, slots):
            listed = load_floats(by_slot, slot * width + first)
            total = listed + base * weights[slot, 1]
            even, common = even + total * total * weights[slot, 0], common + total * total
            others = others + listed
        of_commonest = floats(0) if x.pooled else others * others
        even = even + of_commonest * x.scales[x.commonest] ** 2 + base * base * unlisted_even
        common = common + of_commonest + base * base * unlisted_common
        if first == 0:
            put_scores(sums, 0, CATEGORIES, even)
            put_scores(sums, 0, COMMON, common)
            even = common = floats(0)
        elif first == WAVE_COUNTS[view - FIRST_WAVES]:
            sums[CATEGORIES, view], sums[COMMON, view] = sum_of_lanes(even), sum_of_lanes(common)
            view += 1


@step
def _functions_against_functions(
    x: Levels, y: Levels, slots: int, grid_waves: int, scratch: Scratch, sums: np.ndarray
) -> None:
    width = y.functions.shape[1]
    scratch.group_in[0] = len(x.functions) - 1  # this slot adds -n f0 g0
    for first in range(0, width, FLOAT_LANES):
        base = load_floats(y.functions, (len(y.functions) - 1) * width + first)
        store_lanes(scratch.by_slot, first, base * float(-x.n))

    line = normal = bow = tails = floats(0)
    view = FIRST_WAVES
    for up in range(0, width, FLOAT_LANES):
        a, b, c, d = _four_products(x, 0, up, slots, scratch)
        line, normal, bow, tails = line + a * a, normal + b * b, bow + c * c, tails + d * d
        if up == 0:
            for score, squares in enumerate((line, normal, bow, tails)):
                put_scores(sums, 0, score, squares)
            line = normal = bow = tails = floats(0)
        elif up == WAVE_COUNTS[view - FIRST_WAVES]:
            for score, squares in enumerate((line, normal, bow, tails)):
                sums[score, view] = sum_of_lanes(squares)
            view += 1

    squares, view = floats(0), FIRST_WAVES
    for across in range(N_SCORES, x.functions.shape[1], FLOAT_LANES):
        a, b, c, d = _four_products(x, across, 0, slots, scratch)
        squares = squares + (a * a + b * b + (c * c + d * d))
        if across == WAVE_COUNTS[view - FIRST_WAVES]:
            put_scores(sums, 0, view, squares)
            view += 1

    squares, done = floats(0), 0
    for grid, size in enumerate(WAVE_COUNTS):
        if size <= grid_waves:
            for across in range(0, size, FLOAT_LANES):
                for up in range(done if across < done else 0, size, FLOAT_LANES):
                    a, b, c, d = _four_products(x, N_SCORES + across, N_SCORES + up, slots, scratch)
                    squares = squares + (a * a + b * b + (c * c + d * d))
            sums[FIRST_WAVES + grid, FIRST_WAVES + grid], done = sum_of_lanes(squares), size


@step
def _four_products(
    x: Levels, across: int, up: int, slots: int, scratch: Scratch
) -> tuple[np.ndarray, ...]:
    """Sums over rows: four functions of x, from `across` on, times four of y, from `up` on."""
    a = b = c = d = floats(0)
    for slot in range(slots):
        total = load_floats(scratch.by_slot, slot * scratch.by_slot.shape[1] + up)
        own = x.functions[scratch.group_in[np.uint64(slot)], across:]
        a, b, c, d = a + total * own[0], b + total * own[1], c + total * own[2], d + total * own[3]
    return a, b, c, d


@step
def _runs_against_scores(
    one: Levels, other: Levels, side: int, cells: np.ndarray, scratch: Scratch, sums: np.ndarray
) -> None:
    """Start from the table with no listed cell, and change one run's sum at a time."""
    by_run, products = scratch.by_run[side], scratch.empty_products[side]
    same, one_apart = load_floats(products, 0), load_floats(products, FLOAT_LANES)
    three_apart, moved = load_floats(products, 2 * FLOAT_LANES), floats(0)
    for cell in range(len(cells) + 1):
        if cell < len(cells):
            run, source = int(cells[cell, side]), other.group_of[cells[cell, 1 - side]]
            scores = load_floats(other.functions, source * other.functions.shape[1])
            change = scores * floats(cells[cell, COUNT])
            moved = moved + change
        else:
            run, change = one.commonest, floats(0) - moved
        change, at = change * one.scales[run], (run + _REACH) * FLOAT_LANES
        before = load_floats(by_run, at)
        store_lanes(by_run, at, before + change)
        same = same + change * (before + before + change)
        one_apart = one_apart + change * _both_sides(by_run, at, 1)
        three_apart = three_apart + change * _both_sides(by_run, at, _REACH)
    for cell in range(len(cells) + 1):
        run = int(cells[cell, side]) if cell < len(cells) else one.commonest
        at = (run + _REACH) * FLOAT_LANES
        store_lanes(by_run, at, load_floats(scratch.empty_by_run[side], at))
    put_scores(sums, side, RUNS, same)
    put_scores(sums, side, NEIGHBOURS, one_apart)
    put_scores(sums, side, RIPPLE, one_apart - three_apart * 0.5)


@step
def _both_sides(by_run: np.ndarray, at: int, apart: int) -> np.ndarray:
    distance = apart * FLOAT_LANES
    return load_floats(by_run, at - distance) + load_floats(by_run, at + distance)


@step
def _categories_against_categories(
    x: Levels, y: Levels, cells: np.ndarray, sums: np.ndarray
) -> None:
    """Q is a weighted sum of (observed - expected)^2, which is first taken with nothing observed.

    In each row and column these differences add up to 0, which gives those of the unlisted cells.
    """
    share, listed = 1 / x.n, 0
    (x_weighted, x_plain), (y_weighted, y_plain) = x.squares, y.squares
    even, x_even = x_weighted * y_weighted * share**2, x_weighted * y_plain * share**2
    y_even, common = x_plain * y_weighted * share**2, x_plain * y_plain * share**2
    for cell in range(len(cells)):
        row, column, count = cells[cell, X_LEVEL], cells[cell, Y_LEVEL], cells[cell, COUNT]
        x.totals[row] += count
        y.totals[column] += count
        term = count * (count - 2 * share * (x.counts[row] * y.counts[column]))
        by_x, y_weight = term * x.scales[row] ** 2, y.scales[column] ** 2
        even, x_even = even + by_x * y_weight, x_even + by_x
        y_even, common = y_even + term * y_weight, common + term
        listed += count
    x_rest, y_rest = 1 - x.counts[x.commonest] * share, 1 - y.counts[y.commonest] * share
    rows_even, rows_common = _against_commonest(x, y_rest, y.pooled)
    columns_even, columns_common = _against_commonest(y, x_rest, x.pooled)
    corner = 0.0 if x.pooled or y.pooled else (listed - x.n * x_rest * y_rest) ** 2
    x_weight, y_weight = x.scales[x.commonest] ** 2, y.scales[y.commonest] ** 2
    if x.pooled and y.pooled:  # what the single rows of x and those of y add together
        x_single, y_single = x.counts[x.commonest], y.counts[y.commonest]
        in_both = listed + x_single + y_single - x.n
        corner = in_both * (1 - 2 * share) + x_single * y_single * share**2
    top_even, top_common = columns_even + y_weight * corner, columns_common + corner
    sums[CATEGORIES, CATEGORIES] = even + y_weight * rows_even + x_weight * top_even
    sums[CATEGORIES, COMMON] = x_even + rows_even + x_weight * top_common
    sums[COMMON, CATEGORIES] = y_even + y_weight * rows_common + top_even
    sums[COMMON, COMMON] = common + rows_common + top_common


@step
def _against_commonest(one: Levels, other_rest: float, other_pooled: bool) -> tuple[float, float]:
    """The squared differences at the other column's commonest level, with weights and without.

    `one.totals` has each level's listed rows, and is cleared.
    """
    weighted = plain = 0.0
    for level in range(len(one.counts)):
        difference, one.totals[level] = one.totals[level] - one.counts[level] * other_rest, 0
        if level != one.commonest:
            weighted, plain = (
                weighted + (difference * one.scales[level]) ** 2,
                plain + difference**2,
            )
    return (0.0, 0.0) if other_pooled else (weighted, plain)


@step
def _add_single_rows(
    one: Levels, other: Levels, side: int, cells: np.ndarray, scratch: Scratch, sums: np.ndarray
) -> None:
    """A row that is alike only to itself adds the other kernel's diagonal entry, L[i, i]."""
    totals, weight = scratch.by_view, one.scales[one.commonest] ** 2
    for first in range(0, DIAGONAL_WIDTH, FLOAT_LANES):
        total = load_floats(other.diagonals, (len(other.diagonals) - 1) * DIAGONAL_WIDTH + first)
        for cell in range(len(cells)):
            source = other.group_of[cells[cell, np.uint64(1 - side)]] * DIAGONAL_WIDTH + first
            total = total - load_floats(other.diagonals, source) * floats(cells[cell, COUNT])
        store_lanes(totals, first, total)
    for at in range(NEIGHBOURS if other.ordered else 2):
        view = at if other.ordered else CATEGORIES + at
        for own, share in ((CATEGORIES, weight), (COMMON, 1.0)):
            sums[view if side else own, own if side else view] += share * totals[at]
