"""From two columns' residuals to a statistic, a p-value and a strength.

A pattern is a set of products: a feature of x, times one of y, times a function of z. If x and y
are independent given z, each product has mean 0, and the pattern's studentised sums give a
chi-square. The patterns' p-values are pooled by the Cauchy combination (Liu and Xie 2020).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, gammaln, logsumexp

from ucorr._compiled.jit import kernel
from ucorr._conditional.algebra import cross, solve
from ucorr._conditional.basis import slack
from ucorr._conditional.design import Modifier
from ucorr._conditional.patterns import Patterns, Shape, patterns_for, trend_share
from ucorr._conditional.residuals import Residuals

_RIDGE = 1e-3
_CHUNK = 1024
# The next two were chosen by judgement, on simulated nulls.
_ERRORS = 4  # the sandwich variance is discounted by this many of its own standard errors
_LARGEST_PVALUE = 0.9  # a p-value near 1 would cancel any evidence in a Cauchy combination


class Evidence(NamedTuple):
    statistic: float
    pvalue: float
    strength: float


def evidence(x: Residuals, y: Residuals, modifiers: list[Modifier]) -> Evidence:
    if y.key < x.key:
        x, y = y, x
    n = len(x.leverage)
    modifiers = modifiers + [Modifier(c.trend, True) for c in (x, y) if c.trend is not None]
    patterns = patterns_for(
        *(Shape(len(c.features) - c.own, c.ordered, c.own) for c in (x, y)),
        tuple(Shape(len(m.vectors), m.ordered) for m in modifiers),
        trend_share(n),
    )
    rows = (x.row_keys + y.row_keys).argsort()
    functions = np.vstack([np.ones(n), *(m.vectors for m in modifiers)])
    # Residuals are correlated between rows. That adds most to a variance if one fit holds the other.
    inflation = 1 / slack(np.minimum(x.leverage, y.leverage)) ** 2
    arrays = x.features, x.variances, y.features, y.variances, functions, inflation
    # By Cauchy-Schwarz, what is left of z's effects shifts a sum by at most the root of this.
    squared_bias = np.outer(x.leftover, y.leftover) / n
    chi_squares, noncentralities, correlations = _sum_patterns(
        patterns.spans, squared_bias, *(array.take(rows, axis=-1) for array in arrays)
    )
    chi_squares = _less_bias(chi_squares, noncentralities, patterns.df)
    statistic = _rounded(-_cauchy_combination(_log_tail(chi_squares, patterns.df), patterns.shares))
    strength = _rounded(_strength(patterns, chi_squares, correlations))
    return Evidence(statistic, math.exp(-statistic), strength)


@kernel
def _sum_patterns(
    spans: np.ndarray,
    squared_bias: np.ndarray,
    a: np.ndarray,
    a_variances: np.ndarray,
    b: np.ndarray,
    b_variances: np.ndarray,
    functions: np.ndarray,
    inflation: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each pattern: s' C^-1 s, its mean squared bias, and its mean squared correlation.

    s sums the products a[j] b[k] functions[m] over the rows. Each variance in C is the larger of
    two estimates. The one that the fitted variances imply is steady, but misses a shared spread
    that the regressions missed. The sandwich estimate, the sum of the squared products, misses
    nothing, but in few rows it is noisy and a link inflates it. So it is discounted by its error.
    """
    n = len(inflation)
    chi_squares, biases = np.zeros(len(spans)), np.zeros(len(spans))
    correlations = np.zeros(len(spans))
    a_norms, b_norms = cross(a, a), cross(b, b)
    root = np.sqrt(inflation)
    for at in range(len(spans)):
        j0, k0, m0 = spans[at, 0, 0], spans[at, 1, 0], spans[at, 2, 0]
        js, ks, ms = spans[at, 0, 1] - j0, spans[at, 1, 1] - k0, spans[at, 2, 1] - m0
        size = js * ks * ms
        sums, fitted, fourth_powers = np.zeros(size), np.zeros(size), np.zeros(size)
        gram = np.zeros((size, size))
        for start in range(0, n, _CHUNK):
            stop = min(start + _CHUNK, n)
            products, implied = np.empty((size, stop - start)), np.empty((size, stop - start))
            weights, squares = np.empty((2, 1, stop - start)), np.empty((1, stop - start))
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
                for row in range(stop - start):
                    squares[0, row] = product[row] * product[row]
                fourth_powers[term] += cross(squares, squares)[0, 0]
            part = cross(products, products)
            totals, least = cross(products, weights[0]), cross(implied, weights[1])
            for term in range(size):
                sums[term] += totals[term, 0]
                fitted[term] += least[term, 0]
                for other in range(size):
                    gram[term, other] += part[term, other]
        relative_error = 0.0
        for term in range(size):
            biases[at] += squared_bias[j0 + term // (ks * ms), k0 + term // ms % ks] / size
            if gram[term, term] > 0:
                relative_error += math.sqrt(fourth_powers[term]) / gram[term, term] / size
        for term in range(size):
            for other in range(size):
                gram[term, other] /= 1 + _ERRORS * relative_error
            j, k = j0 + term // (ks * ms), k0 + term // ms % ks
            norms = a_norms[j, j] * b_norms[k, k]
            # Where x and y never vary in the same rows, both estimates hold only the fits' errors.
            gram[term, term] = max(gram[term, term], fitted[term], 0.05 * norms / n)
            # A product with more than the mean bias counts less, and the others keep their weight.
            gram[term, term] *= max((1 + squared_bias[j, k]) / (1 + biases[at]), 1.0)
            correlations[at] += sums[term] ** 2 / norms / size if norms > 0 else 0.0
        solved = solve(gram, sums, _RIDGE)
        for term in range(size):
            chi_squares[at] += solved[term] * sums[term]
    return chi_squares, biases, correlations


def _less_bias(chi_squares: np.ndarray, noncentralities: np.ndarray, df: np.ndarray) -> np.ndarray:
    """Move each root down by about as much as that noncentrality moves its upper quantiles.

    The bias is subtracted and not divided out, so that a link larger than it is still found.
    """
    shift = np.sqrt(noncentralities + df / 4) - np.sqrt(df / 4)
    return np.maximum(np.sqrt(np.maximum(chi_squares, 0)) - shift, 0) ** 2


def _log_tail(chi_squares: np.ndarray, df: np.ndarray) -> np.ndarray:
    """The log of the chi-square's p-value, even beyond the smallest float."""
    shape, half = df / 2, np.maximum(chi_squares, 1e-12) / 2
    upper = gammaincc(shape, half)
    far = shape * np.log(half) - half - gammaln(shape) - np.log(np.maximum(half - shape + 1, 1))
    return np.where(upper > 1e-300, np.log(np.maximum(upper, 1e-300)), far)


def _cauchy_combination(log_pvalues: np.ndarray, shares: np.ndarray) -> float:
    """The log of the Cauchy tail of the weighted mean of cot(pi p)."""
    if log_pvalues.min() < -40:  # cot(pi p) is 1 / (pi p) here, and might overflow
        return -float(logsumexp(np.log(shares) - log_pvalues))
    mean = (shares / np.tan(np.pi * np.minimum(np.exp(log_pvalues), _LARGEST_PVALUE))).sum()
    return math.log(math.atan2(1, mean) / math.pi)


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
