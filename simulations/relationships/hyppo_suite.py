"""The 19 dependent simulations of the hyppo package, in its order, in one dimension.

Each is drawn as with ``noise=False``, since a study adds noise of its own.
"""

import numpy as np
from numpy.random import Generator

from simulations.relationships.shape import Points, random_sign


def hyppo_linear(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, x.copy()


def hyppo_exponential(rng: Generator, n: int) -> Points:
    x = rng.uniform(0, 3, n)
    return x, np.exp(x)


def hyppo_cubic(rng: Generator, n: int) -> Points:
    """As hyppo 0.5.2 draws it. Its manual has 128 t^3 + 48 t^2 - 12 t."""
    x = rng.uniform(-1, 1, n)
    t = x - 1 / 3
    return x, 116 * t**3 + 48 * t**2


def hyppo_joint_normal(rng: Generator, n: int) -> Points:
    x = rng.standard_normal(n)
    return x, (x + np.sqrt(3) * rng.standard_normal(n)) / 2


def hyppo_step(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, (x > 0).astype(float)


def hyppo_quadratic(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, x**2


def hyppo_w_shaped(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, (2 * x**2 - 1) ** 2 + rng.random(n) / 125


def hyppo_spiral(rng: Generator, n: int) -> Points:
    radius = rng.uniform(0, 5, n)
    return radius * np.cos(np.pi * radius), radius * np.sin(np.pi * radius)


def hyppo_uncorrelated_bernoulli(rng: Generator, n: int) -> Points:
    is_one = rng.random(n) < 0.5
    return is_one.astype(float), np.where(is_one, random_sign(rng, n), 0.0)


def hyppo_logarithmic(rng: Generator, n: int) -> Points:
    """As hyppo 0.5.2 draws it. Its manual takes the logarithm to base 2."""
    x = rng.standard_normal(n)
    return x, 2 * np.log(np.abs(x))


def hyppo_fourth_root(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, np.abs(x) ** 0.25


def hyppo_sin_four_pi(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, np.sin(4 * np.pi * x)


def hyppo_sin_sixteen_pi(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, np.sin(16 * np.pi * x)


def hyppo_square(rng: Generator, n: int) -> Points:
    return _turned_square(rng, n, np.pi / 8)


def hyppo_two_parabolas(rng: Generator, n: int) -> Points:
    x = rng.uniform(-1, 1, n)
    return x, random_sign(rng, n) * x**2 / 2


def hyppo_circle(rng: Generator, n: int) -> Points:
    angle = rng.uniform(-np.pi, np.pi, n)
    return np.cos(angle), np.sin(angle)


def hyppo_ellipse(rng: Generator, n: int) -> Points:
    x, y = hyppo_circle(rng, n)
    return 5 * x, y


def hyppo_diamond(rng: Generator, n: int) -> Points:
    return _turned_square(rng, n, np.pi / 4)


def hyppo_multiplicative_noise(rng: Generator, n: int) -> Points:
    x = rng.standard_normal(n)
    return x, x * rng.standard_normal(n)


def _turned_square(rng: Generator, n: int, angle: float) -> Points:
    u, v = rng.uniform(-1, 1, (2, n))
    return u * np.cos(angle) - v * np.sin(angle), u * np.sin(angle) + v * np.cos(angle)
