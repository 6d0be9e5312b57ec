"""No relationship at all."""

from numpy.random import Generator

from simulations.relationships.shape import Points


def independent(rng: Generator, n: int) -> Points:
    return rng.random(n), rng.random(n)
