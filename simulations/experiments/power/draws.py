"""The draws of the power study: one method's statistic on dependent, null and independent data."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from simulations.engine.progress import advance
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Sample, Spec
from simulations.seeds import Stream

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
    simulate = _cell_of_ranks if call.ranks_only else _cell_of_values
    arrays = {}
    independent_reps = math.ceil(reps / len(levels))
    for relationship in relationships:
        for level in levels:
            cell = Cell(seed, relationship, regime, n, level)
            kinds = simulate(call, cell, reps, independent_reps, null_reps)
            for kind, values in kinds.items():
                arrays[array_name(relationship["name"], level, kind)] = values
            advance(1 / (len(relationships) * len(levels)))
    return arrays | {"_timing": np.array([call.calls - 1, call.seconds])}


def simulate_shared_null(*, seed: int, method: Spec, n: int, reps: int) -> dict[str, np.ndarray]:
    """The permutation null of a rank statistic, which all tie-free samples of n rows share."""
    call = TimedMethod(method)
    values = []
    for batch in _batches(independent_uniforms(seed, n, reps)):
        values += [call.evidence(*sample) for sample in batch]
        advance(len(batch) / reps)
    return {"null": np.array(values)}


def array_name(relationship: str, level: float, kind: str) -> str:
    return f"{relationship}/{level}/{kind}"


def independent_uniforms(seed: int, n: int, reps: int) -> Iterator[Sample]:
    """The samples of the shared null."""
    stream = Stream(seed, "shared null", n)
    for replicate in range(reps):
        rng, method_seed = stream.start(replicate)
        yield rng.random(n), rng.random(n), method_seed


def statistics(
    call: TimedMethod, samples: Iterator[Sample], find_ties: bool = False
) -> tuple[np.ndarray, bool]:
    """The method's evidence on each sample, and whether a search for ties found any."""
    values: list[float] = []
    tied = False
    for batch in _batches(samples):
        if find_ties and not tied:
            tied = _has_ties(np.array([variable for x, y, _ in batch for variable in (x, y)]))
        values += [call.evidence(*sample) for sample in batch]
    return np.array(values), tied


def _cell_of_ranks(
    call: TimedMethod, cell: Cell, reps: int, independent_reps: int, null_reps: int
) -> dict[str, np.ndarray]:
    dependent, tied = statistics(call, map(cell.dependent, range(reps)), find_ties=True)
    samples = map(cell.independent, range(independent_reps))
    independent, also_tied = statistics(call, samples, find_ties=True)
    kinds = {"dependent": dependent, "independent": independent}
    if tied or also_tied:
        kinds["null"], _ = statistics(call, map(cell.permuted, range(null_reps)))
    return kinds


def _cell_of_values(
    call: TimedMethod, cell: Cell, reps: int, independent_reps: int, null_reps: int
) -> dict[str, np.ndarray]:
    """Such a cell always needs its own null, so one draw serves a sample and its permutation."""
    pairs = map(cell.dependent_and_permuted, range(reps))
    both, _ = statistics(call, chain.from_iterable(pairs))
    further, _ = statistics(call, map(cell.permuted, range(reps, null_reps)))
    independent, _ = statistics(call, map(cell.independent, range(independent_reps)))
    null = np.concatenate([both[1::2], further])[:null_reps]
    return {"dependent": both[::2], "independent": independent, "null": null}


def _batches(samples: Iterator[Sample]) -> Iterator[list[Sample]]:
    """Drawing and the method evict each other from the CPU's cache, so they take long turns."""
    for first in samples:
        yield [first, *islice(samples, _ROWS_A_BATCH // len(first[0]))]


def _has_ties(variables: np.ndarray) -> bool:
    ordered = np.sort(variables, axis=1)
    return bool((ordered[:, 1:] == ordered[:, :-1]).any())
