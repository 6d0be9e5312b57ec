"""MIC as computed by the minepy package: the reference for ours, and the yardstick for speed."""

import numpy as np
from minepy import MINE

from ucorr._internal import dense_ranks


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    mine = MINE(alpha=0.6, c=15, est="mic_approx")
    # minepy works on float64, which holds any rank exactly but not any integer or date.
    mine.compute_score(dense_ranks(x).astype(np.float64), dense_ranks(y).astype(np.float64))
    return mine.mic()
