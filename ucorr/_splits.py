"""Find the best of the seven ways to split a node at a few random points (Fig. 1, eq. 4-5, 8).

The functions of counts take scalars, or lanes that hold one trial point each.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ucorr._bootstrap import COUNT_BITS, COUNT_MASK, Bootstrap
from ucorr._jit import kernel, step
from ucorr._lanes import (
    FLOAT_LANES,
    INT_LANES,
    floats,
    ints,
    larger,
    largest_lane,
    load_floats,
    load_ints,
    mask_less,
    smaller,
    store_ints,
)
from ucorr._options import TreeShape
from ucorr._random import first_below, random_bits, second_below
from ucorr._sample import Sample, X, Y

SPLIT_NAMES = (
    "vertical",
    "horizontal",
    "left half cut",
    "right half cut",
    "lower half cut",
    "upper half cut",
    "four quadrants",
)
# The child that each quadrant joins: lower left, lower right, upper left, upper right.
CHILD_OF_QUADRANT = np.array(
    [
        [0, 1, 0, 1],
        [0, 0, 1, 1],
        [0, 2, 1, 2],
        [0, 1, 0, 2],
        [0, 1, 2, 2],
        [0, 0, 1, 2],
        [0, 2, 1, 3],
    ]
)
# The same as cuts: the axis of the full cut, and whether its low and high side are cut across.
CUTS = np.array([[X, 0, 0], [Y, 0, 0], [X, 1, 0], [X, 0, 1], [Y, 1, 0], [Y, 0, 1], [X, 1, 1]])
NO_SPLIT = -1

# A rectangle (low, high] of rank space that owns rows[start:stop], and its best split.
NODE = np.dtype(
    [
        ("low", np.int64, 2),
        ("high", np.int64, 2),
        ("start", np.int64),
        ("stop", np.int64),
        ("observed", np.int64),
        ("gain", np.int64),
        ("split", np.int64),
        ("cut", np.int64, 2),
    ]
)

# Gains are compared in whole units of 2^-20, so that rounding error cannot decide a tie.
GAIN_UNITS = 2.0**20
GAMMA_STEPS = 2**16
_CANDIDATES = 8 * INT_LANES
_ROUNDER = 1.5 * 2.0**52 * _CANDIDATES  # adding it rounds to a multiple of _CANDIDATES
_BARRED = 2.0**60


class Trials(NamedTuple):
    """Up to INT_LANES trial points of one node, a lane each."""

    cut: np.ndarray  # [axis, lane], as a rank
    edge: np.ndarray  # [axis, lane]: the same cut, to compare with the words of a row
    counts: np.ndarray  # [left of the cut | below it | both, lane]
    gamma: np.ndarray  # [split, lane]
    lane: np.ndarray  # 0, 1, 2, ...


@kernel
def empty_trials() -> Trials:
    cut = np.zeros((2, INT_LANES), np.int32)
    counts, gamma = np.zeros((3, INT_LANES), np.int32), np.zeros((8, INT_LANES), np.int32)
    lane = np.empty(INT_LANES, np.int32)
    for k in range(INT_LANES):
        lane[k] = k
    return Trials(cut, np.zeros_like(cut), counts, gamma, lane)


@step
def permuted_weight(width: Any, height: Any, n: int) -> Any:
    """Eq. 8 times omega = 1/n: the weight of the permuted sample in a rectangle."""
    return width * height * (1.0 / n)


@step
def purity(observed: Any, permuted: Any) -> Any:
    """Eq. 4, turned round: |D| L_Gini(D) = (|D| - purity) / 2.

    |D| is the same before and after a split, so eq. 5 needs the purities alone.
    """
    excess = observed - permuted
    return excess * excess / (observed + permuted + 1e-300)


@step
def _gini_gains(node: Any, trials: Trials, lane: int, n: int) -> tuple[Any, ...]:
    """The bracket of eq. 5, doubled, for each of the seven splits."""
    width, height = node.high[X] - node.low[X], node.high[Y] - node.low[Y]
    left = load_floats(trials.cut[X], lane) - node.low[X]
    lower = load_floats(trials.cut[Y], lane) - node.low[Y]
    right, upper = width - left, height - lower
    in_left, in_lower = load_floats(trials.counts[0], lane), load_floats(trials.counts[1], lane)
    in_both = load_floats(trials.counts[2], lane)
    in_right, in_upper_left = node.observed - in_left, in_left - in_both

    whole = purity(node.observed, permuted_weight(width, height, n))
    left_half = purity(in_left, permuted_weight(left, height, n))
    right_half = purity(in_right, permuted_weight(right, height, n))
    lower_half = purity(in_lower, permuted_weight(width, lower, n))
    upper_half = purity(node.observed - in_lower, permuted_weight(width, upper, n))
    lower_left = purity(in_both, permuted_weight(left, lower, n))
    lower_right = purity(in_lower - in_both, permuted_weight(right, lower, n))
    upper_left = purity(in_upper_left, permuted_weight(left, upper, n))
    upper_right = purity(in_right - (in_lower - in_both), permuted_weight(right, upper, n))
    return (
        left_half + right_half - whole,
        lower_half + upper_half - whole,
        lower_left + upper_left + right_half - whole,
        left_half + lower_right + upper_right - whole,
        lower_left + lower_right + upper_half - whole,
        lower_half + upper_left + upper_right - whole,
        lower_left + lower_right + upper_left + upper_right - whole,
    )


@step
def _random_gains(node: Any, trials: Trials, lane: int, n: int) -> tuple[Any, ...]:
    """The semi-random criterion, gamma sqrt(|D|), doubled likewise."""
    width, height = node.high[X] - node.low[X], node.high[Y] - node.low[Y]
    scale = 2 * math.sqrt(node.observed + permuted_weight(width, height, n)) / GAMMA_STEPS
    gamma = trials.gamma
    return (
        load_floats(gamma[0], lane) * scale,
        load_floats(gamma[1], lane) * scale,
        load_floats(gamma[2], lane) * scale,
        load_floats(gamma[3], lane) * scale,
        load_floats(gamma[4], lane) * scale,
        load_floats(gamma[5], lane) * scale,
        load_floats(gamma[6], lane) * scale,
    )


@step
def _draw_points(
    node: Any, sample: Sample, bootstrap: Bootstrap, key: np.uint64, trials: Trials, count: int
) -> None:
    """Draw points in the node, each moved down to where a run of equal ranks starts.

    A point in the node's first run moves up to its end, so that a long run wastes no trials.
    """
    rank, position = bootstrap.rank, bootstrap.position
    x_low, y_low = np.uint64(node.low[X]), np.uint64(node.low[Y])
    width, height = node.high[X] - node.low[X], node.high[Y] - node.low[Y]
    x_least = np.uint64(rank[X, sample.run_stop[X, position[X, x_low]]])
    y_least = np.uint64(rank[Y, sample.run_stop[Y, position[Y, y_low]]])
    for lane in range(count):
        bits = random_bits(key, lane)
        x_edge = position[X, max(x_least, x_low + first_below(bits, width))]
        y_edge = position[Y, max(y_least, y_low + second_below(bits, height))]
        trials.cut[X, lane], trials.cut[Y, lane] = rank[X, x_edge], rank[Y, y_edge]
        trials.edge[X, lane], trials.edge[Y, lane] = x_edge, y_edge << COUNT_BITS


@step
def _draw_gammas(key: np.uint64, trials: Trials, count: int) -> None:
    for lane in range(count):
        for half in range(2):
            bits = random_bits(key, INT_LANES + 2 * lane + half)
            for part in range(4):
                trials.gamma[4 * half + part, lane] = np.uint16(bits >> np.uint64(16 * part))


@step
def _count_quadrants(node: Any, rows: np.ndarray, trials: Trials) -> None:
    """Count the observed rows for every trial point in one pass, with no branch."""
    x_edge, y_edge = load_ints(trials.edge[X], 0), load_ints(trials.edge[Y], 0)
    left = lower = both = ints(0)
    for row in range(np.uint64(node.start), np.uint64(node.stop)):
        y_word = ints(rows[row, Y])
        count = y_word & COUNT_MASK
        is_left = mask_less(rows[row, X], x_edge)
        if_lower = mask_less(y_word, y_edge) & count
        left, lower, both = left + (is_left & count), lower + if_lower, both + (is_left & if_lower)
    store_ints(trials.counts[0], 0, left)
    store_ints(trials.counts[1], 0, lower)
    store_ints(trials.counts[2], 0, both)


@step
def _bar_narrow(node: Any, trials: Trials, lane: int, axis: int, min_width: int) -> Any:
    """0 where both sides of the cut are wide enough, and hugely negative elsewhere."""
    cut = load_floats(trials.cut[axis], lane)
    narrower = smaller(cut - node.low[axis], node.high[axis] - cut)
    return smaller(narrower - min_width, 0.0) * _BARRED


@step
def _merit(doubled_gain: Any, children: int, split: int) -> Any:
    """Eq. 5's penalty; then one number that orders by gain and, in its low bits, by split."""
    return doubled_gain * (GAIN_UNITS * _CANDIDATES / children) + _ROUNDER - _ROUNDER - split


@step
def _best_merit(node: Any, trials: Trials, count: int, min_width: int, n: int, gini: bool) -> float:
    best = floats(-_BARRED)
    for lane in range(0, count, FLOAT_LANES):
        gain = _gini_gains(node, trials, lane, n) if gini else _random_gains(node, trials, lane, n)
        x_bar = _bar_narrow(node, trials, lane, X, min_width)
        y_bar = _bar_narrow(node, trials, lane, Y, min_width)
        one_cut = larger(_merit(gain[0], 2, 0) + x_bar, _merit(gain[1], 2, 1) + y_bar)
        tee = larger(
            larger(_merit(gain[2], 3, 2), _merit(gain[3], 3, 3)),
            larger(_merit(gain[4], 3, 4), _merit(gain[5], 3, 5)),
        )
        two_cuts = larger(tee, _merit(gain[6], 4, 6)) + (x_bar + y_bar)
        trial = load_floats(trials.lane, lane)
        unused = smaller(count - 1 - trial, 0.0) * _BARRED
        best = larger(best, larger(one_cut, two_cuts) + (unused - trial * 8))
    return largest_lane(best)


@step
def choose_split(
    node: Any,
    sample: Sample,
    bootstrap: Bootstrap,
    shape: TreeShape,
    gini: bool,
    key: np.uint64,
    trials: Trials,
) -> None:
    """Store the node's admissible split of largest gain; among equals, the first one tried."""
    for first in range(0, shape.n_trials, INT_LANES):
        count = min(INT_LANES, shape.n_trials - first)
        batch_key = random_bits(key, first)
        _draw_points(node, sample, bootstrap, batch_key, trials, count)
        if gini:
            _count_quadrants(node, bootstrap.rows, trials)
        else:
            _draw_gammas(batch_key, trials, count)
        merit = _best_merit(node, trials, count, shape.min_width, len(bootstrap.counts), gini)
        candidate = -np.int64(max(merit, -_BARRED)) % _CANDIDATES
        gain = (np.int64(max(merit, -_BARRED)) + candidate) // _CANDIDATES
        if gain > node.gain:
            node.gain, node.split = gain, candidate % 8
            node.cut[X], node.cut[Y] = trials.cut[X, candidate // 8], trials.cut[Y, candidate // 8]
