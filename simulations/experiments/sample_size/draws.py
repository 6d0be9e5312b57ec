"""One method's search on one relationship: its power at each size that the search asks for."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from simulations import intervals
from simulations.engine import kept
from simulations.experiments.power.draws import null_reps, statistics
from simulations.experiments.sample_size.search import candidate_sizes, search
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Spec

_ROUGH_REPS = 100
_ROUGH_TAIL = 5  # null draws beyond a rough cut-off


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

    def measure(store: kept.Draws, count: int, null_count: int, n: int) -> intervals.Rate:
        cell, samples[n] = Cell(seed, relationship, regime, n, level), count

        def first(kind: str, count: int) -> np.ndarray:
            draw = getattr(cell, kind)
            return store.extend(f"{n}/{kind}", count, lambda r: statistics(call, map(draw, r))[0])

        evidence = first("dependent", count)
        if call.by_pvalue:
            return intervals.wilson(np.count_nonzero(-evidence <= alpha), count)
        null = intervals.sorted_null(first("permuted", null_count))
        return intervals.rejection_rate(evidence, null, alpha)

    design = {"seed": seed, "method": method, "regime": regime, "level": level}
    with kept.draws(relationship["name"], relationship=relationship, **design) as store:
        rough = partial(measure, store, min(reps, _ROUGH_REPS), math.ceil(_ROUGH_TAIL / alpha))
        precise = partial(measure, store, reps, null_reps(reps, alpha))
        powers = search(rough, precise, power, candidate_sizes(*limits))
    return {
        "n": np.array(list(powers)),
        "reps": np.array([samples[n] for n in powers]),
        "power": np.array(list(powers.values())),
    }
