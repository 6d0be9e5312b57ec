"""`ucorr.report`."""

import warnings
from collections.abc import Hashable, Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ucorr._common.atomic import atomic_path
from ucorr._common.names import listed, not_found, quoted
from ucorr._data.columns import as_seed
from ucorr._registry import ROW_KINDS, choose_test
from ucorr._screen.notes.table import general_test, notes_on
from ucorr._screen.pairwise import as_frame, check_size, given_names, pairwise, why_undefined
from ucorr._screen.report.columns import ColumnFacts, describe_columns
from ucorr._screen.report.findings import Findings, Source
from ucorr._screen.report.markup import counted, tag
from ucorr._screen.report.page import render


class Report:
    """A finished page, which shows itself in a notebook.

    Attributes
    ----------
    table : DataFrame
        Every pair, as `pairwise` returns it.
    notes : list of str
        What could make the findings wrong, and which columns were left out.
    """

    def __init__(self, findings: Findings) -> None:
        self.table, self.notes = findings.table, findings.notes
        self._in_brief, self._html = findings.in_brief, render(findings)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the page as one HTML file. An earlier file stays until the new one is whole."""
        with atomic_path(Path(path).expanduser()) as draft:
            draft.write_bytes(self._html.encode())

    def _repr_html_(self) -> str:
        # A frame of its own keeps the page's style and script apart from the notebook's.
        style = "width:100%;height:720px;border:1px solid #ccc;background:#fff"
        return str(
            tag("iframe", srcdoc=self._html, sandbox="allow-scripts", style=style, title="Report")
        )

    def __repr__(self) -> str:
        return f"<ucorr report: {self._in_brief}; {counted(len(self.notes), 'note')}>"


def report(
    frame: Any,
    *,
    target: Hashable | None = None,
    given: Hashable | Iterable[Hashable] | None = None,
    rows: str = "independent",
    rng: Any = 0,
) -> Report:
    """Test a table's columns for dependence of any shape, and explain the results on one page.

    Parameters
    ----------
    frame : pandas, Polars or Arrow table, mapping of columns, or two-dimensional array
        Columns of every kind are tested. One that cannot be, or that only numbers the rows, is
        left out, and the page says why.
    target : column name, optional
        Test only the pairs with this column.
    given : column name or list of them, optional
        Find only the dependence that these columns do not explain.
    rows : {"independent", "series"}
        "series" for rows in time order, whose neighbours may be alike.
    rng : int, numpy.random.Generator or None
        The seed of every pair's test.

    Returns
    -------
    Report
        With `table`, `notes` and ``save(path)``. In a notebook it shows itself.

    Raises
    ------
    ValueError
        If a named column is absent or cannot be tested, if fewer than two columns can be, or if
        `given` comes with ``rows="series"``.

    See Also
    --------
    pairwise : The table alone.

    Notes
    -----
    The test is `multiscale`, or `conditional` with `given`. A pair counts as related where its
    Benjamini-Hochberg q-value is at most 0.05.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57, 289-300.

    Examples
    --------
    >>> import numpy as np, ucorr
    >>> a, b, noise = np.random.default_rng(0).normal(size=(3, 300))
    >>> page = ucorr.report({"a": a, "b": b, "c": a**2 + 0.3 * noise})
    >>> page.table.loc[0, ["x", "y"]].tolist(), page.notes
    (['a', 'c'], [])
    >>> page.save("page.html")  # doctest: +SKIP
    """
    frame = as_frame(frame)
    names = given_names(frame, given)
    if target is not None and not (isinstance(target, Hashable) and target in list(frame.columns)):
        raise ValueError(f"target: {not_found('column', target, frame.columns)}")
    return Report(investigate(frame, target, names, rows, as_seed(rng), Source()))


def investigate(
    frame: pd.DataFrame,
    target: Hashable | None,
    given: list[Any],
    rows: str,
    seed: int,
    source: Source,
) -> Findings:
    test, is_series = choose_test(general_test(), given=given, rows=rows), rows != ROW_KINDS[0]
    check_size(len(frame), frame.shape[1] - len(given), target is not None, test)
    needed = given if target is None else [*given, target]
    columns, ranked = describe_columns(frame, test, needed, keep_counters=is_series)
    columns |= {name: ColumnFacts(left_out=reason) for name, reason in source.unread.items()}
    columns = {name: columns[name] for name in source.names or columns}
    left_out = {name: facts.left_out for name, facts in columns.items() if facts.left_out}
    reasons = "; ".join(f"{quoted(name)} {reason}" for name, reason in list(left_out.items())[:3])
    reasons += f"; also {listed(list(left_out)[3:])}" * (len(left_out) > 3)
    if len(columns) - len(left_out) - len(given) < 2:
        raise ValueError(
            f"a report needs two columns that can be tested{f': {reasons}' * bool(reasons)}"
        )

    tested = {name: column for name, column in ranked.items() if name not in given}
    notes: list[str] = [*notes_on(frame, tested, test=test, target=target, given=given, rows=rows)]
    notes += source.notes
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the page has all that they would say
        usable = frame.drop(columns=[name for name in frame.columns if name in left_out])
        table = pairwise(usable, target=target, test=test.name, given=given, rows=rows, rng=seed)
    if untested := int(table.pvalue.isna().sum()):
        notes.append(f"{counted(untested, 'pair')} had no result: {why_undefined(test, rows)}")
    return Findings(
        frame=frame,
        table=table,
        columns=columns,
        notes=notes + [f"left out: {reasons}"] * bool(left_out),
        test=test,
        target=target,
        given=given,
        is_series=is_series,
        seed=seed,
        source=source,
    )
