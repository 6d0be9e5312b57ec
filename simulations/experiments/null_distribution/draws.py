"""Draws of uCorr and its p-value on independent data."""

from collections.abc import Sequence

import numpy as np

from simulations.engine.progress import advance
from simulations.sampling import Spec
from simulations.seeds import Stream
from ucorr import ucorr
from ucorr._internal import results_by_pair_count

FIELDS = ("statistic", "pvalue", "n", "m")


def simulate_null(
    *, seed: int, n: int, pair_counts: Sequence[int], start: int, stop: int
) -> dict[str, np.ndarray]:
    """Fig. 6: each field by replicate and number of pairs. One forest serves every m."""
    stream = Stream(seed, "null distribution", n)
    draws = np.empty((stop - start, len(pair_counts), len(FIELDS)))
    for row, replicate in enumerate(range(start, stop)):
        rng, method_seed = stream.start(replicate)
        x, y = rng.random((2, n))
        results = results_by_pair_count(x, y, pair_counts, rng=method_seed)
        draws[row] = [[getattr(result, field) for field in FIELDS] for result in results]
        advance(1 / len(draws))
    return {field: draws[..., i] for i, field in enumerate(FIELDS)}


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
