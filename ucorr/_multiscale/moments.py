"""The exact mean, variance and skewness of Q = sum of K[i, j] L[i, j] over all pairings of rows.

The formulas are those of Kazi-Aoual, Hitier, Sabatier and Lebreton (1995). Each is a sum of terms
(something of K) times (something of L), so a column works out its own factors once.
"""

import math

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._multiscale.traces import Traces

# A view's factors are a row of numbers, at these places.
MEAN = 0
SPREAD = 1  # 0 for a view that the column does not have
SPREAD_OF_DIAGONAL = 2
CUBIC, WEIGHTED_CUBIC, N_CUBIC = 3, 8, 5
EIGENVALUE = 13  # a typical large one of K
FREEDOM = 14  # how many such eigenvalues K has
LUMPINESS = 15  # times the other view's, 1 / (the rows expected in a cell that they resolve)
# The largest possible Q follows from these three. BOUND is 0 for a view that gives no strength.
BOUND, TRACE, NORM = 16, 17, 18
N_FACTORS = 19


@kernel
def fill_factors(traces: Traces, n: float, bound: float, factors: np.ndarray) -> None:
    """`bound` is at least K's largest eigenvalue, or 0."""
    trace, trace_2, trace_3, diagonal_2, diagonal_3, entries_3, loop, bridge = traces
    # Taking a multiple of the centring matrix from K moves Q by a constant. With the trace
    # made 0, Q has mean 0, and most terms of the formulas vanish.
    cut, mean = trace / (n - 1), trace / n
    lift = cut / n
    new_2 = trace_2 - cut * trace
    if new_2 <= 1e-12 * trace_2 or trace_2 <= 0:
        return  # Q is the same for every pairing
    new_diagonal_2 = diagonal_2 - mean * trace
    new_diagonal_3 = diagonal_3 - 3 * mean * diagonal_2 + 2 * mean**2 * trace
    lifted_diagonal = diagonal_3 + 3 * lift * diagonal_2 + 3 * lift**2 * trace + n * lift**3
    cubic = (
        trace_3 - 3 * cut * trace_2 + 2 * cut**2 * trace,
        new_diagonal_3,
        entries_3 + 3 * lift * trace_2 + n * n * lift**3 - lifted_diagonal + new_diagonal_3,
        loop - mean * trace_2 - 2 * cut * new_diagonal_2,
        bridge - cut * new_diagonal_2,
    )
    falling_4 = n * (n - 1) * (n - 2) * (n - 3)
    factors[MEAN] = trace / math.sqrt(n - 1)
    factors[SPREAD] = new_2 * math.sqrt(2 / ((n + 1) * (n - 2)))
    factors[SPREAD_OF_DIAGONAL] = (n * (n + 1) * new_diagonal_2 - 2 * (n - 1) * new_2) / math.sqrt(
        (n + 1) * falling_4
    )
    coefficients = _third_moment_coefficients(n)
    for row in range(N_CUBIC):
        factors[CUBIC + row] = cubic[row]
        for column in range(N_CUBIC):
            term = coefficients[row][column] * cubic[column]
            factors[WEIGHTED_CUBIC + row] += term / (falling_4 * (n - 4) * (n - 5))

    factors[BOUND], factors[TRACE], factors[NORM] = bound, math.inf, math.inf
    if trace_3 > 0 and trace**2 > trace_2 / 2 and trace > 0:  # not a kernel of neighbours
        factors[TRACE], factors[NORM] = trace, math.sqrt(trace_2)
        factors[EIGENVALUE] = trace_3 / trace_2
        factors[FREEDOM] = trace / factors[EIGENVALUE]
        skewness_2 = n * entries_3 / trace_3
        kurtosis = (n * diagonal_2 - trace**2 - 2 * trace_2) / trace_2
        factors[LUMPINESS] = max(skewness_2, kurtosis, 0.0) / math.sqrt(n)


@step
def _third_moment_coefficients(n: float) -> tuple[tuple[float, ...], ...]:
    """Rows and columns are trace_3, diagonal_3, entries_3, loop and bridge."""
    n2, n3, n4 = n * n, n * n * n, n * n * n * n
    tt = 8 * (n3 - 9 * n2 + 26 * n - 22)
    td = 16 * n * (n - 1) * (n - 2)
    te = -8 * (3 * n2 - 15 * n + 16)
    tl = -8 * (n - 2) * (3 * n2 - 15 * n + 24)
    tb = -8 * (3 * n2 - 15 * n + 24)
    dd = n2 * (n + 1) * (n2 + 15 * n - 4)
    de = -4 * n * (n - 1) * (n2 - n + 4)
    dl = -12 * n * (n - 1) ** 2 * (n + 4)
    db = -6 * n * (n - 1) * (n2 - n + 4)
    ee = 4 * (n4 - 8 * n3 + 19 * n2 - 4 * n - 16)
    el = 24 * (n3 - 3 * n2 - 2 * n + 8)
    eb = 24 * (n2 - n - 4)
    ll = 12 * (n4 - n3 - 8 * n2 + 36 * n - 48)
    lb = 24 * (n3 - 2 * n2 - 3 * n + 12)
    bb = 6 * (n4 - 8 * n3 + 21 * n2 - 6 * n - 24)
    return (
        (tt, td, te, tl, tb),
        (td, dd, de, dl, db),
        (te, de, ee, el, eb),
        (tl, dl, el, ll, lb),
        (tb, db, eb, lb, bb),
    )


@step
def null_moments(x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    """Q's mean, standard deviation and skewness, from the factors of two views."""
    variance = x[SPREAD] * y[SPREAD] + x[SPREAD_OF_DIAGONAL] * y[SPREAD_OF_DIAGONAL]
    if variance <= 1e-9 * x[SPREAD] * y[SPREAD]:
        return x[MEAN] * y[MEAN], 0.0, 0.0
    third = 0.0
    for term in range(N_CUBIC):
        third += x[CUBIC + term] * y[WEIGHTED_CUBIC + term]
    deviation = math.sqrt(variance)
    return x[MEAN] * y[MEAN], deviation, third / (variance * deviation)
