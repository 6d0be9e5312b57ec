"""The true level of each method's own p-value against n, and uCorr's beside eq. 3."""

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import bdtrc

from figures.common.labels import DEFAULT_LABELS, Labels, with_options
from figures.common.section import Config, FigurePlan, Section
from figures.common.style import (
    GUIDE,
    Page,
    line,
    log_axis,
    method_legend,
    panels,
    styled,
    styles_of,
)
from figures.common.text import ONE_SE, TWO_PVALUES, listed, measured, number, with_error
from figures.common.typeset import TextTable
from figures.study import Study, distinct
from simulations.intervals import Z95

_CHANCE_OF_AN_ALARM = 0.05  # that a method whose level is exact is named as too liberal
_MARGINS = {
    "continuous": "uniform",
    "tied": "binomial, with 4 trials and a chance of 0.3",
    "heavy_tailed": "Cauchy",
}


@styled
def true_levels(rates: pd.DataFrame, *, labels: Labels = DEFAULT_LABELS) -> Figure:
    """For each nominal level, a panel for each kind of margins."""
    kinds, alphas = distinct(rates.margins), distinct(rates.alpha)
    styles = styles_of(rates.method, labels)
    bands = -(-len(kinds) // 4)
    columns = -(-len(kinds) // bands)
    figure = Page(2.0 * bands * len(alphas) + 0.9)
    grid = figure.subplots(bands * len(alphas), columns, squeeze=False)
    for axes, alpha in zip(grid.reshape(len(alphas), -1), alphas, strict=True):
        at_level = rates[rates.alpha == alpha]
        for ax, kind in zip(axes, kinds, strict=False):
            for index, (method, style) in enumerate(styles.items()):
                rows = at_level[(at_level.margins == kind) & (at_level.method == method)]
                rows = rows.sort_values("n")
                errors = np.clip([rows.rate - rows.ci_low, rows.ci_high - rows.rate], 0, None)
                beside = _beside(rows.n, index, len(styles))
                ax.errorbar(beside, rows.rate, errors, elinewidth=1, **line(style, markers=True))
            ax.axhline(alpha, color=GUIDE, linewidth=0.9)
            log_axis(ax, rates.n)
            top = max(2 * alpha, 1.05 * at_level.ci_high.max())
            ax.set_ylim(-0.03 * top, top)  # so that a marker at 0 is whole
            ax.set_title(textwrap.fill(kind, 96 // columns), fontsize=9)
            ax.grid(axis="y")
        for ax in axes[::columns]:
            ax.set_ylabel(f"Rate at level {alpha:g}")
        for ax in axes[len(kinds) :]:
            ax.remove()
    method_legend(figure, styles, labels.plain, markers=True)
    figure.supxlabel("Sample size n. Each method is judged by its own p-value.")
    return figure


def _beside(sizes: pd.Series, index: int, count: int) -> pd.Series:
    """Each method's points stand a little to one side, or their bars would overlap."""
    return sizes * min(1.06, 1.3 ** (1 / count)) ** (index - (count - 1) / 2)


def calibration_rates(study: Study) -> TextTable:
    rates, labels = study.table("calibration_rates"), study.labels
    rows = [
        [f"{alpha:g}", labels.plain(method), margins]
        + [
            with_error(row.rate, row.se)
            for row in block.set_index("n").reindex(distinct(rates.n)).itertuples()
        ]
        for alpha in distinct(rates.alpha)
        for (method, margins), block in rates[rates.alpha == alpha].groupby(
            ["method", "margins"], sort=False
        )
    ]
    header = ["Level", "Method", "Margins", *(f"n = {n:,}" for n in distinct(rates.n))]
    note = (
        f"The share of {rates.reps.min():,} independent samples on which the method's own p-value "
        f"is at most the level. {ONE_SE} It is taken from Wilson's interval, and so is never 0."
    )
    return TextTable("The true level of each p-value", header, rows, note, labels=3)


def findings(study: Study) -> Iterator[str]:
    """Which p-values reject too often, with Bonferroni's allowance for each method's cases."""
    if not _has_rates(study.config):
        return
    rates, labels = study.table("calibration_rates"), study.labels
    rejections = (rates.rate * rates.reps).round()
    rates["chance"] = bdtrc(rejections - 1, rates.reps, rates.alpha)
    quiet = []
    for method, rows in rates.groupby("method", sort=False):
        name = labels.plain(method)
        liberal = rows[rows.chance <= _CHANCE_OF_AN_ALARM / len(rows)]
        if liberal.empty:
            quiet.append(name)
        else:
            worst = liberal.loc[liberal.chance.idxmin()]
            yield (
                f"The p-value of {name} rejects too often in {len(liberal)} of {len(rows)} cases. "
                f"The clearest is {number(worst.rate, 3)} at level {worst.alpha:g}, with "
                f"n = {worst.n:,} and the margins {worst.margins}."
            )
        if undefined := rows.drop_duplicates(["margins", "n"]).undefined.sum():
            yield f"{name} gave no p-value on {undefined:,} samples, which count as no rejection."
    if quiet:
        yield (
            f"For {listed(quiet)}, no rate is further above its level than Monte Carlo error "
            "explains, given the number of cases."
        )


@styled
def false_positives_by_size(table: pd.DataFrame, *, labels: Labels = DEFAULT_LABELS) -> Figure:
    """How often the variants of uCorr reject independent samples, by each of two p-values."""
    figure, axes = panels(2, columns=2, height=2.7, sharey=True)
    styles = styles_of(table.method, labels)
    for ax, column, title in (
        (axes[0], "size_05", "P-value from eq. 3, K = 0.5"),
        (axes[1], "default_size_05", "Default p-value of ucorr.ucorr (calibrated K)"),
    ):
        for index, (method, style) in enumerate(styles.items()):
            rows = table[table.method == method].sort_values("n")
            beside = _beside(rows.n, index, len(styles))
            error = Z95 * rows[f"{column}_se"].to_numpy()
            errors = [np.minimum(error, rows[column]), error]
            ax.errorbar(beside, rows[column], errors, elinewidth=1, **line(style, markers=True))
        ax.axhline(0.05, color=GUIDE, linewidth=0.9)
        log_axis(ax, table.n)
        ax.set(title=title, xlabel="Sample size n")
        ax.grid(axis="y")
    axes[0].set(ylim=(0, None), ylabel="False-positive rate at level 0.05")
    method_legend(figure, styles, labels.plain, markers=True)
    return figure


def calibration(study: Study) -> TextTable:
    table, label = study.table("calibration"), study.labels.plain
    columns = (("mean", 4), ("k", 2), ("size_05", 3), ("default_size_05", 3))
    rows = [
        [with_options(study.config, method, label(method)), f"{row.n:,}", f"{row.reps:,}"]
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


def _has_rates(config: Config) -> bool:
    """A study that an earlier release stored has no margins, and only the table of the forests."""
    return "margins" in config["calibration"]


def _has_forests(config: Config) -> bool:
    section, defined = config["calibration"], config["custom_methods"]
    any_forest = any(m == "ucorr" or "ucorr" in defined.get(m, {}) for m in section["methods"])
    return any_forest and "continuous" in section.get("margins", ["continuous"])


def _table_names(config: Config) -> list[str]:
    return ["calibration_rates"] * _has_rates(config) + ["calibration"] * _has_forests(config)


def _describe_margins(section: Config) -> str:
    parts = [f"{name} margins are {_MARGINS[name]}" for name in section["margins"]]
    if section["regimes"]:
        parts.append(
            f"a regime's are those of {section['relationship']} at noise level "
            f"{section['level']:g}, with x and y drawn apart"
        )
    text = "; ".join(parts)
    return f"{text[0].upper()}{text[1:]}."


def _figures(config: Config) -> Iterator[FigurePlan]:
    options = {"labels": Labels.of(config)}
    bars = "Bars are 95% intervals, and the grey line is the nominal level."
    if _has_rates(config):
        yield FigurePlan(
            "calibration_rates",
            true_levels,
            ["calibration_rates"],
            "The true level of each p-value",
            "The share of independent samples that each method's own p-value rejects. "
            f"{_describe_margins(config['calibration'])} {bars}",
            options,
        )
    if _has_forests(config):
        yield FigurePlan(
            "calibration",
            false_positives_by_size,
            ["calibration"],
            "False positives against n",
            f"The share of independent samples that each p-value rejects. {bars}",
            options,
        )


SECTION = Section(
    title="Calibration",
    also_published=lambda study: _table_names(study.config),
    paragraphs=findings,
    figures=_figures,
    tables={"calibration_rates": calibration_rates, "calibration": calibration},
    table_names=_table_names,
)
