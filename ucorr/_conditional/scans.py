"""Quick looks for structure in residuals, which nominate what a regression should add next.

Residuals [response, row] come scaled to a noise variance of 1. A gain is the sum of squares that a
crude fit would explain, so that under pure noise it is about that fit's degrees of freedom. Where
the noise is plainly larger than elsewhere, the gain is measured against the local noise.
"""

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._conditional.axes import BINS

GRIDS = (2, 3, 4, 6, 12)
_MOST_EDGES = 9
_WIDEST = 1_000  # rows in a window: the search for curves finds what is wider


@step
def _cell_gain(total: float, squares: float, weight: float) -> float:
    if weight <= 1e-9:
        return 0.0
    return total * total / max(weight, (squares - total * total / weight) / 2)


@kernel
def cell_gain(residuals: np.ndarray, cells: np.ndarray, factor: np.ndarray) -> tuple[float, int]:
    """The best gain from a multiple of `factor` in each cell, and the cells that hold rows."""
    count = 0
    for row in range(len(cells)):
        count = max(count, cells[row] + 1)
    best, used = 0.0, 0
    for response in range(len(residuals)):
        sums = np.zeros((count, 3))
        for row in range(len(cells)):
            value = residuals[response, row] * factor[row]
            sums[cells[row], 0] += value
            sums[cells[row], 1] += value * value
            sums[cells[row], 2] += factor[row] * factor[row]
        gain, used = 0.0, 0
        for cell in range(count):
            gain += _cell_gain(sums[cell, 0], sums[cell, 1], sums[cell, 2])
            used += sums[cell, 2] > 1e-9
        best = max(best, gain)
    return best, used


@kernel
def curve_gains(residuals: np.ndarray, place: np.ndarray, levels: int) -> np.ndarray:
    """[level]: the best gain from the means of 2, 4, ..., 2^levels bins, and the bins in use."""
    out = np.zeros((levels, 2))
    for response in range(len(residuals)):
        sums = np.zeros((2**levels, 3))
        for row in range(len(place)):
            cell, value = int(place[row] * 2**levels), residuals[response, row]
            sums[cell, 0] += value
            sums[cell, 1] += value * value
            sums[cell, 2] += 1
        for level in range(levels - 1, -1, -1):
            gain, used, noise = 0.0, 0, 0.0
            for cell in range(2 ** (level + 1)):
                if sums[cell, 2] > 1:
                    gain += _cell_gain(sums[cell, 0], sums[cell, 1], sums[cell, 2])
                    used += 1
                    noise += min(sums[cell, 1] / sums[cell, 2], 2)
            # The tails have more than their share of the bins, and may be the noisier part.
            gain -= max(noise - used, 0)
            out[level, 0], out[level, 1] = max(out[level, 0], gain), used
            for cell in range(2**level):
                for k in range(3):
                    sums[cell, k] = sums[2 * cell, k] + sums[2 * cell + 1, k]
    return out


@kernel
def best_jump(
    residuals: np.ndarray, order: np.ndarray, uniform: np.ndarray, factor: np.ndarray
) -> tuple[float, float]:
    """The best gain from a step in the multiple of `factor`, and the rank at which it rises.

    A smooth fit leaves only a narrow spike of a jump, so windows of 3, 12, 48, ... rows on the
    two sides of each cut are compared.
    """
    n = len(order)
    sums, weights, rough = np.zeros(n + 1), np.zeros(n + 1), np.zeros(n + 1)
    is_cut = np.zeros(n, np.bool_)
    for at in range(n):
        weights[at + 1] = weights[at] + factor[order[at]] ** 2
        is_cut[at] = at > 0 and uniform[order[at]] > uniform[order[at - 1]]
    best, cut = 0.0, 0.0
    for response in range(len(residuals)):
        last = 0.0
        for at in range(n):
            value = residuals[response, order[at]] * factor[order[at]]
            sums[at + 1] = sums[at] + value
            rough[at + 1] = rough[at] + (value - last) ** 2 / 2
            last = value
        width = 3
        while width < min(n, _WIDEST):
            for at in range(1, n):
                low, high = max(at - width, 0), min(at + width, n)
                square = (sums[high] - 2 * sums[at] + sums[low]) ** 2
                weight = weights[high] - weights[low]
                if square > best * weight and is_cut[at] and weight > 1e-9:
                    noise = rough[high] - rough[low + 1] - (rough[at + 1] - rough[at])
                    gain = square / max(weight, noise)
                    if gain > best:
                        best, cut = gain, uniform[order[at]]
            width *= 4
    return best, cut


@kernel
def best_edges(
    residuals: np.ndarray, order: np.ndarray, uniform: np.ndarray, bands: np.ndarray
) -> np.ndarray:
    """The ranks at which the means within bands step, found one by one while they stand out."""
    n, count = len(order), 0
    for row in range(n):
        count = max(count, bands[row] + 1)
    sums, sizes = np.zeros((n + 1, len(residuals), count)), np.zeros((n + 1, count))
    for at in range(n):
        for band in range(count):
            inside = bands[order[at]] == band
            sizes[at + 1, band] = sizes[at, band] + inside
            for k in range(len(residuals)):
                sums[at + 1, k, band] = sums[at, k, band] + inside * residuals[k, order[at]]
    is_edge, edges = np.zeros(n + 1, np.bool_), np.empty(_MOST_EDGES)
    is_edge[n] = True
    for found in range(_MOST_EDGES):
        best, where, low, high = count + 2 * count**0.5 + 6, 0, 0, 0
        for at in range(1, n):
            if is_edge[at]:
                low = at
                continue
            while high <= at or not is_edge[high]:
                high += 1
            for k in range(len(residuals) if uniform[order[at]] > uniform[order[at - 1]] else 0):
                gain = 0.0
                for band in range(count):
                    a, b = sizes[at, band] - sizes[low, band], sizes[high, band] - sizes[at, band]
                    if a > 0 and b > 0:
                        below = sums[at, k, band] - sums[low, k, band]
                        above = sums[high, k, band] - sums[at, k, band]
                        gain += (below * b - above * a) ** 2 / (a * b * (a + b))
                if gain > best:
                    best, where = gain, at
        if not where:
            return edges[:found]
        is_edge[where], edges[found] = True, uniform[order[where]]
    return edges


@kernel
def surface_gains(
    residuals: np.ndarray, bins: np.ndarray, scores: np.ndarray, members: np.ndarray
) -> np.ndarray:
    """[set, grid]: the gain and cells in use, for each set of two or three axes in `members`.

    Grid 0 is the product of the axes' scores. The others have GRIDS bins an axis: three axes take
    only the first three, since finer cells would be empty.
    """
    n, ways = residuals.shape[1], members.shape[1]
    out = np.zeros((len(members), 1 + len(GRIDS), 2))
    product, fine = np.empty(n), np.empty((BINS * BINS, 3))
    coarse = np.empty((BINS * BINS, 3))
    for at in range(len(members)):
        a, b, c = members[at, 0], members[at, 1], members[at, ways - 1]
        weight = 0.0
        for row in range(n):
            product[row] = scores[a, row] * scores[b, row] * (scores[c, row] if ways == 3 else 1.0)
            weight += product[row] * product[row]
        for response in range(len(residuals)):
            values = residuals[response]
            total = squares = 0.0
            for cell in range(len(fine)):
                fine[cell, 0] = fine[cell, 1] = fine[cell, 2] = 0.0
            for row in range(n):
                value = values[row]
                total += value * product[row]
                squares += (value * product[row]) ** 2
                if ways == 2:
                    cell = bins[a, row] * BINS + bins[b, row]
                else:
                    cell = bins[a, row] // 3 * 16 + bins[b, row] // 3 * 4 + bins[c, row] // 3
                fine[cell, 0] += value
                fine[cell, 1] += value * value
                fine[cell, 2] += 1
            out[at, 0, 0] = max(out[at, 0, 0], _cell_gain(total, squares, weight))
            out[at, 0, 1] = 1
            for grid in range(len(GRIDS)):
                side = GRIDS[grid]
                if ways == 2 or side == 2 or side == 4:
                    gain, used = _merged_gain(fine, coarse, ways, side)
                    out[at, grid + 1, 0] = max(out[at, grid + 1, 0], gain)
                    out[at, grid + 1, 1] = used
    return out


@step
def _merged_gain(fine: np.ndarray, coarse: np.ndarray, ways: int, side: int) -> tuple[float, int]:
    fine_side = BINS if ways == 2 else 4
    run, cell = fine_side // side, 0
    for target in range(side**ways):
        coarse[target, 0] = coarse[target, 1] = coarse[target, 2] = 0.0
    for i in range(1 if ways == 2 else fine_side):
        for j in range(fine_side):
            target = (i // run * side + j // run) * side
            for _ in range(side):
                for _ in range(run):
                    for k in range(3):
                        coarse[target, k] += fine[cell, k]
                    cell += 1
                target += 1
    gain, used = 0.0, 0
    for target in range(side**ways):
        gain += _cell_gain(coarse[target, 0], coarse[target, 1], coarse[target, 2])
        used += coarse[target, 2] > 0
    return gain, used
