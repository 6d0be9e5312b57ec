"""Print the noise scales of configs/extended.yaml: ``python -m simulations.fit_noise [NAME ...]``.

Each is the noise at which the best of multiscale's rivals has a power of about one half.
"""

import math
import sys
from collections.abc import Sequence
from functools import cache

import numpy as np

from simulations import intervals, specs
from simulations.config.errors import Config
from simulations.config.loading import load_config
from simulations.experiments.power import draws as power

# MIC is left out: it is slow, and TICe has more power throughout.
RIVALS = ("ucorr", "pearson", "spearman", "dcor", "hsic", "tice", "hoeffding", "rdc", "xi")
_SEED = 1  # not the study's, so that the fit and the study share no sample
_SEARCH_RANGE = (0.02, 40.0)
_REPS_BY_STEP = (30, 30, 40, 60, 100, 150, 200, 300)


def half_power_noise(name: str, n: int, config: Config, methods: Sequence[str] = RIVALS) -> float:
    """Bisect on a log scale. Each step keeps a margin, since its verdict is an estimate."""
    low, high = map(math.log, _SEARCH_RANGE)
    for reps in _REPS_BY_STEP:
        middle, margin = (low + high) / 2, (high - low) / 20
        powers = (_power(method, name, n, math.exp(middle), reps, config) for method in methods)
        if any(value > 0.5 for value in powers):
            low = middle - margin
        else:
            high = middle + margin
    return math.exp((low + high) / 2)


def _power(method: str, name: str, n: int, noise: float, reps: int, config: Config) -> float:
    spec = specs.method_spec(method, config)
    relationship = specs.shape_spec(name, config) | config["relationships"][name]
    arrays = power.simulate_cells(
        seed=_SEED,
        method=spec,
        regime=specs.regime_spec(config["power"]["regimes"][0], config),
        relationships=[relationship | {"max_noise": noise}],
        n=n,
        levels=[100],
        reps=reps,
        null_reps=max(200, 2 * reps),
    )
    null = arrays.get(power.array_name(name, 100, "null"))
    null = _shared_null(method, n) if null is None else null
    cutoff = intervals.cutoff(intervals.sorted_null(null), 0.05)
    return float(np.mean(arrays[power.array_name(name, 100, "dependent")] > cutoff))


@cache
def _shared_null(method: str, n: int) -> np.ndarray:
    spec = specs.method_spec(method, load_config())
    return power.simulate_shared_null(seed=_SEED, method=spec, n=n, reps=2000)["null"]


if __name__ == "__main__":
    suite = load_config("extended", {"methods": RIVALS})
    for chosen in sys.argv[1:] or suite["power"]["relationships"]:
        scales = (f"{n}: {half_power_noise(chosen, n, suite):.3g}" for n in suite["power"]["n"])
        print(f"  {chosen}: {{max_noise: {{{', '.join(scales)}}}}}", flush=True)
