"""What outliers do to a coefficient, and how the cost of training grows."""

from figures.common.names import method_label
from figures.common.section import Section
from figures.common.text import ONE_SE, number, with_error
from figures.common.typeset import TextTable
from figures.study import Study, distinct


def outliers(study: Study) -> TextTable:
    table, rows = study.table("outliers"), []
    methods = distinct(table.method)
    for case, block in table.groupby(["relationship", "share", "distance"], sort=False):
        cells = []
        for row in block.set_index("method").loc[methods].itertuples():
            cells += [number(row.clean_mean), with_error(row.change, row.change_se)]
        rows.append([case[0], f"{100 * case[1]:g}%", f"{case[2]:,g} sd", *cells])
    header = ["Relationship", "Rows moved", "By"]
    header += [f"{method_label(m)} {column}" for m in methods for column in ("before", "change")]
    note = (
        "The mean coefficient, and its change when some rows are moved up on both axes; "
        f"{table.reps.min():,} samples of n = {table.n.max():,}. {ONE_SE}"
    )
    return TextTable("Outliers", header, rows, note, labels=3)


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
    tables={"outliers": outliers, "cost": cost},
)
