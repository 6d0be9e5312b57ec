"""The eight relationships of Simon and Tibshirani's comment on MIC, with x ~ U(0, 1)."""

import numpy as np
from numpy.random import Generator

from simulations.relationships.shape import Points, random_sign


def st_linear(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, x.copy()


def st_quadratic(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, 4 * (x - 0.5) ** 2


def st_cubic(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, 80 * (x - 1 / 3) ** 3 - 12 * (x - 1 / 3)


def st_sine_4pi(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, np.sin(4 * np.pi * x)


def st_sine_16pi(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, np.sin(16 * np.pi * x)


def st_fourth_root(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, x**0.25


def st_circle(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, random_sign(rng, n) * np.sqrt(1 - (2 * x - 1) ** 2)


def st_step(rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return x, (x > 0.5).astype(float)
