"""The pilot behind ``max_noise: auto``: a short search for the scale of a relationship's noise."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from simulations import intervals
from simulations.engine.progress import advance
from simulations.experiments.power.draws import independent_uniforms, statistics
from simulations.methods import TimedMethod
from simulations.sampling import Cell, Model, Spec

FOUND, TOO_WEAK, NEVER_FADES = "found", "too weak", "never fades"

_LEVEL_OF_HALF_POWER = 50
_ALPHA = 0.05  # not the study's, so that studies at two levels of the test see the same samples
_REPS = 100
_SHARED_NULL_REPS = 1000
_OWN_NULL_REPS = 200
_STRIDE = 4
_MOST_STRIDES = 6
_HALVINGS = 4  # the last interval is 9% wide, which is about the search's Monte Carlo error


def find_scales(
    *, seed: int, methods: Sequence[Spec], regime: Spec, relationships: Sequence[Spec], n: int
) -> dict[str, np.ndarray]:
    """Return ``<name>/max_noise`` and ``<name>/outcome`` for each relationship.

    At half of ``max_noise``, the best of the methods has a power of about one half.
    """
    # Under another name the regime draws other samples than the study's. Its scale applies later.
    regime = {**regime, "name": f"pilot of {regime['name']}", "scale": 1}
    reference = _Reference(seed, methods, regime, n)
    arrays = {}
    for relationship in relationships:
        noise, outcome = _search(reference.finds(relationship), _spread(relationship, regime))
        scale = noise * 100 / _LEVEL_OF_HALF_POWER
        arrays[f"{relationship['name']}/max_noise"] = np.array(float(f"{scale:.3g}"))
        arrays[f"{relationship['name']}/outcome"] = np.array(outcome)
        advance(1 / len(relationships))
    return arrays


class _Reference:
    """The methods that set the scale."""

    def __init__(self, seed: int, methods: Sequence[Spec], regime: Spec, n: int) -> None:
        self._seed, self._methods, self._regime, self._n = seed, methods, regime, n
        self._shared_null = cache(self._simulate_shared_null)

    def finds(self, relationship: Spec) -> Callable[[float], bool]:
        """Whether any method has a power above one half at a given noise."""
        indices = range(len(self._methods))
        return lambda noise: any(self._power(i, relationship, noise) > 0.5 for i in indices)

    def _power(self, index: int, relationship: Spec, noise: float) -> float:
        """Each noise scales the same points and errors, so the power falls steadily with it."""
        cell = Cell(self._seed, {**relationship, "max_noise": noise}, self._regime, self._n, 100)
        call = TimedMethod(self._methods[index])
        values, tied = statistics(call, map(cell.dependent, range(_REPS)), find_ties=True)
        if tied or not call.ranks_only:
            null, _ = statistics(call, map(cell.permuted, range(_OWN_NULL_REPS)))
        else:
            null = self._shared_null(index)
        return float(np.mean(values > intervals.cutoff(intervals.sorted_null(null), _ALPHA)))

    def _simulate_shared_null(self, index: int) -> np.ndarray:
        samples = independent_uniforms(self._seed, self._n, _SHARED_NULL_REPS)
        return statistics(TimedMethod(self._methods[index]), samples)[0]


def _search(finds: Callable[[float], bool], spread: float) -> tuple[float, str]:
    """Stride from the data's own spread until the answer changes, and then bisect.

    If it never changes, no scale is better than another, and the spread stands in for one.
    """
    noise, too_little = spread, finds(spread)
    stride = _STRIDE if too_little else 1 / _STRIDE
    for _ in range(_MOST_STRIDES):
        if finds(noise * stride) != too_little:
            break
        noise *= stride
    else:
        return spread, NEVER_FADES if too_little else TOO_WEAK
    low, high = sorted((noise, noise * stride))
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if finds(middle) else (low, middle)
    return math.sqrt(low * high), FOUND


def _spread(relationship: Spec, regime: Spec) -> float:
    """The median distance from the median on the axes that get noise, whichever is less."""
    plain = Model(relationship, {"noise": "gaussian", "axes": "y"})
    x, y = plain.draw(np.random.default_rng(0), 2000, 0)
    axes = relationship["axes"] if regime["axes"] == "own" else regime["axes"]
    spreads = []
    for values in (x, y) if axes == "both" else (y,):
        distances = np.abs(values - np.median(values))
        spreads.append(float(np.median(distances[distances > 0])) if distances.any() else 1.0)
    return min(spreads)
