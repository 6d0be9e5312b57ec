"""Each method's power over a suite of relationships, on the cells that tell methods apart.

Errors come from a bootstrap that redraws the replicates, for all methods together since they saw
the same samples, and each cut-off. The choice of cells is held fixed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, product
from typing import Any

import numpy as np
import pandas as pd

from simulations import intervals
from simulations.engine.raw import Raw
from simulations.experiments.power.tables import CellDraws, FalsePositives, in_order, read_cells
from simulations.seeds import Stream

_RESAMPLES = 400


def leaderboard_tables(
    raws: Iterable[Raw],
    *,
    seed: int,
    alpha: float,
    order: Mapping[str, Sequence[Any]],
    min_power: float,
    max_power: float,
    parts: Mapping[str, Sequence[str]],
) -> dict[str, pd.DataFrame]:
    methods, names = order["method"], order["relationship"]
    cells = {(c.regime, c.n, c.relationship, c.level, c.method): c for c in read_cells(raws)}
    # Parts may overlap. The table of relationships names the last that holds each.
    part_of = {name: part for part, members in parts.items() for name in members}
    board, suite = [], []
    for regime in order["regime"]:
        for n in order["n"]:
            powers = {}
            pools: dict[tuple[str, str], FalsePositives] = defaultdict(
                lambda: FalsePositives(alpha)
            )
            for name in names:
                grid = [[cells[regime, n, name, lv, m] for m in methods] for lv in order["level"]]
                holders = ["all", *(part for part, members in parts.items() if name in members)]
                for part, cell in product(holders, chain.from_iterable(grid)):
                    pools[part, cell.method].add(cell)
                chosen, in_band = _telling_levels(grid, alpha, min_power, max_power)
                powers[name] = np.mean([_resampled_power(row, alpha, seed) for row in chosen], 0)
                keys = {"regime": regime, "relationship": name, "part": part_of.get(name), "n": n}
                suite += [keys | row for row in _suite_rows(powers[name], methods, in_band)]
            for part, members in {"all": names, **parts}.items():
                for row in _board_rows({name: powers[name] for name in members}, methods):
                    rate = pools[part, row["method"]].summary()
                    errors = {"false_positive_rate": rate["rate"], "false_positive_se": rate["se"]}
                    board.append({"regime": regime, "part": part, "n": n} | row | errors)
    return {"leaderboard": pd.DataFrame(board), "suite_power": in_order(pd.DataFrame(suite), order)}


def _telling_levels(
    grid: list[list[CellDraws]], alpha: float, low: float, high: float
) -> tuple[list[list[CellDraws]], int]:
    """The levels whose best power is in the band, and their number; failing that, the nearest."""
    best = np.array(
        [max(np.mean(c.dependent > intervals.cutoff(c.null, alpha)) for c in row) for row in grid]
    )
    distance = np.maximum(low - best, best - high)
    inside = np.flatnonzero(distance <= 0)
    return [grid[i] for i in (inside if len(inside) else [distance.argmin()])], len(inside)


def _resampled_power(row: list[CellDraws], alpha: float, seed: int) -> np.ndarray:
    """Power by method and resample. Column 0 is the estimate itself."""
    first = row[0]
    reps = len(first.dependent)
    rng, _ = Stream(seed, "resample", first.regime, first.relationship, first.n, first.level).start(
        0
    )
    cutoffs = np.array([_resampled_cutoffs(cell, alpha, seed) for cell in row])
    values = np.array([cell.dependent for cell in row])
    power = np.empty_like(cutoffs)
    for resample in range(_RESAMPLES + 1):
        picked = values[:, rng.integers(reps, size=reps)] if resample else values
        power[:, resample] = np.mean(picked > cutoffs[:, resample, None], axis=1)
    return power


def _resampled_cutoffs(cell: CellDraws, alpha: float, seed: int) -> np.ndarray:
    """Seeded by the null's name, so that cells with one null move together."""
    size = len(cell.null)
    rank = intervals.cutoff_rank(size, alpha)
    rng, _ = Stream(seed, "resample null", *cell.null_name).start(0)
    # A resample's k-th smallest value lies at a beta-distributed quantile of the original.
    places = (size * rng.beta(rank, size + 1 - rank, _RESAMPLES)).astype(int)
    return cell.null[np.r_[rank - 1, np.minimum(places, size - 1)]]


def _suite_rows(power: np.ndarray, methods: Sequence[str], cells: int) -> list[dict[str, Any]]:
    shortfall = power.max(axis=0) - power
    return [
        {
            "method": method,
            "cells": cells,
            **_estimate(power[i], "power", "se"),
            **_estimate(shortfall[i], "shortfall", "shortfall_se"),
        }
        for i, method in enumerate(methods)
    ]


def _board_rows(powers: Mapping[str, np.ndarray], methods: Sequence[str]) -> list[dict[str, Any]]:
    power = np.array(list(powers.values()))  # relationship, method, resample
    mean = power.mean(axis=0)
    shortfall = power.max(axis=1, keepdims=True) - power
    rows = []
    for i, method in enumerate(methods):
        rivals = np.delete(mean, i, axis=0)
        lead = mean[i] - (rivals.max(axis=0) if len(rivals) else np.nan)
        worst = shortfall[:, i, 0].argmax()
        rows.append(
            {
                "method": method,
                "relationships": len(powers),
                **_estimate(mean[i], "mean_power", "mean_power_se"),
                **_estimate(lead, "lead", "lead_se"),
                **_estimate(shortfall[:, i].max(axis=0), "worst_shortfall", "worst_shortfall_se"),
                "worst_relationship": list(powers)[worst] if shortfall[worst, i, 0] else None,
            }
        )
    return rows


def _estimate(resampled: np.ndarray, name: str, error_name: str) -> dict[str, float]:
    return {name: float(resampled[0]), error_name: float(resampled[1:].std(ddof=1))}
