"""Random numbers addressed by key and counter, so that no draw depends on the order of work."""

import numpy as np

from ucorr._jit import step


@step
def random_bits(key: np.uint64, counter: int) -> np.uint64:
    """Output number `counter` of the SplitMix64 stream that starts at `key`; also a new key."""
    bits = key + np.uint64(counter + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@step
def first_below(bits: np.uint64, bound: int) -> np.uint64:
    """A uniform integer in [0, bound) from the upper half of 64 random bits."""
    return ((bits >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)


@step
def second_below(bits: np.uint64, bound: int) -> np.uint64:
    """Another one, from the lower half."""
    return first_below(bits << np.uint64(32), bound)


@step
def uniform(bits: np.uint64) -> float:
    """A uniform number in (0, 1)."""
    return (np.int64(bits >> np.uint64(12)) + 0.5) / 2.0**52


def draw_key(generator: np.random.Generator) -> np.uint64:
    return generator.integers(2**64, dtype=np.uint64)
