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


def _pair(x: Draw, y: Draw) -> Callable[[Generator, int], tuple[np.ndarray, np.ndarray]]:
    def varying(draw: Draw, rng: Generator, n: int) -> np.ndarray:
        values = draw(rng, n)
        return values if np.ptp(values) else varying(draw, rng, n)

    return lambda rng, n: (varying(x, rng, n), varying(y, rng, n))


MARGINS = {
    "continuous": _pair(_continuous, _continuous),
    "ten levels": _pair(_levels(10), _levels(10)),
    "binary and continuous": _pair(_levels(2), _continuous),
    "binary": _pair(_levels(2), _levels(2)),
    "counts": _pair(_counts, _counts),
    "90% zeros": _pair(_mostly_zero, _mostly_zero),
}
