"""uCorr's power on tied columns, on both sides of the limits of its `LowPowerWarning`.

Each pair of columns is a normal pair, cut into the margins named. Its correlation is the one at
which Spearman's test has a power of about 0.85, so every row of the table is equally hard.
"""

import math
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import special, stats

import ucorr
from benchmarks.output import report

Margin = Callable[[np.ndarray], np.ndarray]  # from uniform numbers to a column's values
SIZES, RUNS, LEVEL = (50, 300, 2_000), 1_000, 0.05
_SPEARMAN_Z = 3.0  # 1.96 for the level, and 1.04 for the power


def _shares(*shares: float) -> Margin:
    return lambda uniform: np.searchsorted(np.cumsum(shares)[:-1], uniform)


def _levels(count: int) -> Margin:
    return _shares(*[1 / count] * count)


def _counts(mean: float) -> Margin:
    return _shares(*stats.poisson.pmf(np.arange(50), mean))


def _zeros(share: float) -> Margin:
    return lambda uniform: np.maximum(uniform - share, 0)


def _rounded(uniform: np.ndarray) -> np.ndarray:
    return special.ndtri(uniform).round(1)


_CONTINUOUS = _zeros(0)
PAIRS = {
    "both continuous": (_CONTINUOUS, _CONTINUOUS),
    "both rounded to 0.1 sd": (_rounded, _rounded),
    "both 10 levels": (_levels(10), _levels(10)),
    "both 7 levels": (_levels(7), _levels(7)),
    "both 30% zeros": (_zeros(0.3), _zeros(0.3)),
    "5 levels, continuous": (_levels(5), _CONTINUOUS),
    "binary, continuous": (_levels(2), _CONTINUOUS),
    "20% ones, continuous": (_shares(0.8, 0.2), _CONTINUOUS),
    "80% zeros, continuous": (_zeros(0.8), _CONTINUOUS),
    "90% zeros, continuous": (_zeros(0.9), _CONTINUOUS),
    "10% ones, continuous": (_shares(0.9, 0.1), _CONTINUOUS),
    "5% ones, continuous": (_shares(0.95, 0.05), _CONTINUOUS),
    "both counts, mean 3": (_counts(3), _counts(3)),
    "both 5 levels": (_levels(5), _levels(5)),
    "binary, 10 levels": (_levels(2), _levels(10)),
    "both 50% zeros": (_zeros(0.5), _zeros(0.5)),
    "both counts, mean 1": (_counts(1), _counts(1)),
    "both 80% zeros": (_zeros(0.8), _zeros(0.8)),
    "both binary": (_levels(2), _levels(2)),
}


def _cut(margins: tuple[Margin, Margin], rho: float, normals: np.ndarray) -> list[np.ndarray]:
    latent = normals[0], rho * normals[0] + math.sqrt(1 - rho**2) * normals[1]
    return [margin(special.ndtr(each)) for margin, each in zip(margins, latent, strict=True)]


def _correlations(margins: tuple[Margin, Margin], rng: np.random.Generator) -> np.ndarray:
    """For each size, the normal pair's correlation; 0.99 where even that is too weak."""
    normals, grid = rng.normal(size=(2, 100_000)), [0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.99]
    found = np.array([stats.spearmanr(*_cut(margins, rho, normals)).statistic for rho in grid])
    return np.interp(np.tanh(_SPEARMAN_Z / np.sqrt(np.subtract(SIZES, 3))), found - found[0], grid)


def _test_each(
    xs: np.ndarray, ys: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """uCorr's z-scores, and the share of the calls that warned."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        scores = [ucorr.ucorr(x, y, rng=rng).zscore for x, y in zip(xs, ys, strict=True)]
    warned = sum(warning.category is ucorr.LowPowerWarning for warning in caught)
    return np.array(scores), warned / len(xs)


def measure(name: str) -> dict[str, object]:
    """The power at each size; and at the middle size, what explains it."""
    margins, rng = PAIRS[name], np.random.default_rng(list(name.encode()))
    row: dict[str, object] = {"Margins": name}
    details = {}
    for n, rho in zip(SIZES, _correlations(margins, rng), strict=True):
        xs, ys = _cut(margins, rho, rng.normal(size=(2, RUNS, n)))
        scores, warned = _test_each(xs, ys, rng)
        row[f"n = {n:,}"] = np.mean(scores > stats.norm.isf(LEVEL))
        if n == SIZES[1]:
            null = _test_each(xs, rng.permuted(ys, axis=1), rng)[0]
            ranks = stats.rankdata([xs, ys], axis=2)
            details = {
                "Warns": warned,
                "Null mean of z": np.nanmean(null),
                "With its true null": np.mean(scores > np.nanquantile(null, 1 - LEVEL)),
                "Spearman": np.mean(stats.pearsonr(*ranks, axis=1).pvalue < LEVEL),
            }
    return row | details


if __name__ == "__main__":
    report("blindness", pd.DataFrame(map(measure, PAIRS)).round(2))
