"""Eq. 1 to the letter: a pair is scored by the trees that left out either of its rows.

No tree is walked. A line sweeps along x, and a table holds the label that each of a group's trees
gives to every band of y on that line. A point's sum over the group is then one row of the table,
masked by the trees that may score it.
"""

import numpy as np

from ucorr._compiled.jit import brief_kernel, kernel, step
from ucorr._compiled.lanes.across import mask_of_bits, sum_of_lanes
from ucorr._compiled.lanes.kinds import INT_LANES
from ucorr._compiled.lanes.memory import aligned_zeros, load_ints, store_apart
from ucorr._compiled.threads import map_in_threads
from ucorr._data.sample import Sample, Y
from ucorr._forest.points import Points
from ucorr._forest.totals import as_total
from ucorr._forest.training import Trees, trees_of
from ucorr._forest.tree import LABEL, X_HIGH, X_LOW, Y_HIGH, Y_LOW

_POINTS_A_BLOCK = 2**17


def totals_by_either_row(sample: Sample, trees: Trees, points: Points, workers: int) -> np.ndarray:
    """[point]: its sum of labels and its number of trees, packed by `as_total`."""
    totals = np.zeros(len(points.other), np.int64)
    n_blocks = min(sample.n, -(-len(totals) // _POINTS_A_BLOCK))
    blocks = [(sample.n * k // n_blocks, sample.n * (k + 1) // n_blocks) for k in range(n_blocks)]
    band = np.zeros(sample.n + 1, np.uint32)
    _mark_bands(trees, band)
    map_in_threads(
        lambda block: _sweep_block(sample, trees, points, band, *block, totals), blocks, workers
    )
    return totals


@brief_kernel
def _mark_bands(trees: Trees, band: np.ndarray) -> None:
    """Number the stretches of y inside which no tree cuts."""
    for tree in range(len(trees.leaves)):
        for leaf in range(trees.n_leaves[tree]):
            band[trees.leaves[tree, leaf, Y_HIGH]] = 1
    for position in range(len(band) - 1):
        band[position + 1] += band[position]


@kernel
def _sweep_block(
    sample: Sample,
    trees: Trees,
    points: Points,
    band: np.ndarray,
    start: int,
    stop: int,
    totals: np.ndarray,
) -> None:
    """Fill in the totals of the points at x positions [start, stop)."""
    first, other = points
    offset, size = first[start], first[stop] - first[start]
    bands, y_rows = np.empty(size, np.uint32), np.empty(size, np.uint32)
    for point in range(size):
        bands[point] = band[other[offset + point]] * INT_LANES
        y_rows[point] = sample.partner[Y, other[offset + point]]
    table = aligned_zeros((band[-1] + 1) * INT_LANES)  # [band, lane]
    opening = np.empty(stop - start, np.int32)
    chain = np.empty(INT_LANES * trees.leaves.shape[1], np.int32)

    for group in range(len(trees.left_out)):
        left_out = trees.left_out[group]
        _chain_leaves(trees, group, start, opening, chain)
        for at in range(start, stop):
            _paint_leaves(trees, group, band, opening[at - start], chain, table)
            for point in range(first[at] - offset, first[at + 1] - offset):
                mask = mask_of_bits(left_out[at] | left_out[y_rows[point]])
                labels = np.int64(sum_of_lanes(load_ints(table, bands[point]) & mask))
                n_trees = -sum_of_lanes(mask)  # a lane with all bits set is -1
                totals[offset + point] += as_total(labels, n_trees)


@step
def _chain_leaves(
    trees: Trees, group: int, start: int, opening: np.ndarray, chain: np.ndarray
) -> None:
    """List the group's leaves by the position at which the line enters them."""
    for at in range(len(opening)):
        opening[at] = -1
    for lane, tree in enumerate(trees_of(trees, group)):
        for leaf in range(trees.n_leaves[tree]):
            enters = max(trees.leaves[tree, leaf, X_LOW] - start, 0)
            if enters < len(opening) and trees.leaves[tree, leaf, X_HIGH] > start:
                link = leaf * INT_LANES + lane
                chain[link], opening[enters] = opening[enters], link


@step
def _paint_leaves(
    trees: Trees, group: int, band: np.ndarray, link: int, chain: np.ndarray, table: np.ndarray
) -> None:
    while link >= 0:
        lane = link % INT_LANES
        leaf = trees.leaves[group + lane * len(trees.left_out), link // INT_LANES]
        low, high, label = band[leaf[Y_LOW]], band[leaf[Y_HIGH]], leaf[LABEL]
        for painted in range(low, high):
            store_apart(table, painted * INT_LANES + lane, label)
        link = chain[link]
