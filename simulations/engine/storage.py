"""Files that are either whole or absent, and the format of raw draws."""

import json
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ucorr._internal import atomic_path as any_atomic_path

FORMAT_VERSION = 1


class Raw(NamedTuple):
    """A simulation job's arguments, and the arrays that it returned."""

    spec: Mapping[str, Any]
    arrays: Mapping[str, np.ndarray]


def atomic_path(path: str | Path) -> AbstractContextManager[Path]:
    """The library's atomic write. Snakemake gives each file one writer."""
    return any_atomic_path(path, sole_writer=True)


def write_json(path: str | Path, content: Mapping[str, Any]) -> None:
    with atomic_path(path) as partial:
        partial.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def write_table(path: str | Path, table: Any) -> None:
    """Ten digits are far below any Monte Carlo error, and above a CPU's last-bit differences."""
    with atomic_path(path) as partial:
        table.to_csv(partial, index=False, float_format="%.10g", lineterminator="\n")


def write_raw(path: str | Path, raw: Raw) -> None:
    content: dict[str, Any] = {"_format_version": FORMAT_VERSION, "_spec": json.dumps(raw.spec)}
    content.update(raw.arrays)
    with atomic_path(path) as partial:
        np.savez(partial, **content)


def read_raw(path: str | Path) -> Raw:
    with np.load(path) as file:
        arrays = dict(file)
    version = arrays.pop("_format_version", None)
    if version != FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, not {FORMAT_VERSION}; delete it and run again"
        )
    return Raw(json.loads(arrays.pop("_spec").item()), arrays)
