"""Sum a view's kernel in the eight ways on which its null's first three moments depend.

K is the kernel between rows, centred so that each of its rows adds up to 0. Rows of one bin or
run are alike, so the sums run over those, weighted by their sizes m.
"""

from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes.kinds import FLOAT_LANES, floats
from ucorr._compiled.lanes.memory import load_floats, store_lanes


class Traces(NamedTuple):
    trace: float  # sum of K[i, i]
    trace_2: float  # the trace of K @ K
    trace_3: float  # the trace of K @ K @ K
    diagonal_2: float  # sum of K[i, i]^2
    diagonal_3: float  # sum of K[i, i]^3
    entries_3: float  # sum of K[i, j]^3
    loop: float  # sum of K[i, i] K[i, j]^2
    bridge: float  # sum of K[i, i] K[i, j] K[j, j]


N_TRACES = len(Traces._fields)


@kernel
def wave_traces(waves: np.ndarray, sizes: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """[span, field of Traces], for K[a, b] = the sum of waves[a, k] waves[b, k] over a span of k.

    A span is (first, stop). One with the same first as the span before must extend that one.
    The number of waves is a multiple of four, and so are the ends of a span of several.
    """
    (bins, width), count = waves.shape, len(spans)
    padded = -(-bins // FLOAT_LANES) * FLOAT_LANES
    by_wave, weighted = np.zeros((width, padded)), np.empty((bins, width))
    for a in range(bins):
        for k in range(width):
            by_wave[k, a], weighted[a, k] = waves[a, k], sizes[a] * waves[a, k]

    entries, diagonal = np.empty((FLOAT_LANES, padded)), np.empty((count, bins))
    squares, cubes = np.zeros((count, padded)), np.zeros((count, padded))
    bridged = np.zeros((count, padded))
    for top in range(0, bins, FLOAT_LANES):
        for span in range(count):
            first, stop = spans[span, 0], spans[span, 1]
            if span and first == spans[span - 1, 0]:
                first = spans[span - 1, 1]
            else:
                entries[:] = 0.0
            _add_products(by_wave[first:stop], top, by_wave[first:stop], 0, padded, entries)
            for a in range(top, min(top + FLOAT_LANES, bins)):
                size, own = sizes[a], entries[a - top, a]
                diagonal[span, a] = own
                for b in range(0, padded, FLOAT_LANES):
                    entry, at = load_floats(entries, (a - top) * padded + b), span * padded + b
                    square = entry * size * entry
                    store_lanes(squares, at, load_floats(squares, at) + square)
                    store_lanes(cubes, at, load_floats(cubes, at) + square * entry)
                    store_lanes(bridged, at, load_floats(bridged, at) + entry * size * own)

    # K and the covariance have the same eigenvalues, and the covariance is smaller.
    covariance, traces = np.zeros((width, width)), np.empty((count, N_TRACES))
    for top in range(0, width, FLOAT_LANES):
        _add_products(weighted, top, waves, 0, width, covariance[top : top + FLOAT_LANES])
    transposed, product = covariance.T.copy(), np.empty((FLOAT_LANES, width))
    for span in range(count):
        first, stop = spans[span, 0], spans[span, 1]
        trace_3 = _trace_of_cube(covariance, transposed, first, stop, product)
        found = _add_up(sizes, diagonal[span], squares[span], cubes[span], bridged[span], trace_3)
        for field in range(N_TRACES):
            traces[span, field] = found[field]
    return traces


@step
def _add_products(
    left: np.ndarray, top: int, right: np.ndarray, start: int, stop: int, out: np.ndarray
) -> None:
    """out[:, start:stop] += left[:, top : top + 4].T @ right[:, start:stop], term by term."""
    width = out.shape[1]
    for at in range(start, stop, FLOAT_LANES):
        a, b = load_floats(out, at), load_floats(out, width + at)
        c, d = load_floats(out, 2 * width + at), load_floats(out, 3 * width + at)
        for k in range(len(left)):
            own, other = left[k, top:], load_floats(right, k * right.shape[1] + at)
            a, b, c, d = (
                a + other * own[0],
                b + other * own[1],
                c + other * own[2],
                d + other * own[3],
            )
        for row, total in enumerate((a, b, c, d)):
            store_lanes(out, row * width + at, total)


@step
def _trace_of_cube(
    matrix: np.ndarray, transposed: np.ndarray, first: int, stop: int, product: np.ndarray
) -> float:
    """Of the symmetric matrix[first:stop, first:stop]. `product` is scratch."""
    if stop == first + 1:
        return matrix[first, first] * matrix[first, first] * matrix[first, first]
    total = 0.0
    for top in range(first, stop, FLOAT_LANES):
        for at in range(0, product.size, FLOAT_LANES):
            store_lanes(product, at, floats(0))
        _add_products(transposed[first:stop], top, matrix[first:stop], first, stop, product)
        for row in range(FLOAT_LANES):
            for other in range(first, stop):
                total += product[row, other] * matrix[top + row, other]
    return total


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
