"""Pack a candidate split into one number, so that a plain maximum finds the best of many.

A candidate is one of the seven splits at one of up to 16 trial points. With a whole gain,

    merit = 128 gain - (8 trial + split)

The largest merit has the largest gain and, among equal gains, the first trial and then the first
split. Lanes hold one trial each, so a merit is built in two steps: by split, and then by trial.
"""

from typing import Any

from ucorr._compiled.jit import step
from ucorr._compiled.lanes.kinds import INT_LANES

SPLIT_SLOTS = 8  # seven, rounded up to a power of two
CANDIDATES = SPLIT_SLOTS * INT_LANES
BARRED = -(2.0**60)  # added to a merit, it outweighs any gain
# Floats this large are CANDIDATES apart, so adding it rounds a number to a multiple of that.
_ROUNDER = 1.5 * 2.0**52 * CANDIDATES


@step
def round_to_whole_gain(scaled_gain: Any) -> Any:
    """From CANDIDATES * gain to CANDIDATES * round(gain), in floats."""
    return scaled_gain + _ROUNDER - _ROUNDER


@step
def with_split(scaled_gain: Any, split: int) -> Any:
    return scaled_gain - split


@step
def with_trial(merit: Any, trial: Any) -> Any:
    return merit - trial * SPLIT_SLOTS


@step
def unpack(merit: int) -> tuple[int, int, int]:
    """A merit's gain, trial and split."""
    candidate = -merit % CANDIDATES
    return (merit + candidate) // CANDIDATES, candidate // SPLIT_SLOTS, candidate % SPLIT_SLOTS
