"""Contingency tables with given margins: those of observed columns, and random ones.

A table lists only its non-empty cells outside the commonest level of x and that of y, since the
margins imply the others. So a sparse table is short, however many rows it counts.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.random import first_below, random_bits

X_LEVEL, Y_LEVEL, COUNT = range(3)
# Times, in units of drawing one row from an urn that has no large levels: of a hypergeometric
# count, and of a row from any other urn. They affect the speed, and not the tables' law.
_COUNT_COST, _MIXED_ROW_COST = 12, 3
_TABULATED_FACTORIALS = 2**16


class Tables(NamedTuple):
    cells: np.ndarray  # [cell, X_LEVEL or Y_LEVEL or COUNT]
    starts: np.ndarray  # [table]: its first cell; one more entry ends the last table


class _Urn(NamedTuple):
    """One column's rows, from which each level of the other column draws its partners."""

    large: np.ndarray  # the levels that are drawn by counts, commonest first
    large_counts: np.ndarray
    rows: np.ndarray  # the level of every other row, in any order
    commonest: int
    # Scratch:
    left: np.ndarray  # [large level]: its rows that are still in the urn
    taken: np.ndarray  # the levels of one sample's rows
    in_cell: np.ndarray  # [level]: 0 between samples


class RandomTables:
    """Tables with the law that random pairings of the rows give. They follow from `key`.

    Large cells are hypergeometric counts, as in Patefield (1981), and small ones are filled row by
    row. The sequence of tables does not depend on how many are asked for at a time.
    """

    def __init__(self, x_counts: np.ndarray, y_counts: np.ndarray, key: int) -> None:
        plans = _plan(x_counts, y_counts), _plan(y_counts, x_counts)
        self._side = X_LEVEL if plans[0] <= plans[1] else Y_LEVEL
        sizes, other = (x_counts, y_counts) if self._side == X_LEVEL else (y_counts, x_counts)
        self._sizes = sizes.copy()
        self._sizes[sizes.argmax()] = 0  # the commonest level keeps what the others leave
        self.cost, n_large = plans[self._side]
        self._urn = _fill_urn(other, n_large)
        self.most_cells = _most_cells(x_counts, y_counts)
        self._key, self._drawn = np.uint64(key), 0

    def draw(self, count: int) -> Tables:
        tables = _empty_tables(count, self.most_cells)
        _draw(self._sizes, self._urn, self._side, _log_factorials(), self._key, self._drawn, tables)
        self._drawn += count
        return tables


def observed_table(
    x: np.ndarray, y: np.ndarray, x_counts: np.ndarray, y_counts: np.ndarray
) -> Tables:
    """From each row's level in x and in y."""
    listed = (x != x_counts.argmax()) & (y != y_counts.argmax())
    codes, counts = np.unique(x[listed] * np.int64(len(y_counts)) + y[listed], return_counts=True)
    cells = np.empty((len(codes), 3), np.uint32)
    cells[:, X_LEVEL], cells[:, Y_LEVEL] = np.divmod(codes, len(y_counts))
    cells[:, COUNT] = counts
    return Tables(cells, np.array([0, len(cells)]))


def _empty_tables(count: int, most_cells: int) -> Tables:
    # `_put_cell` may write one cell ahead.
    return Tables(np.empty((count * most_cells + 1, 3), np.uint32), np.zeros(count + 1, np.int64))


def _most_cells(x_counts: np.ndarray, y_counts: np.ndarray) -> int:
    uncommon_rows = x_counts.sum() - max(x_counts.max(), y_counts.max())
    return int(min(uncommon_rows, (len(x_counts) - 1) * (len(y_counts) - 1)))


def _plan(sizes: np.ndarray, counts: np.ndarray) -> tuple[float, int]:
    """If levels of these sizes draw from an urn: the least cost, and its number of large levels."""
    n, sizes = int(sizes.sum()), np.sort(sizes)[:-1]
    # A level is worth a count if the largest sample expects enough of its rows.
    is_large = counts >= min(_COUNT_COST * n / sizes[-1], counts.max())
    n_large, small_share = np.count_nonzero(is_large), counts[~is_large].sum() / n
    cost = np.minimum(_MIXED_ROW_COST * sizes, _COUNT_COST * n_large + small_share * sizes).sum()
    return min((float(sizes.sum()), 0), (float(cost), int(n_large)))


def _fill_urn(counts: np.ndarray, n_large: int) -> _Urn:
    order = np.argsort(-counts, kind="stable").astype(np.uint32)
    large, small = order[:n_large], order[n_large:]
    scratch = counts[large], np.empty(counts.sum(), np.uint32), np.zeros(len(counts), np.uint32)
    return _Urn(large, counts[large], small.repeat(counts[small]), int(order[0]), *scratch)


@kernel(_nrt=False)
def _draw(
    sizes: np.ndarray,
    urn: _Urn,
    side: int,
    log_factorials: np.ndarray,
    key: np.uint64,
    first_table: int,
    tables: Tables,
) -> None:
    """Each level of one column takes a sample of its size from the urn."""
    rows, left, taken, in_cell = urn.rows, urn.left, urn.taken, urn.in_cell
    n_large, end = len(urn.large), 0
    for table in range(len(tables.starts) - 1):
        own_key, used = random_bits(key, first_table + table), 0
        in_rows, in_large = len(rows), 0
        for at in range(n_large):
            left[at] = urn.large_counts[at]
            in_large += left[at]
        for level in range(len(sizes)):
            wanted, n_taken = sizes[level], 0
            by_counts = wanted * _MIXED_ROW_COST > _COUNT_COST * n_large
            if by_counts:
                among = in_large + in_rows
                for at in range(n_large):
                    bits, used = random_bits(own_key, used), used + 1
                    count = hypergeometric(wanted, left[at], among, bits, log_factorials)
                    among, wanted, in_large = among - left[at], wanted - count, in_large - count
                    left[at] -= count
                    if count and at:
                        end = _put_cell(tables.cells, end, side, level, urn.large[at], count)
            for _ in range(wanted):
                bits, used = random_bits(own_key, used), used + 1
                row = first_below(bits, in_rows if by_counts else in_rows + in_large)
                if np.int64(row) < in_rows:
                    in_rows -= 1
                    partner, last = rows[row], np.uint64(in_rows)
                    rows[row], rows[last] = rows[last], partner
                    taken[np.uint64(n_taken)], n_taken = partner, n_taken + 1
                else:
                    at, beyond = 0, np.int64(row) - in_rows
                    while beyond >= left[at]:
                        at, beyond = at + 1, beyond - left[at]
                    left[at], in_large = left[at] - 1, in_large - 1
                    taken[np.uint64(n_taken)], n_taken = urn.large[at], n_taken + (at > 0)
            for at in range(n_taken):
                in_cell[taken[at]] += 1
            in_cell[urn.commonest] = 0
            for at in range(n_taken):
                count, in_cell[taken[at]] = in_cell[taken[at]], 0  # so that a cell is listed once
                end = _put_cell(tables.cells, end, side, level, taken[at], count)
        tables.starts[table + 1] = end


@step
def _put_cell(cells: np.ndarray, end: int, side: int, level: int, partner: int, count: int) -> int:
    """Return the new end. An empty cell is written but not kept, since a branch would be slower."""
    at = np.uint64(end)
    cells[at, np.uint64(side)], cells[at, np.uint64(1 - side)] = level, partner
    cells[at, COUNT] = count
    return end + (count > 0)


@step
def hypergeometric(
    size: int, marked: int, total: int, bits: np.uint64, log_factorials: np.ndarray
) -> int:
    """The marked rows in a sample without replacement, by inversion outward from the mode."""
    rest = total - marked - size
    least, most = max(0, -rest), min(size, marked)
    if least == most:
        return least
    mode = min(max(int((size + 1.0) * (marked + 1.0) / (total + 2.0)), least), most)
    log_chance = -_log_factorial(total, log_factorials)
    for margin in (size, total - size, marked, total - marked):
        log_chance += _log_factorial(margin, log_factorials)
    for cell in (mode, size - mode, marked - mode, rest + mode):
        log_chance -= _log_factorial(cell, log_factorials)
    above = below = math.exp(log_chance)
    uniform = np.int64(bits >> np.uint64(11)) * 2.0**-53 - above
    up = down = float(mode)
    # Past either end of the support the chance becomes 0, and stays so.
    while uniform >= 0 and above + below > 1e-18:
        above *= (size - up) * (marked - up) / ((up + 1) * (rest + up + 1))
        below *= down * (rest + down) / ((size - down + 1) * (marked - down + 1))
        up, down, uniform = up + 1, down - 1, uniform - above - below
        if uniform < 0:
            return int(up if uniform + below < 0 else down)
    return mode


@step
def _log_factorial(count: int, tabulated: np.ndarray) -> float:
    return tabulated[np.uint64(count)] if count < len(tabulated) else math.lgamma(count + 1.0)


@cache
def _log_factorials() -> np.ndarray:
    return np.array(list(map(math.lgamma, range(1, _TABULATED_FACTORIALS + 1))))
