"""The format of raw draws."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from simulations.engine.storage import FORMAT_VERSION, atomic_path


class Raw(NamedTuple):
    """A simulation job's arguments, and the arrays that it returned."""

    spec: Mapping[str, Any]
    arrays: Mapping[str, np.ndarray]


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
