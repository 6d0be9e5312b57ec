"""Print the noise scales of configs/extended.yaml: ``python -m simulations.fit_noise [NAME ...]``.

Each is the noise at which the best of multiscale's rivals has a power of about one half.
"""

import math
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from simulations import intervals, specs
from simulations.config.errors import Config
from simulations.config.loading import load_config
from simulations.experiments.power import draws as power
from simulations.sampling import Model

# MIC is left out, since TICe has more power throughout.
RIVALS = (
    "adp", "kl_v", "kl_ts2", "spearman", "pearson", "xi", "rdc", "hoeffding", "tice", "dcor",
    "hsic", "ucorr",
)  # fmt: skip
_SCOUTS = ("kl_v", "kl_ts2", "xi", "adp")  # quick, and between them fair on every shape
_SEED = 1  # not the study's, so that the fit and the study share no sample
_REPS = 400
_STRIDE = 1.6


def half_power_noise(name: str, n: int, config: Config, methods: Sequence[str] = RIVALS) -> float:
    """Find the scale roughly, rank the methods there, and refine it with the best of them.

    Where none reaches one half even without noise, the scale is a hundredth of y's spread.
    """

    def found(among: Sequence[str], reps: int, noise: float) -> bool:
        return any(_power(method, name, n, noise, reps, config) > 0.5 for method in among)

    spread = _spread_of_y(name, config)
    noise = _bisect(partial(found, _SCOUTS, 80), spread / 30, spread * 16, steps=6)
    leaders = _leaders({method: _power(method, name, n, noise, 100, config) for method in methods})
    is_found = partial(found, leaders, _REPS)
    too_little = is_found(noise)
    if not too_little and not is_found(spread / 100):
        return spread / 100
    stride = _STRIDE if too_little else 1 / _STRIDE
    while is_found(noise * stride) == too_little:
        noise *= stride
    low, high = sorted((noise, noise * stride))
    return _bisect(is_found, low, high, steps=3)


def _spread_of_y(name: str, config: Config) -> float:
    """A normal's sd from the outer deciles, or a fifth of the true sd if they nearly coincide."""
    model = Model(specs.shape_spec(name, config), {"noise": "gaussian", "axes": "y"})
    _, y = model.draw(np.random.default_rng(0), 4000, 0)
    low, high = np.quantile(y, [0.1, 0.9])
    return float(max((high - low) / 2.56 or y.std(), min(y.std(), 1) / 5))


def _leaders(powers: dict[str, float]) -> list[str]:
    """The best method, and the next two if chance alone may have put them behind it."""
    ranked = sorted(powers, key=powers.__getitem__, reverse=True)
    best = powers[ranked[0]]
    return [m for m, gap in zip(ranked, (0, 0.2, 0.12), strict=False) if powers[m] >= best - gap]


def _bisect(is_found: Callable[[float], bool], low: float, high: float, steps: int) -> float:
    """On a log scale. Each step sees the same points and errors, scaled, so the verdicts agree."""
    for _ in range(steps):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_found(middle) else (low, middle)
    return math.sqrt(low * high)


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
