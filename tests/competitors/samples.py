"""Samples shared by the tests and by the script that freezes R's values for them."""

import importlib
import os

import numpy as np
import pytest


def _samples():
    # RandomState's streams never change, so values frozen for these samples stay valid.
    random = np.random.RandomState(2020)
    u, noise = random.uniform(size=300), random.normal(size=(2, 300))
    wave = np.sin(4 * np.pi * u) + 0.5 * noise[0]
    counts = random.poisson(2, 300)
    sparse = np.where(random.uniform(size=(2, 300)) < 0.9, 0, noise)
    return {
        "independent": (u, noise[0]),
        "falling_line": (u, 0.2 * noise[0] - u),
        "wave": (u, wave),
        "heavy_tails": (noise[0] / u, noise[1] / u),
        "short": (u[:13], wave[:13]),
        "ties_in_x": (np.round(8 * u), wave),
        "ties_in_y": (u, np.round(wave)),
        "ties_in_both": (np.round(20 * u), np.round(3 * wave)),
        "binary": (1.0 * (u > 0.3), 1.0 * (u + noise[1] > 0.5)),
        "counts": (1.0 * counts, 1.0 * random.poisson(1 + counts)),
        "mostly_zero": (sparse[0], sparse[1]),
    }


SAMPLES = _samples()


def random_samples(count, seed, sizes=(4, 200)):
    """Pairs of many sizes, strengths of dependence and kinds of ties. No column is constant."""
    rng = np.random.default_rng(seed)

    def coarsen(values):
        kind = rng.integers(4)
        if kind == 0:
            return np.round(values * rng.uniform(0.5, 10))
        if kind == 1:
            return np.where(rng.random(values.size) < rng.random(), 0, values)
        return values

    while count:
        x = rng.normal(size=rng.integers(*sizes))
        y = np.sin(rng.uniform(0, 4) * x) + rng.choice([0, 0.1, 1]) * rng.normal(size=x.size)
        x, y = coarsen(x), coarsen(y)
        if np.ptp(x) > 0 and np.ptp(y) > 0:
            count -= 1
            yield x, y


def oracle(module):
    """Import an optional reference. Without it the test is skipped, unless CI forbids that."""
    if os.environ.get("UCORR_REQUIRE_ORACLES") == "1":
        return importlib.import_module(module)
    return pytest.importorskip(module)
