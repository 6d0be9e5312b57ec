"""The draws of the power study: one method's statistic on dependent, null and independent data."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from simulations.engine.progress import advance
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Spec
from simulations.seeds import Stream

Draw = Callable[[int], tuple[np.ndarray, np.ndarray, int]]

SHARED_NULL_FACTOR = 10
_ROWS_A_BATCH = 20_000


def null_reps(reps: int, alpha: float) -> int:
    """As many as there are replicates, and enough to put twenty beyond the cut-off."""
    return max(reps, math.ceil(20 / alpha))


def simulate_cells(
    *,
    seed: int,
    method: Spec,
    regime: Spec,
    relationships: Sequence[Spec],
    n: int,
    levels: Sequence[float],
    reps: int,
    null_reps: int,
) -> dict[str, np.ndarray]:
    """Return the arrays that ``array_name`` names, for each relationship and level.

    A cell has no ``null`` array if it can use the shared one. That is exact only for a statistic
    of ranks on tie-free data, so every sample is searched for ties.
    """
    call = TimedMethod(method)
    arrays = {}
    independent_reps = math.ceil(reps / len(levels))
    for relationship in relationships:
        for level in levels:
            cell = Cell(seed, relationship, regime, n, level)
            dependent, tied = _statistics(call, cell.dependent, reps, call.ranks_only)
            independent, also_tied = _statistics(
                call, cell.independent, independent_reps, call.ranks_only
            )
            kinds = {"dependent": dependent, "independent": independent}
            if tied or also_tied or not call.ranks_only:
                kinds["null"], _ = _statistics(call, cell.permuted, null_reps, False)
            for kind, values in kinds.items():
                arrays[array_name(relationship["name"], level, kind)] = values
            advance(1 / (len(relationships) * len(levels)))
    return arrays | {"_timing": np.array([call.calls - 1, call.seconds])}


def simulate_shared_null(*, seed: int, method: Spec, n: int, reps: int) -> dict[str, np.ndarray]:
    """The permutation null of a rank statistic, which all tie-free samples of n rows share."""
    call = TimedMethod(method)
    stream = Stream(seed, "shared null", n)
    values = np.empty(reps)
    for replicate in range(reps):
        rng, method_seed = stream.start(replicate)
        values[replicate] = call.evidence(rng.random(n), rng.random(n), method_seed)
        advance(1 / reps)
    return {"null": values}


def array_name(relationship: str, level: float, kind: str) -> str:
    return f"{relationship}/{level}/{kind}"


def _statistics(
    call: TimedMethod, draw: Draw, reps: int, find_ties: bool
) -> tuple[np.ndarray, bool]:
    """Samples are drawn in batches, since drawing and the method evict each other from cache."""
    values: list[float] = []
    tied, size = False, 1
    while len(values) < reps:
        batch = [draw(replicate) for replicate in range(reps)[len(values) :][:size]]
        if find_ties and not tied:
            tied = _has_ties(np.array([variable for x, y, _ in batch for variable in (x, y)]))
        values += [call.evidence(*sample) for sample in batch]
        size = 1 + _ROWS_A_BATCH // len(batch[0][0])
    return np.array(values), tied


def _has_ties(variables: np.ndarray) -> bool:
    ordered = np.sort(variables, axis=1)
    return bool((ordered[:, 1:] == ordered[:, :-1]).any())
