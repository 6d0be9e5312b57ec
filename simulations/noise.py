"""Noise families: each is ``function(rng, values, x, amount, **options) -> noisy values``.

``values`` is the axis to disturb and ``x`` the clean x. The axes get separate calls, so noise
on one is independent of noise on the other. Keyword defaults are the config's defaults.
"""

import inspect
from collections.abc import Callable

import numpy as np
from numpy import ndarray
from numpy.random import Generator

FAMILIES: dict[str, Callable[..., ndarray]] = {}


def _family(function: Callable[..., ndarray]) -> Callable[..., ndarray]:
    FAMILIES[function.__name__] = function
    return function


def default_options(family: str) -> dict[str, float]:
    parameters = inspect.signature(FAMILIES[family]).parameters.values()
    return {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}


@_family
def gaussian(rng: Generator, values: ndarray, x: ndarray, amount: float) -> ndarray:
    return values + rng.normal(0, amount, len(values))


@_family
def uniform(rng: Generator, values: ndarray, x: ndarray, amount: float) -> ndarray:
    return values + amount * np.sqrt(3) * rng.uniform(-1, 1, len(values))


@_family
def laplace(rng: Generator, values: ndarray, x: ndarray, amount: float) -> ndarray:
    return values + rng.laplace(0, amount / np.sqrt(2), len(values))


@_family
def student_t(
    rng: Generator, values: ndarray, x: ndarray, amount: float, *, df: float = 3
) -> ndarray:
    """``amount`` is the scale, not the sd, which does not exist up to df = 2."""
    return values + amount * rng.standard_t(df, len(values))


@_family
def cauchy(rng: Generator, values: ndarray, x: ndarray, amount: float) -> ndarray:
    return values + amount * rng.standard_cauchy(len(values))


@_family
def chi_square(
    rng: Generator, values: ndarray, x: ndarray, amount: float, *, df: float = 2
) -> ndarray:
    return values + amount * (rng.chisquare(df, len(values)) - df) / np.sqrt(2 * df)


@_family
def heteroscedastic(
    rng: Generator, values: ndarray, x: ndarray, amount: float, *, ratio: float = 4
) -> ndarray:
    """The sd runs linearly across x's range, ``ratio``-fold, and is ``amount`` in the middle."""
    position = (x - x.min()) / (np.ptp(x) or 1.0)
    sd = amount * 2 * (1 + (ratio - 1) * position) / (1 + ratio)
    return values + sd * rng.standard_normal(len(values))


@_family
def outliers(
    rng: Generator,
    values: ndarray,
    x: ndarray,
    amount: float,
    *,
    share: float = 0.05,
    distance: float = 20,
) -> ndarray:
    """Gaussian noise, then a gross error, ``distance`` times the axis's sd, in ``share`` rows."""
    noisy = gaussian(rng, values, x, amount)
    gross = rng.normal(0, distance * noisy.std(), len(values))
    return noisy + gross * (rng.random(len(values)) < share)


@_family
def shuffled(
    rng: Generator, values: ndarray, x: ndarray, amount: float, *, share: float = 1
) -> ndarray:
    """Shuffle a share ``amount`` of the rows; it reaches ``share`` at level 100."""
    rows = np.flatnonzero(rng.random(len(values)) < amount)
    mixed = values.copy()
    mixed[rows] = values[rng.permutation(rows)]
    return mixed


def round_to_levels(values: ndarray, levels: int) -> ndarray:
    """Round to ``levels`` evenly spaced values from the smallest value to the largest."""
    low, step = values.min(), np.ptp(values) / (levels - 1)
    return low + step * np.rint((values - low) / step) if step else values
