"""Grow the forest (the loop of Algorithm 2)."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes.kinds import INT_LANES, LONG_LANES
from ucorr._compiled.random import random_bits
from ucorr._data.sample import Sample, X
from ucorr._forest.bootstrap import Bootstrap, copy_partners, empty_bootstrap
from ucorr._forest.options import Options, TreeShape
from ucorr._forest.search import empty_trials
from ucorr._forest.splits import NODE
from ucorr._forest.tree import LABEL, SPARE_LEAVES, Scratch, grow_tree

TREES_A_GROUP = INT_LANES  # so that a group's labels fit one vector


class Trees(NamedTuple):
    """Trees are dealt in turn into an even number of groups: even trees go to even groups."""

    leaves: np.ndarray  # [tree, leaf, column]: see tree.py
    n_leaves: np.ndarray  # [tree]
    left_out: np.ndarray  # [group, x position]: bit k is set if its kth tree did not draw the row
    row_visits: np.ndarray  # [tree]: the draws in the nodes that it tried to split


@step
def trees_of(trees: Trees, group: int) -> range:
    return range(group, len(trees.leaves), len(trees.left_out))


def grow_forest(sample: Sample, options: Options, key: np.uint64) -> Trees:
    shape = options.tree_shape(sample.n)
    trees = empty_trees(sample.n, options.n_trees, shape)
    grow_share(sample, shape, options.n_gini_trees, key, trees, 0, 1)
    return trees


@register_jitable
def empty_trees(n: int, n_trees: int, shape: TreeShape) -> Trees:
    n_groups = 2 * -(-n_trees // (2 * TREES_A_GROUP))
    return Trees(
        np.empty((n_trees, shape.max_leaves + SPARE_LEAVES, LABEL + 1), np.uint32),
        np.empty(n_trees, np.int64),
        np.zeros((n_groups, n), np.uint16),
        np.empty(n_trees, np.int64),
    )


@register_jitable
def grow_share(
    sample: Sample,
    shape: TreeShape,
    n_gini: int,
    key: np.uint64,
    trees: Trees,
    share: Any,
    shares: Any,
) -> None:
    """One thread's part of the forest: the groups `share`, `share + shares`, and so on."""
    _grow_groups(empty_bootstrap(sample), shape, n_gini, key, trees, share, shares)


@kernel
def _grow_groups(
    bootstrap: Bootstrap,
    shape: TreeShape,
    n_gini: int,
    key: np.uint64,
    trees: Trees,
    share: int,
    shares: int,
) -> None:
    n_groups, n = trees.left_out.shape
    counts, capacity = bootstrap.counts[X], trees.leaves.shape[1]
    nodes, priorities = np.empty(capacity, NODE), np.empty(capacity + LONG_LANES, np.int64)
    scratch = Scratch(bootstrap, empty_trials(), nodes, priorities)
    copy_partners(bootstrap)
    for group in range(share, n_groups, shares):
        left_out = trees.left_out[group]
        for nth_tree, tree in enumerate(trees_of(trees, group)):
            trees.n_leaves[tree], trees.row_visits[tree] = grow_tree(
                shape, tree < n_gini, random_bits(key, tree), scratch, trees.leaves[tree]
            )
            bit = np.uint16(1 << nth_tree)
            for row in range(n):
                left_out[row] |= np.uint16(0) if counts[row] else bit
