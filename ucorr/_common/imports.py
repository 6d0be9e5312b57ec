"""Find the source files that modules import, without running any of them."""

import ast
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

LIBRARY_ROOT = Path(__file__).resolve().parents[2]
# These only gather names. To take a name from one is to import the module that defines it.
_GATHERERS = {
    "ucorr": LIBRARY_ROOT / "ucorr" / "__init__.py",
    "ucorr._internal": LIBRARY_ROOT / "ucorr" / "_internal.py",
}


def imported_files(
    modules: Iterable[str], roots: Mapping[str, Path], skip: Container[str] = ()
) -> list[Path]:
    """The files of these modules and of what they import, at any depth and inside functions too.

    Only the top-level packages in `roots` are followed; it gives the folder that holds each.
    """
    files: dict[str, Path] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        root = roots.get(module.partition(".")[0])
        if root is None or module in files or module in skip:
            continue
        base = root.joinpath(*module.split("."))
        for file in (base / "__init__.py", base.with_suffix(".py")):
            if file.is_file():
                files[module] = file
                waiting += _imports(module, file)
                break
    return sorted(files.values())


@cache
def gathered_names(file: Path) -> dict[str, str]:
    """The module that defines each name that `file` imports under ``if TYPE_CHECKING:``."""
    branches = [node for node in ast.parse(file.read_bytes()).body if isinstance(node, ast.If)]
    return {
        alias.name: node.module
        for branch in branches
        for node in branch.body
        if isinstance(node, ast.ImportFrom) and node.module
        for alias in node.names
    }


@cache
def _imports(module: str, file: Path) -> list[str]:
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    return list(_imported_names(ast.parse(file.read_bytes(), str(file)), package))


def _imported_names(node: ast.AST, package: str) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        parent = resolve_name("." * node.level + (node.module or ""), package)
        if parent in _GATHERERS:
            homes = gathered_names(_GATHERERS[parent])
            yield from (homes.get(alias.name, f"{parent}.{alias.name}") for alias in node.names)
            return
        yield parent
        yield from (f"{parent}.{alias.name}" for alias in node.names)
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imported_names(child, package)
