"""One axis of rank space as the multiscale test sees it: bins, and cosine waves over them.

Averaged over all shifts of a grid, "two rows share a cell" is a kernel whose eigenfunctions are
these waves. A resolution is a set of waves, so it needs no random grids to be drawn.
"""

from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

N_BINS = 128
# Waves 1 and 2 run over normal scores, which packs their cuts toward the ends; each is a
# resolution alone. The other resolutions hold the first 2, 4, ... 64 waves over the ranks.
NORMAL_WAVES = 2
EVEN_WAVES = (2, 4, 8, 16, 32, 64)
_NORMAL_RANGE = 3.0
_STEPS = 4096


class Margin(NamedTuple):
    """All that the null distribution needs to know of one variable."""

    edges: tuple[int, ...]  # bin k holds the positions from edges[k] up to edges[k + 1]
    tied: bool  # False: all values differ, so each row has two neighbours


class Axis(NamedTuple):
    bin_of: np.ndarray  # [position]
    waves: np.ndarray  # [bin, wave], with mean 0 over the rows
    spans: np.ndarray  # [resolution]: its first wave, and one past its last
    tied: bool


def untied_margin(n: int) -> Margin:
    bins = min(n, N_BINS)
    return Margin(tuple((np.arange(bins + 1) * n // bins).tolist()), False)


def tied_margin(run_start: np.ndarray, run_stop: np.ndarray) -> Margin:
    """A run of equal values is never divided: all of it joins the bin of its middle."""
    n = len(run_start)
    starts = np.flatnonzero(run_start == np.arange(n))
    bins = (starts + run_stop[starts]) * N_BINS // (2 * n)
    return Margin((*starts[np.diff(bins, prepend=-1) > 0].tolist(), n), True)


def scaled_margin(margin: Margin, n: int) -> Margin:
    """The same shares of n rows."""
    if not margin.tied:
        return untied_margin(n)
    edges = np.rint(np.array(margin.edges) * (n / margin.edges[-1])).astype(np.int64)
    return Margin(tuple(np.unique(edges).tolist()), True)


def build_axis(margin: Margin) -> tuple[Axis, np.ndarray]:
    """The axis, and the share of the rows in each of its bins."""
    edges = np.array(margin.edges)
    n, counts = edges[-1], np.diff(edges)
    spans = [(wave, wave + 1) for wave in range(NORMAL_WAVES)]
    spans += [(NORMAL_WAVES, NORMAL_WAVES + count) for count in EVEN_WAVES if 2 * count <= n]

    integrals = _integrals()[:, : spans[-1][1]]
    place = edges * (_STEPS / n)
    below = np.minimum(place.astype(np.int64), _STEPS - 1)
    part = (place - below)[:, None]
    at_edges = integrals[below] * (1 - part) + integrals[below + 1] * part
    waves = np.diff(at_edges, axis=0) / np.diff(place)[:, None]
    waves -= (waves * (counts / n)[:, None]).sum(axis=0)
    bin_of = np.repeat(np.arange(len(counts), dtype=np.uint8), counts)
    return Axis(bin_of, waves, np.array(spans), margin.tied), counts / n


@cache
def _integrals() -> np.ndarray:
    """[step, wave]: each wave's running sum along the axis, from which any bin's mean follows."""
    ranks = (np.arange(_STEPS) + 0.5) / _STEPS
    scores = np.array(list(map(NormalDist().inv_cdf, ranks.tolist())))
    normal = np.clip(0.5 + scores / (2 * _NORMAL_RANGE), 0, 1)
    phases = [
        np.outer(normal, np.arange(1, NORMAL_WAVES + 1)),
        np.outer(ranks, np.arange(1, EVEN_WAVES[-1] + 1)),
    ]
    return np.pad(np.cos(np.pi * np.hstack(phases)).cumsum(axis=0), ((1, 0), (0, 0)))
