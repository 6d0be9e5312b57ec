"""Grow one tree, best split first (Algorithm 1), and label its leaves (eq. 9)."""

from typing import Any, NamedTuple

import numpy as np

from ucorr._compiled.jit import step
from ucorr._compiled.random import random_bits
from ucorr._data.sample import X, Y
from ucorr._forest.bootstrap import Bootstrap, draw_bootstrap, run_of_draw
from ucorr._forest.counting import count_draws, scan_length
from ucorr._forest.options import TreeShape
from ucorr._forest.splits import (
    CUTS,
    NO_SPLIT,
    UNTRIED,
    Trials,
    choose_split,
    gain_bound,
    permuted_weight,
)

# A leaf is five integers: positions [low, high) on x and on y, and its label. Labels count in
# units of 2^-26, so that their sums are exact, whatever the order.
LABEL = 4
LABEL_UNITS = 2**26
SPARE_LEAVES = 2  # the last split may add three leaves where one was lacking


class Scratch(NamedTuple):
    """One thread's working memory, reused for every tree."""

    bootstrap: Bootstrap
    trials: Trials
    nodes: np.ndarray  # [leaf], of type NODE
    gains: np.ndarray  # [leaf]: its best gain, or a bound on that while it is untried


@step
def leaf_label(observed: int, permuted: float) -> float:
    """Eq. 9."""
    return observed / (observed + permuted)


@step
def grow_tree(
    shape: TreeShape,
    gini: bool,
    key: np.uint64,
    scratch: Scratch,
    leaves: np.ndarray,
) -> tuple[int, int]:
    """Write a tree's leaves. Return their number, and the draws in the nodes that were tried."""
    bootstrap, trials, nodes, gains = scratch
    n = bootstrap.sample.partner.shape[1]
    draw_bootstrap(random_bits(key, 0), bootstrap)
    root = nodes[0]
    for axis in range(2):
        root.low[axis], root.start[axis] = 0, run_of_draw(bootstrap, axis, np.uint32(0))
        root.high[axis] = root.stop[axis] = n
    root.observed, root.split, root.key, gains[0] = n, UNTRIED, random_bits(key, 1), 0

    n_leaves, n_born, visits = 1, 1, 0
    while n_leaves < shape.max_leaves:
        index = _most_promising(gains, n_leaves)
        node = nodes[index]
        if gains[index] == NO_SPLIT:
            break
        if node.split == UNTRIED:
            visits += node.observed
            gains[index] = choose_split(node, bootstrap, shape, gini, trials)
            continue
        first_new, n_leaves = n_leaves, _apply_split(nodes, index, n_leaves, bootstrap)
        # The first child has taken its parent's place; the others stand at the end.
        for child in range(first_new - 1, n_leaves):
            place = index if child < first_new else child
            n_born += 1
            nodes[place].split, nodes[place].key = UNTRIED, random_bits(key, n_born)
            gains[place] = gain_bound(nodes[place], shape, n, gini)

    for index in range(n_leaves):
        _write_leaf(nodes[index], n, leaves[index])
    return n_leaves, visits


@step
def _most_promising(gains: np.ndarray, n_leaves: int) -> int:
    """The first leaf of largest gain. With the index in the low bits, a maximum finds it."""
    best = NO_SPLIT << 14
    for index in range(n_leaves):
        best = max(best, gains[index] << 14 | (2**14 - 1 - index))
    return 2**14 - 1 - best % 2**14


@step
def _apply_split(nodes: np.ndarray, parent: int, n_leaves: int, bootstrap: Bootstrap) -> int:
    node = nodes[parent]
    axis, high_side = CUTS[node.split, 0], n_leaves
    for part in range(3):  # the full cut, then across its low side, then across its high side
        if part == 0 or CUTS[node.split, part]:
            along = axis if part == 0 else 1 - axis
            divided = nodes[high_side if part == 2 else parent]
            _cut(divided, nodes[n_leaves], along, node.cut[along], node.edge[along], bootstrap)
            n_leaves += 1
    return n_leaves


@step
def _cut(node: Any, new: Any, axis: int, cut: int, edge: int, bootstrap: Bootstrap) -> None:
    """Move what lies above a cut from a node to a new one."""
    for side in range(2):
        new.low[side], new.high[side] = node.low[side], node.high[side]
        new.start[side], new.stop[side] = node.start[side], node.stop[side]
    new.low[axis] = node.high[axis] = cut
    new.start[axis] = node.stop[axis] = edge
    count_new = scan_length(new) < scan_length(node)
    counted = count_draws(new if count_new else node, bootstrap)
    new.observed = counted if count_new else node.observed - counted
    node.observed -= new.observed


@step
def _write_leaf(node: Any, n: int, leaf: np.ndarray) -> None:
    for axis in range(2):
        # Values below all that were drawn have rank 0, and belong to the first leaf.
        leaf[2 * axis] = node.start[axis] if node.low[axis] else 0
        leaf[2 * axis + 1] = node.stop[axis]
    width, height = node.high[X] - node.low[X], node.high[Y] - node.low[Y]
    label = leaf_label(node.observed, permuted_weight(width, height, n))
    leaf[LABEL] = np.int32(label * LABEL_UNITS + 0.5)
