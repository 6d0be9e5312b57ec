"""Kallenberg and Ledwina's V (1999): the linear component, plus the best other one if large."""

import math

import numpy as np

from competitors._legendre import components


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    linear, *others = components(x, y, 2).ravel().tolist()
    best = max(others)
    return linear + best if best >= math.log(x.size) else linear
