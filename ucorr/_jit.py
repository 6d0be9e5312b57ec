"""Compile kernels on first use, and cache them where a stale one cannot be found.

Numba's own cache overlooks an edit to a callee in another file and has no lock between processes.
Here each module caches under a digest of all the source that it can call, behind a file lock.
"""

import ast
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

_LIBRARY = Path(__file__).parent
# No fast-math: reordered sums would differ between processors.
_FLAGS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Decorate a function that Python calls: compiled lazily, cached, and free of the GIL."""
    if function is None:
        return partial(kernel, **options)
    dispatcher = numba.njit(**_FLAGS, **options)(function)
    folder = None if numba.config.DISABLE_JIT else _cache_folder(function.__module__)
    if folder is not None:
        dispatcher._cache = _LockedCache(function, folder)
    return dispatcher


def step(function: Callable[..., Any]) -> Any:
    """Decorate a part of a kernel. It is inlined, cannot allocate, and counts no references."""
    return numba.njit(
        **_FLAGS, forceinline=True, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)


class _LockedCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = users_folder
        self._lock_path = folder / "lock"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            with FileLock(self._lock_path):
                return super().load_overload(sig, target_context)
        except OSError:
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            with FileLock(self._lock_path):
                super().save_overload(sig, data)
        except OSError:
            pass  # A full disk costs the next process a compilation, and nothing else.


@cache
def _cache_folder(module_name: str) -> Path | None:
    """The folder for one module's kernels, or None where they cannot be cached."""
    source = getattr(sys.modules.get(module_name), "__file__", None)
    if source is None:
        return None
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ucorr")
    try:
        folder = Path(root) / source_digest(Path(source))
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def source_digest(source: Path) -> str:
    """A digest of a module and of the project's modules that it imports, at any depth."""
    found, pending = {source}, [source]
    while pending:
        new = set(_imported_files(pending.pop())) - found
        found |= new
        pending += new
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for content in sorted(path.read_bytes() for path in found):
        digest.update(content)
    return digest.hexdigest()[:20]


@cache
def _imported_files(source: Path) -> tuple[Path, ...]:
    package = source.parent
    while (package.parent / "__init__.py").exists():
        package = package.parent
    roots = {package.name: package, _LIBRARY.name: _LIBRARY, "": source.parent}
    files = []
    for name in _imported_names(ast.parse(source.read_bytes())):
        top, *rest = name.split(".")
        if top in roots and rest:
            files.append(roots[top].joinpath(*rest).with_suffix(".py"))
    return tuple(file for file in files if file.is_file())


def _imported_names(module: ast.Module) -> Iterator[str]:
    for statement in module.body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            origin = "." * statement.level + (statement.module or "")
            yield origin
            yield from (f"{origin.rstrip('.')}.{alias.name}" for alias in statement.names)
