"""The total information coefficient TICe (Reshef et al. 2016), as a mean over the grids."""

from functools import partial

import numpy as np

from competitors._grids import ALPHA, check_grid_options, clump_limits, column_limits, grid_scores
from ucorr._internal import dense_ranks

CLUMP_FACTOR = 5

check_options = partial(check_grid_options, "TICe")


def statistic(x: np.ndarray, y: np.ndarray, alpha: float = ALPHA, c: float = CLUMP_FACTOR) -> float:
    x, y = dense_ranks(x), dense_ranks(y)
    limits = column_limits(x.size, alpha)
    clumps = clump_limits(limits, c)
    # The axis with more parts is the one in equal rows, so no grid has more columns than rows.
    columns = np.minimum(limits, np.arange(limits.size))
    equal_y = grid_scores(x, y, columns, clumps)
    equal_x = grid_scores(y, x, columns, clumps)
    # A square grid is found both ways. As in minepy, the one with x in equal parts counts.
    total = equal_x.sum() + equal_y.sum() - equal_y.trace()
    return total / (limits[2:] - 1).sum()
