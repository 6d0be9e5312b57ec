"""Indices: sums over z's columns, of which a response may be a curve (projection pursuit)."""

import numpy as np

from ucorr._conditional.algebra import combine, cross, project_out, solve
from ucorr._conditional.axes import Axis, axis_of, ladder
from ucorr._conditional.design import Design

_STEPS = 6
_RUNGS = 10


def first_guesses(design: Design, response: np.ndarray) -> list[np.ndarray]:
    """The additive fit, the direction in which the response bends most, and the plain total."""
    plain, left = design.plain, response[None] - response.mean()
    fit = combine(plain, cross(plain, left))
    scores = plain[: len(design.axes)]
    left -= combine(scores, cross(scores, left))
    bends, directions = np.linalg.eigh(cross(scores * left, scores))
    bent = combine(scores, directions[:, [np.abs(bends).argmax()]])
    total = np.sum([axis.score for axis in design.axes], axis=0)
    return [index / index.std() for index in (fit[0], bent[0], total) if index.std() > 1e-8]


def refine(design: Design, response: np.ndarray, index: np.ndarray) -> tuple[np.ndarray, ...]:
    """A better index by Gauss-Newton steps, and the slope of the response's curve along it."""
    plain, target = design.plain, response[None] - response.mean()
    project_out(plain, target)
    best, least = (index, np.zeros(len(index))), np.inf
    for _ in range(_STEPS):
        axis = axis_of(index)
        raw = ladder(axis, 1, 1 + _RUNGS)
        curves = _beside(plain, raw)
        amounts = _regress(curves, target)
        error = float(np.square(target - combine(curves, amounts)).sum())
        if error >= least:
            break
        along, curve = index[axis.order], combine(raw, amounts)[0, axis.order]
        slope = (np.interp(index + 0.1, along, curve) - np.interp(index - 0.1, along, curve)) / 0.2
        best, settled, least = (index, slope), error > least * (1 - 4 / len(index)), error
        if settled:
            break
        turns = _regress(np.vstack([curves, _beside(plain, plain * slope)]), target)[len(curves) :]
        index = index + combine(plain, turns)[0]
        index /= index.std()
    return best


def has_edge(index: Axis, slope: np.ndarray) -> bool:
    """Tails aside, is the curve far steeper in one place, by the kurtosis of its slope?"""
    inner = slope[np.abs(index.uniform - 0.5) < 0.4]
    squares = np.square(inner - np.median(inner)) if len(inner) else np.zeros(1)
    return bool(np.square(squares).mean() > 2.5 * squares.mean() ** 2)


def _beside(plain: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """What the vectors add to a constant and the plain additive functions."""
    vectors = vectors - vectors.mean(axis=1, keepdims=True)
    project_out(plain, vectors)
    return vectors


def _regress(vectors: np.ndarray, target: np.ndarray) -> np.ndarray:
    return solve(cross(vectors, vectors), cross(vectors, target)[:, 0], 1e-3)[:, None]
