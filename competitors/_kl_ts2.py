"""Kallenberg and Ledwina's TS2 (1999): as many diagonal components as Schwarz's rule keeps."""

import math

import numpy as np

from competitors._legendre import components

_MAX_DEGREE = 4


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    sums = components(x, y, _MAX_DEGREE).diagonal().cumsum()
    return sums[(sums - math.log(x.size) * np.arange(_MAX_DEGREE)).argmax()]
