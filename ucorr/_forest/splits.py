"""Find the best of the seven ways to split a node at a few random points (Fig. 1, eq. 4-5, 8).

The functions of counts take scalars, or lanes that hold one trial point each.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes.across import largest_lane
from ucorr._compiled.lanes.kinds import FLOAT_LANES, INT_LANES, float_numbers, floats, int_numbers
from ucorr._compiled.lanes.lanewise import larger, mask_less, smaller, upper_product
from ucorr._compiled.lanes.memory import aligned_zeros, load_floats, load_ints, store_lanes
from ucorr._compiled.random import random_words
from ucorr._data.sample import X, Y
from ucorr._forest.bootstrap import Bootstrap, draws_before, run_of_draw
from ucorr._forest.counting import count_quadrants
from ucorr._forest.options import TreeShape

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
        [0, 1, 2, 1],
        [0, 1, 0, 2],
        [0, 2, 1, 1],
        [0, 0, 1, 2],
        [0, 1, 2, 3],
    ]
)
# The same as cuts: the axis of the full cut, and whether its low and high side are cut across.
CUTS = np.array([[X, 0, 0], [Y, 0, 0], [X, 1, 0], [X, 0, 1], [Y, 1, 0], [Y, 0, 1], [X, 1, 1]])
NO_SPLIT, UNTRIED = -1, -2

# A rectangle (low, high] of rank space with positions [start, stop), and its best split.
NODE = np.dtype(
    [
        ("low", np.int64, 2),
        ("high", np.int64, 2),
        ("start", np.int64, 2),
        ("stop", np.int64, 2),
        ("observed", np.int64),
        ("key", np.uint64),
        ("split", np.int64),
        ("cut", np.int64, 2),
        ("edge", np.int64, 2),
    ]
)

# Gains are compared in whole units of 2^-20, so that rounding error cannot decide a tie.
GAIN_UNITS = 2.0**20
GAMMA_BITS = 20
_CANDIDATES = 8 * INT_LANES
_ROUNDER = 1.5 * 2.0**52 * _CANDIDATES  # adding it rounds to a multiple of _CANDIDATES
_BARRED = 2.0**60
_STREAMS = 9  # random words a trial: one for each axis, and one for each split


class Trials(NamedTuple):
    """Up to INT_LANES trial points of one node, a lane each."""

    cut: np.ndarray  # [axis, lane], as a rank
    edge: np.ndarray  # [axis, lane]: the same cut, as a position
    counts: np.ndarray  # [left of the cut | below it | both, lane]


@kernel
def empty_trials() -> Trials:
    block = aligned_zeros(7 * INT_LANES).reshape(7, INT_LANES)
    return Trials(block[:2], block[2:4], block[4:])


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
def _root_size(node: Any, n: int) -> float:
    width, height = node.high[X] - node.low[X], node.high[Y] - node.low[Y]
    return math.sqrt(node.observed + permuted_weight(width, height, n))


@step
def gain_bound(node: Any, shape: TreeShape, n: int, gini: bool) -> int:
    """No split of the node gains more. Most semi-random nodes lose on this, and stay untried."""
    if max(node.high[X] - node.low[X], node.high[Y] - node.low[Y]) < 2 * shape.min_width:
        return NO_SPLIT
    return 2**48 if gini else int(_root_size(node, n) * GAIN_UNITS) + 1


@step
def _draw_cuts(
    node: Any, bootstrap: Bootstrap, axis: int, trials: Trials, counters: Any, count: int
) -> None:
    """Draw ranks in the node, each moved down to where its run of equal values starts.

    One in the node's first run moves up to its end, so that a long run wastes no trials.
    """
    cuts, edges = trials.cut[axis], trials.edge[axis]
    first_run_stop = bootstrap.sample.run_stop[axis, np.uint64(node.start[axis])]
    offsets = upper_product(random_words(counters + axis), node.high[axis] - node.low[axis])
    least = draws_before(bootstrap, axis, first_run_stop)
    store_lanes(cuts, 0, larger(offsets + node.low[axis], least))
    for lane in range(count):
        edge = edges[lane] = run_of_draw(bootstrap, axis, cuts[lane])
        cuts[lane] = draws_before(bootstrap, axis, edge)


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
def _unpack(merit: int) -> tuple[int, int]:
    """A merit's gain, and its candidate: 8 times the trial, plus the split."""
    candidate = -merit & (_CANDIDATES - 1)
    return (merit + candidate) // _CANDIDATES, candidate


@step
def _best_by_gini(node: Any, trials: Trials, count: int, min_width: int, n: int) -> tuple[int, int]:
    best = floats(-_BARRED)
    for lane in range(0, count, FLOAT_LANES):
        gain = _gini_gains(node, trials, lane, n)
        x_bar = _bar_narrow(node, trials, lane, X, min_width)
        y_bar = _bar_narrow(node, trials, lane, Y, min_width)
        one_cut = larger(_merit(gain[0], 2, 0) + x_bar, _merit(gain[1], 2, 1) + y_bar)
        tee = larger(
            larger(_merit(gain[2], 3, 2), _merit(gain[3], 3, 3)),
            larger(_merit(gain[4], 3, 4), _merit(gain[5], 3, 5)),
        )
        two_cuts = larger(tee, _merit(gain[6], 4, 6)) + (x_bar + y_bar)
        trial = float_numbers() + lane
        unused = smaller(count - 1 - trial, 0.0) * _BARRED
        best = larger(best, larger(one_cut, two_cuts) + (unused - trial * 8))
    return _unpack(int(largest_lane(best)))


@step
def _wide_enough(node: Any, trials: Trials, axis: int, min_width: int) -> Any:
    cut = load_ints(trials.cut[axis], 0)
    return mask_less(min_width - 1, smaller(cut - node.low[axis], node.high[axis] - cut))


@step
def _random_merit(counters: Any, children: int, split: int) -> Any:
    """(2 / children) gamma, in units of 2^-GAMMA_BITS / 6, packed like any merit."""
    gamma = (random_words(counters + (2 + split)) >> (32 - GAMMA_BITS)) + 1
    return gamma * (12 // children * _CANDIDATES) - split


@step
def _best_at_random(
    node: Any, trials: Trials, counters: Any, count: int, min_width: int, n: int
) -> tuple[int, int]:
    """The semi-random criterion: (2 / children) gamma sqrt(|D|), with gamma uniform."""
    x_wide, y_wide = (
        _wide_enough(node, trials, X, min_width),
        _wide_enough(node, trials, Y, min_width),
    )
    one_cut = larger(_random_merit(counters, 2, 0) & x_wide, _random_merit(counters, 2, 1) & y_wide)
    two_cuts = _random_merit(counters, 4, 6)
    for tee in range(2, 6):
        two_cuts = larger(two_cuts, _random_merit(counters, 3, tee))
    trial = int_numbers()
    merit = larger(one_cut, two_cuts & x_wide & y_wide) & mask_less(trial, count)
    share, candidate = _unpack(largest_lane(merit - trial * 8))
    gain = int(share * (GAIN_UNITS / 2**GAMMA_BITS / 6) * _root_size(node, n))
    return gain if share else NO_SPLIT, candidate


@step
def choose_split(
    node: Any, bootstrap: Bootstrap, shape: TreeShape, gini: bool, trials: Trials
) -> int:
    """Store the node's admissible split of largest gain, the first among equals; return that."""
    n = bootstrap.sample.partner.shape[1]
    node.split = best = NO_SPLIT
    for first in range(0, shape.n_trials, INT_LANES):
        count = min(INT_LANES, shape.n_trials - first)
        counters = (int_numbers() + first) * _STREAMS + node.key
        _draw_cuts(node, bootstrap, X, trials, counters, count)
        _draw_cuts(node, bootstrap, Y, trials, counters, count)
        if gini:
            count_quadrants(node, bootstrap, trials.edge, trials.counts)
            gain, candidate = _best_by_gini(node, trials, count, shape.min_width, n)
        else:
            gain, candidate = _best_at_random(node, trials, counters, count, shape.min_width, n)
        if gain > best:
            best, node.split = gain, candidate % 8
            lane = np.uint64(candidate // 8)
            for axis in range(2):
                node.cut[axis], node.edge[axis] = trials.cut[axis, lane], trials.edge[axis, lane]
    return best
