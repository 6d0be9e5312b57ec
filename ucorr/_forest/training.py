"""Grow the forest (the loop of Algorithm 2)."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel
from ucorr._compiled.lanes.kinds import INT_LANES
from ucorr._compiled.random import random_bits
from ucorr._data.sample import Sample, X
from ucorr._forest.bootstrap import Bootstrap, empty_bootstrap
from ucorr._forest.options import Options, TreeShape
from ucorr._forest.splits import NODE, empty_trials
from ucorr._forest.tree import LABEL, SPARE_LEAVES, Scratch, grow_tree

TREE_BITS = 17  # enough to count a forest's trees


class Trees(NamedTuple):
    """Trees are dealt into an even number of groups, and take one lane each in their group."""

    leaves: np.ndarray  # [tree, leaf]: see _tree.py
    n_leaves: np.ndarray  # [tree]
    left_out: np.ndarray  # [group, x position]: a bit for each lane whose tree missed the row
    row_visits: np.ndarray  # [tree]


def grow_forest(sample: Sample, options: Options, key: np.uint64) -> Trees:
    trees, [grow_all] = plan_forest(sample, options, key, workers=1)
    grow_all()
    return trees


def plan_forest(
    sample: Sample, options: Options, key: np.uint64, workers: int
) -> tuple[Trees, list[Callable[[], None]]]:
    """Room for the trees, and a job for each worker that grows its share of them."""
    shape = options.tree_shape(sample.n)
    n_groups = 2 * -(-options.n_trees // (2 * INT_LANES))
    capacity = shape.max_leaves + SPARE_LEAVES
    trees = Trees(
        np.empty((options.n_trees, capacity, LABEL + 1), np.uint32),
        np.empty(options.n_trees, np.int64),
        np.zeros((n_groups, sample.n), np.uint16),
        np.empty(options.n_trees, np.int64),
    )
    shares = min(workers, n_groups)

    def grow_share(share: int) -> None:
        bootstrap = empty_bootstrap(sample)
        _grow_groups(shape, options.n_gini_trees, key, (share, shares), bootstrap, trees)

    return trees, [partial(grow_share, share) for share in range(shares)]


@kernel
def _grow_groups(
    shape: TreeShape,
    n_gini: int,
    key: np.uint64,
    share: tuple[int, int],
    bootstrap: Bootstrap,
    trees: Trees,
) -> None:
    n_groups, n = trees.left_out.shape
    counts, capacity = bootstrap.counts[X], trees.leaves.shape[1]
    nodes, gains = np.empty(capacity, NODE), np.empty(capacity, np.int64)
    scratch = Scratch(bootstrap, empty_trials(), nodes, gains)
    for group in range(share[0], n_groups, share[1]):
        left_out = trees.left_out[group]
        for tree in range(group, len(trees.leaves), n_groups):
            trees.n_leaves[tree], trees.row_visits[tree] = grow_tree(
                shape, tree < n_gini, random_bits(key, tree), scratch, trees.leaves[tree]
            )
            bit = np.uint16(1 << (tree // n_groups))
            for row in range(n):
                left_out[row] |= np.uint16(0) if counts[row] else bit
