"""A relationship under a noise regime: the source of every simulated sample."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from numpy.random import Generator

from simulations import noise
from simulations.formula import parse_curve, parse_random
from simulations.relationships.shape import Points, Shape
from simulations.seeds import Stream
from simulations.user_code import BadResult, as_axis, import_function

Spec = Mapping[str, Any]
Sample = tuple[np.ndarray, np.ndarray, int]  # x, y, and the seed for the method under test
Noise = Callable[[Generator, np.ndarray, np.ndarray, float], np.ndarray]  # as in noise.py

PLAIN_SHAPES = "simulations.relationships.paper"  # a job that uses plain_model depends on it
# Imported by name: a job depends on the numbers in a file, and not on the code that reads them.
DATA_FILE = "simulations.data_file"
_MOST_REFILLS = 20


class Model:
    """Draws samples of one relationship under one regime, as ``specs.py`` describes them."""

    def __init__(self, relationship: Spec, regime: Spec) -> None:
        self._shape, self._noise = _shape(relationship), _noise(regime)
        self._record = getattr(self._shape, "record", None)
        self._round_to = regime.get("round_to")
        axes = noisy_axes(relationship, regime)
        self._on_x, self._on_y = axes != "y", axes != "x"
        # Shuffling breaks a pair once: a second pass, over x, would break more than the share.
        self._disturb_x = self._on_x and not (self._on_y and regime.get("noise") == "shuffled")
        self._noise_has_gaps = "noise" not in regime

    def draw(self, rng: Generator, n: int, amount: float) -> Points:
        """n rows, less those with a missing value."""
        x, y = clean_x, clean_y = self._shape(rng, n)
        if not len(x):
            return x, y
        if self._on_y:
            y = self._noise(rng, clean_y, clean_x, amount)
        if self._disturb_x:
            x = self._noise(rng, clean_x, clean_x, amount)
        if self._noise_has_gaps:
            x, y = _complete(x, y)
        if self._record:
            y = self._record(y)
        if self._round_to and len(x):
            x = noise.round_to_levels(x, self._round_to) if self._on_x else x
            y = noise.round_to_levels(y, self._round_to) if self._on_y else y
        return x, y

    def draw_independent(self, rng: Generator, n: int, amount: float) -> Points:
        """x from one sample and y from another.

        That keeps both margins and removes all dependence, also where the noise is its source.
        """
        x, _ = self.draw(rng, n, amount)
        _, y = self.draw(rng, n, amount)
        # Cutting both to the shorter would give fewer rows than the cut-off was found for.
        for _refill in range(_MOST_REFILLS):
            if len(y) >= len(x):
                break
            y = np.concatenate([y, self.draw(rng, n, amount)[1]])
        return x[: len(y)], y[: len(x)]


class Cell:
    """One point of a power curve."""

    def __init__(self, seed: int, relationship: Spec, regime: Spec, n: int, level: float) -> None:
        self._model = Model(relationship, regime)
        self.n = n
        self.amount = noise_amount(relationship, regime, level)
        names = (regime["name"], relationship["name"], n, level)
        self._dependent = Stream(seed, "power", *names)
        self._independent = Stream(seed, "false positives", *names)

    def dependent(self, replicate: int) -> Sample:
        rng, method_seed = self._dependent.start(replicate)
        return *self._model.draw(rng, self.n, self.amount), method_seed

    def permuted(self, replicate: int) -> Sample:
        """The same sample as ``dependent`` gives, with y permuted."""
        return self.dependent_and_permuted(replicate)[1]

    def dependent_and_permuted(self, replicate: int) -> tuple[Sample, Sample]:
        rng, method_seed = self._dependent.start(replicate)
        x, y = self._model.draw(rng, self.n, self.amount)
        return (x, y, method_seed), (x, rng.permutation(y), int(rng.integers(2**63)))

    def independent(self, replicate: int) -> Sample:
        rng, method_seed = self._independent.start(replicate)
        return *self._model.draw_independent(rng, self.n, self.amount), method_seed


def noisy_axes(relationship: Spec, regime: Spec) -> str:
    return relationship["axes"] if regime["axes"] == "own" else regime["axes"]


def noise_amount(relationship: Spec, regime: Spec, level: float) -> float:
    """What a level from 0 to 100 stands for: a share of shuffled rows, or else a scale."""
    if regime.get("noise") == "shuffled":
        return regime["share"] * level / 100
    return relationship["max_noise"] * regime["scale"] * level / 100


def plain_model(name: str, family: str = "gaussian") -> Model:
    """One of the paper's relationships with noise on both axes."""
    relationship = {"name": name, "module": PLAIN_SHAPES}
    return Model(relationship, {"noise": family, "axes": "both"})


def _shape(relationship: Spec) -> Shape:
    if "formula" in relationship:
        return partial(_on_curve, parse_curve(relationship["formula"]))
    if "function" in relationship:
        return _users_shape(relationship["function"], relationship.get("options", {}))
    if "file" in relationship:
        return import_module(DATA_FILE).shape_of(relationship)
    return getattr(import_module(relationship["module"]), relationship["name"])


def _on_curve(curve: Callable[..., np.ndarray], rng: Generator, n: int) -> Points:
    x = rng.random(n)
    return _complete(x, curve(rng, x))


def _users_shape(reference: str, options: Spec) -> Shape:
    function = import_function(reference)

    def shape(rng: Generator, n: int) -> Points:
        result = function(rng, n, **options)
        try:
            x, y = result
        except (TypeError, ValueError):
            found = type(result).__name__ + (f" {result.shape}" if hasattr(result, "shape") else "")
            raise BadResult(f"{reference} returned {found}; it must return a pair (x, y)") from None
        return _complete(as_axis(x, n, reference, "x"), as_axis(y, n, reference, "y"))

    return shape


def _noise(regime: Spec) -> Noise:
    if "formula" in regime:
        formula = parse_random(regime["formula"], ["v", "x", "s"])
        return lambda rng, values, x, amount: formula(rng, len(x), v=values, x=x, s=amount)
    if "function" in regime:
        return _users_noise(regime["function"], regime.get("options", {}))
    options = {key: regime[key] for key in noise.default_options(regime["noise"])}
    return partial(noise.FAMILIES[regime["noise"]], **options)


def _users_noise(reference: str, options: Spec) -> Noise:
    function = import_function(reference)

    def disturb(rng: Generator, values: np.ndarray, x: np.ndarray, amount: float) -> np.ndarray:
        # Copies, in case the function adds its noise in place.
        noisy = function(rng, values.copy(), x.copy(), amount, **options)
        return as_axis(noisy, len(x), reference, "the noisy axis")

    return disturb


def _complete(x: np.ndarray, y: np.ndarray) -> Points:
    present = ~(np.isnan(x) | np.isnan(y))
    return x[present], y[present]
