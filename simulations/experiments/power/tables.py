"""Power and false-positive rates, from the draws of the power study."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from simulations import intervals
from simulations.engine.raw import Raw
from simulations.experiments.power.draws import array_name
from simulations.sampling import Cell, Spec, noise_amount

_SCATTER_ROWS = 500


@dataclass(frozen=True)
class CellDraws:
    """One method's statistics in one cell. ``null`` is sorted."""

    regime: str
    relationship: str
    level: float
    noise: float
    method: str
    n: int
    dependent: np.ndarray
    independent: np.ndarray
    null: np.ndarray
    shared_null: bool

    @property
    def null_name(self) -> tuple[Any, ...]:
        """Equal for cells that have the same null, and so the same error in their cut-off."""
        own = () if self.shared_null else (self.regime, self.relationship, self.level)
        return (self.method, self.n, *own)


def read_cells(raws: Iterable[Raw]) -> Iterator[CellDraws]:
    """Join each cell with its null. Shared nulls must come before the cells that use them."""
    shared = {}
    for spec, arrays in raws:
        method, n = spec["method"]["name"], spec["n"]
        if "regime" not in spec:
            shared[method, n] = intervals.sorted_null(arrays["null"])
            continue
        for relationship in spec["relationships"]:
            name = relationship["name"]
            for level in spec["levels"]:
                own = arrays.get(array_name(name, level, "null"))
                yield CellDraws(
                    regime=spec["regime"]["name"],
                    relationship=name,
                    level=level,
                    noise=noise_amount(relationship, spec["regime"], level),
                    method=method,
                    n=n,
                    dependent=arrays[array_name(name, level, "dependent")],
                    independent=arrays[array_name(name, level, "independent")],
                    null=shared[method, n] if own is None else intervals.sorted_null(own),
                    shared_null=own is None,
                )


class FalsePositives:
    """Pools the rejections on independent data over cells."""

    def __init__(self, alpha: float) -> None:
        self._alpha = alpha
        self._rejections = 0
        self._trials: Counter[tuple[Any, ...]] = Counter()
        self._null_reps: dict[tuple[Any, ...], int] = {}

    def add(self, cell: CellDraws) -> None:
        cutoff = intervals.cutoff(cell.null, self._alpha)
        self._rejections += int(np.count_nonzero(cell.independent > cutoff))
        self._trials[cell.null_name] += len(cell.independent)
        self._null_reps[cell.null_name] = len(cell.null)

    def summary(self) -> dict[str, float]:
        trials = self._trials.total()
        cutoff_variance = sum(
            (count / trials) ** 2 * self._alpha * (1 - self._alpha) / self._null_reps[null]
            for null, count in self._trials.items()
        )
        rate = intervals.pooled_rate(self._rejections, trials, cutoff_variance)
        return {"reps": trials, "alpha": self._alpha, "rate": rate.value, **_error(rate)}


def power_tables(
    raws: Iterable[Raw], *, alpha: float, order: Mapping[str, Sequence[Any]]
) -> dict[str, pd.DataFrame]:
    """``order`` lists the values of each key column as the config does."""
    rows = []
    pools: dict[tuple[Any, ...], FalsePositives] = defaultdict(lambda: FalsePositives(alpha))
    for cell in read_cells(raws):
        rows.append(_power_row(cell, alpha))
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
    return {name: in_order(table, order) for name, table in tables.items()}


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


def _power_row(cell: CellDraws, alpha: float) -> dict[str, Any]:
    rate = intervals.rejection_rate(cell.dependent, cell.null, alpha)
    return {
        "regime": cell.regime,
        "relationship": cell.relationship,
        "level": cell.level,
        "noise": cell.noise,
        "method": cell.method,
        "n": cell.n,
        "reps": len(cell.dependent),
        "power": rate.value,
        **_error(rate),
        "alpha": alpha,
        "cutoff": intervals.cutoff(cell.null, alpha),
        "null_reps": len(cell.null),
        "shared_null": cell.shared_null,
        "undefined": int(np.isnan(cell.dependent).sum()),
    }


def _error(rate: intervals.Rate) -> dict[str, float]:
    return {"ci_low": rate.low, "ci_high": rate.high, "se": rate.se}
