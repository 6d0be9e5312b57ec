"""The links that the test looks for, and each one's share of the level.

The shares are a prior, chosen by judgement: at least half goes to a trend, and the rest to curves,
links in the spread and links that change with z. They bear on power, and hardly on the level.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

MOST_PRODUCTS = 150  # in one pattern
_ALWAYS = (0, 1)  # the first function of z is the constant

Span = tuple[int, int]  # start and stop
Family = list[tuple[tuple[Span, Span, Span], float]]  # patterns, with their weights within it


class Shape(NamedTuple):
    size: int  # features, or functions of z
    ordered: bool
    own: int = 0  # further features: waves 2, 3, ... of the column itself

    def wave(self, number: int) -> Span | None:
        """All of a column's indicators together count as its wave 1."""
        if not self.ordered:
            return (0, self.size) if number == 1 else None
        return (number - 1, number) if number <= self.size else None

    def up_to(self, number: int) -> Span:
        return 0, min(self.size, number) if self.ordered else self.size


class Patterns(NamedTuple):
    spans: np.ndarray  # [pattern, (x, y, function of z), (start, stop)]
    df: np.ndarray
    shares: np.ndarray  # of the level: they add up to 1
    pairs: np.ndarray  # the most uncorrelated pairs of features that the pattern can hold


def trend_share(n: int) -> float:
    """From 0.8 in small samples, which can show little but a trend, down to 0.5."""
    return round(0.5 + 0.3 * min(60 / n, 1), 2)


@lru_cache(maxsize=256)
def patterns_for(x: Shape, y: Shape, modifiers: tuple[Shape, ...], trend: float) -> Patterns:
    found: dict[tuple[Span, Span, Span], float] = {}
    for share, family in _families(x, y, modifiers, trend):
        members = [
            (key, weight)
            for key, weight in family
            if math.prod(stop - start for start, stop in key) <= MOST_PRODUCTS
        ]
        total = sum(weight for _, weight in members)
        for key, weight in members:
            found[key] = found.get(key, 0) + share * weight / total
    spans, shares = np.array(list(found)), np.array(list(found.values()))
    widths = spans[:, :, 1] - spans[:, :, 0]
    for side, shape in enumerate((x, y)):
        if not shape.ordered:  # all the indicators add up to a constant
            widths[:, side] = np.maximum(widths[:, side] - 1, 1)
    return Patterns(spans, widths.prod(axis=1), shares / shares.sum(), widths[:, :2].min(axis=1))


def _families(
    x: Shape, y: Shape, modifiers: tuple[Shape, ...], trend: float
) -> Iterator[tuple[float, Family]]:
    def single(j: int, k: int, z: Span = _ALWAYS) -> Family:
        a, b = x.wave(j), y.wave(k)
        return [((a, b, z), 1 / (j * k))] if a and b else []

    def up_to(j: int, k: int, z: Span = _ALWAYS) -> Family:
        return [((x.up_to(j), y.up_to(k), z), 1.0)]

    def own(count: int, z: Span = _ALWAYS) -> Family:
        """The first few of either column's own waves, with the other's wave 1."""
        a, b = ((c.size, c.size + min(count, c.own)) for c in (x, y))
        both: Family = [((a, y.up_to(1), z), 1.0), ((x.up_to(1), b, z), 1.0)]
        return [pattern for pattern, column in zip(both, (x, y), strict=True) if column.own]

    whole = list(pairwise(accumulate((m.size for m in modifiers), initial=1)))
    trends = [
        (start, start + 1 if m.ordered else stop)
        for (start, stop), m in zip(whole, modifiers, strict=True)
    ]
    yield 0.65 * trend / (1 - trend), single(1, 1)  # the next eight add up to 0.65
    yield 0.15, single(1, 2) + single(2, 1) + single(2, 2)
    yield 0.05, [p for k in range(3, 9) for p in single(1, k) + single(k, 1)]
    yield 0.12, up_to(2, 2) + up_to(4, 4) + up_to(8, 2) + up_to(2, 8)
    yield 0.08, own(1) + own(4) + own(7)
    yield 0.12, [p for z in trends for p in single(1, 1, z)]
    yield 0.04, [p for z in whole for p in single(1, 1, z)]
    yield 0.06, [p for z in trends for p in single(1, 2, z) + single(2, 1, z) + own(1, z)]
    yield 0.03, [p for z in trends for p in up_to(3, 3, z)]
    # One category alone may differ from the rest.
    if not x.ordered:
        yield 0.1, [(((j, j + 1), y.up_to(1), _ALWAYS), 1.0) for j in range(x.size)]
    if not y.ordered:
        yield 0.1, [((x.up_to(1), (k, k + 1), _ALWAYS), 1.0) for k in range(y.size)]
