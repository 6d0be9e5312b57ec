"""What each of uCorr's options does to its power and to its false-positive rate."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from figures.claims.verdicts import Z_95
from figures.common.names import describe_options
from figures.common.style import (
    ACCENT,
    GUIDE,
    line,
    log_axis,
    method_legend,
    panels,
    point,
    styled,
    styles_of,
)


@styled
def variants_compared(
    board: pd.DataFrame, *, regime: str, variants: Mapping[str, Mapping[str, Any]]
) -> Figure:
    """Mean power of the default and of each variant, grouped by the options that they set."""
    rows = board[(board.regime == regime) & (board.part == "all")]
    options: dict[str, Mapping[str, Any]] = {"ucorr": {}, **variants}
    groups = list(dict.fromkeys(tuple(chosen) for chosen in options.values()))
    methods = [method for method in options if method in set(rows.method)]
    methods.sort(key=lambda method: groups.index(tuple(options[method])))
    places = [i + 0.6 * groups.index(tuple(options[method])) for i, method in enumerate(methods)]
    styles = styles_of(rows.method)
    figure, axes = panels(
        rows.n.nunique(), columns=3, height=0.22 * max(places) + 0.6, sharex=True, sharey=True
    )
    for ax, (n, panel) in zip(axes, rows.groupby("n"), strict=True):
        for place, method in zip(places, methods, strict=True):
            row = panel[panel.method == method].iloc[0]
            ax.errorbar(
                row.mean_power, place, xerr=Z_95 * row.mean_power_se, **point(styles[method])
            )
            if method == "ucorr":
                ax.axvline(row.mean_power, color=ACCENT, linewidth=0.8)
        labels = [describe_options(options[method]) or "defaults" for method in methods]
        ax.set_yticks(places, labels)
        ax.set(ylim=(max(places) + 0.7, -0.7), title=f"n = {n:,}")
        ax.grid()
    figure.supxlabel(f"Mean power, with its 95% Monte Carlo interval ({regime})")
    return figure


@styled
def calibration(table: pd.DataFrame) -> Figure:
    """How often independent samples are rejected, against n."""
    figure, axes = panels(2, columns=2, height=2.7, sharey=True)
    styles = styles_of(table.method)
    for ax, column, title in (
        (axes[0], "size_05", "P-value from eq. 3, K = 0.5"),
        (axes[1], "default_size_05", "Default p-value of ucorr.ucorr (calibrated K)"),
    ):
        for index, (method, style) in enumerate(styles.items()):
            rows = table[table.method == method].sort_values("n")
            beside = rows.n * 1.06 ** (index - (len(styles) - 1) / 2)  # or the bars would overlap
            error = Z_95 * rows[f"{column}_se"].to_numpy()
            errors = [np.minimum(error, rows[column]), error]
            ax.errorbar(beside, rows[column], errors, elinewidth=1, **line(style, markers=True))
        ax.axhline(0.05, color=GUIDE, linewidth=0.9)
        log_axis(ax, table.n)
        ax.set(title=title, xlabel="Sample size n")
        ax.grid(axis="y")
    axes[0].set(ylim=(0, None), ylabel="False-positive rate at level 0.05")
    method_legend(figure, styles, markers=True)
    return figure
