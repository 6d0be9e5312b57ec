"""Prepare columns for the test: all the work that does not depend on how their rows are paired."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ucorr._data.columns import Kind
from ucorr._data.sorting import dense_ranks
from ucorr._multiscale import views
from ucorr._multiscale.moments import N_FACTORS, fill_factors
from ucorr._multiscale.traces import Traces, run_traces, wave_traces
from ucorr._multiscale.waves import bin_runs, waves_by_bin

# With fewer runs than this, the waves tell them apart, except those narrower than any wave.
MANY_RUNS = 32
_FEWEST_ROWS_OF_A_NARROW_RUN = 10
# A category with fewer rows than this weighs less: one coincidence there is no finding.
_FULL_CATEGORY = 3
_CACHED_RUNS = 5_000
# A kernel of runs by their distance 0, 1, 2, 3. Each pair of runs comes up twice, hence the halves.
NEIGHBOUR_BANDS = np.array([0, 0.5])
RIPPLE_BANDS = np.array([0, 0.5, 0, -0.25])
_SAME_RUN = np.array([1.0])
# [view, first or stop]: the functions of each score and each set of waves.
_SPANS = np.array(
    [(score, score + 1) for score in range(views.N_SCORES)]
    + [(views.N_SCORES, views.N_SCORES + count) for count in views.WAVE_COUNTS]
)


class Margins(NamedTuple):
    """What the counts of a column's values decide. Several margins are padded to one size."""

    n_runs: np.ndarray  # [margin]
    n_bins: np.ndarray  # [margin]: 0 for unordered categories
    n_waves: np.ndarray  # [margin]
    counts: np.ndarray  # [margin, run]: categories come rarest first
    scales: np.ndarray  # [margin, run]: what a run's sum is multiplied by, about 1 / sqrt(count)
    bin_of_run: np.ndarray  # [margin, run]
    waves: np.ndarray  # [margin, bin, function]
    factors: np.ndarray  # [margin, view, factor]: see moments.py


class Columns(NamedTuple):
    """Columns of one length, ready to be paired."""

    margins: Margins
    margin_of: np.ndarray  # [column]
    run_of: np.ndarray  # [column, row]


def prepare(columns: Sequence[tuple[np.ndarray, Kind]]) -> Columns:
    """From each column's values, none missing, and its kind."""
    n = len(columns[0][0])
    run_of = np.empty((len(columns), n), np.uint32)
    margins: list[Margins] = []
    known: dict[int, int] = {}
    margin_of = np.empty(len(columns), np.int64)
    for at, (values, kind) in enumerate(columns):
        run_of[at], counts, ordered = _find_runs(values, kind)
        margin = margin_from(counts, ordered)
        margin_of[at] = known.setdefault(id(margin), len(margins))
        if margin_of[at] == len(margins):
            margins.append(margin)
    return Columns(_stack(margins), margin_of, run_of)


def margin_from(counts: np.ndarray, ordered: bool) -> Margins:
    if len(counts) > _CACHED_RUNS:
        return _build_margin(counts, ordered)
    return _cached_margin(counts.astype(np.int64, copy=False).tobytes(), ordered)


def one_margin(columns: Columns, column: int) -> Margins:
    at = columns.margin_of[column]
    return Margins(*(field[at : at + 1] for field in columns.margins))


def counts_of(margin: Margins) -> np.ndarray:
    return margin.counts[0, : margin.n_runs[0]]


def _find_runs(values: np.ndarray, kind: Kind) -> tuple[np.ndarray, np.ndarray, bool]:
    run_of = dense_ranks(values)
    counts = np.bincount(run_of)
    if kind is Kind.ORDERED:
        return run_of, counts, True
    # Numbered by size, so that the margin is the same for any spelling and order of the rows.
    by_size = counts.argsort(kind="stable")
    return by_size.argsort()[run_of], counts[by_size], len(counts) == 2


@lru_cache(maxsize=256)
def _cached_margin(counts: bytes, ordered: bool) -> Margins:
    return _build_margin(np.frombuffer(counts, np.int64).copy(), ordered)


def _build_margin(counts: np.ndarray, ordered: bool) -> Margins:
    n, runs, sizes = float(counts.sum()), len(counts), counts.astype(np.float64)
    factors = np.zeros((views.N_VIEWS, N_FACTORS))

    def add_view_of_runs(view: int, scales: np.ndarray, bands: np.ndarray, bound: float) -> None:
        fill_factors(run_traces(scales, sizes, bands), n, bound, factors[view])

    if ordered:
        scales = 1 / np.sqrt(sizes)
        bin_of_run, bin_sizes = bin_runs(counts)
        waves = _waves_and_their_factors(bin_sizes, factors)
        if runs >= min(MANY_RUNS, n / 2) and runs > 2:
            add_view_of_runs(views.NEIGHBOURS, scales, NEIGHBOUR_BANDS, 1.0)
            add_view_of_runs(views.RIPPLE, scales, RIPPLE_BANDS, 0.0)
        narrow = (counts >= _FEWEST_ROWS_OF_A_NARROW_RUN) & (counts < n / views.WAVE_COUNTS[-1])
        if 2 < runs <= n / 2 and (runs >= MANY_RUNS or narrow.any()):
            add_view_of_runs(views.RUNS, scales, _SAME_RUN, 1.0)
    else:
        scales = 1 / np.sqrt(np.maximum(sizes, min(_FULL_CATEGORY, sizes[-1])))
        bin_of_run, waves = np.zeros(runs, np.uint8), np.zeros((0, views.N_SCORES))
        add_view_of_runs(views.CATEGORIES, scales, _SAME_RUN, 1.0)
        add_view_of_runs(views.COMMON, np.ones(runs), _SAME_RUN, 0.0)
    lengths = np.array([[runs], [len(waves)], [waves.shape[1] - views.N_SCORES]])
    return Margins(*lengths, *(a[None] for a in (counts, scales, bin_of_run, waves, factors)))


def _waves_and_their_factors(bin_sizes: np.ndarray, factors: np.ndarray) -> np.ndarray:
    n, sizes = float(bin_sizes.sum()), bin_sizes.astype(np.float64)
    # Over two bins every function is the same step, for which LINE stands.
    n_scores, n_waves = (views.N_SCORES, views.count_waves(int(n))) if len(sizes) > 2 else (1, 0)
    waves = waves_by_bin(bin_sizes, n_waves)
    n_views = n_scores + sum(count <= n_waves for count in views.WAVE_COUNTS)
    for view, row in enumerate(wave_traces(waves, sizes, _SPANS[:n_views]).tolist()):
        traces = Traces(*row)
        fill_factors(traces, n, traces.trace if view < views.N_SCORES else n, factors[view])
    return waves


def _stack(margins: list[Margins]) -> Margins:
    if len(margins) == 1:
        return margins[0]
    fields = []
    for parts in zip(*margins, strict=True):
        shape = map(max, zip(*(part.shape[1:] for part in parts), strict=True))
        fields.append(np.zeros((len(parts), *shape), parts[0].dtype))
        for at, part in enumerate(parts):
            fields[-1][at : at + 1][tuple(map(slice, part.shape))] = part
    return Margins(*fields)
