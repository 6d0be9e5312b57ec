"""From two columns' residuals to a statistic, a p-value and a strength.

A pattern is a set of products: a feature of x, times one of y, times a function of z. If x and y
are independent given z, each product has mean 0, and the pattern's studentised sums give a
chi-square. The patterns share the level by Sidak's rule, which the Gaussian correlation inequality
makes safe however they overlap.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln

from ucorr._compiled.jit import kernel
from ucorr._conditional.algebra import cross, solve
from ucorr._conditional.design import Modifier
from ucorr._conditional.patterns import Patterns, Shape, patterns_for
from ucorr._conditional.residuals import Residuals

_RIDGE = 1e-3
_CHUNK = 1024


class Evidence(NamedTuple):
    statistic: float
    pvalue: float
    strength: float


def evidence(x: Residuals, y: Residuals, modifiers: list[Modifier]) -> Evidence:
    if y.key < x.key:
        x, y = y, x
    n = len(x.odds)
    modifiers = modifiers + [Modifier(c.trend, True) for c in (x, y) if c.trend is not None]
    patterns = patterns_for(
        *(Shape(len(c.features) - c.own, c.ordered, c.own) for c in (x, y)),
        tuple(Shape(len(m.vectors), m.ordered) for m in modifiers),
    )
    rows = (x.row_keys + y.row_keys).argsort()
    functions = np.vstack([np.ones(n), *(m.vectors for m in modifiers)])
    # Residuals of the same fit are correlated between rows, which adds at most this to a variance.
    inflation = 1 + x.odds * y.odds
    arrays = x.features, x.variances, y.features, y.variances, functions, inflation
    # What is left of z's effects can shift a sum by the root of this many standard errors.
    doubt = np.outer(x.leftover, y.leftover) / n
    chi_squares, correlations = _sum_patterns(
        patterns.spans, doubt, *(array.take(rows, axis=-1) for array in arrays)
    )
    hazards = _log_hazard(chi_squares, patterns.df)
    statistic = _rounded(float((np.log(patterns.shares) - hazards).max()))
    pvalue = -math.expm1(-math.exp(min(-statistic, 700)))
    return Evidence(statistic, pvalue, _rounded(_strength(patterns, chi_squares, correlations)))


@kernel
def _sum_patterns(
    spans: np.ndarray,
    doubt: np.ndarray,
    a: np.ndarray,
    a_variances: np.ndarray,
    b: np.ndarray,
    b_variances: np.ndarray,
    functions: np.ndarray,
    inflation: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each pattern, s' C^-1 s, and the mean squared correlation of its products' factors.

    s sums the products a[j] b[k] functions[m] over the rows, and C sums their squares and cross
    products. Each variance is at least the one that the fitted variances imply: rare values that
    happen never to meet would otherwise seem to have none.
    """
    n = len(inflation)
    chi_squares, correlations = np.zeros(len(spans)), np.zeros(len(spans))
    a_norms, b_norms = cross(a, a), cross(b, b)
    root = np.sqrt(inflation)
    for at in range(len(spans)):
        j0, k0, m0 = spans[at, 0, 0], spans[at, 1, 0], spans[at, 2, 0]
        js, ks, ms = spans[at, 0, 1] - j0, spans[at, 1, 1] - k0, spans[at, 2, 1] - m0
        size = js * ks * ms
        sums, floors, gram = np.zeros(size), np.zeros(size), np.zeros((size, size))
        for start in range(0, n, _CHUNK):
            stop = min(start + _CHUNK, n)
            products, implied = np.empty((size, stop - start)), np.empty((size, stop - start))
            weights = np.empty((2, 1, stop - start))
            scale = root[start:stop]
            for row in range(stop - start):
                weights[0, 0, row], weights[1, 0, row] = 1 / scale[row], scale[row] ** 2
            for term in range(size):
                j, k, m = j0 + term // (ks * ms), k0 + term // ms % ks, m0 + term % ms
                left, right, factor = a[j, start:stop], b[k, start:stop], functions[m, start:stop]
                u, v = a_variances[j, start:stop], b_variances[k, start:stop]
                product, variance = products[term], implied[term]
                for row in range(stop - start):
                    product[row] = left[row] * right[row] * factor[row] * scale[row]
                for row in range(stop - start):
                    variance[row] = u[row] * v[row] * factor[row] * factor[row]
            part = cross(products, products)
            totals, least = cross(products, weights[0]), cross(implied, weights[1])
            for term in range(size):
                sums[term] += totals[term, 0]
                floors[term] += least[term, 0]
                for other in range(size):
                    gram[term, other] += part[term, other]
        for term in range(size):
            j, k = j0 + term // (ks * ms), k0 + term // ms % ks
            norms = a_norms[j, j] * b_norms[k, k]
            # Where x and y never vary in the same rows, only rounding and ripples are left.
            gram[term, term] = max(gram[term, term], floors[term], 0.05 * norms / n)
            gram[term, term] *= 1 + doubt[j, k]
            correlations[at] += sums[term] ** 2 / norms / size if norms > 0 else 0.0
        solved = solve(gram, sums, _RIDGE)
        for term in range(size):
            chi_squares[at] += solved[term] * sums[term]
    return chi_squares, correlations


def _log_hazard(chi_squares: np.ndarray, df: np.ndarray) -> np.ndarray:
    """log(-log(1 - p)), which is log p in the tail, even beyond the smallest float."""
    shape, half = df / 2, np.maximum(chi_squares, 1e-12) / 2
    upper, lower = gammaincc(shape, half), gammainc(shape, half)
    with np.errstate(divide="ignore"):
        near = np.log(-np.where(upper < 0.5, np.log1p(-upper), np.log(lower)))
    far = shape * np.log(half) - half - gammaln(shape) - np.log(np.maximum(half - shape + 1, 1))
    return np.where(upper > 1e-300, near, far)


def _strength(patterns: Patterns, chi_squares: np.ndarray, correlations: np.ndarray) -> float:
    """The largest correlation that a pattern shows, less what chance would show."""
    chance = patterns.df + 2 * np.log(patterns.shares.max() / patterns.shares) * np.sqrt(
        patterns.df
    )
    real = np.maximum(1 - chance / np.maximum(chi_squares, 1e-12), 0)
    rho = math.sqrt(min((real * correlations * patterns.df / patterns.pairs).max(), 1))
    return min(2 * math.sin(math.pi * rho / 6), 1.0)  # from the ranks' scale to a normal pair's


def _rounded(value: float) -> float:
    """To 32 bits. Categories that nothing tells apart can be summed in either order."""
    fraction, exponent = math.frexp(value)
    return math.ldexp(round(fraction * 2**32), exponent - 32)
