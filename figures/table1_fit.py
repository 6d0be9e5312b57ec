"""The noise that fits Table 1's rivals, and what its range leaves for uCorr's row."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from figures.claims.findings import TABLE1_MOST_DISTANCE
from figures.common.section import Config, FigurePlan, Section
from figures.common.style import ACCENT, INK, panels, styled
from figures.common.text import number, significant, span
from figures.common.typeset import TextTable
from figures.study import Study

_POOR_FIT = 13.28  # chi-square with 4 degrees of freedom passes this once in a hundred


@styled
def gaps_from_the_paper(fit: pd.DataFrame) -> Figure:
    """uCorr minus the printed value, in each cell."""
    figure, axes = panels(fit.relationship.nunique(), columns=5, height=2.2, sharey=True)
    for ax, (name, rows) in zip(axes, fit.groupby("relationship", sort=False), strict=True):
        low, high = rows.ucorr_low - rows.paper, rows.ucorr_high - rows.paper
        reach = 2 * rows.ucorr_sd
        ax.axhline(0, color=INK, linewidth=0.8)
        draw = ax.vlines(rows.level, low - reach, high + reach, color=ACCENT, linewidth=0.9)
        fitting = ax.vlines(rows.level, low, high, color=ACCENT, linewidth=7, alpha=0.55)
        [best] = ax.plot(rows.level, rows.ucorr - rows.paper, "o", color=INK, markersize=3.5)
        ax.set(title=name, xlim=(-0.6, len(rows) - 0.4))
        ax.grid(axis="y")
    axes[0].set_ylabel("Our uCorr minus the paper's")
    labels = ["Mean at the best fit", "Means over the noise that fits", "A single draw (2 sd more)"]
    figure.legend([best, fitting, draw], labels, loc="outside upper center", ncols=3)
    return figure


def table1_fit(study: Study) -> TextTable:
    fit = study.table("table1_fit")
    rows = [
        [
            row.relationship,
            row.level,
            f"{significant(row.noise, 2)} "
            f"({significant(row.noise_low, 2)} to {significant(row.noise_high, 2)})",
            number(row.misfit, 1),
            significant(row.used_noise),
            number(row.used_misfit, 1),
            f"{number(row.ucorr)} ({span(row.ucorr_low, row.ucorr_high)})",
            number(row.paper),
        ]
        for row in fit.itertuples()
    ]
    header = ["Relationship", "Level", "Best noise (range)", "Misfit", "Noise in use", "Its misfit"]
    note = (
        "The misfit is the squared Mahalanobis distance of the five rivals' printed values from "
        f"{fit.reps.min():,} of our samples, with the printed rounding allowed for. It should be "
        f"about 4, and above {_POOR_FIT:.0f} the fit is poor. The range holds each noise whose "
        "misfit is within 3.84 of the best, which makes an approximate 95% interval."
    )
    header += ["uCorr (range)", "Paper"]
    return TextTable("The noise of Table 1", header, rows, note, labels=2)


def finding(study: Study) -> Iterator[str]:
    fit = study.table("table1_fit")
    low, high = fit.ucorr_low - fit.paper, fit.ucorr_high - fit.paper
    nearest = np.maximum(low, -high).clip(lower=0)
    furthest = np.maximum(-low, high)
    beyond = fit[nearest > 2 * fit.ucorr_sd]
    cells = f"of the {len(fit)} cells"
    yield (
        f"The rivals fit in {(fit.misfit <= _POOR_FIT).sum()} {cells}, and the noise in use lies "
        f"within the range in {fit.used_noise.between(fit.noise_low, fit.noise_high).sum()}. At "
        f"the best fit, uCorr's mean is below the paper's value in {(fit.ucorr < fit.paper).sum()} "
        f"cells, and lies {number((fit.ucorr - fit.paper).abs().mean(), 3)} from it on average. "
        f"Over the ranges that distance can be anything from {number(nearest.mean(), 3)} to "
        f"{number(furthest.mean(), 3)}, where the verdict allows {TABLE1_MOST_DISTANCE}. In "
        f"{len(beyond)} {cells}{_by_level(beyond)}, no noise that fits brings uCorr within two "
        "sd of the printed value."
    )


def _by_level(cells: pd.DataFrame) -> str:
    counts = [f"{len(rows)} at {level}" for level, rows in cells.groupby("level")]
    return f" ({', '.join(counts)})" if counts else ""


def _figures(config: Config) -> Iterator[FigurePlan]:
    yield FigurePlan(
        "table1_fit",
        gaps_from_the_paper,
        ["table1_fit"],
        "uCorr's row of Table 1, over the noise that fits its rivals",
        "Where even the thin line misses 0, neither the choice of noise nor the chance in the "
        "paper's single draw explains the difference.",
    )


SECTION = Section(
    title="The noise of Table 1",
    published=["table1_fit"],
    paragraphs=finding,
    figures=_figures,
    tables={"table1_fit": table1_fit},
)
