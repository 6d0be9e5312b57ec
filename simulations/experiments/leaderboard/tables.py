"""Each method's power over a suite of relationships, on the cells that tell methods apart.

Errors come from a bootstrap, in which the choice of cells is held fixed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, product
from typing import Any

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.power.cells import PublishedCell, read_cells
from simulations.experiments.power.resampling import estimate, resampled_power, telling_levels
from simulations.experiments.power.tables import FalsePositives, in_order, judged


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
            powers, paired = {}, {}
            pools: dict[tuple[str, str], FalsePositives] = defaultdict(
                lambda: FalsePositives(alpha)
            )
            for name in names:
                grid = [[cells[regime, n, name, lv, m] for m in methods] for lv in order["level"]]
                holders = ["all", *(part for part, members in parts.items() if name in members)]
                for part, cell in product(holders, chain.from_iterable(grid)):
                    pools[part, cell.method].add(cell)
                chosen, in_band = telling_levels(grid, alpha, min_power, max_power)
                powers[name] = np.mean([resampled_power(row, alpha, seed) for row in chosen], 0)
                keys = {"regime": regime, "relationship": name, "part": part_of.get(name), "n": n}
                paired[name] = not any(isinstance(c, PublishedCell) for c in chain(*chosen))
                rows = _suite_rows(powers[name], methods, in_band)
                suite += [keys | row | {"paired": paired[name]} for row in rows]
            for part, members in {"all": names, **parts}.items():
                for row in _board_rows({name: powers[name] for name in members}, methods):
                    rate = pools[part, row["method"]].summary()
                    errors = {"false_positive_rate": rate["rate"], "false_positive_se": rate["se"]}
                    errors["paired"] = all(paired[name] for name in members)
                    board.append({"regime": regime, "part": part, "n": n} | row | errors)
    tables = {
        "leaderboard": pd.DataFrame(board),
        "suite_power": in_order(pd.DataFrame(suite), order),
    }
    if not any(isinstance(cell, PublishedCell) for cell in cells.values()):
        tables = {name: table.drop(columns="paired") for name, table in tables.items()}
    by_pvalue = {cell.method for cell in cells.values() if cell.by_pvalue}
    return {name: judged(table, by_pvalue) for name, table in tables.items()}


def _suite_rows(power: np.ndarray, methods: Sequence[str], cells: int) -> list[dict[str, Any]]:
    shortfall = power.max(axis=0) - power
    return [
        {
            "method": method,
            "cells": cells,
            **estimate(power[i], "power", "se"),
            **estimate(shortfall[i], "shortfall", "shortfall_se"),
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
                **estimate(mean[i], "mean_power", "mean_power_se"),
                **estimate(lead, "lead", "lead_se"),
                **estimate(shortfall[:, i].max(axis=0), "worst_shortfall", "worst_shortfall_se"),
                "worst_relationship": list(powers)[worst] if shortfall[worst, i, 0] else None,
            }
        )
    return rows
