"""The coefficient of a ranked sample (Algorithm 2, eq. 2)."""

import math
from typing import NamedTuple

import numpy as np

from ucorr._jit import kernel
from ucorr._options import Options
from ucorr._points import draw_points
from ucorr._random import draw_key
from ucorr._sample import Sample
from ucorr._scoring import score_points
from ucorr._threads import map_in_threads
from ucorr._training import Trees, grow_forest

_WINDOW = 8  # observed scores that are compared with a permuted one without a branch


class Coefficient(NamedTuple):
    value: float
    n: int  # the observed rows that some tree scored
    m: int  # and the permuted pairs


def coefficient(
    sample: Sample, options: Options, generator: np.random.Generator, workers: int = 1
) -> Coefficient:
    trees = grow_forest(sample, options, draw_key(generator), workers)
    return coefficient_of_trees(sample, trees, options, draw_key(generator), workers)


def coefficient_of_trees(
    sample: Sample, trees: Trees, options: Options, key: np.uint64, workers: int = 1
) -> Coefficient:
    points = draw_points(sample, options.pair_count(sample.n), key)
    scores = score_points(sample, trees, points, options.leave_out, workers)
    own = points.first[:-1]
    observed = scores[own]
    scores[own] = np.nan
    return mann_whitney(observed, scores, workers)


def mann_whitney(observed: np.ndarray, permuted: np.ndarray, workers: int = 1) -> Coefficient:
    """Eq. 2 over the scores that are not NaN, with no sort of the permuted ones."""
    ordered = np.concatenate([observed, np.full(_WINDOW, np.inf)])
    ordered.sort()
    n = int(ordered.searchsorted(np.inf))
    if n == 0:
        return Coefficient(math.nan, 0, 0)
    before, scale = _index_by_steps(ordered[:n])
    parts = map_in_threads(
        lambda part: _wins_less_losses(ordered, before, scale, part),
        [permuted] if workers == 1 else np.array_split(permuted, workers),
        workers,
    )
    balance, m = map(sum, zip(*parts, strict=True))
    return Coefficient(balance / (n * m) if m else math.nan, n, m)


@kernel
def _index_by_steps(ordered: np.ndarray) -> tuple[np.ndarray, float]:
    """How many scores lie before each of many equal steps over their range; and steps a unit."""
    n, least, most = len(ordered), ordered[0], ordered[-1]
    n_steps = n + min(3 * n, 2**16)
    scale = (n_steps - 1) / (most - least) if most > least else 0.0
    before = np.zeros(n_steps + 1, np.uint32)
    for score in ordered:
        before[int((score - least) * scale) + 1] += 1
    for k in range(n_steps):
        before[k + 1] += before[k]
    return before, scale


@kernel
def _wins_less_losses(
    ordered: np.ndarray, before: np.ndarray, scale: float, permuted: np.ndarray
) -> tuple[int, int]:
    """The sum of Q, and the permuted scores in it."""
    n = np.int64(before[-1])
    least, most = ordered[0], ordered[n - 1]
    balance, m = 0, 0
    for score in permuted:
        if score == score:
            k = np.uint64((min(max(score, least), most) - least) * scale)
            start, stop = before[k], before[k + np.uint64(1)]
            below = not_above = np.int64(start)
            if stop - start <= _WINDOW:
                for offset in range(_WINDOW):
                    below += ordered[np.uint64(start + offset)] < score
                    not_above += ordered[np.uint64(start + offset)] <= score
            else:
                below += np.searchsorted(ordered[start:stop], score, "left")
                not_above += np.searchsorted(ordered[start:stop], score, "right")
            balance, m = balance + int(n - not_above - below), m + 1
    return balance, m
