"""Draws for two of the paper's claims: invariance, and insensitivity to outliers."""

from collections.abc import Callable, Sequence

import numpy as np

from simulations.engine.progress import advance
from simulations.methods import TimedMethod
from simulations.sampling import Spec, plain_model
from simulations.seeds import Stream

_NOISE = 0.11  # Table 1's line at L3

INCREASING: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "exp": lambda values: np.exp(5 * values),
    "cube": lambda values: values**3,
    "logistic": lambda values: 1 / (1 + np.exp(-5 * values)),
    "affine": lambda values: 1000 * values + 7,
    "ranks": lambda values: values.argsort().argsort().astype(float),
}
TRANSFORMS = (*INCREASING, "row_order")
OUTLIER_RELATIONSHIPS = ("linear", "independent")


def simulate_properties(
    *,
    seed: int,
    method: Spec,
    n: int,
    reps: int,
    shares: Sequence[float],
    distances: Sequence[float],
) -> dict[str, np.ndarray]:
    """Return the statistic before and after each change to a sample, with the same seed.

    ``invariance`` is indexed by transform and replicate, and ``clean`` by relationship and
    replicate. ``outliers`` moves the same rows on both axes, and ``separate_outliers`` chooses each
    axis's rows on their own. Both are indexed by relationship, share, distance and replicate.
    """
    call, model, stream = TimedMethod(method), plain_model("linear"), Stream(seed, "properties", n)
    clean = np.empty((2, reps))
    invariance = np.empty((len(TRANSFORMS), reps))
    joint, separate = np.empty((2, 2, len(shares), len(distances), reps))
    for replicate in range(reps):
        rng, method_seed = stream.start(replicate)
        x, y = model.draw(rng, n, _NOISE)
        rows = rng.permutation(n)
        changed = [(f(x), f(y)) for f in INCREASING.values()] + [(x[rows], y[rows])]
        invariance[:, replicate] = [call(*sample, method_seed) for sample in changed]
        for kind, partner in enumerate((y, rng.permutation(y))):
            clean[kind, replicate] = call(x, partner, method_seed)
            for i, j in np.ndindex(len(shares), len(distances)):
                # The rows are in random order, so the first few are a random choice.
                first = np.arange(max(1, round(shares[i] * n)))
                moved_x = _move_up(x, first, distances[j])
                for values, chosen in ((joint, first), (separate, rows[first])):
                    moved_y = _move_up(partner, chosen, distances[j])
                    values[kind, i, j, replicate] = call(moved_x, moved_y, method_seed)
        advance(1 / reps)
    return {
        "clean": clean,
        "invariance": invariance,
        "outliers": joint,
        "separate_outliers": separate,
    }


def _move_up(values: np.ndarray, rows: np.ndarray, distance: float) -> np.ndarray:
    """Move some rows up by ``distance`` standard deviations."""
    moved = values.copy()
    moved[rows] += distance * values.std()
    return moved
