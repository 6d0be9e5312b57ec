"""The coefficient's distribution under independence."""

import math

from ucorr._forest.options import Options

PAPER_K = 0.5
# K is the correlation between what two rows add to each other's scores, so it cannot pass 1.
LARGEST_K = 1.0
_PAPER_K_UP_TO = 500
_K_A_DECADE = 0.25
DEFAULTS = Options()


def paper_sd(n: int, m: int, k: float = PAPER_K) -> float:
    """The square root of eq. 3."""
    return math.sqrt((1 + n + m * (1 + k)) / (3 * n * m))


def calibrated_k(n: int, options: Options) -> float:
    """K as measured for the default forest (see docs/method.md), and its bound for any other."""
    if options != DEFAULTS and _forest_of(options, n) != _forest_of(DEFAULTS, n):
        return LARGEST_K
    return min(LARGEST_K, PAPER_K + _K_A_DECADE * math.log10(max(1, n / _PAPER_K_UP_TO)))


def _forest_of(options: Options, n: int) -> tuple[int, ...]:
    return options.n_trees, options.n_gini_trees, *options.tree_shape(n)


def normal_tail(z: float) -> float:
    return 0.5 * math.erfc(z / math.sqrt(2))
