"""Uncorrelated shapes whose dependence lies in how far the points spread."""

import numpy as np
from numpy.random import Generator

from simulations.relationships.shape import Points

# The spread of y changes with x


def spread_vanishing(rng: Generator, n: int) -> Points:
    """The variance of y is x, so its spread drops steeply to 0 at one end."""
    x = rng.random(n)
    return x, np.sqrt(x) * rng.standard_normal(n)


def spread_exponential(rng: Generator, n: int) -> Points:
    """The log of y's variance is a normal x."""
    x = rng.standard_normal(n)
    return x, np.exp(x / 2) * rng.standard_normal(n)


def spread_wave(rng: Generator, n: int) -> Points:
    """The spread of y swells twice, with a narrow waist between."""
    x = rng.random(n)
    return x, np.exp(np.sin(3 * np.pi * x)) * rng.standard_normal(n)


# x and y share a random scale


def scale_student(rng: Generator, n: int) -> Points:
    """The spherical Student's t with 2 degrees of freedom."""
    x, y = rng.standard_normal((2, n)) / np.sqrt(rng.chisquare(2, n) / 2)
    return x, y


def scale_two_regimes(rng: Generator, n: int) -> Points:
    """Two normals, both five times as wide in three rows out of ten."""
    x, y = rng.standard_normal((2, n)) * np.where(rng.random(n) < 0.3, 5, 1)
    return x, y


def scale_uniform(rng: Generator, n: int) -> Points:
    """A uniform square of a uniform size: a shared scale without heavy tails."""
    x, y = rng.uniform(-1, 1, (2, n)) * rng.random(n)
    return x, y


# Evenly filled, and bounded by their edges


def filled_disc(rng: Generator, n: int) -> Points:
    radius, angle = np.sqrt(rng.random(n)), rng.uniform(0, 2 * np.pi, n)
    return radius * np.cos(angle), radius * np.sin(angle)


def filled_triangle(rng: Generator, n: int) -> Points:
    """Corners at (-1, 0), (1, 0) and (0, 2)."""
    width = np.sqrt(rng.random(n))
    return width * rng.uniform(-1, 1, n), 2 * (1 - width)


def filled_plus(rng: Generator, n: int) -> Points:
    """The five squares of a 3 by 3 board that are not corners."""
    square = rng.integers(5, size=n)
    x_centre, y_centre = np.array([[0, -2, 2, 0, 0], [0, 0, 0, -2, 2]])[:, square]
    return (x_centre + rng.uniform(-1, 1, n)) / 3, (y_centre + rng.uniform(-1, 1, n)) / 3
