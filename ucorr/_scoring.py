"""Score every point by the trees that left its row out (eq. 1).

No tree is walked. A line sweeps along one axis, and a table holds the label that each of a
group's trees gives to every band of the other axis on that line. A point's sum over the group is
then one row of the table, masked by the trees that may score it.

Even groups sweep along x and look at the row that gave a pair its x; odd groups sweep along y and
look at the row that gave its y. Under the literal rule all sweep along x and look at both rows.
"""

from collections.abc import Callable
from functools import partial
from operator import call
from typing import Any, NamedTuple

import numpy as np

from ucorr._jit import brief_kernel, kernel, step
from ucorr._lanes import (
    AHEAD,
    INT_LANES,
    aligned_zeros,
    load_ints,
    mask_of_bits,
    prefetch,
    store_apart,
    store_four,
    sum_of_ints,
    sums_of_four,
)
from ucorr._points import Points, regroup
from ucorr._sample import Sample, X, Y
from ucorr._threads import map_in_threads
from ucorr._training import Trees
from ucorr._tree import LABEL

_POINTS_A_BLOCK = 2**17
# A point's total holds the sum of its labels above the number of its trees.
_TREE_BITS = 17


class _Sweep(NamedTuple):
    axis: int
    either: bool
    points: Points
    origin: np.ndarray  # [point]: its index among the points by x; empty if that is its index
    band: np.ndarray  # [position on the other axis]: no tree cuts inside a band


def score_points(
    sample: Sample, trees: Trees, points: Points, leave_out: str, workers: int
) -> np.ndarray:
    """Each point's mean label, in label units; NaN where no tree scored it."""
    either = leave_out == "either"
    totals = np.zeros(len(points.other), np.int64)
    n_blocks = min(sample.n, -(-len(totals) // _POINTS_A_BLOCK))
    blocks = [(sample.n * k // n_blocks, sample.n * (k + 1) // n_blocks) for k in range(n_blocks)]

    def sweep_along(axis: int, grouped: Points, origin: np.ndarray) -> list[Callable[[], Any]]:
        sweep = _Sweep(axis, either, grouped, origin, np.zeros(sample.n + 1, np.uint32))
        _mark_bands(trees, axis, either, sweep.band)
        return [partial(_sweep_block, sample, trees, sweep, *block, totals) for block in blocks]

    along_x = sweep_along(X, points, points.other[:0])
    if either:
        map_in_threads(call, along_x, workers)
    else:
        tasks: list[Callable[[], Any]] = [partial(regroup, points), *along_x]
        by_y: Any = map_in_threads(call, tasks, workers)[0]
        map_in_threads(call, sweep_along(Y, *by_y), workers)
    return _means_in_place(totals)


@brief_kernel
def _mark_bands(trees: Trees, axis: int, either: bool, band: np.ndarray) -> None:
    for tree in range(axis, len(trees.leaves), 1 if either else 2):
        for leaf in range(trees.n_leaves[tree]):
            band[trees.leaves[tree, leaf, 2 * (1 - axis) + 1]] = 1
    for position in range(len(band) - 1):
        band[position + 1] += band[position]


@kernel
def _sweep_block(
    sample: Sample, trees: Trees, sweep: _Sweep, start: int, stop: int, totals: np.ndarray
) -> None:
    """Add one sweep's labels to the totals of the points at positions [start, stop)."""
    first, other = sweep.points
    offset, size = first[start], first[stop] - first[start]
    bands, of_group = np.zeros(size + 3, np.uint32), np.empty(size + 3, np.uint32)
    for point in range(size):
        bands[point] = sweep.band[other[offset + point]] * INT_LANES
    table = aligned_zeros((sweep.band[-1] + 1) * INT_LANES)  # [band, lane]
    opening = np.empty(stop - start, np.int32)
    chain = np.empty(INT_LANES * trees.leaves.shape[1], np.int32)
    sums, n_trees = np.zeros(size, np.int64), np.zeros(stop - start, np.int64)
    missed = np.empty(stop - start, np.uint16)

    for group in range(sweep.axis, len(trees.left_out), 1 if sweep.either else 2):
        left_out = trees.left_out[group]
        for at in range(start, stop):  # a loop of its own, so that its cache misses overlap
            row = at if sweep.axis == X else np.int64(sample.partner[Y, at])
            missed[at - start] = left_out[row]
        _chain_leaves(trees, group, sweep.axis, start, opening, chain)
        for at in range(np.uint64(start), np.uint64(stop)):
            _paint_leaves(trees, group, sweep, opening[at - np.uint64(start)], chain, table)
            bits = missed[at - np.uint64(start)]
            low, high = first[at] - offset, first[at + np.uint64(1)] - offset
            if sweep.either:
                for point in range(low, high):
                    mask = mask_of_bits(bits | left_out[sample.partner[Y, other[offset + point]]])
                    of_group[point] = sum_of_ints(load_ints(table, bands[point]) & mask)
                    sums[point] -= sum_of_ints(mask)
            else:
                _sum_labels(table, bands, mask_of_bits(bits), low, high, of_group)
        for point in range(size):
            sums[point] += np.int64(of_group[point]) << _TREE_BITS
        for at in range(0 if sweep.either else stop - start):
            n_trees[at] += _count_bits(missed[at])

    for at in range(start, stop):
        for point in range(first[at], first[at + 1]):
            sums[point - offset] += n_trees[at - start]
    for point in range(size):
        if sweep.axis == X:
            totals[offset + point] += sums[point]
        else:
            prefetch(totals, sweep.origin[offset + min(point + AHEAD, size - 1)])
            totals[sweep.origin[offset + point]] += sums[point]


@step
def _sum_labels(
    table: np.ndarray, bands: np.ndarray, mask: Any, low: int, high: int, sums: np.ndarray
) -> None:
    """Four points at a time. Sums past `high` are wrong, and the next position overwrites them."""
    point = np.uint64(low)
    while point < high:
        a, b = load_ints(table, bands[point]), load_ints(table, bands[point + np.uint64(1)])
        c = load_ints(table, bands[point + np.uint64(2)])
        d = load_ints(table, bands[point + np.uint64(3)])
        store_four(sums, point, sums_of_four(a & mask, b & mask, c & mask, d & mask))
        point += np.uint64(4)


@step
def _count_bits(bits: int) -> int:
    count = 0
    for lane in range(INT_LANES):
        count += bits >> lane & 1
    return count


@step
def _chain_leaves(
    trees: Trees, group: int, axis: int, start: int, opening: np.ndarray, chain: np.ndarray
) -> None:
    """List the group's leaves by the position at which the line enters them."""
    for at in range(len(opening)):
        opening[at] = -1
    for lane, tree in enumerate(range(group, len(trees.leaves), len(trees.left_out))):
        for leaf in range(trees.n_leaves[tree]):
            enters = max(trees.leaves[tree, leaf, 2 * axis] - start, 0)
            if enters < len(opening) and trees.leaves[tree, leaf, 2 * axis + 1] > start:
                link = leaf * INT_LANES + lane
                chain[link], opening[enters] = opening[enters], link


@step
def _paint_leaves(
    trees: Trees, group: int, sweep: _Sweep, link: int, chain: np.ndarray, table: np.ndarray
) -> None:
    across = 2 * (1 - sweep.axis)
    while link >= 0:
        lane = link % INT_LANES
        leaf = trees.leaves[group + lane * len(trees.left_out), link // INT_LANES]
        band, stop, label = sweep.band[leaf[across]], sweep.band[leaf[across + 1]], leaf[LABEL]
        for painted in range(band, stop):
            store_apart(table, painted * INT_LANES + lane, label)
        link = chain[link]


@brief_kernel
def _means_in_place(totals: np.ndarray) -> np.ndarray:
    means = totals.view(np.float64)
    for point in range(len(totals)):
        means[point] = (totals[point] >> _TREE_BITS) / (totals[point] % 2**_TREE_BITS)
    return means
