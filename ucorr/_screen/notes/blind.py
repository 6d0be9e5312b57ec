"""Count the pairs on which ties leave uCorr with little power, without visiting every pair."""

from bisect import bisect_left
from collections.abc import Hashable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ucorr._common.names import quoted
from ucorr._data.ranked import Ranked
from ucorr._forest.blindness import count_cells, why_blind


class Blind(NamedTuple):
    n_pairs: int
    example: str  # the reason for one of the pairs


def blind_pairs(columns: Mapping[Hashable, Ranked], target: Hashable | None) -> Blind | None:
    """Each column is judged on all its values, also where its partner has gaps."""
    counts = {name: _value_counts(column) for name, column in columns.items()}

    def reason(x: Hashable, y: Hashable) -> str | None:
        return why_blind(counts[x], counts[y], (quoted(x), quoted(y)))

    def is_seen(x: Hashable, y: Hashable) -> bool:
        return not why_blind(counts[x], counts[y])

    if target is not None:
        reasons = list(filter(None, (reason(name, target) for name in counts if name != target)))
        return Blind(len(reasons), reasons[0]) if reasons else None

    # Coarsest first. Then a column's blind partners all come before its other ones.
    names = sorted(
        counts, key=lambda c: (not why_blind(counts[c]), count_cells(counts[c], counts[c]))
    )
    total = 0
    for k, name in enumerate(names):
        later = bisect_left(names, True, k + 1, key=partial(is_seen, name)) - k - 1
        if not later:
            break
        total += later
    return Blind(total, reason(names[0], names[1]) or "") if total else None


def _value_counts(column: Ranked) -> np.ndarray:
    ranks = column.ranks if column.present is None else column.ranks[column.present]
    counts = np.bincount(ranks - ranks.min())
    return counts[counts > 0]
