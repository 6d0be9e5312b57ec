"""What the relationships have in common."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

Points = tuple[np.ndarray, np.ndarray]
Shape = Callable[[Generator, int], Points]


def random_sign(rng: Generator, n: int) -> np.ndarray:
    return np.copysign(1.0, rng.random(n) - 0.5)


def recorded_as(record: Callable[[np.ndarray], np.ndarray]) -> Callable[[Shape], Shape]:
    """Mark a discrete relationship: ``record`` turns y into its values once the noise is in."""

    def mark(shape: Shape) -> Shape:
        vars(shape)["record"] = record
        return shape

    return mark
