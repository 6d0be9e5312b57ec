"""This project's multiscale statistic, without its p-value."""

import numpy as np

from ucorr._internal import multiscale_statistic


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    return multiscale_statistic(x, y)
