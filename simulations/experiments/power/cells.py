"""One method's result in one cell of the power study: simulated here, or taken from a baseline."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from simulations import intervals
from simulations.engine.raw import Raw
from simulations.experiments.power.draws import array_name
from simulations.sampling import noise_amount

NullName = tuple[Any, ...]


class NullTrials(NamedTuple):
    """Tests of independent data against one cut-off. It has no error if `null_reps` is 0."""

    null_name: NullName
    null_reps: int
    trials: int


@dataclass(frozen=True, kw_only=True)
class CellResult:
    regime: str
    relationship: str
    level: float
    noise: float
    method: str
    n: int
    shared_null: bool
    by_pvalue: bool = False

    @property
    def null_name(self) -> NullName:
        """Equal for cells that have the same null, and so the same error in their cut-off."""
        own = () if self.shared_null else (self.regime, self.relationship, self.level)
        return (self.method, self.n, *own)

    def values(self, alpha: float) -> dict[str, Any]:
        """Its columns of ``power.csv``, from ``reps`` on."""
        raise NotImplementedError

    def false_positives(self, alpha: float) -> tuple[int, list[NullTrials]]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class CellDraws(CellResult):
    """``null`` is sorted. For a method judged by its p-value it is empty, and the draws are -p."""

    dependent: np.ndarray
    independent: np.ndarray
    null: np.ndarray

    def cutoff(self, alpha: float) -> float:
        """The method rejects above this."""
        if self.by_pvalue:
            return float(np.nextafter(-alpha, -np.inf))  # so that p = alpha rejects
        return intervals.cutoff(self.null, alpha)

    def values(self, alpha: float) -> dict[str, Any]:
        reps, cutoff = len(self.dependent), self.cutoff(alpha)
        if self.by_pvalue:
            rate = intervals.wilson(np.count_nonzero(self.dependent > cutoff), reps)
        else:
            rate = intervals.rejection_rate(self.dependent, self.null, alpha)
        return {
            "reps": reps,
            "power": rate.value,
            **error_columns(rate),
            "alpha": alpha,
            "cutoff": np.nan if self.by_pvalue else cutoff,
            "null_reps": len(self.null),
            "shared_null": self.shared_null,
            "undefined": int(np.isnan(self.dependent).sum()),
        }

    def false_positives(self, alpha: float) -> tuple[int, list[NullTrials]]:
        rejections = int(np.count_nonzero(self.independent > self.cutoff(alpha)))
        return rejections, [NullTrials(self.null_name, len(self.null), len(self.independent))]


@dataclass(frozen=True, kw_only=True)
class PublishedCell(CellResult):
    """False positives are published for all of a relationship's levels together.

    So the first of its cells carries them all, and the others none.
    """

    columns: Mapping[str, Any]
    rejections: int
    null_trials: list[NullTrials]

    def values(self, alpha: float) -> dict[str, Any]:
        return dict(self.columns)

    def false_positives(self, alpha: float) -> tuple[int, list[NullTrials]]:
        return self.rejections, self.null_trials


def read_cells(raws: Iterable[Raw]) -> Iterator[CellResult]:
    """Join each cell with its null. Shared nulls must come before the cells that use them."""
    shared: dict[tuple[str, int], np.ndarray] = {}
    for spec, arrays in raws:
        if "baseline" in spec:
            yield from _published_cells(arrays["power"], arrays["false_positives"])
        elif "regime" in spec:
            yield from _simulated_cells(
                spec, arrays, shared.get((spec["method"]["name"], spec["n"]))
            )
        else:
            shared[spec["method"]["name"], spec["n"]] = intervals.sorted_null(arrays["null"])


def error_columns(rate: intervals.Rate) -> dict[str, float]:
    return {"ci_low": rate.low, "ci_high": rate.high, "se": rate.se}


def _simulated_cells(
    spec: Mapping[str, Any], arrays: Mapping[str, np.ndarray], shared_null: Any
) -> Iterator[CellDraws]:
    by_pvalue = spec["method"].get("pvalue", False)
    for relationship in spec["relationships"]:
        name = relationship["name"]
        for level in spec["levels"]:
            if level in spec.get("skip", {}).get(name, ()):
                continue
            own = np.empty(0) if by_pvalue else arrays.get(array_name(name, level, "null"))
            yield CellDraws(
                regime=spec["regime"]["name"],
                relationship=name,
                level=level,
                noise=noise_amount(relationship, spec["regime"], level),
                method=spec["method"]["name"],
                n=spec["n"],
                dependent=arrays[array_name(name, level, "dependent")],
                independent=arrays[array_name(name, level, "independent")],
                null=shared_null if own is None else intervals.sorted_null(own),
                shared_null=own is None,
                by_pvalue=by_pvalue,
            )


def _published_cells(power: np.ndarray, false_positives: np.ndarray) -> Iterator[PublishedCell]:
    """From the record arrays that `published_rows.published_rows` returns."""
    curves: dict[tuple[Any, ...], list[tuple[bool, PublishedCell]]] = {}
    for row in _records(power):
        used = row.pop("used")
        keys = {key: row.pop(key) for key in ("regime", "relationship", "method", "n", "noise")}
        level = row.pop("level")
        cell = PublishedCell(
            **keys,
            level=int(level) if level == int(level) else level,
            shared_null=row["shared_null"],
            columns=row,
            rejections=0,
            null_trials=[],
        )
        curves.setdefault((cell.regime, cell.relationship, cell.method, cell.n), []).append(
            (used, cell)
        )
    for pool in _records(false_positives):
        curve = curves[pool["regime"], pool["relationship"], pool["method"], pool["n"]]
        each = pool["reps"] // len(curve)
        trials = [NullTrials(c.null_name, c.columns["null_reps"], each) for _, c in curve]
        first, *others = (cell for used, cell in curve if used)
        yield replace(first, rejections=round(pool["rate"] * pool["reps"]), null_trials=trials)
        yield from others


def _records(table: np.ndarray) -> Iterator[dict[str, Any]]:
    return (dict(zip(table.dtype.names or (), row, strict=True)) for row in table.tolist())
