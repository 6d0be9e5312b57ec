"""Least squares on a set of functions of z that can grow."""

import numpy as np

from ucorr._conditional.algebra import centre, combine, cross, extend, project_out, sums_of_squares
from ucorr._conditional.design import Design

MOST_FUNCTIONS = 480  # beside the design's own, so that time and memory stay linear in n
MOST_SHARE = 0.7  # of the degrees of freedom that the design leaves
EXACT = 1e-12  # a mean square below this is rounding
_CLEAR = 6  # a squared t value


class Basis:
    """Orthonormal functions of z, beside a mean for each stratum. Rows are in the design's order."""

    def __init__(self, design: Design) -> None:
        self.design, self.size = design, len(design.basis)
        self.room = int(min(MOST_FUNCTIONS, MOST_SHARE * max(self.df, 0)))
        self._store = np.empty((self.size + self.room, design.n))
        self._store[: self.size] = design.basis

    @property
    def vectors(self) -> np.ndarray:
        return self._store[: self.size]

    @property
    def df(self) -> int:
        """The residuals' degrees of freedom."""
        return self.design.n - len(self.design.sizes) - self.size

    def add(self, vectors: np.ndarray, limit: int) -> np.ndarray:
        """Take in what is new in `vectors`, up to a size of `limit`, and return it."""
        norms, old = sums_of_squares(vectors), self.size
        centre(self.design.strata, self.design.sizes, vectors)
        self.size = extend(self._store[: max(limit, old)], old, vectors, norms)
        return self._store[old : self.size]

    def residuals_of(self, responses: np.ndarray) -> np.ndarray:
        residuals = responses.copy()
        centre(self.design.strata, self.design.sizes, residuals)
        project_out(self.vectors, residuals)
        return residuals

    def clear_fit(self, response: np.ndarray, residuals: np.ndarray) -> np.ndarray:
        """One response's fit without its faint terms, through which its own noise would leak."""
        amounts = cross(self.vectors, response[None])
        amounts[amounts**2 * self.df > _CLEAR * np.square(residuals).sum()] = 0
        return response - residuals - combine(self.vectors, amounts)[0]

    def leverage(self) -> np.ndarray:
        of_strata = 1 / self.design.sizes[self.design.strata]
        return np.minimum(np.einsum("jr,jr->r", self.vectors, self.vectors) + of_strata, 1)
