"""The coefficient's distribution under independence."""

import math

PAPER_K = 0.5


def paper_sd(n: int, m: int, k: float = PAPER_K) -> float:
    """The square root of eq. 3."""
    return math.sqrt((1 + n + m * (1 + k)) / (3 * n * m))


def normal_tail(z: float) -> float:
    return 0.5 * math.erfc(z / math.sqrt(2))
