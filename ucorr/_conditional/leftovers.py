"""z's effect that is spread over more interactions than a regression has room for."""

from itertools import combinations, permutations

import numpy as np

from ucorr._conditional.algebra import cross, sums_of_squares
from ucorr._conditional.axes import Axis, waves
from ucorr._conditional.basis import EXACT, Basis

_MOST_AXES = 10
_BEYOND = 3  # such an effect has parts of higher degree too, taken to be twice what is seen


def diffuse_effect(basis: Basis, axes: list[Axis], residuals: np.ndarray) -> np.ndarray:
    """For each response, in noise variances: from all products of degree 2 and 3, pooled."""
    shapes = [waves(axis, 2) for axis in axes[:_MOST_AXES]]
    products = [a[0] * b[0] for a, b in combinations(shapes, 2)]
    products += [a[0] * b[1] for a, b in permutations(shapes, 2) if len(b) > 1]
    products += [a[0] * b[0] * c[0] for a, b, c in combinations(shapes, 3)]
    unfitted = basis.residuals_of(np.array(products))
    norms = sums_of_squares(unfitted)
    new = norms > 1e-3 * basis.design.n
    noise = np.maximum(sums_of_squares(residuals), EXACT) / basis.df
    t_squares = cross(unfitted, residuals)[new] ** 2 / norms[new, None] / noise
    chance = len(t_squares) + (2 * len(t_squares)) ** 0.5
    return _BEYOND * np.maximum(t_squares.sum(axis=0) - chance, 0)
