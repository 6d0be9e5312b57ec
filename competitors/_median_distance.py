"""The median distance between the points of a column, without listing the distances."""

import numpy as np

from ucorr._internal import kernel


@kernel
def median_distance(ordered: np.ndarray) -> float:
    """The median over all pairs of a sorted column that is not constant.

    If more than half of the pairs are ties, it is the median over the pairs that are not.
    """
    pairs = ordered.size * (ordered.size - 1) // 2
    ties, _, smallest = _split_at(ordered, 0.0)
    skipped = ties if ties > pairs // 2 else 0
    lower, upper = (skipped + pairs + 1) // 2, (skipped + pairs) // 2 + 1
    distance = _kth_distance(ordered, lower, ties, smallest) if lower > ties else 0.0
    count, _, following = _split_at(ordered, distance)
    return distance if count >= upper else (distance + following) / 2


@kernel
def _kth_distance(ordered: np.ndarray, k: int, ties: int, smallest: float) -> float:
    """The k-th smallest distance, counted from 1, given the least one that is not 0."""
    low, high = smallest, ordered[-1] - ordered[0]
    under_low, up_to_high = ties, ordered.size * (ordered.size - 1) // 2
    steps = 0
    while low < high:
        # Interpolation is quick on smooth data; halving at every third step bounds the worst case.
        steps += 1
        share = (k - under_low - 0.5) / (up_to_high - under_low) if steps % 3 != 1 else 0.5
        guess = low + share * (high - low)
        count, previous, following = _split_at(ordered, guess if guess < high else low)
        if count >= k:
            high, up_to_high = previous, count
        else:
            low, under_low = following, count
        if count == k:
            break
    return high


@kernel
def _split_at(ordered: np.ndarray, limit: float) -> tuple[int, float, float]:
    """How many distances are at most `limit`, the largest of those, and the least of the rest."""
    count, previous, following = 0, 0.0, np.inf
    first = 0
    for last in range(ordered.size):
        while ordered[last] - ordered[first] > limit:
            first += 1
        count += last - first
        previous = max(previous, ordered[last] - ordered[first])
        if first > 0:
            following = min(following, ordered[last] - ordered[first - 1])
    return count, previous, following
