"""Draws of a method's own p-value on independent data."""

from collections.abc import Callable, Sequence

import numpy as np

from simulations.engine import kept
from simulations.engine.progress import advance
from simulations.experiments.calibration.margins import MARGINS
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Sample, Spec
from simulations.seeds import Stream


def simulate_pvalues(
    *,
    seed: int,
    method: Spec,
    n: int,
    reps: int,
    test: str | None = None,
    margins: str | None = None,
    regime: Spec | None = None,
    relationships: Sequence[Spec] = (),
    level: float = 0,
) -> dict[str, np.ndarray]:
    """The samples have either built-in ``margins``, or those of one relationship under a regime.

    ``test`` is the ``module:function`` behind a built-in method's p-value.
    """
    if test:
        method = {**method, "function": test, "pvalue": True}
    draw: Callable[[int], Sample]
    if regime:
        [relationship] = relationships
        name, draw = relationship["name"], Cell(seed, relationship, regime, n, level).independent
    else:
        name, draw = kept.WHOLE_JOB, _with_margins(seed, str(margins), n)
    call = TimedMethod(method)

    def simulate(replicates: range) -> np.ndarray:
        pvalues = []
        for replicate in replicates:
            pvalues.append(call.pvalue(*draw(replicate)))
            advance(1 / len(replicates))
        return np.array(pvalues)

    samples = [margins, regime, relationships, level]
    with kept.draws(name, seed=seed, method=method, n=n, samples=samples) as store:
        return {"pvalue": store.extend("pvalue", reps, simulate)}


def _with_margins(seed: int, margins: str, n: int) -> Callable[[int], Sample]:
    stream = Stream(seed, "calibration", n)

    def draw(replicate: int) -> Sample:
        rng, method_seed = stream.start(replicate)
        x, y = MARGINS[margins](rng, n)
        return x, y, method_seed

    return draw
