"""The search for the n at which a power curve reaches its target, and the interval of that n.

Few samples at doubling sizes locate the crossing. Many samples then go to its neighbours, until
one size is clearly below the target and one clearly above. A probit line through these gives n.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from simulations.intervals import Z95, Rate

FOUND, ABOVE_MAX, BELOW_MIN = "found", "above max_n", "below min_n"

Measure = Callable[[int], Rate]

_STEPS_A_DOUBLING = 4
_FIRST_N = 64
_NORMAL = NormalDist()


class Needed(NamedTuple):
    """A sample size and its 95% interval. NaN stands for what lies beyond the sizes searched."""

    n: float
    low: float
    high: float
    outcome: str


def candidate_sizes(least: int, most: int) -> list[int]:
    """The same for all methods, so that those that try one size see the same samples."""
    steps = range(_STEPS_A_DOUBLING * most.bit_length())
    sizes = {round(2 ** (step / _STEPS_A_DOUBLING)) for step in steps}
    return sorted({least, most, *(n for n in sizes if least < n < most)})


def search(rough: Measure, precise: Measure, target: float, sizes: list[int]) -> dict[int, Rate]:
    """The powers that bracket the target, by n. Each measure is asked once for a size at most."""
    last = len(sizes) - 1
    seen: dict[int, Rate] = {}

    def reaches(index: int) -> bool:
        seen[index] = rough(sizes[index])
        return seen[index].value >= target

    start = _first_reaching(reaches, min(bisect_left(sizes, _FIRST_N), last), last)
    # The largest samples cost the most. Twice the interval's reach is four standard errors.
    if start > last and 2 * seen[last].high - seen[last].value < target:
        return {sizes[last]: seen[last]}
    start = min(start, last)
    found = {start: precise(sizes[start])}
    for direction in (-1, 1):
        index, steps = start, 0
        while index != (0 if direction < 0 else last) and not (
            found[index].high < target if direction < 0 else found[index].low > target
        ):
            steps += 1  # on a flat curve the strides grow
            index = min(max(index + direction * max(1, steps - 1), 0), last)
            found[index] = precise(sizes[index])
    return {sizes[index]: found[index] for index in sorted(found)}


def _first_reaching(reaches: Callable[[int], bool], index: int, last: int) -> int:
    """Double or halve n until the answer changes, and then bisect. Beyond `last` means never."""
    below, above = -1, last + 1
    while above - below > 1:
        if reaches(index):
            above = index
        else:
            below = index
        if below < 0:
            index = max(above - _STEPS_A_DOUBLING, 0)
        elif above > last:
            index = min(below + _STEPS_A_DOUBLING, last)
        else:
            index = (below + above) // 2
    return above


def needed(powers: Mapping[int, Rate], target: float) -> Needed:
    """Read the crossing off the result of `search`."""
    least, most = min(powers), max(powers)
    if powers[least].low > target:
        return Needed(least, math.nan, least, BELOW_MIN)
    if powers[most].high < target:
        return Needed(math.nan, most, math.nan, ABOVE_MAX)
    # A line in sqrt(n) is exact for a one-sided z test, and close for any smooth curve over a short
    # range. A flat curve's range is long, so the interval also covers a line that levels off.
    n, low, high = _probit_crossing(powers, target, 0.5)
    _, other_low, other_high = _probit_crossing(powers, target, -0.5)
    low, high = np.minimum(low, other_low), np.maximum(high, other_high)
    # Nothing is read off the line beyond the measured sizes. An end whose power is clearly on its
    # own side of the target is a bound in itself.
    if not low >= least:
        low = least if powers[least].high < target else math.nan
    if not high <= most:
        high = most if powers[most].low > target else math.nan
    if math.isnan(n):
        n = next((size for size, rate in powers.items() if rate.value >= target), math.inf)
    if n > most and math.isnan(high):
        return Needed(math.nan, np.floor(min(low, most)), math.nan, ABOVE_MAX)
    if n <= least and math.isnan(low):
        return Needed(least, math.nan, np.ceil(max(high, least)), BELOW_MIN)
    n = min(max(n, least), most)
    return Needed(math.ceil(n), np.floor(min(low, n)), np.ceil(max(high, n)), FOUND)


def _probit_crossing(
    powers: Mapping[int, Rate], target: float, exponent: float
) -> tuple[float, float, float]:
    """Weighted least squares of probit(power) on a power of n, inverted with Fieller's interval.

    Where the line fits badly, the variances grow by the heterogeneity factor of probit analysis.
    """
    if len(powers) < 2:
        return math.nan, math.nan, math.nan
    z, se = np.array([_probit(rate) for rate in powers.values()]).T
    z -= _NORMAL.inv_cdf(target)
    t, weight = np.array(list(powers)) ** exponent / exponent, se**-2
    centre = np.average(t, weights=weight)
    t -= centre
    height, height_variance = np.average(z, weights=weight), 1 / weight.sum()
    slope_variance = 1 / (weight @ t**2)
    slope = slope_variance * (weight @ (t * z))
    if slope <= 0:
        return math.nan, math.nan, math.nan
    misfit, df = weight @ (z - height - slope * t) ** 2, len(z) - 2
    reach = Z95**2 * (misfit / df if df and misfit > chdtri(df, 0.05) else 1)

    def size(offset: float) -> float:
        base = float(centre + offset) * exponent
        return base ** (1 / exponent) if base > 0 else 0 if exponent > 0 else math.inf

    # The offsets t at which (height + slope t)^2 = reach (height_variance + slope_variance t^2).
    a, b = slope**2 - reach * slope_variance, height * slope
    if a <= 0:
        return size(-height / slope), math.nan, math.nan
    half = math.sqrt(b**2 - a * (height**2 - reach * height_variance))
    return size(-height / slope), size((-b - half) / a), size((-b + half) / a)


def _probit(rate: Rate) -> tuple[float, float]:
    """A power on the probit scale, with the standard error that its interval stands for."""
    # A power of 0 or 1 has no probit, so it moves a little way into its own interval.
    margin = (rate.high - rate.low) / 8
    value, low, high = (_NORMAL.inv_cdf(min(max(p, margin), 1 - margin)) for p in rate)
    at_an_end = not margin < rate.value < 1 - margin
    return value, (high - low) / (Z95 if at_an_end else 2 * Z95)
