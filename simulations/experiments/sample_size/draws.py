"""One method's search on one relationship: its power at each size that the search asks for."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from simulations import intervals
from simulations.engine.progress import advance
from simulations.experiments.power.draws import null_reps, statistics
from simulations.experiments.sample_size.search import candidate_sizes, search
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Spec

_ROUGH_REPS = 100
_ROUGH_EXCEEDANCES = 5  # null draws beyond a rough cut-off


def simulate_search(
    *,
    seed: int,
    method: Spec,
    regime: Spec,
    relationships: Sequence[Spec],
    level: float,
    power: float,
    alpha: float,
    reps: int,
    limits: Sequence[int],
) -> dict[str, np.ndarray]:
    """Return the sizes that bracket the target, with each one's samples and power."""
    [relationship] = relationships
    call, samples = TimedMethod(method), {}

    def measure(n: int, count: int, null_count: int) -> intervals.Rate:
        samples[n] = count
        return _power(call, Cell(seed, relationship, regime, n, level), alpha, count, null_count)

    def rough(n: int) -> intervals.Rate:
        return measure(n, min(reps, _ROUGH_REPS), math.ceil(_ROUGH_EXCEEDANCES / alpha))

    def precise(n: int) -> intervals.Rate:
        return measure(n, reps, null_reps(reps, alpha))

    powers = search(rough, precise, power, candidate_sizes(*limits))
    advance(1)
    return {
        "n": np.array(list(powers)),
        "reps": np.array([samples[n] for n in powers]),
        "power": np.array(list(powers.values())),
    }


def _power(
    call: TimedMethod, cell: Cell, alpha: float, reps: int, null_count: int
) -> intervals.Rate:
    both, _ = statistics(call, chain.from_iterable(map(cell.dependent_and_permuted, range(reps))))
    further, _ = statistics(call, map(cell.permuted, range(reps, null_count)))
    null = intervals.sorted_null(np.concatenate([both[1::2], further]))
    return intervals.rejection_rate(both[::2], null, alpha)
