"""An axis is an ordering of the rows. Every function that we fit is built from those of axes."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ucorr._compiled.jit import kernel
from ucorr._conditional.algebra import orthonormal

BINS = 12  # of equal counts, for finding interactions: it divides into 2, 3, 4 and 6


class Axis(NamedTuple):
    order: np.ndarray  # the rows, from the lowest value up
    uniform: np.ndarray  # midranks, in (0, 1)
    score: np.ndarray  # their normal quantiles
    # From 0 to 1, halfway between the two above. Ranks alone would squeeze a wave in the tails of
    # a bell-shaped column, and scores alone one in the middle of a flat column.
    place: np.ndarray
    bins: np.ndarray
    distinct: int


def axis_of(values: np.ndarray) -> Axis:
    order, halves, distinct = _midranks(values, values.argsort())
    uniform, score, place, bins = _by_midrank(len(values))
    return Axis(order, uniform[halves], score[halves], place[halves], bins[halves], distinct)


@lru_cache(maxsize=4)
def _by_midrank(n: int) -> tuple[np.ndarray, ...]:
    uniform = np.arange(1, 2 * n) / (2 * n)
    score = ndtri(uniform)
    place = (uniform + (1 + score / score[-1]) / 2) / 2
    return uniform, score, place, (uniform * BINS).astype(np.uint8)


@kernel
def _midranks(values: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """A stable order; twice each row's midrank, counted from 0; and the number of values.

    `order` may be any that sorts the values. Values that differ only by rounding are tied.
    """
    n = len(values)
    halves, start, distinct = np.empty(n, np.int64), 0, 0
    next_place = np.empty(2 * n, np.int64)  # of each tie group, by its halves
    for stop in range(1, n + 1):
        if stop == n or values[order[stop]] - values[order[stop - 1]] > 1e-10:
            for position in range(start, stop):
                halves[order[position]] = start + stop - 1
            next_place[start + stop - 1] = start
            start, distinct = stop, distinct + 1
    for row in range(n if distinct < n else 0):
        order[next_place[halves[row]]] = row
        next_place[halves[row]] += 1
    return order, halves, distinct


def ladder(axis: Axis, start: int, stop: int) -> np.ndarray:
    """Rungs start..stop-1 of: score, rank, score^2, cos(2 pi place), cos(3 pi place), ..."""
    return _ladder(axis.score, axis.uniform, axis.place, start, max(start, stop))


@kernel
def _ladder(
    score: np.ndarray, uniform: np.ndarray, place: np.ndarray, start: int, stop: int
) -> np.ndarray:
    n = len(score)
    out, waves = np.empty((stop - start, n)), np.empty((3, n))
    first, before, wave = waves[0], waves[1], waves[2]
    for row in range(n if stop > 3 else 0):
        first[row] = wave[row] = math.cos(math.pi * place[row])
        before[row] = 1.0
    for rung in range(stop):
        for row in range(n if rung >= 3 else 0):
            before[row], wave[row] = wave[row], 2 * first[row] * wave[row] - before[row]
        if rung < start:
            continue
        target = out[rung - start]
        for row in range(n):
            if rung >= 3:
                target[row] = wave[row]
            elif rung == 2:
                target[row] = score[row] * score[row] - 1
            else:
                target[row] = 2 * uniform[row] - 1 if rung else score[row]
    return out


def waves(axis: Axis, count: int) -> np.ndarray:
    """The clipped score, its square, then cosines of the ranks: orthogonal, of mean square 1.

    They are bounded, so that a few rows that both regressions miss cannot make a link.
    """
    count, line = min(count, axis.distinct - 1), 2 * axis.uniform - 1
    if count >= axis.distinct - 1:  # cosines could miss a rare value
        return orthonormal(line ** np.arange(1, count + 1)[:, None]) * math.sqrt(len(line))
    rungs = _ladder(np.clip(axis.score, -2, 2), axis.uniform, axis.uniform, 0, count + 2)
    raw = rungs[[0, 2, *range(4, count + 2)][:count]]  # cos(2 pi rank) is close to the square
    return orthonormal(raw) * math.sqrt(len(line))


def indicators(codes: np.ndarray) -> np.ndarray:
    return (codes == np.arange(codes.max() + 1)[:, None]).astype(np.float64)
