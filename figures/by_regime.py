"""A figure's panel and a table that set the methods side by side in each regime."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from figures.common.labels import Labels
from figures.common.style import point, styles_of
from figures.common.typeset import TextTable
from figures.study import distinct

_WIDEST_HEADER = 70  # characters of methods' labels


def points_by_regime(ax: Axes, rows: pd.DataFrame, value: str, labels: Labels) -> None:
    """A band for each regime, and in it a point with its interval for each method."""
    regimes, styles = distinct(rows.regime), styles_of(rows.method, labels)
    offsets = 0.8 * ((np.arange(len(styles)) + 0.5) / len(styles) - 0.5)
    for offset, (method, style) in zip(offsets, styles.items(), strict=True):
        own = rows[rows.method == method]
        errors = np.clip([own[value] - own.ci_low, own.ci_high - own[value]], 0, None)
        ax.errorbar(own.regime.map(regimes.index) + offset, own[value], errors, **point(style))
    for index in range(1, len(regimes), 2):
        ax.axvspan(index - 0.5, index + 0.5, color="#f3f3f3", linewidth=0, zorder=0)
    title = f"n = {rows.n.iloc[0]:,}"
    if len(regimes) == 1:
        ticks, names, title = offsets, list(map(labels, styles)), f"{regimes[0]}, {title}"
    else:
        ticks, names = np.arange(len(regimes), dtype=float), regimes
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticks(ticks, names, **(slant if len(names) * max(map(len, names)) > 90 else {}))
    ax.set(xlim=(-0.5, len(regimes) - 0.5), title=title)
    ax.grid(True, axis="y")


def table_by_regime(
    title: str, table: pd.DataFrame, cell: Callable[[pd.DataFrame], str], note: str, labels: Labels
) -> TextTable:
    """One row for each regime and n, one column for each method; turned if that is too wide."""
    methods, cases = distinct(table.method), list(table.groupby(["regime", "n"], sort=False))
    cells = [[cell(rows[rows.method == method]) for method in methods] for _, rows in cases]
    names = list(map(labels, methods))
    too_wide = len(methods) > 7 or len("".join(names)) > _WIDEST_HEADER
    if too_wide and len(methods) > len(cases):
        header = ["Method", *(f"{regime}, n = {n:,}" for (regime, n), _ in cases)]
        return TextTable(title, header, list(zip(names, *cells, strict=True)), note)
    rows = [[case[0], f"{case[1]:,}", *row] for (case, _), row in zip(cases, cells, strict=True)]
    return TextTable(title, ["Regime", "n", *names], rows, note, labels=2)
