"""The p-value of a sparse table, from random tables with the same margins."""

import numpy as np

from ucorr._multiscale.axes import Columns
from ucorr._multiscale.pairings import just_below
from ucorr._multiscale.routes import SAFETY
from ucorr._multiscale.table_evidence import TableEvidence
from ucorr._multiscale.tables import RandomTables

_MOST_DRAWS, _FEWEST_DRAWS, _ENOUGH_HITS = 4_999, 199, 64
_ROWS_TO_DRAW, _CELLS_A_BATCH = 15_000_000, 60_000
# A long column gets more draws than its length allows if a draw is this many times cheaper.
_SAVING = 10


def permutation_pvalues(
    x: Columns, y: Columns, xs: np.ndarray, ys: np.ndarray, by_formula: np.ndarray, key: int
) -> np.ndarray:
    """Draw until enough tables reach a pair's statistic (Besag and Clifford 1991).

    The pairs must have the same margins. They share the draws, yet none affects another's p-value.
    """
    evidence = TableEvidence(x, y, xs[0], ys[0])
    source = RandomTables(evidence.x.counts, evidence.y.counts, key)
    # By the same arithmetic as the draws, so that rounding cannot hide a tie with them.
    observed = (evidence.table_of(x.run_of[i], y.run_of[j]) for i, j in zip(xs, ys, strict=True))
    floors = just_below(np.concatenate([evidence.statistics(table) for table in observed]))
    rows_a_draw = min(evidence.x.n, _SAVING * source.cost)
    most = min(max(int(_ROWS_TO_DRAW / rows_a_draw), _FEWEST_DRAWS), _MOST_DRAWS)
    batch = 1 + _CELLS_A_BATCH // source.most_cells
    values, drawn, pvalues = np.empty(most), 0, np.empty(len(xs))
    for pair in np.argsort(floors):  # rising, since values below a floor are not kept
        floor = floors[pair]
        hits = int(np.count_nonzero(values[:drawn] > floor))
        while hits < _ENOUGH_HITS and drawn < most:
            likely_needed = (_ENOUGH_HITS - hits) * (drawn + 1) // (hits + 1)
            size = min(max(likely_needed, _ENOUGH_HITS), most - drawn, batch)
            values[drawn : drawn + size] = new = evidence.statistics(source.draw(size), floor)
            hits, drawn = hits + int(np.count_nonzero(new > floor)), drawn + size
        if hits >= _ENOUGH_HITS:
            last = np.flatnonzero(values[:drawn] > floor)[_ENOUGH_HITS - 1]
            pvalues[pair] = _ENOUGH_HITS / (last + 1)
        elif hits:
            pvalues[pair] = (1 + hits) / (1 + most)
        else:
            pvalues[pair] = min(1 / (1 + most), SAFETY * by_formula[pair])
    return pvalues
