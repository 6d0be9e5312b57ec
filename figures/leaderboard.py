"""The leaderboard, and the heat map of power by relationship and method."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from figures.claims.verdicts import Z_95
from figures.common.names import EXTENSION_NOTE, method_label, part_label, relationship_label
from figures.common.style import Page, styled, styles_of
from figures.common.text import number
from figures.study import distinct

_DARKEST_SHORTFALL = 0.6


def _label(method: str) -> str:
    return method_label(method) + ("*" if method == "multiscale" else "")


def _footnote(figure: Figure, methods: list[str], text: str) -> None:
    extension = f"\n* {EXTENSION_NOTE}" if "multiscale" in methods else ""
    figure.supxlabel(text + extension, fontsize=8.5)


@styled
def leaderboard(board: pd.DataFrame, *, regime: str, n: int) -> Figure:
    rows = board[(board.regime == regime) & (board.n == n)]
    parts = distinct(rows.part)
    whole = rows[rows.part == "all"].sort_values("mean_power", ascending=False, kind="stable")
    methods = list(whole.method)
    figure = Page(2 * (0.21 * len(methods) + 0.65) + 0.6)
    grid = figure.subplots(2, len(parts), sharey=True, squeeze=False, gridspec_kw={"hspace": 0.06})
    colours = [style.colour for style in styles_of(methods).values()]
    for column, part in zip(grid.T, parts, strict=True):
        own = rows[rows.part == part].set_index("method").loc[methods]
        count = own.relationships.iloc[0]
        column[0].set_title(f"{part_label(part)}, {count} relationship{'s' * int(count != 1)}")
        for ax, measure, label in (
            (column[0], "mean_power", "Mean power (higher is better)"),
            (column[1], "worst_shortfall", "Worst shortfall (lower is better)"),
        ):
            errors = Z_95 * own[f"{measure}_se"]
            bars = ax.barh(
                range(len(methods)), own[measure], 0.7, xerr=errors, color=colours, ecolor="#555555"
            )
            ax.bar_label(bars, [number(value) for value in own[measure]], padding=2, fontsize=8)
            ax.set(xlim=(0, 1.12), xticks=[0, 0.5, 1], xlabel=label)
            ax.set_yticks(range(len(methods)), map(_label, methods))
    grid[0, 0].set_ylim(len(methods) - 0.4, -0.6)
    _footnote(figure, methods, f"Regime {regime}, n = {n:,}. Lines are 95% Monte Carlo intervals.")
    return figure


@styled
def heat_map(suite: pd.DataFrame, *, regime: str, n: int) -> Figure:
    rows = suite[(suite.regime == regime) & (suite.n == n)].fillna({"part": ""})
    ranking = rows.groupby("method", sort=False).power.mean()
    methods = list(ranking.sort_values(ascending=False, kind="stable").index)
    parts = list(rows.groupby("part", sort=False))
    heights = [part.relationship.nunique() for _, part in parts]
    figure = Page(0.24 * sum(heights) + 2.3)
    axes = figure.subplots(len(parts), 1, height_ratios=heights, squeeze=False)[:, 0]
    for ax, (name, part) in zip(axes, parts, strict=True):
        relationships = distinct(part.relationship)
        cells = part.pivot(index="relationship", columns="method").loc[relationships]
        power, shortfall = (cells[c][methods].to_numpy(float) for c in ("power", "shortfall"))
        image = ax.imshow(shortfall, cmap="Oranges", vmin=0, vmax=_DARKEST_SHORTFALL, aspect="auto")
        for (row, column), value in np.ndenumerate(power):
            colour = "white" if shortfall[row, column] > 0.6 * _DARKEST_SHORTFALL else "black"
            weight = "bold" if value == power[row].max() else "normal"
            ax.text(
                column,
                row,
                number(value),
                ha="center",
                va="center",
                c=colour,
                size=8,
                weight=weight,
            )
        marks = np.where(cells["cells"].iloc[:, 0] == 0, " †", "")
        labels = [
            relationship_label(r) + mark for r, mark in zip(relationships, marks, strict=True)
        ]
        ax.set_yticks(range(len(labels)), labels)
        ax.set_xticks([])
        if len(parts) > 1:
            short = {"rotation": 0, "ha": "right", "va": "center"} if len(labels) < 4 else {}
            ax.set_ylabel(part_label(name), **short)
        ax.tick_params(length=0)
        ax.spines[:].set_visible(False)
    axes[0].xaxis.tick_top()
    axes[0].set_xticks(range(len(methods)), map(_label, methods), rotation=35, ha="left")
    figure.align_ylabels()
    label = "Shortfall from the best method in the row"
    figure.colorbar(
        image,
        ax=axes,
        location="bottom",
        shrink=0.6,
        aspect=45,
        pad=0.02,
        label=label,
        extend="max",
    )
    note = f"Regime {regime}, n = {n:,}. Numbers are mean power; the best in each row is bold."
    if (rows.cells == 0).any():
        note += (
            "\n† No noise level fell in the band of power that is averaged; the nearest is used."
        )
    _footnote(figure, methods, note)
    return figure
