"""How a comparison with Monte Carlo error becomes a verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from simulations.intervals import Z95

REPRODUCED = "reproduced"
PARTLY = "partly reproduced"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
NOT_JUDGED = "not judged"

HOW_VERDICTS_WORK = (
    "Each rule is a set of checks. A check holds when the 95% Monte Carlo interval of the measured "
    "value lies inside the rule's limits, fails when it lies outside them, and is open when it "
    "crosses one. A claim is reproduced when every check holds, partly reproduced when some hold "
    "and some fail, not reproduced when some fail and none holds, and inconclusive when none fails "
    "but some are open. A ± is one standard error unless it is called sd."
)

Outcome = Literal["holds", "fails", "open"]


@dataclass(frozen=True)
class Check:
    """A measured value, its 95% interval, and the limits within which a rule wants it."""

    name: str
    value: float
    interval: tuple[float, float]
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def outcome(self) -> Outcome:
        low, high = self.interval
        if self.at_least <= low and high <= self.at_most:
            return "holds"
        if high < self.at_least or low > self.at_most:
            return "fails"
        return "open"  # NaN lands here too


def normal_interval(value: float, se: float) -> tuple[float, float]:
    return value - Z95 * se, value + Z95 * se


def verdict(checks: Sequence[Check]) -> str:
    outcomes = {check.outcome for check in checks}
    if not outcomes:
        return NOT_JUDGED
    if "fails" in outcomes:
        return PARTLY if "holds" in outcomes else NOT_REPRODUCED
    return INCONCLUSIVE if "open" in outcomes else REPRODUCED
