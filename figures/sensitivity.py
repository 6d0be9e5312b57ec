"""Where each of the paper's two claims on power holds, by shape and by kind of noise."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from figures.claims.findings import ABOVE_UCORR, MOST_BEHIND
from figures.claims.verdicts import Check, normal_interval
from figures.common.names import method_label, paper_panel
from figures.common.section import Config, FigurePlan, Section
from figures.common.style import Page, styled
from figures.common.text import MISSING, number, span
from figures.common.typeset import TextTable
from figures.study import Study, distinct

# By the column `linear`: the claim, and what its cells show.
_CLAIMS = {
    True: ("Between MIC and Pearson, dCor and Hoeffding", "The narrowest of the four margins"),
    False: ("Competitive with the best", "uCorr's power minus the best rival's"),
}
_FILLS = {"holds": "#9ecae1", "open": "#eeeeee", "fails": "#fdae6b"}
_CASE = ["n", "linear", "relationship", "regime"]


def outcomes(leads: pd.DataFrame) -> pd.DataFrame:
    """The verdicts' checks on each shape under each regime: the nearest miss, and the outcome."""
    rows = []
    for case, rivals in leads.groupby(_CASE, sort=False):
        checks = _checks(rivals.set_index("method"), linear=bool(case[1]))
        found = {check.outcome for check in checks}
        rows.append(
            dict(zip(_CASE, case, strict=True))
            | {
                "margin": min(check.value for check in checks),
                "outcome": next(word for word in ("fails", "open", "holds") if word in found),
                "in_band": bool(rivals.cells.any()),
            }
        )
    return pd.DataFrame(rows)


def _checks(rivals: pd.DataFrame, *, linear: bool) -> list[Check]:
    def check(method: Any, sign: int, at_least: float) -> Check:
        value = sign * rivals.lead[method]
        return Check(method, value, normal_interval(value, rivals.lead_se[method]), at_least)

    if linear:
        return [check("mic", 1, 0), *(check(method, -1, 0) for method in ABOVE_UCORR)]
    return [check(rivals.lead.idxmin(), 1, -MOST_BEHIND)]


def _grid(rows: pd.DataFrame, column: str) -> np.ndarray:
    cells = rows.pivot(index="relationship", columns="regime", values=column)
    return cells.loc[distinct(rows.relationship), distinct(rows.regime)].to_numpy()


def _write_cells(ax: Axes, rows: pd.DataFrame, title: str) -> None:
    for (row, column), text in np.ndenumerate(_grid(rows, "text")):
        ax.text(column, row, text, ha="center", va="center", size=8)
    regimes, names = distinct(rows.regime), distinct(rows.relationship)
    ax.set_xticks(range(len(regimes)), regimes, rotation=25, ha="right", rotation_mode="anchor")
    ax.set_yticks(range(len(names)), map(paper_panel, names))
    ax.set_title(title, loc="left", fontsize=9)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


@styled
def claims_by_case(leads: pd.DataFrame, half_power: pd.DataFrame, *, n: int) -> Figure:
    """A row of panels for each claim: its checks, and the noise that uCorr withstands."""
    judged = outcomes(leads[leads.n == n])
    judged["text"] = judged.margin.map(number) + np.where(judged.in_band, "", "†")
    own = half_power[(half_power.n == n) & (half_power.method == "ucorr")]
    own = own.assign(text=own.share.map(number))
    kinds = [linear for linear in _CLAIMS if linear in set(judged.linear)]
    heights = [judged[judged.linear == linear].relationship.nunique() for linear in kinds]
    figure = Page(0.27 * sum(heights) + 1.1 * len(kinds) + 0.5)
    grid = figure.subplots(len(kinds), 2, sharey="row", height_ratios=heights, squeeze=False)
    for (left, right), linear in zip(grid, kinds, strict=True):
        rows, shares = judged[judged.linear == linear], own[own.linear == linear]
        fills = [[to_rgb(_FILLS[word]) for word in row] for row in _grid(rows, "outcome")]
        left.imshow(fills, aspect="auto")
        _write_cells(left, rows, "Claim: {}\n{}".format(*_CLAIMS[linear]))
        right.imshow(1 - _grid(shares, "share"), cmap="Purples", vmin=0, vmax=1, aspect="auto")
        _write_cells(
            right, shares, "The noise at which uCorr has half power,\nover the best method's"
        )
    patches = [Patch(facecolor=fill, label=word) for word, fill in _FILLS.items()]
    figure.legend(handles=patches, loc="outside upper left", ncols=3)
    if not judged.in_band.all():
        note = "† No level put the best power in 0.5 to 0.95, so the nearest is used."
        figure.supxlabel(note, fontsize=8.5)
    return figure


def _counts(rows: pd.DataFrame) -> list[int]:
    return [int((rows.outcome == word).sum()) for word in _FILLS]


def claim_counts(study: Study) -> TextTable:
    judged = outcomes(study.table("power_leads"))
    rows = [
        [
            _CLAIMS[bool(linear)][0],
            f"{n:,}",
            str(regime),
            *map(str, _counts(cases)),
            span(cases.margin.min(), cases.margin.max()),
        ]
        for (linear, n), part in judged.groupby(["linear", "n"], sort=False)
        for regime, cases in [*part.groupby("regime", sort=False), ("all regimes", part)]
    ]
    note = (
        "The number of shapes on which each claim holds, is open or fails. The first claim needs "
        f"a margin above 0, and the second one above {number(-MOST_BEHIND)}."
    )
    header = ["Claim", "n", "Regime", "Holds", "Open", "Fails", "Margins"]
    return TextTable("Where the claims on power hold", header, rows, note, labels=3)


def half_power(study: Study) -> TextTable:
    table = study.table("half_power")
    methods = distinct(table.method)
    rows = [
        ["with a linear part" if linear else "the others", f"{n:,}", str(regime)]
        + [_median_share(cases[cases.method == method]) for method in methods]
        for (linear, n), part in table.groupby(["linear", "n"], sort=False)
        for regime, cases in part.groupby("regime", sort=False)
    ]
    note = (
        "The noise at which a method's power falls to one half, as a share of the best method's. "
        'Each entry is the median over the shapes, and "none" says that on half of them the power '
        "is below one half even at the lowest level. A single shape's share has a Monte Carlo "
        f"standard error of about {number(table.share_se[table.share < 1].median())}."
    )
    header = ["Shapes", "n", "Regime", *map(method_label, methods)]
    return TextTable("The noise that each method withstands", header, rows, note, labels=3)


def _median_share(rows: pd.DataFrame) -> str:
    below = rows.crossing == "below"
    if below.mean() >= 0.5:
        return "none"
    shares = rows.share.mask(below, 0).dropna()
    return number(shares.median()) if len(shares) else MISSING


def findings(study: Study) -> Iterator[str]:
    judged = outcomes(study.table("power_leads"))
    own = study.table("half_power").query("method == 'ucorr'")
    for linear, rows in judged.groupby("linear", sort=False):
        holds, undecided, fails = _counts(rows)
        shares = own.share[own.linear == linear]
        shapes = "with" if linear else "without"
        yield (
            f'On the shapes {shapes} a clear linear part, the claim "{_CLAIMS[bool(linear)][0]}" '
            f"holds in {holds} of {len(rows)} cases, fails in {fails} and is open in {undecided}. "
            f"There uCorr keeps half its power up to {span(shares.min(), shares.max())} times the "
            f"noise that the best method withstands, with a median of {number(shares.median())}."
        )


def _figures(config: Config) -> Iterator[FigurePlan]:
    for n in config["power"]["n"]:
        yield FigurePlan(
            f"claims_by_case_n{n}",
            claims_by_case,
            ["power_leads", "half_power"],
            f"Where the two claims on power hold, at n = {n:,}",
            "On the left are the checks of the verdicts, on power averaged over the levels where "
            "the best method has 0.5 to 0.95. A check is open if its 95% Monte Carlo interval "
            "crosses the limit. On the right, 1 means that no method withstands more noise than "
            f"uCorr. Each level has {config['power']['reps']:,} samples.",
            {"n": n},
        )


SECTION = Section(
    title="How far the claims on power depend on our guesses",
    published=["power_leads", "half_power"],
    paragraphs=findings,
    figures=_figures,
    tables={"claim_counts": claim_counts, "half_power": half_power},
)
