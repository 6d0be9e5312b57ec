"""The tables of pairs and of columns. They are whole without the script that sorts and searches."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ucorr._screen.report.findings import LEVEL, Findings
from ucorr._screen.report.markup import Content, Html, join, named, tag
from ucorr._screen.report.sentences import pair_names, pattern
from ucorr._screen.report.strength_map import bar, labelled_columns, pair_key

_MOST_PAIRS = 3_000
_MOST_BYTES = 1_000_000  # for the rows of pairs, whose names may be long
_WIDE = "wide"  # a phone has no room for cells of this class


def pair_table(findings: Findings) -> Html:
    pairs, rows, size = _pairs_by_priority(findings), {}, 0
    for pair, x, y in zip(pairs.itertuples(), *findings.places(pairs), strict=True):
        row = _pair_row(findings, pair, pair_key(x, y))
        if (size := size + len(row.encode())) > _MOST_BYTES:
            break
        rows[pair.Index] = row
    listed = pairs.loc[list(rows)].sort_index()
    first = findings.shown.index.intersection(listed.index, sort=False)
    order = [*first, *listed.index.difference(first)]
    headings = [
        *(
            _heading("Columns", "text"),
            _heading("Strength", "down"),
            _heading("Finding", "text", _WIDE),
        ),
        *(_heading("Correlation", "down", _WIDE), _heading("p-value", "up", _WIDE)),
        *(_heading("q-value", "up"), _heading("Rows", "down", _WIDE)),
    ]
    rest = None
    if len(rows) < len(findings.table):
        way = (
            "ucorr screen FILE --test multiscale -o pairs.csv"
            if findings.source.is_file
            else "page.table"
        )
        rest = tag(
            "p",
            f"This table has {len(rows):,} of the {len(findings.table):,} pairs: the strongest "
            "links overall and of each column, then the smallest p-values. For all of them, use ",
            *(tag("code", way), " with the same options." if findings.source.is_file else "."),
            class_="quiet",
        )
    return join([rest, _searchable("pair", headings, (rows[k] for k in order))])


def column_table(findings: Findings) -> Html:
    links = np.bincount(
        np.concatenate(findings.places(findings.links)), minlength=len(findings.names)
    )
    counts, n = dict(zip(findings.names, links, strict=True)), len(findings.frame)
    rows = []
    for name, facts in findings.columns.items():
        cells = [tag("td", named(name, 200))]
        if facts.left_out:
            cells.append(tag("td", tag("strong", "Left out: "), f"it {facts.left_out}.", colspan=3))
        else:
            gaps = f"{facts.missing:,} ({_share(facts.missing, n)})" if facts.missing else "0"
            count = counts.get(name)
            cells.append(
                tag("td", facts.kind, tag("span", tag("bdi", facts.values), class_="quiet values"))
            )
            cells.append(_number(gaps, facts.missing))
            cells.append(_number("given" if count is None else f"{count:,}", count, _WIDE))
        rows.append(tag("tr", cells))
    headings = [_heading("Column", "text"), _heading("Read as", "text")]
    return _searchable(
        "column", [*headings, _heading("Missing", "down"), _heading("Links", "down", _WIDE)], rows
    )


def _share(part: int, whole: int) -> str:
    return (
        "<1%"
        if 100 * part < whole
        else ">99%"
        if 100 * part > 99 * whole
        else f"{part / whole:.0%}"
    )


def _pairs_by_priority(findings: Findings) -> pd.DataFrame:
    """So that each cell of the map, and each column that has a link, can be found in the table."""
    shown, (xs, ys) = findings.shown, findings.places(findings.shown)
    mapped = labelled_columns(findings)
    on_the_map = shown.index[np.isin(xs, mapped) & np.isin(ys, mapped)]
    firsts = pd.Series(np.column_stack([xs, ys]).ravel()).drop_duplicates().index // 2
    groups = [shown.index[:100], on_the_map, findings.missed.index[:100], shown.index[firsts]]
    groups += [shown.index[:_MOST_PAIRS], findings.table.index[:_MOST_PAIRS]]
    return findings.table.loc[pd.unique(np.concatenate(groups))[:_MOST_PAIRS]]


def _pair_row(findings: Findings, pair: Any, key: str) -> Html:
    is_link = pair.qvalue <= LEVEL
    at_floor = findings.is_at_floor(pair)
    if is_link:
        finding = "Related" + (
            f": {shape}" if (shape := pattern(pair, bool(findings.given))) else ""
        )
    elif math.isnan(pair.pvalue):
        finding = "No result: see the notes above"
    else:
        finding = "Not confirmed: too few rows" if at_floor else "Could be chance"
    bound = "≤ " * (at_floor and not findings.is_series)
    cells = [
        tag("td", pair_names(pair), tag("span", finding, class_="quiet narrow")),
        _number(bar(pair.strength), pair.strength),
        tag("td", finding, class_=_WIDE),
        _number(f"{pair.spearman:z.2f}", pair.spearman, _WIDE),
        _number(f"{bound}{max(pair.pvalue, findings.floor):.2g}", pair.pvalue, _WIDE),
        _number(f"{bound}{max(pair.qvalue, findings.floor):.2g}", pair.qvalue),
        _number(f"{pair.n:,}", pair.n, _WIDE),
    ]
    return tag("tr", cells, data_pair=key, class_=None if is_link else "chance")


def _number(text: Content, value: Any, style: str = "") -> Html:
    known = value is not None and not math.isnan(value)
    shown = text if known or value is None else "\N{EN DASH}"
    return tag("td", shown, data_v=f"{value:.8g}" if known else None, class_=f"n {style}".strip())


def _heading(text: str, order: str, style: str = "") -> Html:
    """`order` is how a first click sorts: as "text", or numbers "up" or "down"."""
    style = f"{'n' * (order != 'text')} {style}".strip()
    return tag("th", tag("button", text), scope="col", data_order=order, class_=style or None)


def _searchable(noun: str, headings: list[Html], rows: Iterable[Html]) -> Html:
    label = f"Search the {noun}s"
    search = tag("input", type="search", placeholder=label, aria_label=label)
    table = tag("table", tag("thead", tag("tr", headings)), tag("tbody", rows), class_="rows")
    return tag(
        "div",
        tag("div", search, tag("span", role="status", class_="quiet"), class_="tools", hidden=""),
        tag("div", table, class_="scroll"),
        tag("button", "Show more", class_="more", hidden=""),
        class_="searchable",
        data_noun=noun,
    )
