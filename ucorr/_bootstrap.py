"""One tree's bootstrap sample and its rank space (eq. 6-7), without sorting again."""

from typing import NamedTuple

import numpy as np

from ucorr._jit import kernel, step
from ucorr._lanes import INT_LANES, store_ints
from ucorr._random import first_below, random_bits, second_below
from ucorr._sample import Sample, X, Y

# A row that was drawn is two 32-bit words: its x position, and its y position above its count.
# A count has mean 1, and passes 127 with a probability below 1e-200.
COUNT_BITS = 7
COUNT_MASK = 2**COUNT_BITS - 1


class Bootstrap(NamedTuple):
    counts: np.ndarray  # [x position]: how often the row was drawn
    rows: np.ndarray  # [k, axis]: the distinct rows drawn; a node owns a stretch of them
    packed_rows: np.ndarray  # the same memory, one integer a row, to move it in one step
    rank: np.ndarray  # [axis, position]: the number of draws before this position
    position: np.ndarray  # [axis, rank]: where the run that holds this draw starts


@kernel
def empty_bootstrap(n: int) -> Bootstrap:
    packed_rows = np.empty(n + 1, np.int64)
    return Bootstrap(
        np.empty(n, np.uint8),
        packed_rows.view(np.int32).reshape(n + 1, 2),
        packed_rows,
        np.empty((2, n + 1), np.uint32),
        np.empty((2, n + INT_LANES), np.uint32),
    )


@step
def draw_bootstrap(sample: Sample, key: np.uint64, bootstrap: Bootstrap) -> int:
    """Draw n rows with replacement, and return how many distinct ones came."""
    counts, rows = bootstrap.counts, bootstrap.rows
    n = len(counts)
    for row in range(n):
        counts[row] = 0
    for draw in range(n // 2):
        bits = random_bits(key, draw)
        counts[first_below(bits, n)] += 1
        counts[second_below(bits, n)] += 1
    counts[first_below(random_bits(key, n // 2), n)] += n % 2

    distinct = np.uint64(0)
    for row in range(n):
        count = counts[row]
        rows[distinct, X] = row
        rows[distinct, Y] = sample.partner[X, row] << COUNT_BITS | count
        distinct += np.uint64(count > 0)
    _rank_axis(sample, bootstrap, X)
    _rank_axis(sample, bootstrap, Y)
    return np.int64(distinct)


@step
def _rank_axis(sample: Sample, bootstrap: Bootstrap, axis: int) -> None:
    """Eq. 6-7: along a sorted axis, ranks are the running sum of the counts."""
    counts, rank, position = bootstrap.counts, bootstrap.rank[axis], bootstrap.position[axis]
    n = len(counts)
    total = 0
    for at in range(n):
        count = counts[at] if axis == X else counts[sample.partner[Y, at]]
        start = sample.run_start[axis, at]
        rank[at] = total
        # Writing too many is faster than a loop of unknown length; later rows overwrite them.
        store_ints(position, total, start)
        if count > INT_LANES:
            for extra in range(INT_LANES, count):
                position[total + extra] = start
        total += count
    rank[n] = n
    position[n] = n
