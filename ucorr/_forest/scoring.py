"""Score every point by the trees that left its row out (eq. 1).

Even trees look at the row that gave a pair its x, and odd trees at the row that gave its y.

No tree is walked. For the even trees, a line lies along x and holds each row's sum of labels at
one y. It sweeps along y, and changes only where it enters or leaves a leaf; a point's sum is one
look-up as the line passes. The odd trees do the same with the axes swapped. A long line is cut
into tiles that fit the processor's cache.
"""

from typing import Any, NamedTuple

import numpy as np

from ucorr._compiled.jit import brief_kernel, kernel, step
from ucorr._compiled.lanes.across import bit_count
from ucorr._compiled.lanes.kinds import INT_LANES, int_numbers, ints
from ucorr._compiled.lanes.lanewise import mask_any, mask_below
from ucorr._compiled.lanes.memory import aligned_zeros, load_ints, store_lanes
from ucorr._compiled.lanes.scalars import exact_float
from ucorr._compiled.threads import map_in_threads
from ucorr._data.sample import Sample, X, Y
from ucorr._forest.literal import totals_by_either_row
from ucorr._forest.points import Points
from ucorr._forest.training import TREE_BITS, Trees
from ucorr._forest.tree import LABEL

_TILE_BITS = 12
_GROUPS_A_SWEEP = 4  # a label is below 2^26, so that those of 64 trees add up within 32 bits

# Where the line crosses a leaf's edge: the leaf's extent on the line, what it adds there, and
# where its tree stands among the bits of the trees that missed a row.
_EDGE = np.dtype([(name, np.int32) for name in ("low", "high", "change", "word", "bit")])


class _Sweep(NamedTuple):
    axis: int  # the line lies along it
    first_group: int
    stop_group: int


def score_points(
    sample: Sample, trees: Trees, points: Points, leave_out: str, workers: int
) -> np.ndarray:
    """Each point's mean label, in label units; NaN where no tree scored it."""
    totals_by = totals_by_either_row if leave_out == "either" else _totals_by_one_row
    return _means_in_place(totals_by(sample, trees, points, workers))


def _totals_by_one_row(sample: Sample, trees: Trees, points: Points, workers: int) -> np.ndarray:
    n_groups, n = trees.left_out.shape
    totals = np.zeros(len(points.other), np.int64)
    sums, n_trees = np.empty((2, len(totals)), np.uint32), np.empty((2, n), np.uint8)

    def run(sweep: _Sweep) -> None:
        scratch = np.empty(n + 1 + len(totals), np.uint32)
        _sum_labels(sample.partner, trees, points, sweep, _TILE_BITS, scratch, sums, n_trees)

    for first in range(0, n_groups, 2 * _GROUPS_A_SWEEP):
        stop = min(first + 2 * _GROUPS_A_SWEEP, n_groups)
        map_in_threads(run, [_Sweep(X, first, stop), _Sweep(Y, first + 1, stop)], workers)
        _add_sweeps(points, sums, n_trees, totals)
    return totals


@kernel
def _sum_labels(
    partner: np.ndarray,
    trees: Trees,
    points: Points,
    sweep: _Sweep,
    least_tile_bits: int,
    scratch: np.ndarray,
    sums: np.ndarray,
    n_trees: np.ndarray,
) -> None:
    """Write one axis of `sums`, by point, and of `n_trees`, by position."""
    n, axis = partner.shape[1], sweep.axis
    band, queue = scratch[: n + 1], scratch[n + 1 :]
    n_bands = _mark_bands(trees, sweep, band)
    edges, first_edge = _list_edges(trees, sweep, band, n_bands)
    tile_bits = least_tile_bits
    while 1 << tile_bits < n_bands:  # so that there are no more cells than rows
        tile_bits += 1
    n_tiles, width = (n - 1 >> tile_bits) + 1, min(1 << tile_bits, n + -n % INT_LANES)
    # A cell is one band of one tile. Its points stand together in the queue.
    first_slot = np.zeros(n_tiles * n_bands + 2, np.uint32)
    in_order = axis == Y and n_tiles == 1
    if in_order:
        queue = sums[axis]
        _queue_as_they_are(points, band, first_slot, queue)
    else:
        _queue_by_cell(points, axis, band, n_bands, tile_bits, first_slot, queue, sums[axis])

    memory = aligned_zeros(3 * width).reshape(3, width)
    line, missed = memory[0], memory[1:]
    for tile in range(n_tiles):
        start = tile << tile_bits
        for at in range(width):
            line[at] = 0
        _gather_missed(partner, trees, sweep, start, missed, n_trees[axis, start : start + width])
        for at in range(np.uint64(n_bands)):
            for index in range(first_edge[at], first_edge[at + np.uint64(1)]):
                _cross_edge(edges[index], start, missed, line)
            cell = np.uint64(tile * n_bands) + at
            for slot in range(first_slot[cell], first_slot[cell + np.uint64(1)]):
                queue[slot] = line[queue[slot]]
    if not in_order:
        slots = sums[axis]
        for point in range(len(slots)):
            slots[point] = queue[slots[point]]


@step
def _mark_bands(trees: Trees, sweep: _Sweep, band: np.ndarray) -> int:
    """Number the stretches of the sweep in which the line stays the same. Return their count."""
    for position in range(len(band)):
        band[position] = 0
    band[-1] = 1
    for group in range(sweep.first_group, sweep.stop_group, 2):
        for tree in range(group, len(trees.leaves), len(trees.left_out)):
            for leaf in range(trees.n_leaves[tree]):
                band[trees.leaves[tree, leaf, 2 * (1 - sweep.axis) + 1]] = 1
    count = 0
    for position in range(len(band)):
        count += band[position]
        band[position] = count
    return count


@kernel
def _list_edges(
    trees: Trees, sweep: _Sweep, band: np.ndarray, n_bands: int
) -> tuple[np.ndarray, np.ndarray]:
    """The leaves' edges in the order that the line meets them, and where each band's begin."""
    along, across = np.uint64(2 * sweep.axis), np.uint64(2 * (1 - sweep.axis))
    one, n_groups = np.uint64(1), len(trees.left_out)
    cursor, n_edges = np.zeros(n_bands + 3, np.uint32), 0
    counts, next_free = cursor[2:], cursor[1:]
    for group in range(sweep.first_group, sweep.stop_group, 2):
        for tree in range(group, len(trees.leaves), n_groups):
            n_edges += 2 * trees.n_leaves[tree]
            for index in range(trees.n_leaves[tree]):
                counts[band[trees.leaves[tree, index, across]]] += 1
                counts[band[trees.leaves[tree, index, across + one]]] += 1
    for at in range(n_bands):
        counts[at + 1] += counts[at]
    edges = np.empty(n_edges, _EDGE)
    for place, group in enumerate(range(sweep.first_group, sweep.stop_group, 2)):
        for lane, tree in enumerate(range(group, len(trees.leaves), n_groups)):
            for index in range(trees.n_leaves[tree]):
                leaf = trees.leaves[tree, index]
                for side in range(2):
                    at = band[leaf[across + np.uint64(side)]]
                    edge = edges[next_free[at]]
                    next_free[at] += 1
                    edge.low, edge.high = leaf[along], leaf[along + one]
                    edge.change = (1 - 2 * side) * leaf[LABEL]
                    edge.word, edge.bit = place // 2, place % 2 * INT_LANES + lane
    return edges, cursor


@step
def _queue_as_they_are(
    points: Points, band: np.ndarray, first_slot: np.ndarray, queue: np.ndarray
) -> None:
    for at in range(len(band) - 1):
        first_slot[band[at] + 1] = points.first[at + 1]
    for point in range(len(queue)):
        queue[point] = points.other[point]


@step
def _queue_by_cell(
    points: Points,
    axis: int,
    band: np.ndarray,
    n_bands: int,
    tile_bits: int,
    first_slot: np.ndarray,
    queue: np.ndarray,
    slots: np.ndarray,
) -> None:
    """A counting sort. The queue gets each point's place in its tile, and `slots` its slot."""
    first, other = points
    n, in_tile = len(first) - 1, (1 << tile_bits) - 1
    counts, next_free = first_slot[2:], first_slot[1:]
    if axis == X:
        for start in range(0, n, 1 << tile_bits):
            tile_cell = (start >> tile_bits) * n_bands
            for point in range(first[start], first[min(start + in_tile + 1, n)]):
                slots[point] = tile_cell + band[other[point]]
    else:
        for at in range(n):
            for point in range(first[at], first[at + 1]):
                slots[point] = (other[point] >> tile_bits) * n_bands + band[at]
    for point in range(len(slots)):
        counts[slots[point]] += 1
    for cell in range(len(counts) - 1):
        counts[cell + 1] += counts[cell]
    for at in range(n):
        for point in range(first[at], first[at + 1]):
            cell = slots[point]
            slot = slots[point] = next_free[cell]
            next_free[cell] = slot + 1
            queue[slot] = (at if axis == X else other[point]) & in_tile


@step
def _gather_missed(
    partner: np.ndarray,
    trees: Trees,
    sweep: _Sweep,
    start: int,
    missed: np.ndarray,
    n_trees: np.ndarray,
) -> None:
    """For each row of a tile, a bit for each tree that left it out, and the count of those."""
    for at in range(len(n_trees)):
        missed[0, at] = missed[1, at] = 0
    y_rows = partner[Y, start:]
    for place, group in enumerate(range(sweep.first_group, sweep.stop_group, 2)):
        left_out, words, shift = trees.left_out[group], missed[place // 2], place % 2 * INT_LANES
        for at in range(len(n_trees)):
            row = np.uint32(start + at) if sweep.axis == X else y_rows[at]
            words[at] |= np.uint32(left_out[row]) << shift
    for at in range(len(n_trees)):
        n_trees[at] = bit_count(missed[0, at]) + bit_count(missed[1, at])


@step
def _cross_edge(edge: Any, start: int, missed: np.ndarray, line: np.ndarray) -> None:
    low, high = max(edge.low - start, 0), min(edge.high - start, len(line))
    change, bit, words = ints(edge.change), ints(1 << edge.bit), missed[np.uint32(edge.word)]
    at = low & -INT_LANES
    offsets = int_numbers() + (at - low)
    while at < high:
        scored = mask_any(load_ints(words, at), bit & mask_below(offsets, high - low))
        store_lanes(line, at, load_ints(line, at) + (change & scored))
        at, offsets = at + INT_LANES, offsets + INT_LANES


@brief_kernel
def _add_sweeps(points: Points, sums: np.ndarray, n_trees: np.ndarray, totals: np.ndarray) -> None:
    for at in range(len(points.first) - 1):
        for point in range(points.first[at], points.first[at + 1]):
            totals[point] += n_trees[X, at] + n_trees[Y, points.other[point]]
    for point in range(len(totals)):
        totals[point] += np.int64(sums[X, point]) + sums[Y, point] << TREE_BITS


@brief_kernel
def _means_in_place(totals: np.ndarray) -> np.ndarray:
    means = totals.view(np.float64)
    for point in range(len(totals)):
        total = totals[point]
        means[point] = exact_float(total >> TREE_BITS) / exact_float(total & 2**TREE_BITS - 1)
    return means
