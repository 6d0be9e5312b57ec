"""Draws of a method's own p-value on independent data."""

from collections.abc import Callable, Sequence

import numpy as np

from simulations.engine.progress import advance
from simulations.experiments.calibration.margins import MARGINS
from simulations.methods import import_function
from simulations.sampling import Cell, Sample, Spec
from simulations.seeds import Stream


def simulate_pvalues(
    *,
    seed: int,
    method: Spec,
    n: int,
    reps: int,
    test: str,
    margins: str | None = None,
    regime: Spec | None = None,
    relationships: Sequence[Spec] = (),
    level: float = 0,
) -> dict[str, np.ndarray]:
    """The samples have either built-in ``margins``, or those of one relationship under a regime.

    ``test`` is the ``module:function`` behind a built-in method's p-value.
    """
    if regime:
        draw = Cell(seed, relationships[0], regime, n, level).independent
    else:
        draw = _with_margins(seed, str(margins), n)
    function, pvalues = import_function(test), np.empty(reps)
    for replicate in range(reps):
        x, y, method_seed = draw(replicate)
        options = {"rng": method_seed, **method["options"]} if test.startswith("ucorr") else {}
        pvalues[replicate] = function(x, y, **options).pvalue
        advance(1 / reps)
    return {"pvalue": pvalues}


def _with_margins(seed: int, margins: str, n: int) -> Callable[[int], Sample]:
    stream = Stream(seed, "calibration", n)

    def draw(replicate: int) -> Sample:
        rng, method_seed = stream.start(replicate)
        x, y = MARGINS[margins](rng, n)
        return x, y, method_seed

    return draw
