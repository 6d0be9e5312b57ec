"""One tree's bootstrap sample and its rank space (eq. 6-7), without sorting again.

Along a sorted axis, ranks are the running sum of how often each row was drawn. A small sample
tabulates that sum and its inverse. A large one keeps every 64th sum and searches, since a tree
looks up a few thousand ranks, however many rows there are.
"""

from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import step
from ucorr._compiled.lanes.across import last_lane, running_maxima, running_sums
from ucorr._compiled.lanes.kinds import INT_LANES, ints
from ucorr._compiled.lanes.lanewise import larger
from ucorr._compiled.lanes.memory import load_ints, store_apart, store_lanes
from ucorr._compiled.random import first_below, random_bits, second_below
from ucorr._data.sample import Sample, X, Y

BLOCK = 4 * INT_LANES
MOST_ROWS_TO_TABULATE = 2**15
_DRAWS_A_BATCH = 2**10


class Bootstrap(NamedTuple):
    """The arrays by position are padded, so that a block can be read from any position."""

    sample: Sample
    tabulated: bool
    partner: np.ndarray  # [axis, position]: the sample's
    # [axis, position]: how often the row was drawn. The chance that it passes 255 is below 1e-500.
    counts: np.ndarray
    rank: np.ndarray  # [axis, position or block]: the number of draws before it
    position: np.ndarray  # [axis, rank]: where the run that holds this draw starts, if tabulated
    draws: np.ndarray


def empty_bootstrap(sample: Sample) -> Bootstrap:
    n = sample.n
    padded, tabulated = (n // BLOCK + 2) * BLOCK, n <= MOST_ROWS_TO_TABULATE
    partner = np.zeros((2, padded), np.uint32)
    partner[:, :n] = sample.partner
    return Bootstrap(
        sample,
        tabulated,
        partner,
        np.zeros((2, padded), np.uint8),
        np.zeros((2, padded if tabulated else padded // BLOCK), np.uint32),
        np.empty((2, padded if tabulated else 0), np.uint32),
        np.empty(_DRAWS_A_BATCH, np.uint32),
    )


@step
def draw_bootstrap(key: np.uint64, bootstrap: Bootstrap) -> None:
    """Draw n rows with replacement."""
    n, draws = bootstrap.sample.partner.shape[1], bootstrap.draws
    by_x, by_y, x_of_y = bootstrap.counts[X], bootstrap.counts[Y], bootstrap.partner[Y]
    for row in range(n):
        by_x[row] = 0
    for first in range(0, n, len(draws)):
        size = min(len(draws), n - first)
        for pair in range((size + 1) // 2):  # apart from the counting, so that it vectorises
            bits = random_bits(key, first // 2 + pair)
            draws[2 * pair], draws[2 * pair + 1] = first_below(bits, n), second_below(bits, n)
        for draw in range(size):
            by_x[draws[draw]] += 1
    for at in range(n):
        by_y[at] = by_x[x_of_y[at]]
    for axis in range(2):
        if bootstrap.tabulated:
            _tabulate(bootstrap, axis)
        else:
            _sum_blocks(bootstrap.counts[axis], bootstrap.rank[axis])


@step
def _tabulate(bootstrap: Bootstrap, axis: int) -> None:
    counts, rank, position = bootstrap.counts[axis], bootstrap.rank[axis], bootstrap.position[axis]
    run_start = bootstrap.sample.run_start[axis]
    n = len(run_start)
    before = latest = ints(0)
    for at in range(0, n + 1, INT_LANES):
        drawn = load_ints(counts, at)
        sums = running_sums(drawn)
        store_lanes(rank, at, sums - drawn + before)
        store_lanes(position, at, ints(0))
        before = before + last_lane(sums)
    # A row that was never drawn shares its rank with the next, which overwrites it.
    for at in range(n):
        store_apart(position, rank[at], run_start[at])
    position[n] = n
    for at in range(0, n, INT_LANES):  # a row's later draws follow its first
        maxima = running_maxima(load_ints(position, at))
        store_lanes(position, at, larger(maxima, latest))
        latest = larger(latest, last_lane(maxima))


@step
def _sum_blocks(counts: np.ndarray, rank: np.ndarray) -> None:
    for block in range(len(rank) - 1):
        total = np.uint32(0)
        for offset in range(BLOCK):
            total = np.uint32(total + counts[block * BLOCK + offset])
        rank[block + 1] = rank[block] + total


@step
def draws_before(bootstrap: Bootstrap, axis: int, position: np.uint32) -> np.uint32:
    """The rank at which a position's draws start."""
    if bootstrap.tabulated:
        return bootstrap.rank[axis, position]
    total = bootstrap.rank[axis, position // BLOCK]
    for at in range(position // BLOCK * BLOCK, position):
        total += bootstrap.counts[axis, at]
    return np.uint32(total)


@step
def run_of_draw(bootstrap: Bootstrap, axis: int, rank: np.uint32) -> np.uint32:
    """Where the run of equal values starts that holds the draw of this rank; n for rank n."""
    if bootstrap.tabulated:
        return bootstrap.position[axis, rank]
    run_start, before = bootstrap.sample.run_start[axis], bootstrap.rank[axis]
    if rank == len(run_start):
        return rank
    block = rank // BLOCK  # a row is drawn once on average, so this is near
    while before[block] > rank:
        block -= 1
    while before[block + 1] <= rank:
        block += 1
    at, remaining = block * BLOCK, np.int64(rank) - before[block]
    while remaining >= bootstrap.counts[axis, at]:
        at, remaining = at + 1, remaining - bootstrap.counts[axis, at]
    return run_start[at]
