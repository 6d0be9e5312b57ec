"""The source files that a job's result depends on. Snakemake does not follow imports itself."""

import hashlib
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from ucorr._internal import LIBRARY_ROOT, imported_files

ROOT = Path(__file__).resolve().parents[2]

# These compute nothing: a package's list of names, and a job's bookkeeping.
_INERT = frozenset({"simulations", "simulations.engine.progress", "simulations.engine.storage"})


def sources(*modules: str) -> list[str]:
    """The files of these modules and of what they import from ucorr, simulations and figures.

    Competitors are left out: a job depends on the one method that it runs, not on all of them.
    """
    return _closure(modules, {"ucorr": LIBRARY_ROOT, "simulations": ROOT, "figures": ROOT})


def user_sources(reference: str) -> list[str]:
    """The file behind an imported ``module:function``, and its imports from the same folder."""
    name = reference.split(":")[0]
    file = getattr(sys.modules[name], "__file__", None)
    if file is None:
        return []
    path = Path(file).resolve()
    if path.suffix != ".py" or {"site-packages", "dist-packages"} & set(path.parts):
        return [str(path)]
    folder = path.parents[name.count(".") + (path.name == "__init__.py")]
    return _closure([name], {entry.stem: folder for entry in folder.iterdir()})


def digest(files: Iterable[str]) -> str:
    """A fingerprint of the files' contents, wherever they lie."""
    return hashlib.sha256("".join(sorted(map(_file_digest, files))).encode()).hexdigest()[:16]


@cache
def _file_digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


def _closure(modules: Iterable[str], roots: Mapping[str, Path]) -> list[str]:
    return sorted(map(str, imported_files(modules, roots, skip=_INERT)))
