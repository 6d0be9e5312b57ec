"""Power and false-positive rates, from the draws of the power study."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from simulations import intervals
from simulations.engine.raw import Raw
from simulations.experiments.power.cells import (
    CellResult,
    NullName,
    PublishedCell,
    error_columns,
    read_cells,
)
from simulations.sampling import Cell, Spec

_SCATTER_ROWS = 500
_KEYS = ("regime", "relationship", "level", "noise", "method", "n")


class FalsePositives:
    """Pools the rejections on independent data over cells."""

    def __init__(self, alpha: float) -> None:
        self._alpha = alpha
        self._rejections = 0
        self._trials: Counter[NullName] = Counter()
        self._null_reps: dict[NullName, int] = {}

    def add(self, cell: CellResult) -> None:
        rejections, parts = cell.false_positives(self._alpha)
        self._rejections += rejections
        for null_name, null_reps, trials in parts:
            self._trials[null_name] += trials
            self._null_reps[null_name] = null_reps

    def summary(self) -> dict[str, float]:
        trials = self._trials.total()
        cutoff_variance = sum(
            (count / trials) ** 2 * self._alpha * (1 - self._alpha) / self._null_reps[null]
            for null, count in self._trials.items()
            if self._null_reps[null]
        )
        rate = intervals.pooled_rate(self._rejections, trials, cutoff_variance)
        return {"reps": trials, "alpha": self._alpha, "rate": rate.value, **error_columns(rate)}


def power_tables(
    raws: Iterable[Raw], *, alpha: float, order: Mapping[str, Sequence[Any]]
) -> dict[str, pd.DataFrame]:
    """``order`` lists the values of each key column as the config does."""
    rows, published, by_pvalue = [], [], set()
    pools: dict[tuple[Any, ...], FalsePositives] = defaultdict(lambda: FalsePositives(alpha))
    for cell in read_cells(raws):
        rows.append({key: getattr(cell, key) for key in _KEYS} | cell.values(alpha))
        published.append(isinstance(cell, PublishedCell))
        by_pvalue |= {cell.method} if cell.by_pvalue else set()
        pools[cell.regime, cell.relationship, cell.method, cell.n].add(cell)
        pools[cell.regime, None, cell.method, cell.n].add(cell)
    rates = pd.DataFrame(
        {"regime": regime, "relationship": name, "method": method, "n": n, **pool.summary()}
        for (regime, name, method, n), pool in pools.items()
    )
    pooled = rates["relationship"].isna()
    tables = {
        "power": pd.DataFrame(rows),
        "false_positives": rates[~pooled],
        "false_positives_pooled": rates[pooled].drop(columns="relationship"),
    }
    if any(published):
        tables["power"]["published"] = published
    return {name: in_order(judged(table, by_pvalue), order) for name, table in tables.items()}


def power_against_n(
    raws: Iterable[Raw],
    *,
    power: pd.DataFrame,
    alpha: float,
    order: Mapping[str, Sequence[Any]],
    level: float,
    unscaled: Sequence[str],
) -> dict[str, pd.DataFrame]:
    """Power at one noise for all n: from the draws, and for ``unscaled`` from ``power.csv``."""
    table = power_tables(raws, alpha=alpha, order=order)["power"]
    if unscaled:
        rows = power[power["relationship"].isin(unscaled) & (power["level"] == level)]
        table = pd.concat([table, rows[list(table)]])
    return {"power_against_n": in_order(table, order)}


def judged(table: pd.DataFrame, by_pvalue: set[str]) -> pd.DataFrame:
    """Say how each row's method was judged, if any was by its own p-value."""
    ways = ["pvalue" if method in by_pvalue else "statistic" for method in table["method"]]
    return table.assign(judged_by=ways) if by_pvalue else table


def power_samples(
    *,
    seed: int,
    regimes: Sequence[Spec],
    relationships: Sequence[Spec],
    n: int,
    levels: Sequence[float],
) -> dict[str, pd.DataFrame]:
    """Each panel's first replicate without noise, at the lowest level and at the middle one."""
    frames = []
    for regime in regimes:
        for relationship in (r for r in relationships if r["regime"] == regime["name"]):
            for level in sorted({0, levels[0], levels[(len(levels) - 1) // 2]}):
                cell = Cell(seed, relationship, regime, n, level)
                x, y, _ = cell.dependent(0)
                keys = {"regime": regime["name"], "relationship": relationship["name"]}
                points = {"x": x[:_SCATTER_ROWS], "y": y[:_SCATTER_ROWS]}
                frames.append(pd.DataFrame({**keys, "level": level, "noise": cell.amount} | points))
    return {"power_samples": pd.concat(frames)}


def noise_scales(
    raws: Iterable[Raw], *, order: Mapping[str, Sequence[Any]]
) -> dict[str, pd.DataFrame]:
    """What the pilots found for the relationships with ``max_noise: auto``."""
    rows = [
        {
            "regime": spec["regime"]["name"],
            "relationship": name,
            "n": spec["n"],
            "max_noise": arrays[f"{name}/max_noise"].item(),
            "outcome": arrays[f"{name}/outcome"].item(),
        }
        for spec, arrays in raws
        for name in (relationship["name"] for relationship in spec["relationships"])
    ]
    return {"noise_scales": in_order(pd.DataFrame(rows), order)}


def in_order(table: pd.DataFrame, order: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """Sort rows so that the way the work was cut into jobs leaves no trace."""
    places = {key: {value: i for i, value in enumerate(order[key])} for key in order}
    keys = [key for key in order if key in table]
    return table.sort_values(
        keys, key=lambda column: column.map(places[column.name]), ignore_index=True
    )
