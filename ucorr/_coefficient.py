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
from ucorr._training import Trees, grow_forest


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
    return mann_whitney(observed, scores)


def mann_whitney(observed: np.ndarray, permuted: np.ndarray) -> Coefficient:
    """Eq. 2 over the scores that are not NaN."""
    observed = np.sort(observed)
    n = int(observed.searchsorted(np.nan))
    balance, m = _wins_less_losses(observed[:n], permuted) if n else (0, 0)
    return Coefficient(balance / (n * m) if m else math.nan, n, m)


@kernel
def _wins_less_losses(ordered: np.ndarray, permuted: np.ndarray) -> tuple[int, int]:
    """The sum of Q, and the permuted scores in it, with no sort of those.

    A table of equal steps over the observed scores' range says roughly where a score belongs.
    """
    n, least, most = len(ordered), ordered[0], ordered[-1]
    n_steps = n + min(15 * n, 2**16)
    scale = (n_steps - 1) / (most - least) if most > least else 0.0
    before = np.zeros(n_steps + 1, np.uint32)
    for score in ordered:
        before[int((score - least) * scale) + 1] += 1
    for k in range(n_steps):
        before[k + 1] += before[k]

    balance, m = 0, 0
    for score in permuted:
        if score == score:
            k = np.uint64((min(max(score, least), most) - least) * scale)
            start, stop = np.int64(before[k]), np.int64(before[k + np.uint64(1)])
            if stop - start <= 8:
                below = not_above = start
                for index in range(start, stop):
                    below += ordered[index] < score
                    not_above += ordered[index] <= score
            else:
                below = start + np.searchsorted(ordered[start:stop], score, "left")
                not_above = start + np.searchsorted(ordered[start:stop], score, "right")
            balance, m = balance + (n - not_above) - below, m + 1
    return balance, m
