"""Find the project's files that a module imports, without running any of them."""

import ast
import importlib.util
from collections.abc import Iterator
from pathlib import Path

_PACKAGES = ("competitors", "ucorr")


def imported_files(*modules: str) -> tuple[Path, ...]:
    """The files of these modules and of all that they import, inside functions too.

    A package's ``__init__.py`` only gathers names, so it is not followed.
    """
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        path = _file_of(waiting.pop())
        if path is not None and path not in found:
            found.add(path)
            waiting.extend(_imported_names(path))
    return tuple(sorted(found))


def _file_of(module: str) -> Path | None:
    package, _, rest = module.partition(".")
    spec = importlib.util.find_spec(package) if package in _PACKAGES and rest else None
    if spec is None or spec.origin is None:
        return None
    path = Path(spec.origin).resolve().parent / f"{rest.replace('.', '/')}.py"
    return path if path.is_file() else None


def _imported_names(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
