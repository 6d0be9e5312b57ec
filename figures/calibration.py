"""The false-positive rate of uCorr's own p-value against n, for each variant."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from figures.common.names import variant_label
from figures.common.section import Config, FigurePlan, Section
from figures.common.style import (
    GUIDE,
    line,
    log_axis,
    method_legend,
    panels,
    styled,
    styles_of,
)
from figures.common.text import ONE_SE, TWO_PVALUES, measured
from figures.common.typeset import TextTable
from figures.study import Study
from simulations.intervals import Z95


@styled
def false_positives_by_size(table: pd.DataFrame) -> Figure:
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
            error = Z95 * rows[f"{column}_se"].to_numpy()
            errors = [np.minimum(error, rows[column]), error]
            ax.errorbar(beside, rows[column], errors, elinewidth=1, **line(style, markers=True))
        ax.axhline(0.05, color=GUIDE, linewidth=0.9)
        log_axis(ax, table.n)
        ax.set(title=title, xlabel="Sample size n")
        ax.grid(axis="y")
    axes[0].set(ylim=(0, None), ylabel="False-positive rate at level 0.05")
    method_legend(figure, styles, markers=True)
    return figure


def calibration(study: Study) -> TextTable:
    table = study.table("calibration")
    columns = (("mean", 4), ("k", 2), ("size_05", 3), ("default_size_05", 3))
    rows = [
        [variant_label(study.config, method), f"{row.n:,}", f"{row.reps:,}"]
        + [measured(row, column, digits) for column, digits in columns]
        for method, block in table.groupby("method", sort=False)
        for _, row in block.iterrows()
    ]
    header = [
        "Method",
        "n",
        "Samples",
        "Null mean",
        "Measured K",
        "Rate, eq. 3",
        "Rate, default p-value",
    ]
    note = (
        "A rate is the share of independent samples with a p-value of 0.05 or less. "
        f"{TWO_PVALUES} {ONE_SE}"
    )
    return TextTable("False positives against n", header, rows, note, labels=2)


def _figures(config: Config) -> Iterator[FigurePlan]:
    yield FigurePlan(
        "calibration",
        false_positives_by_size,
        ["calibration"],
        "False positives against n",
        "The share of independent samples that each p-value rejects. Bars are 95% intervals, and "
        "the grey line is the nominal level.",
    )


SECTION = Section(
    title="Calibration",
    published=["calibration"],
    figures=_figures,
    tables={"calibration": calibration},
)
