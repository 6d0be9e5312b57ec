"""The coefficient of a ranked sample (Algorithm 2, eq. 2)."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ucorr._compiled.jit import brief_kernel, kernel, step
from ucorr._compiled.lanes.across import sum_of_lanes
from ucorr._compiled.lanes.kinds import FLOAT_LANES, floats
from ucorr._compiled.lanes.lanewise import compare
from ucorr._compiled.lanes.memory import load_floats, prefetch
from ucorr._compiled.random import draw_key
from ucorr._compiled.threads import map_in_threads
from ucorr._data.sample import Sample
from ucorr._data.sorting import sort_floats
from ucorr._forest.options import Options
from ucorr._forest.points import Points, draw_points
from ucorr._forest.scoring import score_points
from ucorr._forest.training import Trees, plan_forest

_WINDOW = 2 * FLOAT_LANES  # observed scores that are compared with a permuted one without a branch
_BATCH = 128
_ROWS_IN_CACHE = 10_000


class Coefficient(NamedTuple):
    value: float
    n: int  # the observed rows that some tree scored
    m: int  # and the permuted pairs


def coefficient(
    sample: Sample, options: Options, generator: np.random.Generator, workers: int = 1
) -> Coefficient:
    trees, growing = plan_forest(sample, options, draw_key(generator), workers)
    drawing = partial(draw_points, sample, options.pair_count(sample.n), draw_key(generator))
    # The first worker to finish its trees draws the pairs, rather than wait for the others.
    jobs: list[Callable[[], Any]] = [*growing, drawing]
    points = map_in_threads(operator.call, jobs, workers)[-1]
    return _coefficient_of_points(sample, trees, points, options, workers)


def coefficient_of_trees(
    sample: Sample, trees: Trees, options: Options, key: np.uint64
) -> Coefficient:
    points = draw_points(sample, options.pair_count(sample.n), key)
    return _coefficient_of_points(sample, trees, points, options, 1)


def _coefficient_of_points(
    sample: Sample, trees: Trees, points: Points, options: Options, workers: int
) -> Coefficient:
    scores = score_points(sample, trees, points, options.leave_out, workers)
    return mann_whitney(_take_observed(scores, points.first), scores, workers)


@brief_kernel
def _take_observed(scores: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The observed rows' scores, which leave NaN behind."""
    observed = np.empty(len(first) - 1)
    for row in range(len(observed)):
        observed[row], scores[first[row]] = scores[first[row]], np.nan
    return observed


def mann_whitney(observed: np.ndarray, permuted: np.ndarray, workers: int = 1) -> Coefficient:
    """Eq. 2 over the scores that are not NaN, with no sort of the permuted ones."""
    size = len(observed)
    ordered = np.empty(size + _WINDOW)
    before = np.zeros(3 * size + min(13 * size, 2**16) + 2, np.uint32)
    n, scale = _index_by_steps(observed, ordered, before)
    if n == 0:
        return Coefficient(math.nan, 0, 0)
    parts = map_in_threads(
        lambda part: _wins_less_losses(ordered, before, scale, part),
        [permuted] if workers == 1 else np.array_split(permuted, workers),
        workers,
    )
    balance, m = map(sum, zip(*parts, strict=True))
    return Coefficient(balance / (n * m) if m else math.nan, n, m)


@kernel
def _index_by_steps(
    observed: np.ndarray, ordered: np.ndarray, before: np.ndarray
) -> tuple[int, float]:
    """Sort the scores, pad them, and count those before each of many equal steps over their range.

    Return the number of scores, and the steps a unit.
    """
    n = 0
    for score in observed:
        ordered[n] = score
        n += score == score
    for at in range(n, len(ordered)):
        ordered[at] = np.inf
    sort_floats(ordered[:n])
    n_steps, least, most = len(before) - 1, ordered[0], ordered[n - 1]
    scale = (n_steps - 1) / (most - least) if most > least else 0.0
    for score in ordered[:n]:
        before[int((score - least) * scale) + 1] += 1
    total = 0
    for k in range(len(before)):
        total += before[k]
        before[k] = total
    return n, scale


@kernel
def _wins_less_losses(
    ordered: np.ndarray, before: np.ndarray, scale: float, permuted: np.ndarray
) -> tuple[int, int]:
    """The sum of Q, and the permuted scores in it."""
    n = np.int64(before[-1])
    least, most = ordered[0], ordered[n - 1]
    steps, starts = np.empty(_BATCH, np.uint32), np.empty(_BATCH, np.uint32)
    in_windows, balance, m = floats(0), 0, 0
    for first in range(0, len(permuted), _BATCH):
        batch = permuted[first : first + _BATCH]
        # Loops of their own, so that the first vectorises and the second's cache misses overlap.
        for index in range(len(batch)):
            score = batch[index]
            steps[index] = np.int32((min(score, most) - least) * scale if score > least else 0.0)
        for index in range(len(batch)):
            starts[index] = before[steps[index]]
        for index in range(len(batch) if n > _ROWS_IN_CACHE else 0):
            prefetch(ordered, starts[index])
            prefetch(ordered, starts[index] + _WINDOW - 1)
        for index in range(len(batch)):
            score, start = batch[index], starts[index]
            if score != score:
                continue
            m += 1
            if ordered[start + np.uint32(_WINDOW - 1)] <= score:  # the window is too short
                stop = before[steps[index] + 1]
                balance += n - _below_and_not_above(ordered[start:stop], score) - 2 * start
                continue
            # All before the window lose, and all after it win.
            balance += n - 2 * start - _WINDOW
            in_windows = in_windows + (
                compare(load_floats(ordered, start), score)
                + compare(load_floats(ordered, start + FLOAT_LANES), score)
            )
    return int(balance) + int(sum_of_lanes(in_windows)), m


@step
def _below_and_not_above(run: np.ndarray, score: float) -> int:
    return int(np.searchsorted(run, score) + np.searchsorted(run, score, "right"))
