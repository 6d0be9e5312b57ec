"""The draws of the study of classifiers: first each one's choice of a setting, then its power."""

from collections.abc import Sequence

import numpy as np

from simulations.engine.progress import advance
from simulations.experiments.power.draws import array_name, statistics
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Spec


def choose_setting(
    *,
    seed: int,
    methods: Sequence[Spec],
    regime: Spec,
    relationships: Sequence[Spec],
    n: int,
    level: float,
    reps: int,
) -> dict[str, np.ndarray]:
    """``methods`` is one classifier in each of its settings. All see the same samples."""
    cells = [Cell(seed, relationship, regime, n, level) for relationship in relationships]
    separations = []
    for call in map(TimedMethod, methods):
        values = [statistics(call, map(cell.dependent, range(reps)))[0] for cell in cells]
        separations.append(separation(np.array(values)))
        advance(1 / len(methods))
    return {"separation": np.array(separations), "setting": np.array(np.argmax(separations))}


def separation(values: np.ndarray) -> float:
    """The mean coefficient over its sd within a relationship, from one row a relationship.

    The null's mean is 0, so this rises with power. It needs no null, and far fewer samples.
    """
    sd = np.sqrt(values.var(axis=1, ddof=1).mean())
    return float(values.mean() / sd) if sd else 0.0


def simulate_power(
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
    """As the power experiment's cells, without the false positives that would double the cost."""
    call = TimedMethod(method)
    arrays: dict[str, np.ndarray] = {}
    [level] = levels
    for relationship in relationships:
        cell = Cell(seed, relationship, regime, n, level)
        samples = map(cell.dependent, range(reps))
        dependent, tied = statistics(call, samples, find_ties=True, n=n)
        kinds = {"dependent": dependent, "independent": np.empty(0)}
        if (tied or not call.ranks_only) and not call.by_pvalue:
            kinds["null"], _ = statistics(call, map(cell.permuted, range(null_reps)))
        arrays |= {array_name(relationship["name"], level, kind): kinds[kind] for kind in kinds}
        advance(1 / len(relationships))
    return arrays | {"_timing": call.timing}
