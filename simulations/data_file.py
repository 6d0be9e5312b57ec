"""Two columns of a user's file, read as `ucorr screen` reads them."""

import hashlib
import os
import shlex
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from simulations.relationships.shape import Points, Shape
from ucorr._internal import WITH_AN_ORDER, Untestable, Unusable, as_column, build_parser, read_file

_READING_FLAGS = (
    *("--encoding", "--delimiter", "--sheet", "--header-row"),
    *("--transpose", "--decimal", "--date-order", "--na"),
)


class Rows(NamedTuple):
    """The complete rows, and what the reader said of its guesses."""

    x: np.ndarray
    y: np.ndarray
    notes: list[str]

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.x.tobytes() + self.y.tobytes()).hexdigest()[:16]


def read_rows(definition: Mapping[str, Any]) -> Rows:
    """Raises OSError or ValueError with the cause."""
    path = os.path.abspath(os.path.expanduser(definition["file"]))
    status = os.stat(path)
    version = status.st_mtime_ns, status.st_size
    return _read(path, definition["x"], definition["y"], definition.get("flags", ""), version)


def shape_of(relationship: Mapping[str, Any]) -> Shape:
    rows = read_rows(relationship)
    if rows.checksum != relationship["checksum"]:
        raise ValueError(f"{relationship['file']} has changed since the run began; run it again")

    def shape(rng: Generator, n: int) -> Points:
        chosen = rng.choice(len(rows.x), n, replace=False)
        return rows.x[chosen], rows.y[chosen]

    return shape


@cache
def _read(path: str, x: str, y: str, flags: str, version: tuple[int, int]) -> Rows:
    words = shlex.split(flags)
    for word in words:
        if word == "-h" or (word[:2] == "--" and word.partition("=")[0] not in _READING_FLAGS):
            raise ValueError(f"{word} is not one of the flags {', '.join(_READING_FLAGS)}")
    notes: list[str] = []
    table = read_file(build_parser().parse_args(["screen", path, *words]), [x, y], notes)
    x_values, y_values = (_numbers(table, table.find(name)) for name in (x, y))
    complete = ~(np.isnan(x_values) | np.isnan(y_values))
    return Rows(x_values[complete], y_values[complete], notes)


def _numbers(table: Any, name: str) -> np.ndarray:
    """Dates and durations count days. Ordered categories, or two with no order, count from 0."""
    try:
        column = as_column(table.column(name), f"the column {name!r}", WITH_AN_ORDER)
    except Untestable as reason:
        raise ValueError(f"the column {name!r} {reason}") from None
    except Unusable as error:
        raise ValueError(f"the column {name!r} {error.reason}, and a study needs numbers") from None
    values = column.values.astype(float)
    if isinstance(column.unit, np.dtype):
        unit, count = np.datetime_data(column.unit)
        values *= np.timedelta64(count, unit) / np.timedelta64(1, "D")  # type: ignore[call-overload]
    return np.where(column.missing, np.nan, values)
