"""Allow for repeated rows, as after a join. A copy is no new evidence, but it looks like some."""

import math

from ucorr._compiled.jit import step
from ucorr._multiscale.axes import MANY_RUNS
from ucorr._multiscale.sums import Axis, Workspace, count_partners, sort_by_x

# More equal rows than this are taken for a pattern, and not for copies of one row.
MOST_COPIES = 4
# Beside a column of few values, ties must be the exception. Otherwise they may be replicates,
# whose agreement is the very dependence that we look for.
_MOSTLY_UNIQUE = 0.8


@step
def inflation_by_copies(x: Axis, y: Axis, work: Workspace) -> float:
    """Kish's design effect: how many rows are worth one, from the pairs that are equal in both.

    Only a column of many values can give a copy away. In a table of few, rows repeat anyway.
    """
    n = len(x.run_of)
    x_is_fine, y_is_fine = _has_many_values(x), _has_many_values(y)
    if max(x.n_runs, y.n_runs) == n or not (x_is_fine or y_is_fine):
        return 1.0
    sort_by_x(x, y, work)
    in_cell, rare_x, rare_y, anywhere = work.tally[1], 0, 0, 0
    for run in range(x.n_runs):
        start, stop = count_partners(run, x, work)
        for partner in work.rows[start:stop]:
            count, in_cell[partner] = in_cell[partner], 0
            pairs = count * (count - 1) // 2 if count <= MOST_COPIES else 0
            anywhere += pairs
            rare_x += pairs if x.counts[run] <= MOST_COPIES else 0
            rare_y += pairs if y.counts[partner] <= MOST_COPIES else 0

    all_pairs = n * (n - 1) / 2
    (x_tied, x_rarely), (y_tied, y_rarely) = _tied_pairs(x), _tied_pairs(y)
    copies = 0.0
    if x_is_fine and (y_is_fine or x.n_runs >= _MOSTLY_UNIQUE * n):
        copies = _beyond_chance(rare_x, x_rarely, y_tied / all_pairs)
    if y_is_fine and (x_is_fine or y.n_runs >= _MOSTLY_UNIQUE * n):
        copies = max(copies, _beyond_chance(rare_y, y_rarely, x_tied / all_pairs))
    in_both = (x_tied / all_pairs) * (y_tied / all_pairs)
    if x_is_fine and y_is_fine and all_pairs * in_both <= n:  # few rows share a cell by chance
        copies = max(copies, _beyond_chance(anywhere, all_pairs, in_both))
    return 1 + 2 * copies / n


@step
def _has_many_values(axis: Axis) -> bool:
    return axis.n_bins > 0 and axis.n_runs >= MANY_RUNS


@step
def _tied_pairs(axis: Axis) -> tuple[float, float]:
    """The pairs of rows that share a value: any value, and a rare one."""
    tied = rarely = 0.0
    for run in range(axis.n_runs):
        pairs = axis.counts[run] * (axis.counts[run] - 1) / 2
        tied, rarely = tied + pairs, rarely + (pairs if axis.counts[run] <= MOST_COPIES else 0.0)
    return tied, rarely


@step
def _beyond_chance(equal: int, candidates: float, chance: float) -> float:
    """How many of the equal pairs are copies. None, unless chance is three deviations short."""
    excess = equal - candidates * chance
    return (
        excess / (1 - chance) if excess > 3 * math.sqrt(candidates * chance * (1 - chance)) else 0.0
    )
