"""The job that copies a baseline's rows into a study, in the place of draws."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from simulations.engine.storage import read_table
from simulations.published import table_file

_CURVE = ["regime", "relationship", "method", "n"]


def published_rows(*, baseline: str, curves: Sequence[Mapping[str, Any]]) -> dict[str, np.ndarray]:
    """The rows of each curve, as record arrays. ``used`` marks the curve's ``levels``."""
    levels = {tuple(curve[key] for key in _CURVE): curve["levels"] for curve in curves}
    tables = {}
    for name in ("power", "false_positives"):
        table = read_table(table_file(baseline, name)).drop(columns="judged_by", errors="ignore")
        tables[name] = table[[curve in levels for curve in _curves(table)]]
    power = tables["power"]
    used = [level in levels[c] for c, level in zip(_curves(power), power["level"], strict=True)]
    tables["power"] = power.assign(used=used)
    return {name: _as_records(table) for name, table in tables.items()}


def _curves(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    return list(table[_CURVE].itertuples(index=False, name=None))


def _as_records(table: pd.DataFrame) -> np.ndarray:
    """With text of a fixed width, which needs no pickle."""
    columns = {name: np.array(table[name].tolist()) for name in table}
    types = [(name, column.dtype) for name, column in columns.items()]
    return np.asarray(np.rec.fromarrays(list(columns.values()), dtype=types))
