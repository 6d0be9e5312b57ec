"""Scores and cosine waves over the ranks, averaged within bins.

Averaged over all shifts of a grid, "two rows share a cell" is a kernel whose eigenfunctions are
these waves. So a set of waves stands for all grids of one fineness, and none has to be drawn.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from ucorr._compiled.jit import kernel
from ucorr._multiscale.views import N_SCORES, WAVE_COUNTS

N_BINS = 128
_STEPS = 4_096
# Waves are multiples of this, so that 2^24 of them add up exactly, in any order of the rows.
_GRAIN = 2.0**-26


def bin_runs(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each run's bin, and the rows in each bin. A run joins the bin of its middle, undivided."""
    ends = counts.cumsum()
    if len(counts) <= N_BINS:
        return np.arange(len(counts), dtype=np.uint8), counts
    places = (2 * ends - counts) * N_BINS // (2 * ends[-1])
    is_last = np.append(places[1:] != places[:-1], True)
    return (is_last.cumsum() - is_last).astype(np.uint8), np.diff(ends[is_last], prepend=0)


def waves_by_bin(bin_sizes: np.ndarray, n_waves: int) -> np.ndarray:
    """[bin, function]: the four scores and then the waves, each with mean 0 over the rows."""
    waves = np.empty((len(bin_sizes), N_SCORES + n_waves))
    _average(_integrals(), bin_sizes, waves)
    return waves


@kernel
def _average(integrals: np.ndarray, bin_sizes: np.ndarray, waves: np.ndarray) -> None:
    n, rows_so_far = bin_sizes.sum(), 0
    before = np.zeros(waves.shape[1])
    for at in range(len(bin_sizes)):
        rows_so_far += bin_sizes[at]
        place = rows_so_far * _STEPS / n
        below = min(int(place), _STEPS - 1)
        low, high, part = integrals[below], integrals[below + 1], place - below
        grains = n / (bin_sizes[at] * _STEPS * _GRAIN)
        for wave in range(waves.shape[1]):
            reached = low[wave] + (high[wave] - low[wave]) * part
            waves[at, wave] = np.rint((reached - before[wave]) * grains) * _GRAIN
            before[wave] = reached


@cache
def _integrals() -> np.ndarray:
    """[step, function]: each one's running sum along the ranks. Any bin's mean follows from it."""
    ranks = (np.arange(_STEPS) + 0.5) / _STEPS
    scores = np.array(list(map(NormalDist().inv_cdf, ranks.tolist())))
    cosines = np.sqrt(2) * np.cos(np.pi * np.outer(ranks, np.arange(1, WAVE_COUNTS[-1] + 1)))
    values = np.column_stack([2 * ranks, scores, (2 * ranks - 1) ** 2, np.abs(scores), cosines])
    return np.pad((values - values.mean(axis=0)).cumsum(axis=0), ((1, 0), (0, 0)))
