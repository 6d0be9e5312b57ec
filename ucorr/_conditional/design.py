"""All that is worked out from z alone, once for every column that is tested given it."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ucorr._conditional.algebra import extend, orthonormal
from ucorr._conditional.axes import Axis, axis_of, indicators, ladder, waves
from ucorr._conditional.canonical import Canonical, Variable, canonical, mix

FEW_VALUES = 12  # an ordered column with no more than this can also serve as groups
ROWS_A_STRATUM = 8  # on average, for the discrete columns to be crossed with each other
MOST_FLIPPING_GROUPS = 24


class Modifier(NamedTuple):
    """Functions of z that a link may change with. Each has a mean square of 1."""

    vectors: np.ndarray
    ordered: bool  # if so, the first is a trend


class Design:
    """z in a canonical order, and the functions of it that every regression includes."""

    def __init__(self, found: Canonical) -> None:
        variables = [found.variables[k] for k in np.argsort(found.column_keys, kind="stable")]
        self._cells = crossed([variable.codes for variable in variables])
        self.n = len(self._cells)
        self._shuffle = mix(np.arange(self.n)).argsort()
        self.rows = self.order_with(np.zeros(self.n))
        variables = [Variable(v.codes[self.rows], v.ordered) for v in variables]

        self.axes = [axis_of(v.codes.astype(float)) for v in variables if _has_order(v)]
        factors = [v.codes for v in variables if not _has_order(v)]
        self.strata, others = _strata(variables, factors, self.n)
        self.sizes = np.bincount(self.strata).astype(float)
        # With a mean for each distinct row of z, no function of z is left to look for.
        self.saturated = len(self.sizes) > self._cells.max()
        # Where these are too many to be strata from the start, a regression may still take them.
        self.discrete_cells: np.ndarray | None = None
        if len(discrete := _discrete(variables)) > 1:
            cells = crossed([v.codes for v in discrete])
            self.discrete_cells = cells if cells.max() >= len(self.sizes) else None
        self.groups = list(factors)  # each may have curves of its own
        if len(self.sizes) > max((codes.max() + 1 for codes in factors), default=2):
            self.groups.append(self.strata)

        # Generous, since a function too many costs one row's worth of power, and one too few
        # can cost the level.
        free, d = self.n - len(self.sizes), len(self.axes)
        budget = min(2 * math.sqrt(free), free / 10, 96)
        least = min(6, free // (6 * max(d, 1)), 2 + free // 60)  # enough for a wave or two
        self.rungs = max(1, least, min(int(budget / max(d, 1)), 40))
        self.has_products = math.comb(d, 2) <= budget / 2
        blocks = [ladder(axis, 0, min(self.rungs, axis.distinct)) for axis in self.axes]
        if self.has_products:
            blocks += [(a.score * b.score)[None] for a, b in combinations(self.axes, 2)]
        blocks += map(indicators, others)
        self.basis, stops = self._orthonormal(blocks)
        self.spans = list(zip([0, *stops], stops[:d], strict=False))  # each axis's, in the basis

    def order_with(self, column: np.ndarray) -> np.ndarray:
        """The design's order of the rows, with those that are equal in z placed by `column`.

        Sorting makes the order canonical. The fixed shuffle then keeps tied rows from forming a
        trend, which a scan of neighbouring rows would take for an effect of z.
        """
        return np.lexsort((column, self._cells))[self._shuffle]

    def _orthonormal(self, blocks: list[np.ndarray]) -> tuple[np.ndarray, list[int]]:
        basis, size, stops = np.empty((sum(map(len, blocks)), self.n)), 0, []
        for block in blocks:
            size = extend(basis, size, block, self.strata, self.sizes)
            stops.append(size)
        return basis[:size], stops

    @cached_property
    def plain(self) -> np.ndarray:
        """An orthonormal basis of the axes' scores and, given rows enough, ranks and squares."""
        count = 3 if self.n >= 20 * len(self.axes) else 1
        rungs = np.array([ladder(axis, 0, count) for axis in self.axes])
        return orthonormal(rungs.transpose(1, 0, 2).reshape(-1, self.n))


class Given:
    """The columns of z: at least one, none constant and none with gaps."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = _without_copies(variables)
        self.found = canonical(self.variables)
        self.design = Design(self.found)
        restore = self.design.rows.argsort()
        self.modifiers = [
            Modifier(vectors[:, restore], ordered)
            for vectors, ordered in _modifiers(self.design.axes, self.design.groups)
        ]

    def design_for(self, row_keys: np.ndarray) -> Design:
        """In a balanced experiment z cannot tell its own groups apart, so the column helps."""
        return self.design if self.found.decisive else Design(canonical(self.variables, row_keys))


def crossed(groupings: list[np.ndarray]) -> np.ndarray:
    """Codes 0, 1, ... for the combinations that occur."""
    cells = np.zeros(len(groupings[0]), np.int64)
    for codes in groupings:
        cells = np.unique(cells * (codes.max() + 1) + codes, return_inverse=True)[1]
    return cells


def _discrete(variables: list[Variable]) -> list[Variable]:
    return [v for v in variables if not v.ordered or v.levels <= FEW_VALUES]


def _has_order(variable: Variable) -> bool:
    return variable.ordered or variable.levels == 2


def _without_copies(variables: Sequence[Variable]) -> list[Variable]:
    return list({(v.ordered, v.codes.tobytes()): v for v in variables}.values())


def _strata(
    variables: list[Variable], factors: list[np.ndarray], n: int
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Groups whose means are removed by subtraction, at any number, and the factors left over."""
    for chosen in (variables, _discrete(variables)):
        if chosen and all(v.levels * ROWS_A_STRATUM <= n for v in chosen):
            cells = crossed([v.codes for v in chosen])
            if (cells.max() + 1) * ROWS_A_STRATUM <= n:
                return cells, []
    factors = sorted(factors, key=lambda codes: -codes.max())
    return (factors[0] if factors else np.zeros(n, np.int64)), factors[1:]


def _modifiers(axes: list[Axis], groups: list[np.ndarray]) -> list[tuple[np.ndarray, bool]]:
    found = [(waves(axis, 4), True) for axis in axes]
    for codes in groups:
        if 2 < codes.max() + 1 <= MOST_FLIPPING_GROUPS:
            each = indicators(codes)
            found.append((each / np.sqrt(each.mean(axis=1, keepdims=True)), False))
    return found
