"""Draws of uCorr and its p-value on independent data."""

from collections.abc import Sequence

import numpy as np

from simulations.engine.progress import advance
from simulations.seeds import Stream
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
