"""Keep simulated nulls beside the compiled kernels, where an edit to their source retires them."""

import io
import threading
from collections.abc import Callable
from functools import cache

import numpy as np

from ucorr._compiled.cache import cache_folder
from ucorr._compiled.seals import read_sealed, write_sealed

_SIMULATING = threading.RLock()  # re-entrant, so that one null may be built from another


@cache
def stored(simulate: Callable[[int], np.ndarray], n: int) -> np.ndarray:
    """`simulate(n)`, which must depend on n alone; computed once for all processes if possible."""
    folder = cache_folder(simulate.__module__)
    if folder is None:
        return simulate(n)
    path = folder / f"{simulate.__name__}-{n}-numpy{np.__version__}.npy"
    with _SIMULATING:
        if (content := read_sealed(path)) is not None:
            return np.load(io.BytesIO(content))
        values, buffer = simulate(n), io.BytesIO()
        if cache_folder(simulate.__module__) is not None:  # the source may have changed meanwhile
            np.save(buffer, values)
            write_sealed(path, buffer.getvalue())
        return values
