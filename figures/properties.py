"""What outliers do to a coefficient, and how the cost of training grows."""

from collections.abc import Iterator

from figures.common.section import Section
from figures.common.text import ONE_SE, listed, number, with_error
from figures.common.typeset import TextTable
from figures.study import Study, distinct

# Each table of outliers, and the rows in which its two axes have them.
_PLACEMENTS = {"separate_outliers": "independent rows", "outliers": "the same rows"}


def outliers(study: Study) -> TextTable:
    rows = []
    for name in filter(study.has, _PLACEMENTS):
        table = study.table(name)
        methods = distinct(table.method)
        for case, block in table.groupby(["relationship", "share", "distance"], sort=False):
            cells = [_PLACEMENTS[name], case[0], f"{100 * case[1]:g}%", f"{case[2]:,g} sd"]
            for row in block.set_index("method").loc[methods].itertuples():
                cells += [number(row.clean_mean), with_error(row.change, row.change_se)]
            rows.append(cells)
    header = ["Outliers lie in", "Relationship", "Rows moved", "By"]
    label = study.labels.plain
    header += [f"{label(m)} {column}" for m in methods for column in ("before", "change")]
    note = (
        "The mean coefficient, and its change when a share of each axis's values is moved up; "
        f"{table.reps.min():,} samples of n = {table.n.max():,}. {ONE_SE}"
    )
    return TextTable("Outliers", header, rows, note, labels=4)


def joint_outliers(study: Study) -> Iterator[str]:
    """The finding on outliers that the two axes share, which is no part of the verdict."""
    rows = study.table("outliers").query("relationship == 'independent'")
    rows = rows[(rows.share == rows.share.max()) & (rows.distance == rows.distance.max())]
    label = study.labels.plain
    rises = [
        f"{with_error(row.change, row.change_se)} for {label(row.method)}"
        for row in rows.itertuples()
    ]
    yield (
        "Outliers that lie in the same rows on both axes make independent columns dependent, so "
        "the verdict does not count them. They can still mislead, as when a few records were "
        f"entered in other units. With {100 * rows.share.max():g}% of the rows moved by "
        f"{rows.distance.max():,g} sd, the mean coefficient of two otherwise independent columns "
        f"changes by {listed(rises)}."
    )


def cost(study: Study) -> TextTable:
    rows = [
        [
            f"{row.n:,}",
            f"{row.leaves:g}",
            with_error(row.visits_per_row, row.row_visits_se / row.n, 0),
        ]
        for row in study.table("cost").itertuples()
    ]
    note = f"How often training a forest visits a row. A linear cost keeps this constant. {ONE_SE}"
    return TextTable("Cost of training", ["n", "Most leaves", "Visits a row"], rows, note)


SECTION = Section(
    title="Outliers and cost",
    published=["invariance", "outliers", "cost"],
    also_published=lambda study: filter(study.has, ["separate_outliers"]),
    paragraphs=joint_outliers,
    tables={"outliers": outliers, "cost": cost},
)
