"""Columns as real numbers, for the methods that use distances and not only order."""

import math

import numpy as np

from ucorr._internal import kernel

_LARGEST_EXACT_INTEGER = 2**53

# `exact_dot` splits each product into two integers of this many bits.
_LIMB = 2.0**31


def as_reals(values: np.ndarray, name: str, test: str) -> np.ndarray:
    """A finite float64 copy of a checked column, with the same differences between its rows."""
    if values.dtype.kind != "f":
        return _integers_as_reals(values)
    reals = values.copy()  # also makes it contiguous and writable: one compiled signature for all
    if _has_infinity(reals):
        raise ValueError(
            f"{name} contains infinity, for which {test} is not defined. "
            "Drop those rows, or use a method based on ranks."
        )
    return reals


def _integers_as_reals(values: np.ndarray) -> np.ndarray:
    if max(-int(values.min()), int(values.max())) <= _LARGEST_EXACT_INTEGER:
        return values.astype(np.float64)
    # Subtract first, so that nanosecond dates and other large integers keep their last digits.
    middle = np.partition(values, values.size // 2)[values.size // 2]
    distance = (np.maximum(values, middle) - np.minimum(values, middle)).astype(np.uint64)
    return np.where(values < middle, -1.0, 1.0) * distance


@kernel
def _has_infinity(values: np.ndarray) -> bool:
    found = False
    for row in range(values.size):
        found |= abs(values[row]) == np.inf
    return found


@kernel
def rescale(values: np.ndarray, exponent: int) -> None:
    """Multiply in place by a power of two, so that the largest size is just under 2**exponent."""
    # Sizes order as their bits do, and a maximum of integers vectorises.
    bits = values.view(np.int64)
    largest = 0
    for row in range(values.size):
        largest = max(largest, bits[row] & 0x7FFF_FFFF_FFFF_FFFF)
    shift = exponent - math.frexp(np.int64(largest).view(np.float64))[1]
    while shift != 0:  # in steps, since 2**shift itself may overflow
        step = min(max(shift, -1000), 1000)
        factor = math.ldexp(1.0, step)
        for row in range(values.size):
            values[row] *= factor
        shift -= step


@kernel
def standardize(values: np.ndarray) -> None:
    """Centre in place, and rescale into (-1, 1), so that no product overflows or cancels."""
    ones = np.ones(values.size)
    rescale(values, 0)
    # A large offset leaves a rounding error in the first mean, and the second removes it.
    for _ in range(2):
        mean = exact_dot(values, ones) / values.size
        for row in range(values.size):
            values[row] -= mean
        rescale(values, 0)


@kernel
def exact_dot(a: np.ndarray, b: np.ndarray) -> float:
    """The sum of products of numbers in [-1, 1], with the same bits for any order of the rows.

    Each product is cut at 2**-62 and added in integers, which round nothing.
    """
    high, low = 0, 0
    for row in range(a.size):
        scaled = a[row] * b[row] * _LIMB
        whole = int(scaled)
        high += whole
        low += int((scaled - whole) * _LIMB)
    return (high + low / _LIMB) / _LIMB
