"""Eq. 2: how much more often an observed row scores above a permuted pair than below it.

    coefficient = 1 / (n m) * the sum of Q(observed score, permuted score) over all n m couples
    Q(a, b) = 1 if a > b, 0 if a = b, and -1 if a < b

Only the n observed scores are sorted. Their range is cut into many equal steps, so that one look-up
places a permuted score among them, to within a short window that lanes compare at once:

    ordered:  | all lose: Q = -1 |  window: compared  |  all win: Q = +1  | padding: infinity |
              0                  start                start + _WINDOW     n
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes.across import sum_of_lanes
from ucorr._compiled.lanes.kinds import FLOAT_LANES, floats
from ucorr._compiled.lanes.lanewise import compare
from ucorr._compiled.lanes.memory import load_floats, prefetch
from ucorr._compiled.threads import map_in_threads
from ucorr._data.sorting import sort_floats

_WINDOW = 2 * FLOAT_LANES
# Many steps keep the scores of one within a window; few keep their table in the cache.
_MOST_STEPS_A_SCORE, _FEWEST_STEPS_A_SCORE, _STEPS_IN_CACHE = 16, 3, 2**16
_SCORES_IN_CACHE = 10_000
_BATCH = 128


class Coefficient(NamedTuple):
    value: float
    n: int  # the observed rows that some tree scored
    m: int  # and the permuted pairs


class ScoreIndex(NamedTuple):
    """The observed scores, ready to be searched."""

    n: int
    ordered: np.ndarray  # [n + _WINDOW or more]: ascending, and then infinity
    before: np.ndarray  # [step]: the number of scores in earlier steps
    steps_a_unit: float  # a score's step is int((score - ordered[0]) * steps_a_unit)


def eq_2(sum_of_q: int, n: int, m: int) -> Coefficient:
    return Coefficient(sum_of_q / (n * m) if n and m else math.nan, n, m)


def mann_whitney(observed: np.ndarray, permuted: np.ndarray, workers: int = 1) -> Coefficient:
    """Eq. 2 over the scores that are not NaN."""
    index = index_scores(observed)
    shares = [permuted] if workers == 1 else np.array_split(permuted, workers)
    sums, counts = zip(*map_in_threads(partial(sum_q, index), shares, workers), strict=True)
    return eq_2(sum(sums), index.n, sum(counts))


@register_jitable
def index_scores(observed: np.ndarray) -> ScoreIndex:
    size = len(observed)
    n_steps = min(_MOST_STEPS_A_SCORE * size, _FEWEST_STEPS_A_SCORE * size + _STEPS_IN_CACHE) + 1
    ordered, before = np.empty(size + _WINDOW), np.zeros(n_steps + 1, np.uint32)
    n, steps_a_unit = _fill_index(observed, ordered, before)
    return ScoreIndex(n, ordered, before, steps_a_unit)


@kernel
def _fill_index(observed: np.ndarray, ordered: np.ndarray, before: np.ndarray) -> tuple[int, float]:
    n = 0
    for score in observed:
        ordered[n] = score
        n += not math.isnan(score)
    for at in range(n, len(ordered)):
        ordered[at] = np.inf
    sort_floats(ordered[:n])
    last_step, least, most = len(before) - 2, ordered[0], ordered[max(n - 1, 0)]
    steps_a_unit = last_step / (most - least) if most > least else 0.0
    for score in ordered[:n]:
        before[_step_of(score, least, most, steps_a_unit) + 1] += 1
    total = 0
    for at in range(len(before)):
        total += before[at]
        before[at] = total
    return n, steps_a_unit


@step
def _step_of(score: float, least: float, most: float, steps_a_unit: float) -> np.int32:
    """A score outside the observed range joins the nearest step, and NaN the first."""
    return np.int32((min(score, most) - least) * steps_a_unit if score > least else 0.0)


@kernel
def sum_q(index: ScoreIndex, permuted: np.ndarray) -> tuple[int, int]:
    """Eq. 2's double sum, and the number of permuted scores in it."""
    n, ordered, before, steps_a_unit = index
    if n == 0:
        return 0, 0
    least, most = ordered[0], ordered[n - 1]
    steps, starts = np.empty(_BATCH, np.uint32), np.empty(_BATCH, np.uint32)
    in_windows, elsewhere, m = floats(0), 0, 0
    for first in range(0, len(permuted), _BATCH):
        batch = permuted[first : first + _BATCH]
        # Loops of their own, so that the first vectorises and the others' cache misses overlap.
        for at in range(len(batch)):
            steps[at] = _step_of(batch[at], least, most, steps_a_unit)
        for at in range(len(batch)):
            starts[at] = before[steps[at]]
        if n > _SCORES_IN_CACHE:
            for at in range(len(batch)):
                prefetch(ordered, starts[at])
                prefetch(ordered, starts[at] + _WINDOW - 1)
        for at in range(len(batch)):
            score, start = batch[at], starts[at]
            if math.isnan(score):
                continue
            m += 1
            if ordered[start + np.uint32(_WINDOW - 1)] > score:
                in_windows = in_windows + _q_in_window(ordered, start, score)
                elsewhere += _q_outside(n, start, start + _WINDOW)
            else:  # the step holds more scores than a window, as with ties
                stop = before[steps[at] + 1]
                elsewhere += _q_by_search(ordered[start:stop], score) + _q_outside(n, start, stop)
    return int(elsewhere) + int(sum_of_lanes(in_windows)), m


@step
def _q_in_window(ordered: np.ndarray, start: int, score: float) -> Any:
    """Lanes that add up to the sum of Q over the window."""
    first_half, second_half = load_floats(ordered, start), load_floats(ordered, start + FLOAT_LANES)
    return compare(first_half, score) + compare(second_half, score)


@step
def _q_outside(n: int, start: int, stop: int) -> int:
    """The sum of Q where the scores before `start` lose, and those from `stop` on win.

    If a window reaches into the padding, n - stop is negative and takes back the padding's wins.
    """
    return int((n - np.int64(stop)) - np.int64(start))


@step
def _q_by_search(ordered: np.ndarray, score: float) -> int:
    losses = np.searchsorted(ordered, score)
    wins = len(ordered) - np.searchsorted(ordered, score, "right")
    return int(wins - losses)
