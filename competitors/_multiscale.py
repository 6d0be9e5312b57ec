"""This project's multiscale statistic, without the simulation behind its p-value."""

from typing import Any

import numpy as np

from ucorr._internal import as_generator, find_evidence


def statistic(x: np.ndarray, y: np.ndarray, rng: Any) -> float:
    return find_evidence(x, y, as_generator(rng)).value
