"""The toy experiment's part of the report."""

from figures.common.section import FigurePlan, Section
from figures.common.style import panels, styled
from figures.common.typeset import TextTable


@styled
def histogram(rolls, *, bins):
    figure, [ax] = panels(1, columns=1, height=1)
    ax.hist(rolls.roll, bins)
    return figure


def counts(study):
    [row] = study.table("toy_summary").itertuples()
    return TextTable("Counts", ["Rolls", "Cells"], [[f"{row.rolls} rolls", f"{row.cells} cells"]])


def _figures(config):
    yield FigurePlan("rolls", histogram, ["toy"], "The rolls", "One bar a bin.", {"bins": 3})


SECTION = Section(
    title="A toy",
    published=["toy_summary"],
    paragraphs=lambda study: [f"No roll is above {study.table('toy').top[0]}."],
    figures=_figures,
    tables={"counts": counts},
)
