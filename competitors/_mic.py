"""The maximal information coefficient, by the approximate algorithm of Reshef et al. (2011)."""

import numpy as np

from competitors._grids import column_limits, grid_scores
from ucorr._internal import dense_ranks

CLUMP_FACTOR = 15


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    x, y = dense_ranks(x), dense_ranks(y)
    columns = column_limits(x.size)
    clumps = CLUMP_FACTOR * columns
    return max(grid_scores(x, y, columns, clumps).max(), grid_scores(y, x, columns, clumps).max())
