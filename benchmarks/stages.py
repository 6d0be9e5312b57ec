"""Where a call of uCorr spends its time, against a floor from the operations that it needs."""

import math
from functools import partial

import numpy as np
import pandas as pd

import ucorr
from benchmarks.timing import sample, seconds
from ucorr._internal import (
    LABEL,
    Options,
    draw_points,
    grow_forest,
    kernel,
    mann_whitney,
    rank_sample,
    score_points,
)

# The floor's machine does one scattered operation a cycle, or one on this many adjacent values.
LANES = 16
LEFT_OUT = math.exp(-1)
DIGIT_BITS = 11


@kernel
def _chain(steps: int) -> int:
    """Two cycles a step: each operation waits for the one before it."""
    value = 0
    for step in range(steps):
        value = (value ^ step) + step
    return value


def stage_table(n: int) -> pd.DataFrame:
    x, y = sample(n)
    options, key = Options(), np.uint64(0)
    ranked, m = rank_sample(x, y), options.pair_count(n)
    trees, points = grow_forest(ranked, options, key), draw_points(ranked, m, key)
    scores = score_points(ranked, trees, points, "one", 1)
    gini = slice(options.n_gini_trees)

    sort_passes = 2 * math.ceil(math.log2(n) / DIGIT_BITS)  # a count and a move a digit
    bootstraps = 3 * n * options.n_trees  # a draw and two running sums a row
    children = 2 * n * np.log2(trees.n_leaves).sum()  # a comparison and a sum a row, at each depth
    distinct_rows = (1 - LEFT_OUT) * trees.row_visits[gini].sum()
    counts = 5 * options.n_trials * distinct_rows  # two comparisons, three sums
    gains = 9 * 6 * options.n_trials * trees.n_leaves[gini].sum()  # nine purities of six steps
    left, right, bottom, top = trees.leaves[..., :LABEL].astype(np.int64).transpose(2, 0, 1)
    even = np.arange(options.n_trees)[:, None] % 2 == 0
    grown = np.arange(left.shape[1]) < trees.n_leaves[:, None]
    # Entering a leaf and leaving it, the line changes at the rows that the tree left out.
    sweeps = 2 * LEFT_OUT * np.where(even, right - left, top - bottom)[grown].sum()
    stages = {
        "rank x and y": (partial(rank_sample, x, y), 2 * n * sort_passes),
        "grow the trees": (
            partial(grow_forest, ranked, options, key),
            bootstraps + (children + counts + gains) / LANES,
        ),
        "draw the pairs": (partial(draw_points, ranked, m, key), m),
        "score": (
            partial(score_points, ranked, trees, points, "one", 1),
            2 * (n + m) + sweeps / LANES,  # a look-up a point on each line
        ),
        "eq. 2": (partial(mann_whitney, scores[points.first[:-1]], scores), n * sort_passes + m),
    }
    calls, cycles = zip(*stages.values(), strict=True)
    whole = partial(ucorr.ucorr, x, y, rng=np.random.default_rng(0))
    chain, *times = seconds(partial(_chain, 10**7), *calls, whole, rounds=3)
    floors = np.array([*cycles, sum(cycles)]) * chain / (2 * 10**7)
    columns = {"ms": np.multiply(times, 1e3), "Floor, ms": floors * 1e3, "Ratio": times / floors}
    return pd.DataFrame({"n": n, "Stage": [*stages, "the whole call"], **columns})
