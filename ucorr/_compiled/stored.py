"""Keep simulated nulls beside the compiled kernels, where an edit to their source retires them."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np

from ucorr._common.atomic import atomic_path
from ucorr._compiled.jit import cache_folder

_SIMULATING = threading.Lock()


@cache
def stored(simulate: Callable[[int], np.ndarray], n: int) -> np.ndarray:
    """`simulate(n)`, which must depend on n alone; computed once for all processes if possible."""
    folder = cache_folder(simulate.__module__)
    if folder is None:
        return simulate(n)
    path = folder / f"{simulate.__name__}-{n}-numpy{np.__version__}.npy"
    with _SIMULATING:
        with suppress(OSError, ValueError, EOFError):
            return np.load(path)
        values = simulate(n)
        # A full disk costs the next process a simulation, and nothing else.
        with suppress(OSError), atomic_path(path) as draft:
            np.save(draft, values)
        return values
