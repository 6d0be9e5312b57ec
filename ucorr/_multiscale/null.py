"""The multiscale p-value for independent rows."""

import math

import numpy as np

from ucorr._compiled.jit import kernel
from ucorr._compiled.stored import stored
from ucorr._multiscale.axes import Columns, margin_from
from ucorr._multiscale.evidence import STATISTIC
from ucorr._multiscale.pairings import Pairings, climb, just_below
from ucorr._multiscale.permutation import permutation_pvalues
from ucorr._multiscale.routes import OWN_NULL, SAFETY, SHARED_NULL, choose_routes

SMALLEST_PVALUE = 1e-10
# A series' p-value is multiplied by this, since its filters are only estimated.
SERIES_ALLOWANCE = 1.2

_OWN_SIZE_UP_TO, _SIZE_STEP = 60, 20
_SHARED_DRAWS, _WALKERS = 16_384, 384


def find_pvalues(
    x: Columns, y: Columns, xs: np.ndarray, ys: np.ndarray, found: np.ndarray, key: int
) -> np.ndarray:
    """For what `find_evidence` found. `key` seeds the draws of every sparse table alike."""
    pvalues, routes = np.empty(len(xs)), np.empty(len(xs), np.uint8)
    choose_routes(x, y, xs, ys, found, pvalues, routes)
    if routes.any():
        statistics = found[:, STATISTIC]
        if (shared := routes == SHARED_NULL).any():
            table = stored(_shared_null, _shared_size(x.run_of.shape[1]))
            pvalues[shared] = _look_up(table, just_below(statistics[shared]))
        by_margins: dict[tuple[int, int], list[int]] = {}
        for pair in np.flatnonzero(routes == OWN_NULL).tolist():
            by_margins.setdefault((x.margin_of[xs[pair]], y.margin_of[ys[pair]]), []).append(pair)
        for pairs in by_margins.values():
            pvalues[pairs] = permutation_pvalues(x, y, xs[pairs], ys[pairs], pvalues[pairs], key)
    return np.maximum(pvalues, SMALLEST_PVALUE)


def _shared_size(n: int) -> int:
    """Rounded up, since the tail grows a little heavier with n."""
    return n if n <= _OWN_SIZE_UP_TO else -(-n // _SIZE_STEP) * _SIZE_STEP


def _shared_null(n: int) -> np.ndarray:
    """Rising values of the statistic on n rows without ties, and the log chance to reach each."""
    margin = margin_from(np.ones(n, np.int64), ordered=True)
    source = Pairings(margin, margin, key=n)
    pairings = source.draw(_SHARED_DRAWS)
    statistics = source.statistics(pairings)
    top_first = np.argsort(-statistics, kind="stable")
    places = np.arange(_SHARED_DRAWS, _WALKERS - 1, -_WALKERS // 8)
    values = statistics[top_first[places - 1]].tolist()
    chances = (places / _SHARED_DRAWS).tolist()
    top = top_first[:_WALKERS]
    for level, (value, chance) in enumerate(climb(source, pairings[top], statistics[top])):
        values.append(value)
        # The error grows with each level, and so does the allowance for it.
        chances.append(chance * _WALKERS / _SHARED_DRAWS * SAFETY ** min(level / 8, 1))
        if chances[-1] < SMALLEST_PVALUE:
            break
    return np.array([values, np.minimum.accumulate(list(map(math.log, chances)))])


@kernel
def _look_up(table: np.ndarray, statistics: np.ndarray) -> np.ndarray:
    """Between two values of the table, the log chance runs straight."""
    values, logs = table[0], table[1]
    pvalues = np.empty(len(statistics))
    for at in range(len(statistics)):
        low, high = 0, len(values) - 1
        statistic = min(max(statistics[at], values[low]), values[high])
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if values[middle] < statistic else (low, middle)
        part = (statistic - values[low]) / max(values[high] - values[low], 1e-300)
        pvalues[at] = math.exp(logs[low] + part * (logs[high] - logs[low]))
    return pvalues
