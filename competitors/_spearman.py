"""Spearman's rho, with its sign: Pearson's correlation of the midranks."""

import numpy as np

from competitors._pearson import correlation
from competitors._ranks import midranks
from ucorr._internal import dense_ranks


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    return correlation(midranks(dense_ranks(x)), midranks(dense_ranks(y)))
