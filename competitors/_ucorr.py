"""The paper's own coefficient, so that a study can treat it like any other method."""

from typing import Any

import numpy as np

from ucorr._internal import Options, as_generator, coefficient, rank_sample


def check_options(options: dict[str, Any]) -> None:
    """Refuse a wrong option even when the data leave the statistic undefined."""
    if options:
        Options(**options)


def statistic(x: np.ndarray, y: np.ndarray, rng: Any, **options: Any) -> float:
    return coefficient(rank_sample(x, y), Options(**options), as_generator(rng)).value
