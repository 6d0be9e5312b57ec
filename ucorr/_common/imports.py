"""Find the source files that modules import, without running any, and tell if one has changed."""

import ast
import os
import sys
import time
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType

LIBRARY_ROOT = Path(__file__).resolve().parents[2]
# These only gather names. To take a name from one is to import the module that defines it.
_GATHERERS = {
    "ucorr": LIBRARY_ROOT / "ucorr" / "__init__.py",
    "ucorr._internal": LIBRARY_ROOT / "ucorr" / "_internal.py",
}
_CLOCK_SKEW = 60.0  # seconds by which a file server's clock may be ahead of ours


def _process_start() -> float:
    """The time just after this process began, where Linux tells it; elsewhere, the present."""
    try:
        ticks = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[19])
        age = time.clock_gettime(time.CLOCK_BOOTTIME) - (ticks + 1) / os.sysconf("SC_CLK_TCK")
    except (OSError, AttributeError, ValueError, IndexError):
        age = 0.0
    return time.time() - max(age, 0.0)


def _is_being_imported(module: object) -> bool:
    # The exact type, since to look into a lazy module would load it.
    return type(module) is ModuleType and getattr(module.__spec__, "_initializing", False)


# Python does not record when it read a module. This one is loaded at the library's first use, so
# a module was read either after that moment or, if it was there already, after the process began.
_PROCESS_START, _FIRST_USE = _process_start(), time.time()
_LOADED_EARLIER = {
    name for name, module in sys.modules.copy().items() if not _is_being_imported(module)
}


def edited_since_import(files: Mapping[str, Path]) -> bool:
    """Whether any of these modules' files may differ from the code that this process runs."""
    for module, file in files.items():
        read_after = _PROCESS_START if module in _LOADED_EARLIER else _FIRST_USE
        status = file.stat()
        # An installer may set the time of modification back, but not that of the status change.
        for changed in (status.st_mtime, status.st_ctime):
            if read_after <= changed < time.time() + _CLOCK_SKEW:
                return True
    return False


def imported_files(
    modules: Iterable[str], roots: Mapping[str, Path], skip: Container[str] = ()
) -> list[Path]:
    """The files of these modules and of what they import, at any depth and inside functions too.

    Only the top-level packages in `roots` are followed; it gives the folder that holds each.
    """
    return sorted(files_by_module(modules, roots, skip).values())


def files_by_module(
    modules: Iterable[str], roots: Mapping[str, Path], skip: Container[str] = ()
) -> dict[str, Path]:
    """The same files, each under its module's name."""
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
    return files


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
