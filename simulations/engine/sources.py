"""The source files that a job's result depends on. Snakemake does not follow imports itself."""

import hashlib
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from simulations.user_code import import_function
from ucorr._internal import LIBRARY_ROOT, imported_files

ROOT = Path(__file__).resolve().parents[2]

# Competitors are left out: a job depends on the one method that it runs, not on all of them.
_ROOTS = {"ucorr": LIBRARY_ROOT, "simulations": ROOT, "figures": ROOT}
# Lists of names, bookkeeping and planning. What planning decides reaches a job in its arguments.
_INERT = frozenset(
    {
        "simulations",
        "simulations.config.checks",
        "simulations.engine.experiment",
        "simulations.engine.planner",
        "simulations.engine.progress",
        "simulations.experiments",
    }
)


def simulation_sources(*modules: str) -> list[str]:
    """As `table_sources`, but a change in how tables are written repeats no simulation."""
    return _closure(modules, _ROOTS, _INERT | {"simulations.engine.storage"})


def table_sources(*modules: str) -> list[str]:
    """The files of these modules and of what they import from ucorr, simulations and figures."""
    return _closure(modules, _ROOTS)


def figure_sources(*modules: str) -> list[str]:
    """As `table_sources`, with the registry of methods, which holds their labels."""
    return _closure(modules, _ROOTS | {"competitors": ROOT})


def user_sources(reference: str) -> list[str]:
    """The file behind ``module:function``, and its imports from the same folder."""
    import_function(reference)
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


def _closure(
    modules: Iterable[str], roots: Mapping[str, Path], skip: frozenset[str] = _INERT
) -> list[str]:
    return list(_cached_closure(tuple(sorted(set(modules))), tuple(roots.items()), skip))


@cache  # thousands of jobs ask the same few questions
def _cached_closure(
    modules: tuple[str, ...], roots: tuple[tuple[str, Path], ...], skip: frozenset[str]
) -> list[str]:
    return sorted(map(str, imported_files(modules, dict(roots), skip=skip)))
