"""Draws of uCorr and its p-value on independent data."""

from collections.abc import Sequence

import numpy as np

from simulations.engine import kept
from simulations.engine.progress import advance
from simulations.seeds import Stream
from ucorr._internal import results_by_pair_count

FIELDS = ("statistic", "pvalue", "n", "m")


def simulate_null(
    *, seed: int, n: int, pair_counts: Sequence[int], start: int, stop: int
) -> dict[str, np.ndarray]:
    """Fig. 6: each field by replicate and number of pairs. One forest serves every m."""
    stream = Stream(seed, "null distribution", n)

    def simulate(rows: range) -> np.ndarray:
        values = np.empty((len(rows), len(pair_counts), len(FIELDS)))
        for i, row in enumerate(rows):
            rng, method_seed = stream.start(start + row)
            x, y = rng.random((2, n))
            results = results_by_pair_count(x, y, pair_counts, rng=method_seed)
            values[i] = [[getattr(result, field) for field in FIELDS] for result in results]
            advance(1 / len(rows))
        return values

    with kept.draws(kept.WHOLE_JOB, seed=seed, n=n, pair_counts=pair_counts, start=start) as store:
        draws = store.extend("values", stop - start, simulate)
    return {field: draws[..., i] for i, field in enumerate(FIELDS)}
