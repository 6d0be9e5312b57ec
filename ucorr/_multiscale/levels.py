"""A column as the rows or the columns of a contingency table, for the sums of table_sums.py."""

from typing import NamedTuple

import numpy as np

from ucorr._multiscale.axes import Margins, counts_of
from ucorr._multiscale.moments import SPREAD
from ucorr._multiscale.views import N_SCORES, NEIGHBOURS, RUNS, WAVE_COUNTS

DIAGONAL_WIDTH = 12  # the nine scores and sets of waves, padded to whole vectors


class Levels(NamedTuple):
    """A level is a run, or several that the statistic need not tell apart."""

    n: int
    commonest: int
    ordered: bool
    has_run_views: bool
    pooled: bool  # the commonest level stands for all the categories that have a single row
    level_of: np.ndarray  # [run]
    counts: np.ndarray  # [level]
    scales: np.ndarray  # [level]
    group_of: np.ndarray  # [level]: its bin, or for a category itself
    functions: np.ndarray  # [bin, function]: f less its value f0 at the commonest; then a row of f0
    diagonals: np.ndarray  # see `_diagonals`; empty unless the other column is pooled
    squares: tuple[float, float]  # count^2 summed but for the commonest: by scale^2, and plain
    totals: np.ndarray  # [level]: scratch, all 0 between tables


def levels_of_both(x: Margins, y: Margins, y_by_bin: bool) -> tuple[Levels, Levels]:
    """`y_by_bin` joins the runs of each bin of y, and leaves out the views that tell them apart."""
    first, second = _levels_of(x, by_bin=False), _levels_of(y, y_by_bin)
    if first.pooled:
        second = second._replace(diagonals=_diagonals(second, first.counts[first.commonest]))
    if second.pooled:
        first = first._replace(diagonals=_diagonals(first, second.counts[second.commonest]))
    return first, second


def _levels_of(margin: Margins, by_bin: bool) -> Levels:
    counts, n_bins = counts_of(margin), int(margin.n_bins[0])
    level_of, scales = np.arange(len(counts)), margin.scales[0, : len(counts)]
    bin_of_run = margin.bin_of_run[0, : len(counts)]
    singles = 0 if n_bins else int(counts.searchsorted(2))  # categories come rarest first
    pooled = bool(counts[-1] < singles < len(counts))
    if pooled:
        level_of, scales = np.maximum(level_of - (singles - 1), 0), scales[singles - 1 :]
    if by_bin:
        level_of, scales = bin_of_run.astype(np.int64), scales[:0]
    if pooled or by_bin:
        counts = np.bincount(level_of, counts).astype(np.int64)
    group_of = bin_of_run if n_bins and not by_bin else np.arange(len(counts))
    commonest = int(counts.argmax())
    functions, squares = np.zeros((n_bins + 1, N_SCORES + margin.n_waves[0])), (0.0, 0.0)
    if n_bins:
        waves = margin.waves[0, :n_bins, : functions.shape[1]]
        functions[-1] = waves[group_of[commonest]]
        functions[:-1] = waves - functions[-1]
    else:
        plain = np.square(counts, dtype=np.float64)
        plain[commonest] = 0
        squares = float((plain * scales**2).sum()), float(plain.sum())
    return Levels(
        int(counts.sum()),
        commonest,
        n_bins > 0,
        not by_bin and bool(margin.factors[0, NEIGHBOURS : RUNS + 1, SPREAD].any()),
        pooled,
        level_of,
        counts,
        scales,
        group_of.astype(np.uint32),
        functions,
        np.empty((0, DIAGONAL_WIDTH)),
        squares,
        np.zeros(len(counts), np.int64),
    )


def _diagonals(levels: Levels, other_singles: int) -> np.ndarray:
    """[group, view]: the kernel's diagonal entry, less that at the commonest level.

    A last row has the entries' sum over the other column's single rows, in a table with no listed
    cell. The views are the scores and sets of waves, or else CATEGORIES and COMMON.
    """
    if levels.ordered:
        squares = np.square(levels.functions[:-1] + levels.functions[-1])
        sums = squares[:, N_SCORES:].cumsum(axis=1)
        ends = [count - 1 for count in WAVE_COUNTS if count <= sums.shape[1]]
        entries = np.hstack([squares[:, :N_SCORES], sums[:, ends]])
    else:
        weights = np.column_stack([levels.scales**2, np.ones(len(levels.counts))])
        if levels.pooled:  # where single rows meet single rows is counted apart
            weights[levels.commonest] = 0
        shares = levels.counts[:, None] / levels.n
        entries = weights * (1 - 2 * shares) + (weights * shares**2).sum(axis=0)
    at_commonest = entries[levels.group_of[levels.commonest]]
    entries = entries - at_commonest
    total = (levels.counts[:, None] * entries[levels.group_of]).sum(axis=0)
    diagonals = np.zeros((len(entries) + 1, DIAGONAL_WIDTH))
    diagonals[:, : entries.shape[1]] = np.vstack([entries, total + other_singles * at_commonest])
    return diagonals
