"""Products and least squares with a fixed order of summation.

BLAS shares a sum among its threads, so that its last bits, and with them a greedy choice, could
depend on their number. A set of vectors is always a C-ordered array [vector, row].
"""

import math

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes import lanewise  # noqa: F401 (it gives the lanes their + and *)
from ucorr._compiled.lanes.kinds import FLOAT_LANES, floats
from ucorr._compiled.lanes.memory import load_floats, store_lanes

_TILE = 256  # rows at a time, so that the vectors being worked on stay in the nearest cache
_BATCH = 16  # vectors orthogonalised in one pass over the basis
# A vector is dropped as collinear if its relative squared residual is below this.
_NEW_SHARE = 1e-7


@kernel
def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a @ b.T"""
    n = a.shape[1]
    whole = n - n % FLOAT_LANES
    out, spare = np.zeros((len(a), len(b))), np.empty(FLOAT_LANES)
    for start in range(0, whole, _TILE):
        stop = min(start + _TILE, whole)
        for i in range(0, len(a), 4):
            # Past the end, the last vector is done again and its sums are dropped.
            i1, i2, i3 = min(i + 1, len(a) - 1), min(i + 2, len(a) - 1), min(i + 3, len(a) - 1)
            for j in range(len(b)):
                s0 = s1 = s2 = s3 = floats(0.0)
                for row in range(start, stop, FLOAT_LANES):
                    right = load_floats(b, j * n + row)
                    s0 = s0 + load_floats(a, i * n + row) * right
                    s1 = s1 + load_floats(a, i1 * n + row) * right
                    s2 = s2 + load_floats(a, i2 * n + row) * right
                    s3 = s3 + load_floats(a, i3 * n + row) * right
                out[i, j] += _total(s0, spare)
                if i1 > i:
                    out[i1, j] += _total(s1, spare)
                if i2 > i1:
                    out[i2, j] += _total(s2, spare)
                if i3 > i2:
                    out[i3, j] += _total(s3, spare)
    for i in range(len(a)):
        for j in range(len(b)):
            for row in range(whole, n):
                out[i, j] += a[i, row] * b[j, row]
    return out


@step
def _total(lanes: np.ndarray, spare: np.ndarray) -> float:
    store_lanes(spare, 0, lanes)
    return (spare[0] + spare[1]) + (spare[2] + spare[3])


@kernel
def subtract(basis: np.ndarray, amounts: np.ndarray, vectors: np.ndarray) -> None:
    """vectors -= amounts.T @ basis"""
    n, whole = vectors.shape[1], len(basis) - len(basis) % 4
    for start in range(0, n, _TILE):
        stop = min(start + _TILE, n)
        for i in range(0, whole, 4):
            q0, q1 = basis[i, start:stop], basis[i + 1, start:stop]
            q2, q3 = basis[i + 2, start:stop], basis[i + 3, start:stop]
            for j in range(len(vectors)):
                c0, c1 = amounts[i, j], amounts[i + 1, j]
                c2, c3 = amounts[i + 2, j], amounts[i + 3, j]
                target = vectors[j, start:stop]
                for row in range(stop - start):
                    target[row] -= (c0 * q0[row] + c1 * q1[row]) + (c2 * q2[row] + c3 * q3[row])
        for i in range(whole, len(basis)):
            q0 = basis[i, start:stop]
            for j in range(len(vectors)):
                c0, target = amounts[i, j], vectors[j, start:stop]
                for row in range(stop - start):
                    target[row] -= c0 * q0[row]


def combine(basis: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """amounts.T @ basis"""
    out = np.zeros((amounts.shape[1], basis.shape[1]))
    subtract(basis, np.ascontiguousarray(-amounts), out)
    return out


def project_out(basis: np.ndarray, vectors: np.ndarray) -> None:
    """Take from the vectors their projections on an orthonormal basis."""
    subtract(basis, cross(basis, vectors), vectors)


@kernel
def centre(strata: np.ndarray, sizes: np.ndarray, vectors: np.ndarray) -> None:
    """Take from each vector its mean in each stratum."""
    means = np.empty(len(sizes))
    for j in range(len(vectors)):
        vector = vectors[j]
        if len(sizes) == 1:
            mean = 0.0
            for row in range(len(vector)):
                mean += vector[row]
            mean /= len(vector)
            for row in range(len(vector)):
                vector[row] -= mean
            continue
        for stratum in range(len(sizes)):
            means[stratum] = 0.0
        for row in range(len(vector)):
            means[strata[row]] += vector[row]
        for stratum in range(len(sizes)):
            means[stratum] /= sizes[stratum]
        for row in range(len(vector)):
            vector[row] -= means[strata[row]]


@kernel
def extend(
    basis: np.ndarray, size: int, vectors: np.ndarray, strata: np.ndarray, sizes: np.ndarray
) -> int:
    """Append to basis[:size] what is new in each vector, orthonormal, and return the new size.

    This is block Gram-Schmidt, with Cholesky QR inside a block, so that the rows are read only a
    few times. The basis is kept orthogonal to the strata too. The vectors are overwritten.
    Cancellation magnifies rounding, so it is followed by a second pass.
    """
    for first in range(0, len(vectors), _BATCH):
        batch, old = vectors[first : first + _BATCH], size
        for _ in range(2):
            norms = np.array([_norm(batch[j : j + 1]) for j in range(len(batch))])
            _clear(basis[:old], strata, sizes, batch)
            amounts, growth = _orthonormalising(cross(batch, batch), norms, len(basis) - old)
            size = old + amounts.shape[1]
            _fill(basis[old:size], batch, amounts)
            if growth < 4:
                break
            batch = batch[: size - old]
            for j in range(len(batch)):
                for row in range(batch.shape[1]):
                    batch[j, row] = basis[old + j, row]
    return size


@kernel
def _orthonormalising(gram: np.ndarray, norms: np.ndarray, most: int) -> tuple[np.ndarray, float]:
    """[vector, new vector]: the amounts that make up to `most` orthonormal vectors of a batch.

    `norms` are the vectors' sums of squares before any projection. Also returns the largest factor
    by which the combining multiplies their squared rounding errors.
    """
    count, kept, growth = len(gram), 0, 0.0
    found, products = np.zeros((count, count)), np.zeros((count, count))  # products = found @ gram
    for j in range(count):
        if kept == most:
            break
        amounts, left, scale = found[kept], gram[j, j], 0.0
        for i in range(count):
            amounts[i] = i == j
        for k in range(kept):
            left -= products[k, j] ** 2
            for i in range(j):
                amounts[i] -= products[k, j] * found[k, i]
        for i in range(j + 1):
            scale += amounts[i] ** 2 * norms[i]
        if left <= max(_NEW_SHARE * norms[j], 1e-11 * scale):
            continue
        for i in range(j + 1):
            amounts[i] /= math.sqrt(left)
            for other in range(count):
                products[kept, other] += amounts[i] * gram[i, other]
        kept, growth = kept + 1, max(growth, scale / left)
    out = np.empty((count, kept))
    for i in range(count):
        for k in range(kept):
            out[i, k] = found[k, i]
    return out, growth


@kernel
def _fill(target: np.ndarray, vectors: np.ndarray, amounts: np.ndarray) -> None:
    """target = amounts.T @ vectors"""
    for j in range(len(target)):
        for row in range(target.shape[1]):
            target[j, row] = 0.0
    subtract(vectors, -amounts, target)


@kernel
def _norm(vector: np.ndarray) -> float:
    return cross(vector, vector)[0, 0]


@kernel
def _clear(basis: np.ndarray, strata: np.ndarray, sizes: np.ndarray, vectors: np.ndarray) -> None:
    centre(strata, sizes, vectors)
    subtract(basis, cross(basis, vectors), vectors)


def sums_of_squares(vectors: np.ndarray) -> np.ndarray:
    return np.einsum("jr,jr->j", vectors, vectors)


@kernel
def row_squares(vectors: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """weights @ vectors**2"""
    out = np.zeros(vectors.shape[1])
    for j in range(len(vectors)):
        for row in range(len(out)):
            out[row] += weights[j] * vectors[j, row] ** 2
    return out


def orthonormal(vectors: np.ndarray) -> np.ndarray:
    """Centred, of length 1, and each orthogonal to those before it. Redundant ones are dropped."""
    basis, n = np.empty(vectors.shape), vectors.shape[1]
    return basis[: extend(basis, 0, vectors.copy(), np.zeros(n, np.int64), np.array([float(n)]))]


@kernel
def solve(gram: np.ndarray, right: np.ndarray, ridge: float) -> np.ndarray:
    """(gram + ridge * its diagonal)^-1 right, by Cholesky. An empty vector gets 0."""
    size = len(right)
    lower, out = np.zeros((size, size)), np.zeros(size)
    for i in range(size):
        if gram[i, i] <= 0:
            continue
        for j in range(i + 1):
            value = gram[i, j] * (1 + ridge if i == j else 1.0)
            for k in range(j):
                value -= lower[i, k] * lower[j, k]
            if i == j:
                lower[i, i] = math.sqrt(value)
            elif lower[j, j] > 0:
                lower[i, j] = value / lower[j, j]
        value = right[i]
        for k in range(i):
            value -= lower[i, k] * out[k]
        out[i] = value / lower[i, i]
    for i in range(size - 1, -1, -1):
        if lower[i, i] > 0:
            for k in range(i + 1, size):
                out[i] -= lower[k, i] * out[k]
            out[i] /= lower[i, i]
    return out
