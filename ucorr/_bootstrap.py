"""One tree's bootstrap sample and its rank space (eq. 6-7), without sorting again."""

import sys
from typing import NamedTuple

import numpy as np

from ucorr._jit import step
from ucorr._lanes import store_four
from ucorr._random import first_below, random_bits, second_below
from ucorr._sample import Sample, X, Y

# A row that was drawn is one integer, of two 32-bit words: its x position, and below that its y
# position above its count. A count has mean 1, and passes 127 with a probability below 1e-200.
COUNT_BITS = 7
COUNT_MASK = 2**COUNT_BITS - 1
X_WORD, Y_WORD = (1, 0) if sys.byteorder == "little" else (0, 1)


class Bootstrap(NamedTuple):
    counts: np.ndarray  # [x position]: how often the row was drawn
    rows: np.ndarray  # the distinct rows drawn; a node owns a stretch of them
    words: np.ndarray  # the same memory, as 32-bit words
    rank: np.ndarray  # [axis, position]: the number of draws before this position
    position: np.ndarray  # [axis, rank]: where the run that holds this draw starts


def empty_bootstrap(n: int) -> Bootstrap:
    rows = np.empty(n + 1, np.int64)
    return Bootstrap(
        np.empty(n, np.uint8),
        rows,
        rows.view(np.int32),
        np.empty((2, n + 1), np.uint32),
        np.empty((2, n + 4), np.uint32),
    )


@step
def draw_bootstrap(sample: Sample, key: np.uint64, bootstrap: Bootstrap) -> int:
    """Draw n rows with replacement, and return how many distinct ones came."""
    counts, rows, words = bootstrap.counts, bootstrap.rows, bootstrap.words
    n = len(counts)
    for row in range(n):
        counts[row] = 0
    for draw in range((n + 1) // 2):  # apart from the counting, so that it vectorises
        bits = random_bits(key, draw)
        words[2 * draw], words[2 * draw + 1] = first_below(bits, n), second_below(bits, n)
    for draw in range(n):
        counts[np.uint32(words[draw])] += 1

    # Eq. 6-7: along a sorted axis, ranks are the running sum of the counts.
    distinct, x_total, y_total = np.uint64(0), 0, 0
    for at in range(n):
        count = counts[at]
        rows[distinct] = at << 32 | sample.partner[X, at] << COUNT_BITS | count
        distinct += np.uint64(count > 0)
        x_total = _rank_position(sample, bootstrap, X, at, count, x_total)
    for at in range(n):
        y_total = _rank_position(sample, bootstrap, Y, at, counts[sample.partner[Y, at]], y_total)
    for axis in range(2):
        bootstrap.rank[axis, n] = bootstrap.position[axis, n] = n
    return int(np.int64(distinct))


@step
def _rank_position(
    sample: Sample, bootstrap: Bootstrap, axis: int, at: int, count: int, before: int
) -> int:
    bootstrap.rank[axis, at] = before
    # Writing too many is faster than a loop of unknown length; later rows overwrite them.
    position, start, written = bootstrap.position[axis], sample.run_start[axis, at], 4
    store_four(position, before, start)
    while written < count:
        store_four(position, before + written, start)
        written += 4
    return before + count
