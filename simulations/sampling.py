"""A relationship under a noise regime: the source of every simulated sample."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np
from numpy.random import Generator

from simulations import noise
from simulations.formula import parse_formula
from simulations.relationships.shape import Points, Shape
from simulations.seeds import Stream

Spec = Mapping[str, Any]
Sample = tuple[np.ndarray, np.ndarray, int]  # x, y, and the seed for the method under test

PLAIN_SHAPES = "simulations.relationships.paper"  # a job that uses plain_model depends on it


class Model:
    """Draws samples of one relationship under one regime, as ``specs.py`` describes them."""

    def __init__(self, relationship: Spec, regime: Spec) -> None:
        self._shape = _shape(relationship)
        self._record = getattr(self._shape, "record", None)
        self._family = noise.FAMILIES[regime["noise"]]
        self._options = {key: regime[key] for key in noise.default_options(regime["noise"])}
        self._round_to = regime.get("round_to")
        axes = relationship["axes"] if regime["axes"] == "own" else regime["axes"]
        self._both_axes = axes == "both"
        # Shuffling breaks a pair once: a second pass, over x, would break more than the share.
        self._disturb_x = self._both_axes and regime["noise"] != "shuffled"

    def draw(self, rng: Generator, n: int, amount: float) -> Points:
        clean_x, clean_y = self._shape(rng, n)
        x, y = clean_x, self._family(rng, clean_y, clean_x, amount, **self._options)
        if self._disturb_x:
            x = self._family(rng, clean_x, clean_x, amount, **self._options)
        if self._record:
            y = self._record(y)
        if self._round_to:
            y = noise.round_to_levels(y, self._round_to)
            if self._both_axes:
                x = noise.round_to_levels(x, self._round_to)
        return x, y


class Cell:
    """One point of a power curve."""

    def __init__(self, seed: int, relationship: Spec, regime: Spec, n: int, level: float) -> None:
        self._model = Model(relationship, regime)
        self._n = n
        self.amount = noise_amount(relationship, regime, level)
        names = (regime["name"], relationship["name"], n, level)
        self._dependent = Stream(seed, "power", *names)
        self._independent = Stream(seed, "false positives", *names)

    def dependent(self, replicate: int) -> Sample:
        rng, method_seed = self._dependent.start(replicate)
        return *self._model.draw(rng, self._n, self.amount), method_seed

    def permuted(self, replicate: int) -> Sample:
        """The same sample as ``dependent`` gives, with y permuted."""
        return self.dependent_and_permuted(replicate)[1]

    def dependent_and_permuted(self, replicate: int) -> tuple[Sample, Sample]:
        rng, method_seed = self._dependent.start(replicate)
        x, y = self._model.draw(rng, self._n, self.amount)
        return (x, y, method_seed), (x, rng.permutation(y), int(rng.integers(2**63)))

    def independent(self, replicate: int) -> Sample:
        """x from one sample and y from another.

        That keeps both margins and removes all dependence, also where the noise is its source.
        """
        rng, method_seed = self._independent.start(replicate)
        x, _ = self._model.draw(rng, self._n, self.amount)
        _, y = self._model.draw(rng, self._n, self.amount)
        return x, y, method_seed


def noise_amount(relationship: Spec, regime: Spec, level: float) -> float:
    """What a level from 0 to 100 stands for: a share of shuffled rows, or else a scale."""
    if regime["noise"] == "shuffled":
        return regime["share"] * level / 100
    return relationship["max_noise"] * regime["scale"] * level / 100


def plain_model(name: str, family: str = "gaussian") -> Model:
    """One of the paper's relationships with noise on both axes."""
    relationship = {"name": name, "module": PLAIN_SHAPES}
    return Model(relationship, {"noise": family, "axes": "both"})


def _shape(relationship: Spec) -> Shape:
    if "formula" not in relationship:
        return getattr(import_module(relationship["module"]), relationship["name"])
    curve = parse_formula(relationship["formula"])

    def shape(rng: Generator, n: int) -> Points:
        x = rng.random(n)
        return x, curve(x)

    return shape
