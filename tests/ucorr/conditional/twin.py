"""Slow, obvious versions of the conditional test's kernels."""

import itertools

import numpy as np
from scipy import stats

from ucorr._conditional.patterns import Shape, patterns_for


def cell_gain(values, cells, factor):
    gain = 0.0
    for cell in np.unique(cells):
        products, weight = (values * factor)[cells == cell], (factor[cells == cell] ** 2).sum()
        explained = products.sum() ** 2 / weight
        gain += explained * weight / max(weight, ((products**2).sum() - explained) / 2)
    return gain


def best_jump(values, x, factor):
    order, n, found = x.argsort(kind="stable"), len(x), []
    x, products, weights = x[order], (values * factor)[order], factor[order] ** 2
    for width, at in itertools.product([3, 12, 48, 192], range(1, n)):
        if width < n and x[at] > x[at - 1]:
            low = max(at - width, 0)
            below, above = products[low:at], products[at : at + width]
            noise = sum((np.diff(side) ** 2).sum() / 2 for side in (below, above))
            scale = max(weights[low : at + width].sum(), noise)
            found.append(((above.sum() - below.sum()) ** 2 / scale, x[at]))
    return max(found)


def pvalue(x, y, modifiers):
    """From two columns' residuals, as docs/conditional.md has it."""
    n = len(x.odds)
    fits = [column.trend for column in (x, y) if column.trend is not None]
    shapes = [Shape(len(m.vectors), m.ordered) for m in modifiers] + [Shape(1, True)] * len(fits)
    functions = np.vstack([np.ones(n), *(m.vectors for m in modifiers), *fits])
    sides = [Shape(len(c.features) - c.own, c.ordered, c.own) for c in (x, y)]
    patterns = patterns_for(*sides, tuple(shapes))
    inflation, pvalues = 1 + x.odds * y.odds, []
    for spans, df, share in zip(patterns.spans, patterns.df, patterns.shares, strict=True):
        terms = list(itertools.product(*(range(*span) for span in spans)))
        products = np.array([x.features[j] * y.features[k] * functions[m] for j, k, m in terms])
        covariance = (products * inflation) @ products.T
        for at, (j, k, m) in enumerate(terms):
            implied = (x.variances[j] * y.variances[k] * functions[m] ** 2) @ inflation
            least = 0.05 * (x.features[j] ** 2).sum() * (y.features[k] ** 2).sum() / n
            doubt = x.leftover[j] * y.leftover[k] / n
            covariance[at, at] = max(covariance[at, at], implied, least) * (1 + doubt) * 1.001
        sums = products.sum(axis=1)
        p = stats.chi2.sf(sums @ np.linalg.solve(covariance, sums), df)
        pvalues.append(-np.expm1(np.log1p(-min(p, 1 - 1e-16)) / share))
    return min(pvalues)
