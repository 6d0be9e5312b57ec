"""Draws of a variant of uCorr and its p-value on independent data."""

import numpy as np

from simulations.engine import kept
from simulations.engine.progress import advance
from simulations.experiments.null_distribution.draws import FIELDS
from simulations.sampling import Spec
from simulations.seeds import Stream
from ucorr import ucorr


def simulate_calibration(*, seed: int, method: Spec, n: int, reps: int) -> dict[str, np.ndarray]:
    """Each field by replicate, for uCorr with the method's options."""
    stream = Stream(seed, "calibration", n)

    def simulate(replicates: range) -> np.ndarray:
        rows = []
        for replicate in replicates:
            rng, method_seed = stream.start(replicate)
            result = ucorr(*rng.random((2, n)), rng=method_seed, **method["options"])
            rows.append([getattr(result, field) for field in FIELDS])
            advance(1 / len(replicates))
        return np.array(rows, float)

    with kept.draws(kept.WHOLE_JOB, seed=seed, method=method, n=n) as store:
        draws = store.extend("fields", reps, simulate)
    return {field: draws[:, i] for i, field in enumerate(FIELDS)}
