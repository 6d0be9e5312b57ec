"""Screen a table's columns for dependence, pair by pair."""

import math
import threading
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pkgutil import resolve_name
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from ucorr._common.names import listed, not_found, quoted
from ucorr._common.warnings import warn_caller
from ucorr._compiled.threads import count_workers
from ucorr._data.columns import as_seed
from ucorr._data.foreign import foreign_column, foreign_table
from ucorr._data.ranked import Ranked, Untestable, rank_column
from ucorr._registry import Test, choose_test
from ucorr._screen.testers import Tester

MAX_PAIRS = 10_000_000


def pairwise(
    frame: Any,
    *,
    target: Hashable | None = None,
    test: str = "ucorr",
    rng: Any = 0,
    workers: int = -1,
) -> pd.DataFrame:
    """Test every pair of columns for dependence, or every column against `target`.

    Parameters
    ----------
    frame : DataFrame, mapping of columns, or two-dimensional array
        Numbers, booleans, dates and ordered categories are tested. Other columns and constant
        ones are skipped, with one warning that gives each name and reason. Missing values are
        dropped pair by pair. At most 10,000,000 pairs.
    target : column name, optional
        Test only the pairs with this column, which is then every row's `y`.
    test : {"ucorr", "multiscale"}
        The test, with its default options.
    rng : int, numpy.random.Generator or None
        Every pair is tested with this seed, and with its names in sorted order. So its result
        is that of the single call, whatever the other columns, their order and `workers`.
    workers : int
        Threads; -1 for every core.

    Returns
    -------
    DataFrame
        A row for each pair, smallest p-value first: `x`, `y`, `n` (complete rows), `statistic`,
        `pvalue`, `qvalue` (Benjamini-Hochberg) and `spearman` (rho). A pair with too few complete
        rows, or constant on them, comes last with NaN and is not counted in the q-values.
        ``attrs["skipped"]`` maps each skipped column to its reason.

    Examples
    --------
    >>> import numpy as np, ucorr
    >>> a, b, noise = np.random.default_rng(0).normal(size=(3, 300))
    >>> found = ucorr.pairwise({"a": a, "b": b, "c": a**2 + 0.3 * noise})
    >>> found.loc[found.qvalue < 0.01, ["x", "y"]].values.tolist()
    [['a', 'c']]
    """
    chosen, seed, workers = choose_test(test), as_seed(rng), count_workers(workers)
    frame = as_frame(frame)
    if target is not None and not (isinstance(target, Hashable) and target in list(frame.columns)):
        raise ValueError(f"target: {not_found('column', target, frame.columns)}")
    check_size(len(frame), frame.shape[1], target is not None, chosen)

    columns, skipped = _rank_columns(frame, target, chosen)
    names = sorted(columns, key=lambda name: (str(name).casefold(), repr(name)))
    if target is None:
        xs, ys = np.triu_indices(len(names), 1)
    else:
        xs = np.delete(np.arange(len(names)), names.index(target))
        ys = np.full_like(xs, names.index(target))

    tester: Tester = resolve_name(chosen.tester)(
        chosen,
        [columns[name] for name in names],
        seed=seed,
        workers=max(1, workers // len(xs)),  # fewer pairs than cores: each can use the rest
    )
    results = np.empty((len(xs), 4 + len(chosen.extra_columns)))

    def test_block(k: int) -> None:
        block = slice(k * tester.block, (k + 1) * tester.block)
        results[block] = tester(np.minimum(xs[block], ys[block]), np.maximum(xs[block], ys[block]))

    _for_each(test_block, -(-len(xs) // tester.block), workers)
    table = _tabulate(pd.Index(names, tupleize_cols=False), xs, ys, results)
    table.attrs.update(skipped=skipped, test=test, seed=seed)
    _warn_of_undefined(table, chosen.min_rows)
    return table


def as_frame(frame: Any) -> pd.DataFrame:
    frame = foreign_table(frame)
    is_table = isinstance(frame, np.ndarray) and (frame.ndim == 2 or frame.dtype.names)
    if is_table or isinstance(frame, Mapping):
        try:
            frame = pd.DataFrame(frame if is_table else {k: _kept(v) for k, v in frame.items()})
        except ValueError as error:
            raise ValueError(f"frame must have columns of one length: {error}") from None
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(
            "frame must be a pandas, Polars or Arrow table, a mapping of columns or a "
            f"two-dimensional array, not {type(frame).__name__}"
        )
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()].unique()
        raise ValueError(f"frame has more than one column named {listed(twice)}")
    return frame


def check_size(n_rows: int, n_columns: int, has_target: bool, chosen: Test) -> None:
    if not chosen.min_rows <= n_rows <= chosen.max_rows:
        raise ValueError(
            f"{chosen.label} needs at least {chosen.min_rows} rows and takes at most "
            f"{chosen.max_rows:,}; the table has {n_rows:,}"
        )
    n_pairs = n_columns - 1 if has_target else math.comb(n_columns, 2)
    if n_pairs > MAX_PAIRS:
        raise ValueError(
            f"{n_columns:,} columns make {n_pairs:,} pairs, and the limit is {MAX_PAIRS:,}: "
            "choose a target or fewer columns"
        )


def benjamini_hochberg(ascending: np.ndarray) -> np.ndarray:
    """The q-values of sorted p-values."""
    scaled = ascending * (len(ascending) / np.arange(1, len(ascending) + 1))
    return np.minimum.accumulate(scaled[::-1])[::-1]


def _kept(values: Any) -> Any:
    """Left to itself, pandas rounds the large integers of a list that has gaps."""
    return (
        pd.array(values, dtype=object)
        if isinstance(values, list | tuple)
        else foreign_column(values)
    )


def _rank_columns(
    frame: pd.DataFrame, target: Hashable | None, chosen: Test
) -> tuple[dict[Hashable, Ranked], dict[Hashable, str]]:
    columns, skipped = {}, {}
    for name, values in frame.items():
        try:
            columns[name] = rank_column(values, chosen.min_rows, chosen.column_kinds)
        except Untestable as reason:
            if target is not None and name == target:
                raise ValueError(f"target {quoted(name)} cannot be tested: it {reason}") from None
            skipped[name] = str(reason)
    reasons = "; ".join(f"{quoted(name)} {reason}" for name, reason in skipped.items())
    if len(columns) < 2:
        raise ValueError(
            f"a screen needs two columns that can be tested, and the table has {len(columns)}"
            + (f": {reasons:.500}" if skipped else "")
        )
    if skipped:
        warn_caller(f"skipped: {reasons}", UserWarning)
    return columns, skipped


def _for_each(task: Callable[[int], None], count: int, workers: int) -> None:
    """Threads take the next index as they finish: a queue of futures would outweigh the output."""
    indices, lock, stop = iter(range(count)), threading.Lock(), threading.Event()
    done = 0

    def work() -> None:
        nonlocal done
        while not stop.is_set():
            with lock:
                index = next(indices, None)
            if index is None:
                return
            task(index)
            with lock:
                done += 1

    # disable=None shows the bar only on a terminal.
    bar = tqdm(total=count, unit=" pairs", disable=None, leave=False, delay=0.2)
    with bar, ThreadPoolExecutor(workers) as pool:
        try:
            running = {pool.submit(work) for _ in range(min(workers, count))}
            while running:
                finished, running = wait(running, 0.2, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                bar.update(done - bar.n)
        finally:
            stop.set()  # so that an error or Ctrl-C does not wait for the remaining pairs


def _tabulate(names: pd.Index, xs: np.ndarray, ys: np.ndarray, results: np.ndarray) -> pd.DataFrame:
    # Strong pairs share a p-value that has underflowed; the statistic orders those. NaN is last.
    order = np.lexsort((-results[:, 1], results[:, 2]))
    n, statistic, pvalue, rho = results[order].T
    qvalue, defined = pvalue.copy(), ~np.isnan(pvalue)
    qvalue[defined] = benjamini_hochberg(pvalue[defined])
    return pd.DataFrame(
        {
            "x": names[xs[order]],
            "y": names[ys[order]],
            "n": n.astype(np.int64),
            "statistic": statistic,
            "pvalue": pvalue,
            "qvalue": qvalue,
            "spearman": rho,
        }
    )


def _warn_of_undefined(table: pd.DataFrame, min_rows: int) -> None:
    undefined = table[table.pvalue.isna()]
    if len(undefined):
        first = undefined.iloc[0]
        warn_caller(
            f"no result for {len(undefined):,} of {len(table):,} pairs, such as {quoted(first.x)} "
            f"and {quoted(first.y)}: fewer than {min_rows} complete rows, or constant on those",
            UserWarning,
        )
