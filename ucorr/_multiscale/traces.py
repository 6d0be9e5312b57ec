"""Sum a view's kernel in the eight ways on which its null's first three moments depend.

K is the kernel between rows, centred so that each of its rows adds up to 0. Rows of one bin or
run are alike, so the sums run over those, weighted by their sizes m.
"""

from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel


class Traces(NamedTuple):
    trace: float  # sum of K[i, i]
    trace_2: float  # the trace of K @ K
    trace_3: float  # the trace of K @ K @ K
    diagonal_2: float  # sum of K[i, i]^2
    diagonal_3: float  # sum of K[i, i]^3
    entries_3: float  # sum of K[i, j]^3
    loop: float  # sum of K[i, i] K[i, j]^2
    bridge: float  # sum of K[i, i] K[i, j] K[j, j]


@kernel
def wave_traces(waves: np.ndarray, sizes: np.ndarray, first: int, stop: int) -> Traces:
    """For K[a, b] = the sum of waves[a, k] waves[b, k] over k from `first` to `stop`."""
    bins, count = len(sizes), stop - first
    by_wave = np.ascontiguousarray(waves[:, first:stop].T)
    diagonal, entries = np.zeros(bins), np.empty(bins)
    squares, cubes, bridged = np.zeros(bins), np.zeros(bins), np.zeros(bins)
    covariance = np.zeros((count, count))
    for a in range(bins):
        own = waves[a, first:stop]
        entries[:] = 0.0
        for k in range(count):
            for b in range(bins):
                entries[b] += own[k] * by_wave[k, b]
            for other in range(count):
                covariance[k, other] += sizes[a] * own[k] * own[other]
        diagonal[a] = entries[a]
        for b in range(bins):
            weighted = sizes[a] * entries[b]
            squares[b] += weighted * entries[b]
            cubes[b] += weighted * entries[b] * entries[b]
            bridged[b] += weighted * diagonal[a]
    # K and the covariance have the same eigenvalues, and the covariance is smaller.
    trace_3, product = 0.0, np.empty(count)
    for k in range(count):
        product[:] = 0.0
        for middle in range(count):
            for other in range(count):
                product[other] += covariance[k, middle] * covariance[middle, other]
        for other in range(count):
            trace_3 += product[other] * covariance[k, other]
    return _add_up(sizes, diagonal, squares, cubes, bridged, trace_3)


@kernel
def run_traces(scales: np.ndarray, sizes: np.ndarray, bands: np.ndarray) -> Traces:
    """For the centred form of S[a, b] = bands[|a - b|] scales[a] scales[b], in linear time.

    Either the band at 0 is the only one, or all are at odd distances.
    """
    runs, n, reach = len(sizes), sizes.sum(), len(bands) - 1
    row_sums = np.zeros(runs)
    total = row_squares = 0.0
    for a in range(runs):
        for b in range(max(0, a - reach), min(runs, a + reach + 1)):
            row_sums[a] += sizes[b] * bands[abs(a - b)] * scales[a] * scales[b]
        total += sizes[a] * row_sums[a]
        row_squares += sizes[a] * row_sums[a] ** 2

    # Centring makes K[a, b] = S[a, b] + shift[a] + shift[b].
    shift, diagonal = np.empty(runs), np.empty(runs)
    shift_1 = shift_2 = shift_3 = trace = trace_shifted = 0.0
    for a in range(runs):
        shift[a] = total / n / n / 2 - row_sums[a] / n
        diagonal[a] = bands[0] * scales[a] ** 2 + 2 * shift[a]
        shift_1 += sizes[a] * shift[a]
        shift_2 += sizes[a] * shift[a] ** 2
        shift_3 += sizes[a] * shift[a] ** 3
        trace += sizes[a] * diagonal[a]
        trace_shifted += sizes[a] * diagonal[a] * shift[a]

    squares, cubes, bridged = np.empty(runs), np.empty(runs), np.empty(runs)
    trace_3 = 3 * total * row_squares / n / n - (total / n) ** 3
    for a in range(runs):
        # First as if S were 0, and then mended where it is not.
        own = shift[a]
        squares[a] = n * own**2 + 2 * own * shift_1 + shift_2
        cubes[a] = n * own**3 + 3 * own**2 * shift_1 + 3 * own * shift_2 + shift_3
        bridged[a] = own * trace + trace_shifted
        trace_3 += (sizes[a] * bands[0] * scales[a] ** 2) ** 3
        for b in range(max(0, a - reach), min(runs, a + reach + 1)):
            entry, rest = bands[abs(a - b)] * scales[a] * scales[b], own + shift[b]
            squares[a] += sizes[b] * ((entry + rest) ** 2 - rest**2)
            cubes[a] += sizes[b] * ((entry + rest) ** 3 - rest**3)
            bridged[a] += sizes[b] * entry * diagonal[b]
            trace_3 -= 3 / n * sizes[a] * row_sums[a] * entry * sizes[b] * row_sums[b]
    return _add_up(sizes, diagonal, squares, cubes, bridged, trace_3)


@kernel
def _add_up(
    sizes: np.ndarray,
    diagonal: np.ndarray,
    squares: np.ndarray,
    cubes: np.ndarray,
    bridged: np.ndarray,
    trace_3: float,
) -> Traces:
    """From K[a, a], and the sums over the rows j of K[a, j]^2, K[a, j]^3 and K[a, j] K[j, j]."""
    trace = trace_2 = diagonal_2 = diagonal_3 = entries_3 = loop = bridge = 0.0
    for a in range(len(sizes)):
        weighted = sizes[a] * diagonal[a]
        trace += weighted
        trace_2 += sizes[a] * squares[a]
        diagonal_2 += weighted * diagonal[a]
        diagonal_3 += weighted * diagonal[a] ** 2
        entries_3 += sizes[a] * cubes[a]
        loop += weighted * squares[a]
        bridge += weighted * bridged[a]
    return Traces(trace, trace_2, trace_3, diagonal_2, diagonal_3, entries_3, loop, bridge)
