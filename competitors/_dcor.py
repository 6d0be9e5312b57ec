"""The squared distance correlation, from the dcor package's O(n log n) merge sort method.

``import dcor`` compiles for many seconds in every process, and its public call spends a third of
its time in Python. So a kernel of ours calls the package's compiled function. Numba stores a
callee's code with its caller, and once that is cached dcor is not imported at all.
"""

import math
from collections.abc import Callable
from importlib.metadata import version
from types import FunctionType
from typing import Any

import numpy as np
from numba.extending import is_jitted, overload, register_jitable

from competitors._ranks import row_order, take
from competitors._reals import as_reals, standardize
from ucorr._internal import kernel, throwaway_numba_cache


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    x, y = as_reals(x, "x", "dCor"), as_reals(y, "y", "dCor")
    return _squared_correlation(x, y, row_order(x, y))


def _distance_sums(x: np.ndarray, y: np.ndarray) -> tuple[Any, ...]:
    """Sums over the distance matrices a and b, for use in a kernel.

    They are: of a * b; a's rows; all of a; b's rows; all of b; a * a; and b * b.
    """
    raise NotImplementedError("only compiled code can call this")


@overload(_distance_sums, strict=False)
def _distance_sums_from_dcor(x: Any, y: Any) -> Callable[..., Any]:
    # Two first imports at once would leave dcor's own cache in a state that aborts Python.
    with throwaway_numba_cache():
        # Private names: pyproject.toml bounds dcor's version, and a test compares the public call.
        from dcor import _fast_dcov_mergesort as mergesort

    # Loading cached code imports the module that each part calls home, so they all move here.
    namespace = {**vars(mergesort), "__name__": __name__}
    for name, value in vars(mergesort).items():
        if is_jitted(value):
            source = value.py_func
            moved = FunctionType(source.__code__, namespace, closure=source.__closure__)
            namespace[name] = register_jitable(error_model="numpy")(moved)
    terms = namespace["_distance_covariance_sqr_terms_mergesort_impl_compiled"]
    return lambda x, y: terms(x, y, True)


@kernel
def _squared_covariance(products: float, a_rows: np.ndarray, b_rows: np.ndarray) -> float:
    """The mean product of two doubly centred distance matrices, from their sums."""
    n = float(a_rows.size)
    a_total = b_total = row_products = 0.0
    for row in range(a_rows.size):
        a_total += a_rows[row]
        b_total += b_rows[row]
        row_products += a_rows[row] * b_rows[row]
    return products / n**2 - 2 * row_products / n**3 + a_total * b_total / n**4


def _kernel_for(dcor_version: str) -> Callable[..., float]:
    """Numba keys its cache on a closure's variables, so a new dcor is compiled afresh."""

    @kernel
    def squared_correlation(x: np.ndarray, y: np.ndarray, order: np.ndarray) -> float:
        _ = dcor_version
        x, y = take(x, order), take(y, order)
        standardize(x)
        standardize(y)
        ab, a_rows, _a_total, b_rows, _b_total, aa, bb = _distance_sums(x, y)
        x_variance = _squared_covariance(aa, a_rows, a_rows)
        y_variance = _squared_covariance(bb, b_rows, b_rows)
        ratio = _squared_covariance(ab, a_rows, b_rows) / math.sqrt(x_variance * y_variance)
        return min(max(ratio, 0.0), 1.0)

    return squared_correlation


_squared_correlation = _kernel_for(version("dcor"))
