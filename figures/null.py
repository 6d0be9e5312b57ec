"""Fig. 6: uCorr under independence against eq. 3, and the tail where p-values are read."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from figures.common.design import has_fig6
from figures.common.section import Config, FigurePlan, Section, fewer_replicates
from figures.common.style import ACCENT, GUIDE, INK, Page, styled
from figures.common.text import ONE_SE, TWO_PVALUES, measured, number
from figures.common.typeset import TextTable
from figures.study import Study

_DEFAULT_COLOUR = "#0072B2"
_FEWEST_EXPECTED = 5  # further out, a rate is a handful of draws and says nothing


@styled
def null_distribution(summary: pd.DataFrame, histogram: pd.DataFrame, tail: pd.DataFrame) -> Figure:
    columns = min(4, len(summary))
    bands = -(-len(summary) // columns)
    figure = Page(4.5 * bands + 0.6)
    grid = figure.subplots(2 * bands, columns, squeeze=False)
    for index in range(bands * columns):
        band, column = divmod(index, columns)
        top, bottom = grid[2 * band : 2 * band + 2, column]
        if index >= len(summary):
            top.remove()
            bottom.remove()
            continue
        case = summary.iloc[index]
        _density(top, histogram[(histogram.n == case.n) & (histogram.m == case.m)], case)
        _tail(bottom, tail[(tail.n == case.n) & (tail.m == case.m)], case.reps)
        if column == 0:
            top.set_ylabel("Density")
            bottom.set_ylabel("Rejection rate / nominal")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.legend(*grid[1, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _density(ax: Axes, bins: pd.DataFrame, case: pd.Series) -> None:
    middle = (bins.left + bins.right) / 2
    label = f"Measured ({case.reps:,.0f} independent samples)"
    ax.fill_between(middle, bins.density, color=ACCENT, alpha=0.15, linewidth=0)
    ax.plot(middle, bins.density, color=ACCENT, linewidth=1.6, label=label)
    reach = 4.5 * max(case.sd_paper, case.sd)
    grid = np.linspace(-reach, reach, 201)
    normal = [NormalDist(0, case.sd_paper).pdf(value) for value in grid]
    ax.plot(grid, normal, "--", color=INK, linewidth=1.1, label="Eq. 3, K = 0.5")
    ax.set_title(f"n = {case.n:,.0f}, m = {case.m:,.0f}\nmeasured K = {number(case.k)}", fontsize=9)
    ax.set(xlim=(-reach, reach), ylim=(0, None), xlabel="uCorr")
    ax.xaxis.set_major_locator(MaxNLocator(4, symmetric=True))


def _tail(ax: Axes, rows: pd.DataFrame, reps: float) -> None:
    rows = rows[rows.nominal >= min(_FEWEST_EXPECTED / reps, 0.1)]
    for prefix, colour, dashes, label in (
        ("", ACCENT, "-", "P-value from eq. 3, K = 0.5"),
        ("default_", _DEFAULT_COLOUR, "-.", "Default p-value of ucorr.ucorr (calibrated K)"),
    ):
        rate, low, high = (rows[prefix + c] / rows.nominal for c in ("rate", "ci_low", "ci_high"))
        ax.fill_between(rows.nominal, low, high, color=colour, alpha=0.15, linewidth=0)
        ax.plot(rows.nominal, rate, dashes, color=colour, linewidth=1.4, label=label)
    ax.axhline(1, color=GUIDE, linewidth=0.9)
    highest = max(2, *(rows[["rate", "default_rate"]].max(axis=1) / rows.nominal))
    ax.set(xscale="log", ylim=(0, 1.05 * highest), xlabel="Nominal p-value")
    ax.invert_xaxis()
    ax.minorticks_off()
    ax.xaxis.set_major_formatter(FuncFormatter(_power_of_ten))
    ax.grid(axis="y")


def _power_of_ten(value: float, _position: int) -> str:
    """Short enough that neighbouring labels do not touch."""
    return "10" + str(round(np.log10(value))).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def null_summary(study: Study) -> TextTable:
    table = study.table("null_summary")
    measures = [("Mean", "mean", 4), ("sd", "sd", 4), ("Measured K", "k", 3), ("Skew", "skew", 2)]
    for prefix, source in (("", "Eq. 3"), ("default_", "Default p-value")):
        for alpha, suffix, digits in ((0.05, "05", 4), (0.01, "01", 4), (0.001, "001", 5)):
            measures.append((f"{source}: rate at {alpha}", f"{prefix}size_{suffix}", digits))
    cases = [row for _, row in table.iterrows()]
    rows = [[name, *(measured(c, column, d) for c in cases)] for name, column, d in measures]
    rows.insert(2, ["sd by eq. 3", *(number(case.sd_paper, 4) for case in cases)])
    header = ["Measure", *(f"n = {case.n:,.0f}, m = {case.m:,.0f}" for case in cases)]
    note = f"{table.reps.min():,} independent samples a column. {TWO_PVALUES} {ONE_SE}"
    return TextTable("uCorr under independence", header, rows, note)


def _figures(config: Config) -> Iterator[FigurePlan]:
    yield FigurePlan(
        "fig6_null",
        null_distribution,
        ["null_summary", "null_histogram", "null_tail"],
        "Fig. 6, " * has_fig6(config) + "uCorr under independence",
        "Above, the measured density and eq. 3. Below, the right tail: how often a p-value is at "
        "or below a nominal value, over that value, with 95% intervals. Above 1 a test rejects "
        "too often. The verdicts concern eq. 3 with the paper's K; the library's default p-value "
        "uses a calibrated K.",
        plain_name=None if has_fig6(config) else "null_distribution",
    )


SECTION = Section(
    title="The null distribution",
    published=["null_summary", "null_histogram", "null_tail"],
    figures=_figures,
    tables={"null_summary": null_summary},
    below_paper_scale=fewer_replicates("null_distribution", 100_000, "a null", has_fig6),
)
