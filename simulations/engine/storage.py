"""Files that are either whole or absent, and the format of tables."""

import json
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ucorr._internal import atomic_path as any_atomic_path

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1  # of all that a study's folder holds

_NAME_COLUMNS = ("regime", "relationship", "worst_relationship", "method", "part", "transform")


def atomic_path(path: str | Path) -> AbstractContextManager[Path]:
    """The library's atomic write. Snakemake gives each file one writer."""
    return any_atomic_path(path, sole_writer=True)


def write_json(path: str | Path, content: Mapping[str, Any]) -> None:
    with atomic_path(path) as partial:
        partial.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def write_table(path: str | Path, table: "pd.DataFrame") -> None:
    """Ten digits are far below any Monte Carlo error, and above a CPU's last-bit differences."""
    with atomic_path(path) as partial:
        table.to_csv(partial, index=False, float_format="%.10g", lineterminator="\n")


def read_table(path: str | Path) -> "pd.DataFrame":
    """A tidy table. A regime may be called "NA" or "True": only a blank is missing."""
    import pandas as pd  # simulations import this module too, and start faster without

    return pd.read_csv(
        path,
        dtype=dict.fromkeys(_NAME_COLUMNS, str),
        keep_default_na=False,
        na_values=[""],
        encoding="utf-8",
    )
