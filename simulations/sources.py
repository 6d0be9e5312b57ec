"""The source files that a job's result depends on. Snakemake does not follow imports itself."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# These compute nothing: two packages' lists of names, and a job's bookkeeping.
_INERT = frozenset({"ucorr", "simulations", "simulations.progress", "simulations.storage"})


def sources(*modules: str) -> list[str]:
    """The files of these modules and of what they import from ucorr, simulations and figures.

    Competitors are left out: a job depends on the one method that it runs, not on all of them.
    """
    library = find_spec("ucorr")
    if library is None or library.origin is None:
        raise ModuleNotFoundError("the ucorr package is not installed")
    roots = {"ucorr": Path(library.origin).parent.parent, "simulations": ROOT, "figures": ROOT}
    return _closure(modules, roots)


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
    files: dict[str, Path] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        root = roots.get(module.partition(".")[0])
        if root is None or module in files or module in _INERT:
            continue
        base = root.joinpath(*module.split("."))
        for file in (base / "__init__.py", base.with_suffix(".py")):
            if file.is_file():
                files[module] = file
                waiting += _imports(module, file)
                break
    return sorted(map(str, files.values()))


@cache
def _imports(module: str, file: Path) -> list[str]:
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    return list(_imported_names(ast.parse(file.read_bytes(), str(file)), package))


def _imported_names(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            yield parent
            yield from (f"{parent}.{alias.name}" for alias in node.names)
