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
    """Kish's design effect: how many rows are worth one, from the pairs that are equal in both."""
    if not may_show_copies(x, y):
        return 1.0
    sort_by_x(x, y, work)
    in_cell, pairs = work.tally[1], (0, 0, 0)
    for run in range(x.n_runs):
        start, stop = count_partners(run, x, work)
        for partner in work.rows[start:stop]:
            count, in_cell[partner] = in_cell[partner], 0
            pairs = equal_pairs(pairs, count, x.counts[run], y.counts[partner])
    return inflation_from(pairs, x, y)


@step
def may_show_copies(x: Axis, y: Axis) -> bool:
    """Only a column of many values can give a copy away. In a table of few, rows repeat anyway."""
    return max(x.n_runs, y.n_runs) < len(x.run_of) and (_is_telling(x, y) or _is_telling(y, x))


@step
def _is_telling(one: Axis, other: Axis) -> bool:
    mostly_unique = one.n_runs >= _MOSTLY_UNIQUE * len(one.run_of)
    return _has_many_values(one) and (_has_many_values(other) or mostly_unique)


@step
def equal_pairs(
    so_far: tuple[int, int, int], count: int, x_count: int, y_count: int
) -> tuple[int, int, int]:
    """Add one cell's pairs of rows to those anywhere, at a rare x, and at a rare y."""
    pairs = count * (count - 1) // 2 if count <= MOST_COPIES else 0
    anywhere, rare_x, rare_y = so_far
    return (
        anywhere + pairs,
        rare_x + (pairs if x_count <= MOST_COPIES else 0),
        rare_y + (pairs if y_count <= MOST_COPIES else 0),
    )


@step
def inflation_from(pairs: tuple[int, int, int], x: Axis, y: Axis) -> float:
    """From what `equal_pairs` has added up over all cells."""
    n, (anywhere, rare_x, rare_y) = len(x.run_of), pairs
    all_pairs = n * (n - 1) / 2
    (x_tied, x_rarely), (y_tied, y_rarely) = _tied_pairs(x), _tied_pairs(y)
    copies = 0.0
    if _is_telling(x, y):
        copies = _beyond_chance(rare_x, x_rarely, y_tied / all_pairs)
    if _is_telling(y, x):
        copies = max(copies, _beyond_chance(rare_y, y_rarely, x_tied / all_pairs))
    in_both = (x_tied / all_pairs) * (y_tied / all_pairs)
    few_by_chance = all_pairs * in_both <= n
    if _has_many_values(x) and _has_many_values(y) and few_by_chance:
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
