"""Power with a bootstrap for its error, which carries over to means and to differences.

The bootstrap redraws the replicates, for all methods together since they saw the same samples, and
each cut-off.
"""

import numpy as np

from simulations import intervals
from simulations.experiments.power.tables import CellDraws
from simulations.seeds import Stream

_RESAMPLES = 400


def telling_levels(
    grid: list[list[CellDraws]], alpha: float, low: float, high: float
) -> tuple[list[list[CellDraws]], int]:
    """The levels whose best power is in the band, and their number; failing that, the nearest."""
    best = np.array(
        [max(np.mean(c.dependent > intervals.cutoff(c.null, alpha)) for c in row) for row in grid]
    )
    distance = np.maximum(low - best, best - high)
    inside = np.flatnonzero(distance <= 0)
    return [grid[i] for i in (inside if len(inside) else [distance.argmin()])], len(inside)


def resampled_power(row: list[CellDraws], alpha: float, seed: int) -> np.ndarray:
    """Power by method and resample. Column 0 is the estimate itself."""
    first = row[0]
    reps = len(first.dependent)
    rng, _ = Stream(seed, "resample", first.regime, first.relationship, first.n, first.level).start(
        0
    )
    cutoffs = np.array([_resampled_cutoffs(cell, alpha, seed) for cell in row])
    values = np.array([cell.dependent for cell in row])
    power = np.empty_like(cutoffs)
    for resample in range(_RESAMPLES + 1):
        picked = values[:, rng.integers(reps, size=reps)] if resample else values
        power[:, resample] = np.mean(picked > cutoffs[:, resample, None], axis=1)
    return power


def _resampled_cutoffs(cell: CellDraws, alpha: float, seed: int) -> np.ndarray:
    """Seeded by the null's name, so that cells with one null move together."""
    size = len(cell.null)
    rank = intervals.cutoff_rank(size, alpha)
    rng, _ = Stream(seed, "resample null", *cell.null_name).start(0)
    # A resample's k-th smallest value lies at a beta-distributed quantile of the original.
    places = (size * rng.beta(rank, size + 1 - rank, _RESAMPLES)).astype(int)
    return cell.null[np.r_[rank - 1, np.minimum(places, size - 1)]]


def estimate(resampled: np.ndarray, name: str, error_name: str) -> dict[str, float]:
    return {name: float(resampled[0]), error_name: float(resampled[1:].std(ddof=1))}
