"""How closely ranks can follow z, and so whether a column has any noise of its own.

Values are spaced by chance, so ranks stray from any smooth curve as a Brownian bridge does. This
grain is the same in two columns that follow z alike, and is all that is left of an exact function.
"""

import math

import numpy as np

from ucorr._conditional.design import FEW_VALUES, Design
from ucorr._conditional.regression import Regression


def grain_share(left: np.ndarray, score: np.ndarray, model: Regression) -> float:
    """The share of the residual variance that the grain alone would explain."""
    design, basis = model.design, model.basis
    fine = {k for k, axis in enumerate(design.axes) if axis.distinct > FEW_VALUES}
    if design.saturated or not fine:
        return 0.0
    # The residual variance in ranks: a score moves a rank by n times the normal density.
    moved = np.square(left * np.exp(-(score**2) / 2)).sum() / basis.df * design.n**2 / (2 * math.pi)
    rows_a_function, used = design.n / basis.size, len(fine & model.terms.columns_in_use)
    if used <= 1:
        # A bridge varies by L / 15 about lines L rows long. Along one column the two grains cancel,
        # but for about a quarter of the distance that the noise moves a rank.
        return float(min(rows_a_function / 15, math.sqrt(moved) / 4) / moved)
    # Each column has a grain, and so has the response. The half was measured on exact sums.
    return float(rows_a_function * (used + 1) / 2 / moved)


def follows_one_column(codes: np.ndarray, design: Design) -> bool:
    """Along some column of z the values hardly ever turn. Noise turns at two rows in three."""
    for axis in design.axes:
        if axis.distinct > FEW_VALUES:
            steps = np.sign(np.diff(codes[axis.order]))
            moves_in_a_tie = np.any(steps[np.diff(axis.uniform[axis.order]) == 0])
            steps = steps[steps != 0]
            if not moves_in_a_tie and np.count_nonzero(np.diff(steps)) * 12 < len(steps) - 12:
                return True
    return False
