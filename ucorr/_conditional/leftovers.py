"""Estimates of z's effect that a regression has had too little room, or too few rows, to fit."""

from itertools import combinations, permutations

import numpy as np

from ucorr._conditional.algebra import cross, sums_of_squares
from ucorr._conditional.axes import Axis, waves
from ucorr._conditional.basis import EXACT, Basis

_MOST_AXES = 10
_ENOUGH_ROWS = 2_000  # to estimate correlations
_BEYOND = 3  # such an effect has parts of higher degree too, taken to be twice what is seen


def diffuse_effect(basis: Basis, axes: list[Axis], residuals: np.ndarray) -> np.ndarray:
    """For each response, in noise variances: from all products of degree 2 and 3, pooled."""
    shapes = [waves(axis, 2) for axis in axes[:_MOST_AXES]]
    products = [a[0] * b[0] for a, b in combinations(shapes, 2)]
    products += [a[0] * b[1] for a, b in permutations(shapes, 2) if len(b) > 1]
    products += [a[0] * b[0] * c[0] for a, b, c in combinations(shapes, 3)]
    unfitted = basis.residuals_of(np.array(products))
    unfitted = unfitted[sums_of_squares(unfitted) > 1e-3 * basis.design.n]
    if not len(unfitted):
        return np.zeros(len(residuals))
    noise = np.maximum(sums_of_squares(residuals), EXACT) / basis.df
    t_squares = cross(unfitted, residuals) ** 2 / sums_of_squares(unfitted)[:, None] / noise
    count, overlap = len(unfitted), _overlap(unfitted, basis.df)
    # Among few columns such an effect is rare, so it must also exceed chance by a standard error.
    chance = count + ((2 * count * overlap) ** 0.5 if len(axes) <= 4 else 0)
    return _BEYOND * np.maximum(t_squares.sum(axis=0) - chance, 0) / overlap


def _overlap(vectors: np.ndarray, df: int) -> float:
    """How many times a sum of their squared t values counts one effect: 1 if they are unrelated.

    Real columns are correlated, and so are their products.
    """
    some = np.ascontiguousarray(vectors[:, :_ENOUGH_ROWS])
    gram = cross(some, some)
    norms = np.maximum(gram.diagonal(), EXACT)
    squared_correlations = (gram**2 / np.outer(norms, norms)).sum() / len(gram)
    return max(float(squared_correlations) - len(gram) / min(df, _ENOUGH_ROWS), 1.0)


def effect_in_few_rows(basis: Basis, responses: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """For each response, in noise variances: the likely error of a strong fit on many columns.

    Few rows cannot show how the columns interact, nor how unevenly their values are spaced. That
    error grows with the effect's size. Where close columns pull in opposite ways, as in a ratio,
    it grows with each one's own slope, which may far exceed the size of their joint effect.
    """
    n = basis.design.n
    scores = np.array([(a.score - a.score.mean()) / a.score.std() for a in basis.design.axes])
    inverse = np.linalg.inv(cross(scores, scores) + 1e-3 * n * np.eye(len(scores)))
    noise = np.maximum(sums_of_squares(residuals), EXACT) / basis.df
    slopes = np.einsum("jk,kr->jr", inverse, cross(scores, responses))
    # Chance alone gives the trace. Twice that is taken off, since it varies much.
    squared_slopes = np.square(slopes).sum(axis=0) / noise - 2 * np.trace(inverse)
    signal_to_noise = np.maximum(squared_slopes, responses.var(axis=1) / noise - 1)
    # These constants were chosen by judgement, on simulations of 20 to 150 rows.
    harmless = 2 + 40 / basis.df
    return np.maximum(signal_to_noise - harmless, 0) * 3 * min(50 / n, 1) ** 1.5
