"""The built-in margins. Each draws x and y, independent of each other, as the rows of an array."""

from collections.abc import Callable

import numpy as np

CONTINUOUS = "continuous"

MARGINS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    CONTINUOUS: lambda rng, n: rng.random((2, n)),
    "tied": lambda rng, n: rng.binomial(4, 0.3, (2, n)).astype(float),  # a skewed five-point scale
    "heavy_tailed": lambda rng, n: rng.standard_cauchy((2, n)),
}
