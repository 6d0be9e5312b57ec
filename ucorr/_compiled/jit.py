"""Compile kernels on first use, and cache them where a stale one cannot be found.

Numba's own cache overlooks an edit to a callee in another file and has no lock between processes.
Here each module caches under a digest of all the source that it can call, behind a file lock.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

from ucorr._common.imports import LIBRARY_ROOT, imported_files

# Numba's type hints know neither its settings nor its private options.
_config: Any = numba.config
_njit: Any = numba.njit
# No fast-math: reordered sums would differ between processors.
_FLAGS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Decorate a function that Python calls: compiled lazily, cached, and free of the GIL."""
    if function is None:
        return partial(kernel, **options)
    dispatcher = _njit(**(_FLAGS | options))(function)
    folder = None if _config.DISABLE_JIT else cache_folder(function.__module__)
    if folder is not None:
        dispatcher._cache = _LockedCache(function, folder)
    return dispatcher


# For a kernel so short that waiting to get the GIL back would cost a thread more than the work.
brief_kernel = kernel(nogil=False)


def step(function: Callable[..., Any]) -> Any:
    """Decorate a part of a kernel. It is inlined, cannot allocate, and counts no references."""
    return _njit(
        **_FLAGS, forceinline=True, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )(function)


class _LockedCache(FunctionCache):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        users_folder, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            _config.CACHE_DIR = users_folder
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
def cache_folder(module_name: str) -> Path | None:
    """The folder for one module's kernels, or None where they cannot be cached."""
    source = getattr(sys.modules.get(module_name), "__file__", None)
    if source is None:
        return None
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ucorr")
    try:
        folder = Path(root) / _source_digest(module_name, Path(source).resolve())
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _source_digest(module_name: str, source: Path) -> str:
    """A digest of a module and of all that it imports from its own package and from this one."""
    package = module_name.partition(".")[0]
    roots = {package: source.parents[module_name.count(".")], "ucorr": LIBRARY_ROOT}
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    files = {source, *imported_files([module_name], roots)}
    for content in sorted(path.read_bytes() for path in files):
        digest.update(content)
    return digest.hexdigest()[:20]
