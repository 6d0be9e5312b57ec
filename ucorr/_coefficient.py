"""The coefficient of a ranked sample (Algorithm 2, eq. 2)."""

import math
from typing import NamedTuple

import numpy as np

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
    """Eq. 2 over the scores that are not NaN. Sorts both arrays in place."""
    observed.sort()
    permuted.sort()
    n, m = int(observed.searchsorted(np.nan)), int(permuted.searchsorted(np.nan))
    wins = int(permuted.searchsorted(observed[:n], "left").sum())
    losses = n * m - int(permuted.searchsorted(observed[:n], "right").sum())
    return Coefficient((wins - losses) / (n * m) if n * m else math.nan, n, m)
