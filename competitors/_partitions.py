"""The mutual information of a table, averaged over all ways to merge it into a coarser grid.

A rectangle of cells is counted once, times the share of the grids that hold it. That share is a
product of one weight for each axis, which depends only on the width of the side and on whether
it touches the edge. So the rectangles are summed by the kinds of their two sides.
"""

import math
from functools import cache, lru_cache

import numpy as np

from ucorr._internal import kernel, step

MAX_PARTS = 10
_MAX_ROWS_FOR_PAIRS = 600


def mean_information(table: np.ndarray) -> np.ndarray:
    """In nats, for a square table of counts. Entry [m - 2, l - 2] is for the m x l grids."""
    n, atoms = int(table.sum()), len(table)
    terms, base, unit = _count_log_count(n, atoms)
    return _average(_sums_by_kind(table, terms, base), _weights(atoms), unit / n) + math.log(n)


@cache
def _weights(atoms: int) -> np.ndarray:
    """For each number of parts and each kind of side, the share of partitions with a given side.

    The kinds are the widths 1 to atoms - 1 at an edge, the same widths inside, and the whole axis.
    """

    def ways(places: int, cuts: int) -> int:
        return math.comb(places, cuts) if min(places, cuts) >= 0 else 0

    rows = []
    for parts in range(2, min(MAX_PARTS, atoms) + 1):
        # A side at an edge fixes one cut and a side inside two. The rest fall anywhere outside it.
        at_edge = [ways(atoms - width - 1, parts - 2) for width in range(1, atoms)]
        inside = [ways(atoms - width - 2, parts - 3) for width in range(1, atoms)]
        rows.append(np.array([*at_edge, *inside]) / ways(atoms - 1, parts - 1))
    return np.array(rows)


@lru_cache(maxsize=4)
def _count_log_count(n: int, atoms: int) -> tuple[np.ndarray, int, float]:
    """c log c up to n, the base for pairs of counts, and the unit that the values are in.

    The values are whole multiples of a tiny unit, since integers add faster. Where the table fits
    in the processor's cache it holds two terms at once, for counts a and b at a + base * b. That
    halves the look-ups. Otherwise the base is 0.
    """
    unit = atoms**2 * n * math.log(n) / 2**62
    counts = np.arange(n + 1)
    terms = np.rint(counts * np.log(np.maximum(counts, 1)) / unit).astype(np.int64)
    if n > _MAX_ROWS_FOR_PAIRS:
        return terms, 0, unit
    return np.add.outer(terms, terms).ravel(), n + 1, unit


@kernel
def _sums_by_kind(table: np.ndarray, terms: np.ndarray, base: int) -> np.ndarray:
    """The sum of c log c over the rectangles, for each kind of side in x and each kind in y."""
    atoms = len(table)
    below = np.zeros((atoms + 1, atoms + 1), np.uint32)  # the rows below each [x cut, y cut]
    for i in range(atoms):
        in_row = 0
        for j in range(atoms):
            in_row += table[i, j]
            below[i + 1, j + 1] = below[i, j + 1] + in_row
    sums = np.zeros((2 * atoms - 1, 2 * atoms - 1), np.int64)
    strips = np.empty((atoms + 1) * atoms, np.uint32)
    for width in range(1, atoms):
        count = _cut_strips(below, width, 0, atoms - width, 2, base, strips)
        _sum_strips(strips, count, atoms, terms, sums[width - 1])
        count = _cut_strips(below, width, 1, 1, atoms - width - 1, base, strips)
        _sum_strips(strips, count, atoms, terms, sums[atoms + width - 2])
    count = _cut_strips(below, atoms, 0, 1, 1, base, strips)
    _sum_strips(strips, count, atoms, terms, sums[-1])
    return sums


@step
def _cut_strips(
    below: np.ndarray, width: int, first: int, stride: int, count: int, base: int, out: np.ndarray
) -> int:
    """For each y cut in turn, write the rows below it in `count` strips of x, paired by `base`.

    Returns the number of entries for each cut. A difference of pairs is the pair of differences.
    """
    together = 2 if base else 1
    entries = -(-count // together)
    for entry in range(entries):
        left = first + entry * together * stride
        has_partner = base > 0 and 2 * entry + 1 < count
        partner, factor = (left + stride, base) if has_partner else (left, 0)
        a, b, c, d = below[left], below[left + width], below[partner], below[partner + width]
        for cut in range(len(below)):
            out[np.uint64(cut * entries + entry)] = b[cut] - a[cut] + factor * (d[cut] - c[cut])
    return entries


@step
def _sum_strips(
    strips: np.ndarray, count: int, atoms: int, terms: np.ndarray, sums: np.ndarray
) -> None:
    for height in range(1, atoms):
        gap = height * count
        at_bottom = _sum_run(strips, 0, gap, count, terms)
        sums[height - 1] = at_bottom + _sum_run(strips, atoms * count - gap, gap, count, terms)
        # All the inner rectangles of one height lie side by side, so one long loop takes them.
        sums[atoms + height - 2] = _sum_run(strips, count, gap, (atoms - height - 1) * count, terms)
    sums[-1] = _sum_run(strips, 0, atoms * count, count, terms)


@step
def _sum_run(strips: np.ndarray, start: int, gap: int, length: int, terms: np.ndarray) -> int:
    total = 0
    for place in range(start, start + length):
        # Unsigned indices spare Numba its test for negative ones.
        total += terms[np.uint32(strips[np.uint64(place + gap)] - strips[np.uint64(place)])]
    return total


@kernel
def _average(sums: np.ndarray, weights: np.ndarray, unit: float) -> np.ndarray:
    """The weighted sum of c log c over the cells, less that over the two margins."""
    sizes, kinds = weights.shape
    result = np.empty((sizes, sizes))
    over_x = np.empty(kinds + 1)
    for m in range(sizes):
        for y_kind in range(kinds + 1):
            over_x[y_kind] = -sums[kinds, y_kind]
        for x_kind in range(kinds):
            weight = weights[m, x_kind]
            for y_kind in range(kinds + 1):
                over_x[y_kind] += weight * sums[x_kind, y_kind]
        for k in range(sizes):
            total = -(over_x[kinds] + sums[kinds, kinds])
            for y_kind in range(kinds):
                total += weights[k, y_kind] * over_x[y_kind]
            result[m, k] = total * unit
    return result
