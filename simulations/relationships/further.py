"""Kinds of dependence that a curve with noise does not cover."""

import numpy as np
from numpy.random import Generator

from simulations.relationships.shape import Points, random_sign, recorded_as

# In the spread alone


def funnel(rng: Generator, n: int) -> Points:
    """The spread of y grows with x."""
    x = rng.random(n)
    return x, x * rng.standard_normal(n)


def volatility(rng: Generator, n: int) -> Points:
    """Two uncorrelated normals share one log-normal scale, as returns on a market do."""
    scale = np.exp(rng.standard_normal(n))
    return scale * rng.standard_normal(n), scale * rng.standard_normal(n)


# In the tails alone


def upper_tail(rng: Generator, n: int) -> Points:
    """Uniform margins; y equals x in the top tenth and is unrelated to it below."""
    x = rng.random(n)
    return x, np.where(x > 0.9, x, 0.9 * rng.random(n))


def joint_tails(rng: Generator, n: int) -> Points:
    """Uniform margins; the outer 15% of x meets the outer 15% of y, in either direction."""
    x = rng.uniform(-1, 1, n)
    return x, np.where(np.abs(x) > 0.85, random_sign(rng, n) * x, rng.uniform(-0.85, 0.85, n))


# In a small share of the points, or a small region


def spot(rng: Generator, n: int) -> Points:
    """A fifth of the points form a tight cluster inside a uniform square."""
    inside = rng.random(n) < 0.2
    x = np.where(inside, rng.normal(0.35, 0.02, n), rng.random(n))
    return x, np.where(inside, rng.normal(0.6, 0.02, n), rng.random(n))


def hidden_line(rng: Generator, n: int) -> Points:
    """Three points in ten lie on the diagonal of a uniform square."""
    x = rng.random(n)
    return x, np.where(rng.random(n) < 0.3, x, rng.random(n))


def narrow_bump(rng: Generator, n: int) -> Points:
    """Flat, but for a peak over a tenth of x's range."""
    x = rng.random(n)
    return x, np.exp(-0.5 * ((x - 0.62) / 0.03) ** 2)


# Fine-grained


def checkerboard(rng: Generator, n: int) -> Points:
    """Uniform on the dark squares of a 4 by 4 board, slid sideways by half a square.

    That makes it symmetric in x. In its usual place it has a correlation of 0.2.
    """
    x = rng.random(n)
    row = 2 * rng.integers(2, size=n) + np.floor(4 * x + 0.5) % 2
    return x, (row + rng.random(n)) / 4


def spiral(rng: Generator, n: int) -> Points:
    """Two and a half turns, evenly filled along their length."""
    radius = np.sqrt(rng.random(n))
    return radius * np.cos(5 * np.pi * radius), radius * np.sin(5 * np.pi * radius)


# Discrete


@recorded_as(lambda y: np.clip(np.rint(y), 1, 5))
def likert(rng: Generator, n: int) -> Points:
    """Two five-point scales; y is high at both ends of x."""
    x = rng.integers(1, 6, n).astype(float)
    return x, 2 + np.abs(x - 3)


@recorded_as(lambda y: (y > 0).astype(float))
def binary_outcome(rng: Generator, n: int) -> Points:
    """A yes or no whose chance rises and falls with a continuous x."""
    x = rng.random(n)
    return x, np.cos(3 * np.pi * x)


@recorded_as(lambda y: np.maximum(np.floor(y), 0))
def zero_inflated(rng: Generator, n: int) -> Points:
    """Two counts, with y zero in most rows."""
    x = rng.poisson(2, n).astype(float)
    return x, x - 3
