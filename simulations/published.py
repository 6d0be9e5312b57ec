"""The published studies that can be a ``baseline``, and the record of what their rows depend on."""

import ast
import csv
import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from simulations.engine.sources import ROOT
from ucorr._internal import LIBRARY_ROOT

PUBLISHED = ROOT / "docs" / "results"
RECORD = "baseline.json"

_DESIGN = ("seed", "methods", "power", "leaderboard", "regimes", "relationships", "custom_methods")
_HAVE_DOCSTRINGS = (ast.Module, ast.ClassDef, ast.FunctionDef)


def baselines() -> list[str]:
    return sorted(record.parent.name for record in PUBLISHED.glob(f"[!.]*/{RECORD}"))


def read_config(study: str) -> dict[str, Any]:
    return json.loads((PUBLISHED / study / "provenance.json").read_bytes())["config"]


def read_record(study: str) -> dict[str, Any]:
    return json.loads((PUBLISHED / study / RECORD).read_bytes())


def table_file(study: str, table: str) -> Path:
    return PUBLISHED / study / "tables" / f"{table}.csv"


def read_rows(file: Path) -> list[dict[str, str]]:
    """Without pandas, which planning does not otherwise need. A table that is absent has none."""
    if not file.exists():
        return []
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def design_of(config: dict[str, Any]) -> dict[str, Any]:
    """The part of a published config that a study starts from."""
    experiments = [name for name in config["experiments"] if name in _DESIGN]
    design = {key: config[key] for key in _DESIGN if key in config}
    return design | {"experiments": experiments}


def code_digests(files: Iterable[str]) -> dict[str, str]:
    """By path within the project. Comments, docstrings and layout change no digest."""
    return {_within_project(file): _code_digest(file) for file in sorted(files)}


def _within_project(file: str) -> str:
    root = next(root for root in (ROOT, LIBRARY_ROOT) if Path(file).is_relative_to(root))
    return Path(file).relative_to(root).as_posix()


@cache
def _code_digest(file: str) -> str:
    outline = _outline(ast.parse(Path(file).read_bytes()))
    return hashlib.sha256(ascii(outline).encode()).hexdigest()[:12]


def _outline(node: Any) -> Any:
    """A syntax tree as lists. Unlike ``ast.dump``, it is the same in each version of Python."""
    if isinstance(node, list):
        return [_outline(item) for item in node]
    if not isinstance(node, ast.AST):
        return node
    fields = dict(ast.iter_fields(node))
    if isinstance(node, _HAVE_DOCSTRINGS) and ast.get_docstring(node) is not None:
        fields["body"] = node.body[1:]
    if isinstance(node, ast.JoinedStr):  # 3.12 adds empty pieces to some f-strings
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    filled = ((name, value) for name, value in sorted(fields.items()) if value not in (None, []))
    return [type(node).__name__, *([name, _outline(value)] for name, value in filled)]
