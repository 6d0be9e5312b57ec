"""The Hilbert-Schmidt independence criterion with Gaussian kernels, unbiased and normalised.

Time is quadratic in n but memory is linear, because no kernel matrix is stored.
"""

import math

import numpy as np

from competitors._median_distance import median_distance
from competitors._ranks import row_order, take
from competitors._reals import as_reals, rescale
from ucorr._internal import kernel, step

# Leaves room above for differences, and below for a bulk that is tiny beside its outliers.
_WORKING_EXPONENT = 500

# A centred sum of squares this small, relative to the raw one, is rounding error.
_NEGLIGIBLE = 1e-12

# exp(-z) is taken as exp(-z / 64) ** 64, and that by Taylor's series in z, highest term first.
_SQUARINGS = 6
_EXP_SERIES = tuple((-(2.0**-_SQUARINGS)) ** k / math.factorial(k) for k in reversed(range(8)))
_LARGEST_EXPONENT = 40.0  # exp(-40) is lost beside 1


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    x, y = as_reals(x, "x", "HSIC"), as_reals(y, "y", "HSIC")
    order = row_order(x, y)
    x, y = take(x, order), take(y, order)
    rescale(x, _WORKING_EXPONENT)
    rescale(y, _WORKING_EXPONENT)
    return _normalised_hsic(x, y, median_distance(x), median_distance(np.sort(y)))


@kernel
def _normalised_hsic(x: np.ndarray, y: np.ndarray, x_width: float, y_width: float) -> float:
    """HSIC(x, y) / sqrt(HSIC(x, x) HSIC(y, y)), from a = 1 - K and b = 1 - L.

    The pairs (i, i + lag) are taken one lag at a time, with a running sum for each i. So every
    loop is elementwise, and vectorises without reordering a sum.
    """
    n = x.size
    a, b = np.empty(n), np.empty(n)
    a_rows, b_rows = np.zeros(n), np.zeros(n)
    ab, aa, bb = np.zeros(n), np.zeros(n), np.zeros(n)
    for lag in range(1, n):
        _dissimilarities(x, lag, x_width, a, a_rows)
        _dissimilarities(y, lag, y_width, b, b_rows)
        for i in range(n - lag):
            a_i, b_i = a[i], b[i]
            ab[i] += a_i * b_i
            aa[i] += a_i * a_i
            bb[i] += b_i * b_i
    x_variance = _centred_product(aa, a_rows, a_rows)
    y_variance = _centred_product(bb, b_rows, b_rows)
    if x_variance <= _NEGLIGIBLE * aa.sum() or y_variance <= _NEGLIGIBLE * bb.sum():
        return 0.0  # as when all rows but one are equal: no order of them says more than another
    ratio = _centred_product(ab, a_rows, b_rows) / math.sqrt(x_variance * y_variance)
    return min(max(ratio, -1.0), 1.0)


@step
def _dissimilarities(
    values: np.ndarray, lag: int, width: float, out: np.ndarray, row_sums: np.ndarray
) -> None:
    """Write 1 - kernel for the pairs (i, i + lag), and add it to the sums of both their rows."""
    later, later_sums = values[lag:], row_sums[lag:]
    factor = math.sqrt(0.5) / width
    for i in range(later.size):
        distance = (later[i] - values[i]) * factor
        out[i] = 1 - _exp_of_minus(distance * distance)
    for i in range(later.size):
        row_sums[i] += out[i]
    for i in range(later.size):
        later_sums[i] += out[i]


@step
def _exp_of_minus(z: float) -> float:
    """exp(-z) for z >= 0, to within 1e-13. Unlike the C library's, it vectorises."""
    z = z if z < _LARGEST_EXPONENT else _LARGEST_EXPONENT
    result = 0.0
    for coefficient in _EXP_SERIES:
        result = result * z + coefficient
    for _ in range(_SQUARINGS):
        result *= result
    return result


@kernel
def _centred_product(products: np.ndarray, a_rows: np.ndarray, b_rows: np.ndarray) -> float:
    """The inner product of two U-centred matrices. `products` holds each pair once."""
    n = a_rows.size
    row_products = 0.0
    for i in range(n):
        row_products += a_rows[i] * b_rows[i]
    totals = a_rows.sum() * b_rows.sum()
    return 2 * products.sum() - 2 * row_products / (n - 2) + totals / ((n - 1) * (n - 2))
