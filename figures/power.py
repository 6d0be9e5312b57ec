"""Power against noise (Fig. 5), against sample size and across regimes; false-positive rates."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from figures.common.names import (
    EXTENSION_NOTE,
    describe_options,
    method_label,
    relationship_label,
)
from figures.common.section import Config, FigurePlan, Section, fewer_replicates
from figures.common.style import (
    GUIDE,
    POINTS,
    Style,
    bare,
    line,
    log_axis,
    method_legend,
    panels,
    point,
    styled,
    styles_of,
)
from figures.common.text import ONE_SE, with_error
from figures.common.typeset import TextTable
from figures.pilots import has_pilots, pilot_notes
from figures.study import Study, distinct

_ESTIMATE = ["power", "ci_low", "ci_high"]


def _power_axis(ax: Axes, alpha: float) -> None:
    ax.set(ylim=(-0.02, 1.02), yticks=[0, 0.25, 0.5, 0.75, 1])
    ax.set_yticklabels(["0", "0.25", "0.5", "0.75", "1"])
    ax.grid(True, axis="y")
    ax.axhline(alpha, color=GUIDE, linewidth=0.6)


def _level_axis(ax: Axes, levels: pd.Series) -> None:
    """The paper's 0 to 100, unless the study covers only a small part of that."""
    if levels.max() - levels.min() > 50:
        ax.set(xlim=(-2, 102), xticks=[0, 25, 50, 75, 100])
    elif levels.nunique() <= 5:
        ax.set_xticks(levels.unique())


def _band(ax: Axes, curve: pd.DataFrame, style: Style, methods: int) -> None:
    opacity = min(0.14, 0.85 / methods)  # many bands on top of each other would hide the lines
    ax.fill_between(curve.index, curve.ci_low, curve.ci_high, fc=style.colour, alpha=opacity, lw=0)


def _title(ax: Axes, text: str) -> None:
    lines = textwrap.wrap(text.replace("_", "_ "), 19)  # long names break after an underscore
    ax.set_title("\n".join(lines).replace("_ ", "_"), loc="left", fontsize=9, y=1)


def _thumbnail(ax: Axes, points: pd.DataFrame) -> None:
    """The relationship's shape, beside the title, where it can hide no curve."""
    points = points[points.level == points.level.min()]
    for axis in ("x", "y"):
        low, high = points[axis].quantile([0.05, 0.95])
        # Outliers would shrink the shape to a dot. A count's long tail is no outlier.
        if points[axis].is_unique and np.ptp(points[axis]) > 5 * (high - low):
            points = points[points[axis].between(low - (high - low) / 2, high + (high - low) / 2)]
    inset = ax.inset_axes((0.76, 1.02, 0.24, 0.25))
    inset.scatter(points.x, points.y, s=0.6, color=POINTS, linewidths=0, rasterized=True)
    inset.set_box_aspect(1)
    inset.set_anchor("SE")
    bare(inset)


@styled
def power_curves(
    power: pd.DataFrame,
    samples: pd.DataFrame | None = None,
    *,
    regime: str | None = None,
    n: int | None = None,
) -> Figure:
    """One panel a relationship, for one regime and one n (by default the table's first)."""
    regime = power.regime.iloc[0] if regime is None else regime
    n = power.n.iloc[0] if n is None else n
    rows = power[(power.regime == regime) & (power.n == n)]
    if rows.empty:
        raise ValueError(
            f"no power was measured for regime {regime!r} at n = {n}; the table has "
            f"{', '.join(distinct(power.regime))} at n = {', '.join(map(str, distinct(power.n)))}"
        )
    count, markers = rows.relationship.nunique(), rows.level.nunique() < 4
    height, styles = 2.3 if count <= 12 else 1.75, styles_of(rows.method)
    figure, axes = panels(count, columns=4, height=height, sharex=True, sharey=True)
    for ax, (name, panel) in zip(axes, rows.groupby("relationship", sort=False), strict=True):
        for method, curve in panel.sort_values("level").groupby("method", sort=False):
            _band(ax, curve.set_index("level"), styles[method], len(styles))
            ax.plot(curve.level, curve.power, **line(styles[method], markers=markers))
        _power_axis(ax, rows.alpha.iloc[0])
        _level_axis(ax, rows.level)
        _title(ax, relationship_label(name))
        if samples is not None:
            _thumbnail(ax, samples[(samples.regime == regime) & (samples.relationship == name)])
    method_legend(figure, styles, markers=markers)
    figure.supylabel(f"Power at level {rows.alpha.iloc[0]:g}")
    figure.supxlabel(f"Noise level ({regime}; n = {n:,}; {rows.reps.min():,} samples a point)")
    return figure


@styled
def power_by_size(power: pd.DataFrame, *, regime: str, relationships: Sequence[str]) -> Figure:
    rows = power[(power.regime == regime) & power.relationship.isin(relationships)]
    styles = styles_of(rows.method)
    figure, axes = panels(
        rows.relationship.nunique(), columns=4, height=1.9, sharex=True, sharey=True
    )
    for ax, (name, panel) in zip(axes, rows.groupby("relationship", sort=False), strict=True):
        for method, cells in panel.groupby("method", sort=False):
            mean = cells.groupby("n")[_ESTIMATE].mean()
            _band(ax, mean, styles[method], len(styles))
            ax.plot(mean.power, **line(styles[method], markers=True))
        _power_axis(ax, rows.alpha.iloc[0])
        log_axis(ax, rows.n)
        _title(ax, relationship_label(name))
    method_legend(figure, styles, markers=True)
    figure.supylabel("Mean power")
    figure.supxlabel(f"Sample size n ({regime})")
    return figure


def _by_regime(ax: Axes, rows: pd.DataFrame, value: str) -> None:
    """A band for each regime, and in it a point with its interval for each method."""
    regimes, styles = distinct(rows.regime), styles_of(rows.method)
    offsets = 0.8 * ((np.arange(len(styles)) + 0.5) / len(styles) - 0.5)
    for offset, (method, style) in zip(offsets, styles.items(), strict=True):
        own = rows[rows.method == method]
        errors = np.clip([own[value] - own.ci_low, own.ci_high - own[value]], 0, None)
        ax.errorbar(own.regime.map(regimes.index) + offset, own[value], errors, **point(style))
    for index in range(1, len(regimes), 2):
        ax.axvspan(index - 0.5, index + 0.5, color="#f3f3f3", linewidth=0, zorder=0)
    title = f"n = {rows.n.iloc[0]:,}"
    if len(regimes) == 1:
        ticks, labels, title = offsets, list(map(method_label, styles)), f"{regimes[0]}, {title}"
    else:
        ticks, labels = np.arange(len(regimes), dtype=float), regimes
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticks(ticks, labels, **(slant if len(labels) * max(map(len, labels)) > 90 else {}))
    ax.set(xlim=(-0.5, len(regimes) - 0.5), title=title)
    ax.grid(True, axis="y")


def _mean_by_regime(power: pd.DataFrame) -> pd.DataFrame:
    """Power over all relationships and levels. The interval is the mean of the cells' own, which
    is wide enough however their errors are correlated."""
    groups = power.groupby(["n", "regime", "method"], sort=False)
    return groups[_ESTIMATE].mean().reset_index()


@styled
def regimes_compared(power: pd.DataFrame) -> Figure:
    means = _mean_by_regime(power)
    figure, axes = panels(means.n.nunique(), columns=1, height=2.8, sharey=True)
    for ax, (_, rows) in zip(axes, means.groupby("n"), strict=True):
        _by_regime(ax, rows, "power")
        _power_axis(ax, power.alpha.iloc[0])
    method_legend(figure, styles_of(power.method), markers=True)
    figure.supylabel("Mean power")
    return figure


@styled
def false_positives(rates: pd.DataFrame) -> Figure:
    alpha = rates.alpha.iloc[0]
    figure, axes = panels(rates.n.nunique(), columns=1, height=2.2, sharey=True)
    for ax, (_, rows) in zip(axes, rates.groupby("n"), strict=True):
        _by_regime(ax, rows, "rate")
        ax.axhline(alpha, color=GUIDE, linewidth=0.9)
        ax.set_ylim(0, max(2 * alpha, 1.05 * rates.ci_high.max()))
    if rates.regime.nunique() > 1:  # or else the axis names the methods
        method_legend(figure, styles_of(rates.method), markers=True)
    figure.supylabel("False-positive rate")
    return figure


@styled
def scatters(samples: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> Figure:
    """One scatter plot for each named sample."""
    figure, axes = panels(len(samples), columns=4, height=1.7)
    for ax, (name, (x, y)) in zip(axes, samples.items(), strict=True):
        ax.scatter(x, y, s=4, color=POINTS, linewidths=0)
        ax.set_title(name)
        ax.set_box_aspect(1)
    return figure


def _by_method(
    title: str, table: pd.DataFrame, cell: Callable[[pd.DataFrame], str], note: str
) -> TextTable:
    """One row for each regime and n, one column for each method; turned if that is too wide."""
    methods, cases = distinct(table.method), list(table.groupby(["regime", "n"], sort=False))
    cells = [[cell(rows[rows.method == method]) for method in methods] for _, rows in cases]
    labels = [method_label(method) for method in methods]
    if len(methods) > max(len(cases), 7):
        header = ["Method", *(f"{regime}, n = {n:,}" for (regime, n), _ in cases)]
        return TextTable(title, header, list(zip(labels, *cells, strict=True)), note)
    rows = [[case[0], f"{case[1]:,}", *row] for (case, _), row in zip(cases, cells, strict=True)]
    return TextTable(title, ["Regime", "n", *labels], rows, note, labels=2)


def mean_power(study: Study) -> TextTable:
    power = study.table("power")
    note = (
        f"Power over {power.relationship.nunique()} relationships and {power.level.nunique()} "
        f"noise levels, with {power.reps.min():,} samples each. A ± is the mean standard error of "
        "those cells, which bounds the error of their mean."
    )
    if power.groupby(["regime", "relationship", "level"]).noise.nunique().max() > 1:
        note += " The noise is scaled to n, so compare methods at one n only."
    return _by_method(
        "Mean power", power, lambda rows: with_error(rows.power.mean(), rows.se.mean(), 2), note
    )


def false_positive_rates(study: Study) -> TextTable:
    rates = study.table("false_positives_pooled")
    note = (
        "The share of independent samples, with each regime's own margins, that is rejected at "
        f"level {rates.alpha.iloc[0]:g}. {ONE_SE}"
    )
    return _by_method(
        "False-positive rates", rates, lambda rows: with_error(*rows[["rate", "se"]].iloc[0]), note
    )


def _figures(config: Config) -> Iterator[FigurePlan]:
    regimes, sizes = config["power"]["regimes"], config["power"]["n"]
    note = f" {EXTENSION_NOTE}" if "multiscale" in config["methods"] else ""
    # Where the noise is scaled to n, power against n would not show what n does.
    fixed_noise = [
        name
        for name in config["power"]["relationships"]
        if isinstance(config["relationships"][name]["max_noise"], int | float)
    ]
    if len(regimes) > 1:
        yield FigurePlan(
            "regimes",
            regimes_compared,
            ["power"],
            "The regimes compared",
            "Power over all relationships and noise levels. A level means something different in "
            "each regime, so compare the methods within a regime. The bars are conservative 95% "
            f"Monte Carlo intervals.{note}",
        )
    for regime in regimes:
        definition = describe_options(config["regimes"][regime])
        for n in sizes:
            yield FigurePlan(
                f"fig5_power_{regime}_n{n}",
                power_curves,
                ["power", "power_samples"],
                f"Fig. 5, power: {regime}, n = {n:,}",
                f"Regime: {definition}. Each method is tested against its own permutation null. "
                "The bands are 95% intervals that allow for the estimated cut-off, and the grey "
                "line is the test's level. The relationships lettered (a) to (h) and their noise "
                f"scales are a reconstruction, since the paper's text names none.{note}",
                {"regime": regime, "n": n},
            )
        if len(sizes) > 1 and fixed_noise:
            yield FigurePlan(
                f"sample_size_{regime}",
                power_by_size,
                ["power"],
                f"Power against sample size: {regime}",
                f"Regime: {definition}. Power is averaged over the noise levels, and the bands are "
                "conservative 95% intervals. A relationship whose noise is scaled to n is left "
                f"out.{note}",
                {"regime": regime, "relationships": fixed_noise},
            )
    yield FigurePlan(
        "false_positives",
        false_positives,
        ["false_positives_pooled"],
        "False positives",
        "Rejections of independent samples with each regime's margins, with 95% intervals. The "
        f"grey line is the nominal level.{note}",
    )


SECTION = Section(
    title="Power",
    published=["power", "false_positives", "false_positives_pooled"],
    also_published=lambda study: ["noise_scales"] * has_pilots(study.config),
    paragraphs=pilot_notes,
    figures=_figures,
    tables={"mean_power": mean_power, "false_positives": false_positive_rates},
    below_paper_scale=fewer_replicates("power", 5_000, "a point of the power curves"),
)
