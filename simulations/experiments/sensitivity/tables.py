"""Two readings of a power curve: uCorr's lead in power, and the noise that a method withstands."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.power.cells import read_cells
from simulations.experiments.power.resampling import estimate, resampled_power, telling_levels

_BAND = (0.5, 0.95)  # of the best method's power, as in the verdicts


def sensitivity_tables(
    raws: Iterable[Raw],
    *,
    seed: int,
    alpha: float,
    order: Mapping[str, Sequence[Any]],
    linear: Sequence[str],
) -> dict[str, pd.DataFrame]:
    """The first of ``order["method"]`` is uCorr."""
    methods = order["method"]
    cells = {(c.regime, c.relationship, c.n, c.level, c.method): c for c in read_cells(raws)}
    leads, halves = [], []
    for regime, name, n in product(order["regime"], order["relationship"], order["n"]):
        keys = {"regime": regime, "relationship": name, "n": n, "linear": name in linear}
        grid = [[cells[regime, name, n, level, m] for m in methods] for level in order["level"]]
        curves = {row[0].level: resampled_power(row, alpha, seed) for row in grid}
        chosen, in_band = telling_levels(grid, alpha, *_BAND)
        own, *rivals = np.mean([curves[row[0].level] for row in chosen], axis=0)
        leads += [
            keys | {"method": method, "cells": in_band} | estimate(own - power, "lead", "lead_se")
            for method, power in zip(methods[1:], rivals, strict=True)
        ]
        noise = np.array([row[0].noise for row in grid])
        rows = _half_power_rows(noise, np.array(list(curves.values())))
        halves += [keys | {"method": m} | row for m, row in zip(methods, rows, strict=True)]
    return {"power_leads": pd.DataFrame(leads), "half_power": pd.DataFrame(halves)}


def half_power_noise(noise: np.ndarray, power: np.ndarray) -> np.ndarray:
    """Where each curve along the first axis falls through one half, held to the range of noise.

    Sorting a curve smooths out the rises that chance put in it. Between levels it is a line.
    """
    falling = -np.sort(-power, axis=0)
    above = np.count_nonzero(falling >= 0.5, axis=0)
    before, after = np.maximum(above - 1, 0), np.minimum(above, len(noise) - 1)
    high, low = (np.take_along_axis(falling, index[None], axis=0)[0] for index in (before, after))
    share = np.divide(high - 0.5, high - low, out=np.zeros_like(high), where=high > low)
    return noise[before] + share * (noise[after] - noise[before])


def _half_power_rows(noise: np.ndarray, power: np.ndarray) -> Iterator[dict[str, Any]]:
    """``power`` is indexed by level, method and resample."""
    half = half_power_noise(noise, power)
    best = half.max(axis=0)
    shares = np.divide(half, best, out=np.full_like(half, np.nan), where=best > 0)
    above = np.count_nonzero(power[:, :, 0] >= 0.5, axis=0)
    crossings = np.select([above == 0, above == len(noise)], ["below", "above"], "inside")
    for crossing, own, share in zip(crossings, half, shares, strict=True):
        inside = crossing == "inside"
        row: dict[str, Any] = {"crossing": crossing}
        row |= estimate(own if inside else own * np.nan, "noise", "noise_se")
        # If any curve stays above one half, the best method's noise is not known.
        known = inside and "above" not in crossings
        yield row | estimate(share if known else share * np.nan, "share", "share_se")
