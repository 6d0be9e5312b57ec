"""Tables on invariance, outliers and cost."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.properties.draws import OUTLIER_RELATIONSHIPS, TRANSFORMS
from simulations.intervals import standard_error
from simulations.sampling import Spec

Arrays = Mapping[str, np.ndarray]
Rows = Iterator[dict[str, Any]]


def properties_tables(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for spec, arrays in raws:
        if "method" in spec:
            tables["invariance"] += _invariance(spec, arrays)
            for name in ("outliers", "separate_outliers"):
                tables[name] += _outliers(spec, arrays["clean"], arrays[name])
        else:
            tables["cost"] += _cost(spec, arrays)
    return {name: pd.DataFrame(rows) for name, rows in tables.items()}


def _invariance(spec: Spec, arrays: Arrays) -> Rows:
    for transform, values in zip(TRANSFORMS, arrays["invariance"], strict=True):
        change = np.abs(values - arrays["clean"][0])
        yield {
            "method": spec["method"]["name"],
            "transform": transform,
            "reps": spec["reps"],
            "changed": np.count_nonzero(change),
            "max_change": change.max(),
        }


def _outliers(spec: Spec, before: np.ndarray, after: np.ndarray) -> Rows:
    for kind, i, j in np.ndindex(after.shape[:3]):
        clean, values = before[kind], after[kind, i, j]
        yield {
            "method": spec["method"]["name"],
            "relationship": OUTLIER_RELATIONSHIPS[kind],
            "share": spec["shares"][i],
            "distance": spec["distances"][j],
            "n": spec["n"],
            "reps": spec["reps"],
            "clean_mean": clean.mean(),
            "clean_sd": clean.std(ddof=1),
            "mean": values.mean(),
            "change": np.mean(values - clean),
            "change_se": standard_error(values - clean),
        }


def _cost(spec: Spec, arrays: Arrays) -> Rows:
    for n, visits, leaves in zip(
        spec["sizes"], arrays["row_visits"], arrays["leaves"], strict=True
    ):
        yield {
            "n": n,
            "reps": spec["reps"],
            "leaves": leaves.max(),
            "row_visits": visits.mean(),
            "row_visits_se": standard_error(visits),
            "visits_per_row": visits.mean() / n,
        }
