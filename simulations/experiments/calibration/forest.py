"""Draws of a variant of uCorr and its p-value on independent data."""

import numpy as np

from simulations.engine.progress import advance
from simulations.experiments.null_distribution.draws import FIELDS
from simulations.sampling import Spec
from simulations.seeds import Stream
from ucorr import ucorr


def simulate_calibration(*, seed: int, method: Spec, n: int, reps: int) -> dict[str, np.ndarray]:
    """Each field by replicate, for uCorr with the method's options."""
    stream = Stream(seed, "calibration", n)
    draws = np.empty((reps, len(FIELDS)))
    for replicate in range(reps):
        rng, method_seed = stream.start(replicate)
        result = ucorr(*rng.random((2, n)), rng=method_seed, **method["options"])
        draws[replicate] = [getattr(result, field) for field in FIELDS]
        advance(1 / reps)
    return {field: draws[:, i] for i, field in enumerate(FIELDS)}
