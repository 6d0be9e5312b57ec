"""Power with a bootstrap for its error, which carries over to means and to differences.

The bootstrap redraws the replicates, for all methods together since they saw the same samples, and
each cut-off. A baseline's rows come without their replicates, so each is redrawn on its own. That
makes the errors of differences wider.
"""

import math
from collections.abc import Sequence

import numpy as np

from simulations import intervals
from simulations.experiments.power.cells import CellDraws, CellResult, PublishedCell
from simulations.seeds import Stream

_RESAMPLES = 400


def telling_levels(
    grid: list[list[CellResult]], alpha: float, low: float, high: float
) -> tuple[list[list[CellResult]], int]:
    """The levels whose best power is in the band, and their number; failing that, the nearest."""
    best = np.array([max(cell.values(alpha)["power"] for cell in row) for row in grid])
    distance = np.maximum(low - best, best - high)
    inside = np.flatnonzero(distance <= 0)
    return [grid[i] for i in (inside if len(inside) else [distance.argmin()])], len(inside)


def resampled_power(row: Sequence[CellResult], alpha: float, seed: int) -> np.ndarray:
    """Power by method and resample. Column 0 is the estimate itself."""
    simulated = [cell for cell in row if isinstance(cell, CellDraws)]
    paired = iter(_paired(simulated, alpha, seed) if simulated else ())
    return np.array(
        [_unpaired(cell, seed) if isinstance(cell, PublishedCell) else next(paired) for cell in row]
    )


def _paired(row: list[CellDraws], alpha: float, seed: int) -> np.ndarray:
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
    if cell.by_pvalue:
        return np.full(_RESAMPLES + 1, cell.cutoff(alpha))
    size = len(cell.null)
    rank = intervals.cutoff_rank(size, alpha)
    rng, _ = Stream(seed, "resample null", *cell.null_name).start(0)
    # A resample's k-th smallest value lies at a beta-distributed quantile of the original.
    places = (size * rng.beta(rank, size + 1 - rank, _RESAMPLES)).astype(int)
    return cell.null[np.r_[rank - 1, np.minimum(places, size - 1)]]


def _unpaired(cell: PublishedCell, seed: int) -> np.ndarray:
    """Binomial replicates, and a normal error of the cut-off that cells with one null share."""
    reps, power, low, high = (cell.columns[key] for key in ("reps", "power", "ci_low", "ci_high"))
    rejections = round(power * reps)
    # The interval adds the cut-off's share in quadrature to each side of Wilson's.
    wilson = intervals.wilson(rejections, reps)
    below = math.sqrt(max(0, (power - low) ** 2 - (power - wilson.low) ** 2))
    above = math.sqrt(max(0, (high - power) ** 2 - (wilson.high - power) ** 2))
    rng, _ = Stream(seed, "resample null", *cell.null_name).start(0)
    shifts = rng.normal(0, (below + above) / (2 * intervals.Z95), _RESAMPLES)
    names = cell.regime, cell.relationship, cell.n, cell.level, cell.method
    rng, _ = Stream(seed, "resample published", *names).start(0)
    resampled = rng.binomial(reps, power, _RESAMPLES) / reps + shifts
    return np.r_[rejections / reps, np.clip(resampled, 0, 1)]


def estimate(resampled: np.ndarray, name: str, error_name: str) -> dict[str, float]:
    return {name: float(resampled[0]), error_name: float(resampled[1:].std(ddof=1))}
