"""The ways to look at one column, and the weight of each pair of them.

A view is a kernel: it says how alike two rows are in that column. Pairing a view of x with a view
of y gives a component, which asks whether rows that are alike in x are alike in y.
"""

from functools import lru_cache

import numpy as np

# One score of the rank u: u itself, its normal score z, (u - 1/2)^2, and |z|.
LINE, NORMAL, BOW, TAILS = range(4)
N_SCORES = 4
# The first 4, 8, ... 64 cosine waves of u.
FIRST_WAVES = 4
WAVE_COUNTS = (4, 8, 16, 32, 64)
# For patterns finer than any wave. A run is the rows that share a value.
NEIGHBOURS = 9  # runs that are next to each other are alike
RIPPLE = 10  # so are they, and runs three apart are unlike
RUNS = 11  # the rows of one run are alike
# For unordered categories.
CATEGORIES = 12  # each category counts the same, as in the chi-square test
COMMON = 13  # each counts by its size
N_VIEWS = 14

# The finest grid of waves against waves. Finer waves only meet the scores.
GRID_WAVES = 32
FINEST_GRID = FIRST_WAVES + WAVE_COUNTS.index(GRID_WAVES)
# How the prior divides between the versions of a first-order and of a second-order score.
_SLOPE = {LINE: 0.5, NORMAL: 0.5}
_BEND = {BOW: 0.7, TAILS: 0.3}
_CATEGORY = {CATEGORIES: 0.8, COMMON: 0.2}


def count_waves(n: int) -> int:
    """The most waves that n rows can tell apart well."""
    return max(count for count in WAVE_COUNTS if 3 * count <= 2 * n)


@lru_cache(maxsize=1_024)
def prior_weights(n: int) -> np.ndarray:
    """[view of x, view of y]. A test rescales the weights of the views that its columns have."""
    counts = [count for count in WAVE_COUNTS if count <= count_waves(n)]
    waves = _evenly(len(counts))
    grids = _evenly(sum(count <= min(GRID_WAVES, max(4, n / 4)) for count in counts))
    # The fewer the rows, the more curves turn too fast for the waves to follow.
    ripple = min(0.2, 16 / n)
    families: list[tuple[float, dict[int, float], dict[int, float]]] = [
        (0.52 - ripple, _SLOPE, _SLOPE),  # a trend
        (0.15, _SLOPE, _BEND),  # an arch, or a spread that grows
        (0.16, _BEND, _BEND),  # a ring, a cross, or a shared scale
        (0.16, {NORMAL: 1}, waves),  # any curve
        (0.04, {BOW: 1}, _evenly(min(3, len(counts)))),  # any change of spread
        *((0.05 * share, {view: 1.0}, {view: 1.0}) for view, share in grids.items()),  # any pattern
        (0.03, {NEIGHBOURS: 1}, {LINE: 0.8, BOW: 0.2}),
        (ripple, {RIPPLE: 1}, {LINE: 1}),
        (0.04, {RUNS: 1}, {LINE: 0.8, BOW: 0.2}),
        # Categories never meet the families above, so these three stand alone.
        (0.6, _CATEGORY, _SLOPE),
        (0.2, _CATEGORY, _BEND),
        (0.2, _CATEGORY, waves),
        (1.0, _CATEGORY, _CATEGORY),
    ]
    weights = np.zeros((N_VIEWS, N_VIEWS))
    for total, first, second in families:
        for one, share in first.items():
            for other, other_share in second.items():
                weights[one, other] += total * share * other_share / 2
    return weights + weights.T


def resolution_of(view: int, n_runs: int) -> int:
    """The half-waves that a view sees. One that compares runs or categories sees them all."""
    if view < N_SCORES:
        return 1 if view in _SLOPE else 2
    return WAVE_COUNTS[view - FIRST_WAVES] if view < NEIGHBOURS else n_runs


def _evenly(count: int) -> dict[int, float]:
    """Equal shares for the first `count` sets of waves."""
    return dict.fromkeys(range(FIRST_WAVES, FIRST_WAVES + count), 1 / count)
