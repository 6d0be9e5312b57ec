"""The statistic of pairings drawn under independence, for given margins."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ucorr._compiled.jit import kernel
from ucorr._compiled.random import first_below, random_bits, second_below
from ucorr._multiscale.axes import Columns, Margins, counts_of
from ucorr._multiscale.evidence import STATISTIC, find_evidence

_ROUNDING = 1e-7  # tables that are alike give the same statistic, up to this
_MOVES, _ACCEPTANCE = 4, 0.4


class Pairings:
    """A pairing is the run of y in each row, with the rows sorted by x. Draws follow from `key`."""

    def __init__(self, x: Margins, y: Margins, key: int) -> None:
        self._x = _as_columns(x, _sorted_runs(x)[None])
        self._y, self._y_runs = y, _sorted_runs(y)
        self._key, self._draws = np.uint64(key), 0

    def draw(self, count: int) -> np.ndarray:
        pairings = np.tile(self._y_runs, (count, 1))
        _shuffle(pairings, self._key, self._draws)
        self._draws += count
        return pairings

    def nudge(self, pairings: np.ndarray, n_swaps: int) -> np.ndarray:
        nudged = pairings.copy()
        _swap(nudged, n_swaps, self._key, self._draws)
        self._draws += len(pairings)
        return nudged

    def statistics(self, pairings: np.ndarray) -> np.ndarray:
        return find_evidence(*self.as_pairs(pairings))[:, STATISTIC].copy()

    def as_pairs(self, pairings: np.ndarray) -> tuple[Columns, Columns, np.ndarray, np.ndarray]:
        """The first arguments of `find_evidence`."""
        ys = np.arange(len(pairings))
        return self._x, _as_columns(self._y, pairings), np.zeros_like(ys), ys


def just_below(value: Any) -> Any:
    return value - _ROUNDING * (1 + abs(value))


def climb(
    source: Pairings, walkers: np.ndarray, values: np.ndarray
) -> Iterator[tuple[float, float]]:
    """Multilevel splitting: yield ever higher values, and the chance that a walker exceeds each.

    The lower half of the walkers restart from copies of the upper half, and move by random swaps
    that keep them there.
    """
    chance, n = 1.0, walkers.shape[1]
    swaps = n / 8
    while True:
        ordered = np.sort(values)
        # About the median, but below the top, which a discrete statistic may share among most.
        lower = ordered[: len(ordered) // 2]
        lower = lower[lower < just_below(ordered[-1])]
        if not len(lower):
            return
        floor = 2 * lower[-1] - just_below(lower[-1])
        kept, moved = np.flatnonzero(values > floor), np.flatnonzero(values <= floor)
        if not len(kept):
            return
        chance *= len(kept) / len(values)
        yield float(values[kept].min()), chance
        parents = np.resize(kept, len(moved))
        walkers[moved], values[moved] = walkers[parents], values[parents]
        for _ in range(_MOVES):
            proposed = source.nudge(walkers[moved], round(swaps))
            reached = source.statistics(proposed)
            accepted = reached > floor
            walkers[moved[accepted]], values[moved[accepted]] = (
                proposed[accepted],
                reached[accepted],
            )
            swaps = min(max(swaps * (1 + accepted.mean() - _ACCEPTANCE), 1), n)


def _sorted_runs(margin: Margins) -> np.ndarray:
    counts = counts_of(margin)
    return np.repeat(np.arange(len(counts), dtype=np.uint32), counts)


def _as_columns(margin: Margins, run_of: np.ndarray) -> Columns:
    return Columns(margin, np.zeros(len(run_of), np.int64), run_of)


@kernel
def _shuffle(pairings: np.ndarray, key: np.uint64, first_draw: int) -> None:
    for draw in range(len(pairings)):
        runs, own_key = pairings[draw], random_bits(key, first_draw + draw)
        for at in range(1, len(runs)):
            other = first_below(random_bits(own_key, at), at + 1)
            runs[at], runs[other] = runs[other], runs[at]


@kernel
def _swap(pairings: np.ndarray, n_swaps: int, key: np.uint64, first_draw: int) -> None:
    for draw in range(len(pairings)):
        runs, own_key = pairings[draw], random_bits(key, first_draw + draw)
        for swap in range(n_swaps):
            bits = random_bits(own_key, swap)
            one, other = first_below(bits, len(runs)), second_below(bits, len(runs))
            runs[one], runs[other] = runs[other], runs[one]
