"""The maximal information coefficient, by the approximate algorithm of Reshef et al. (2011)."""

from functools import partial

import numpy as np

from competitors._grids import ALPHA, check_grid_options, clump_limits, column_limits, grid_scores
from ucorr._internal import dense_ranks

CLUMP_FACTOR = 15

check_options = partial(check_grid_options, "MIC")


def statistic(x: np.ndarray, y: np.ndarray, alpha: float = ALPHA, c: float = CLUMP_FACTOR) -> float:
    x, y = dense_ranks(x), dense_ranks(y)
    columns = column_limits(x.size, alpha)
    clumps = clump_limits(columns, c)
    return max(grid_scores(x, y, columns, clumps).max(), grid_scores(y, x, columns, clumps).max())
