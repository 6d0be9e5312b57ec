"""Independent x and y, with the kinds of margins that strain a p-value."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

Draw = Callable[[Generator, int], np.ndarray]


def _continuous(rng: Generator, n: int) -> np.ndarray:
    return rng.random(n)


def _levels(count: int) -> Draw:
    return lambda rng, n: rng.integers(count, size=n).astype(float)


def _counts(rng: Generator, n: int) -> np.ndarray:
    return rng.poisson(1, n).astype(float)


def _mostly_zero(rng: Generator, n: int) -> np.ndarray:
    return np.maximum(rng.random(n) - 0.9, 0)


def _skewed_scale(rng: Generator, n: int) -> np.ndarray:
    return rng.choice(5, n, p=[0.03, 0.07, 0.2, 0.4, 0.3]).astype(float)


def _rounded(rng: Generator, n: int) -> np.ndarray:
    return np.round(rng.normal(0, 0.3, n), 2)


def _rare_event(rng: Generator, n: int) -> np.ndarray:
    return (rng.random(n) < 0.03).astype(float)


def _categories(count: int, skew: float = 0) -> Draw:
    """With a skew of 1, the k-th category is k times rarer than the first."""
    shares = np.arange(1.0, count + 1) ** -skew
    names = np.array([f"c{k}" for k in range(count)])
    return lambda rng, n: rng.choice(names, n, p=shares / shares.sum())


def _categories_for_rows(rows_each: int) -> Draw:
    return lambda rng, n: _categories(n // rows_each)(rng, n)


def _pair(x: Draw, y: Draw) -> Callable[[Generator, int], tuple[np.ndarray, np.ndarray]]:
    def varying(draw: Draw, rng: Generator, n: int) -> np.ndarray:
        values = draw(rng, n)
        return values if (values != values[0]).any() else varying(draw, rng, n)

    return lambda rng, n: (varying(x, rng, n), varying(y, rng, n))


MARGINS = {
    "continuous": _pair(_continuous, _continuous),
    "ten levels": _pair(_levels(10), _levels(10)),
    "binary and continuous": _pair(_levels(2), _continuous),
    "binary": _pair(_levels(2), _levels(2)),
    "counts": _pair(_counts, _counts),
    "90% zeros": _pair(_mostly_zero, _mostly_zero),
}
# Unordered categories, which of our tests only multiscale takes.
CATEGORIES = {
    "4 by 3 categories": _pair(_categories(4), _categories(3)),
    "rare categories": _pair(_categories(40, skew=1), _categories(40, skew=1)),
    "sparse categories": _pair(_categories_for_rows(3), _categories_for_rows(3)),
    "categories and continuous": _pair(_categories(12, skew=1), _continuous),
    "categories and a rare event": _pair(_categories_for_rows(4), _rare_event),
}
# With thousands of rows: a table that is rough, but large enough to go without random draws.
LARGE = {"many rare categories": _pair(_categories(100, skew=1.5), _categories(60, skew=1.5))}
# Further kinds that strain multiscale's p-value.
FURTHER = {
    "five-point scales": _pair(_skewed_scale, _skewed_scale),
    "rounded": _pair(_rounded, _rounded),
    "rare event and counts": _pair(_rare_event, _counts),
}
