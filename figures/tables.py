"""The summary tables of the report and the docs.

``python -m figures.tables FOLDER CONFIG_AS_JSON`` writes each to ``typeset/`` as LaTeX and CSV.
"""

import json
import math
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from figures.catalogue import planned_tables, variants
from figures.common.names import EXTENSION_NOTE, describe_options, method_label, part_label
from figures.common.text import number, significant, with_error
from figures.common.typeset import Table
from figures.study import Study, distinct
from simulations.engine.storage import atomic_path

_ONE_SE = "A ± is one Monte Carlo standard error."
_TWO_PVALUES = "Eq. 3 has the paper's K = 0.5; the default p-value has a calibrated K."


def claims(study: Study) -> Table:
    rows = study.table("claims")[["claim", "paper", "measured", "verdict", "rule"]].astype(str)
    header = ["Claim", "Paper", "Measured", "Verdict", "Rule"]
    return Table("The paper's claims", header, rows.to_numpy().tolist(), _ONE_SE, labels=5)


def _limits(low: float, high: float) -> str:
    if math.isinf(low):
        return f"at most {significant(high)}"
    if math.isinf(high):
        return f"at least {significant(low)}"
    return f"{significant(low)} to {significant(high)}"


def checks(rows: pd.DataFrame) -> Table:
    """Some rows of claim_checks.csv."""
    cells = [
        [
            row.check,
            _limits(row.at_least, row.at_most),
            row.outcome,
            significant(row.value),
            f"{significant(row.ci_low)} to {significant(row.ci_high)}",
        ]
        for row in rows.itertuples()
    ]
    return Table("", ["Check", "Limits", "Outcome", "Value", "95% interval"], cells, labels=3)


def table1(study: Study) -> Table:
    table, rows = study.table("table1"), []
    for (relationship, method), block in table.groupby(["relationship", "method"], sort=False):
        cells = []
        for row in block.set_index("level").loc[distinct(table.level)].itertuples():
            digits = 3 if row.Index == "H0" else 2
            spread = f" ± {row.paper_sd:g}" if math.isfinite(row.paper_sd) else ""
            printed = significant(row.paper) if row.Index == "H0" else number(row.paper)
            paper = f" ({printed}{spread})" if math.isfinite(row.paper) else ""
            cells.append(f"{number(row.mean, digits)} ± {number(row.sd, digits)}{paper}")
        rows.append([relationship, method_label(method), *cells])
    note = (
        f"Mean ± sd over {table.reps.max():,} samples of n = {table.n.max():,}. The paper's value "
        "is in brackets; at L1 to L3 it is a single draw. H0 is for permuted samples. dCor is "
        "squared, and Pearson's r is absolute except under H0."
    )
    return Table("Table 1", ["Relationship", "Method", *distinct(table.level)], rows, note, 2)


def _by_method(
    title: str, table: pd.DataFrame, cell: Callable[[pd.DataFrame], str], note: str
) -> Table:
    """One row for each regime and n, one column for each method; turned if that is too wide."""
    methods, cases = distinct(table.method), list(table.groupby(["regime", "n"], sort=False))
    cells = [[cell(rows[rows.method == method]) for method in methods] for _, rows in cases]
    labels = [method_label(method) for method in methods]
    if len(methods) > max(len(cases), 7):
        header = ["Method", *(f"{regime}, n = {n:,}" for (regime, n), _ in cases)]
        return Table(title, header, list(zip(labels, *cells, strict=True)), note)
    rows = [[case[0], f"{case[1]:,}", *row] for (case, _), row in zip(cases, cells, strict=True)]
    return Table(title, ["Regime", "n", *labels], rows, note, labels=2)


def mean_power(study: Study) -> Table:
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


def false_positives(study: Study) -> Table:
    rates = study.table("false_positives_pooled")
    note = (
        "The share of independent samples, with each regime's own margins, that is rejected at "
        f"level {rates.alpha.iloc[0]:g}. {_ONE_SE}"
    )
    return _by_method(
        "False-positive rates", rates, lambda rows: with_error(*rows[["rate", "se"]].iloc[0]), note
    )


def _measured(row: pd.Series, column: str, digits: int) -> str:
    return with_error(row[column], row[f"{column}_se"], digits)


def null_summary(study: Study) -> Table:
    table = study.table("null_summary")
    measures = [("Mean", "mean", 4), ("sd", "sd", 4), ("Measured K", "k", 3), ("Skew", "skew", 2)]
    for prefix, source in (("", "Eq. 3"), ("default_", "Default p-value")):
        for alpha, suffix, digits in ((0.05, "05", 4), (0.01, "01", 4), (0.001, "001", 5)):
            measures.append((f"{source}: rate at {alpha}", f"{prefix}size_{suffix}", digits))
    cases = [row for _, row in table.iterrows()]
    rows = [[name, *(_measured(c, column, d) for c in cases)] for name, column, d in measures]
    rows.insert(2, ["sd by eq. 3", *(number(case.sd_paper, 4) for case in cases)])
    header = ["Measure", *(f"n = {case.n:,.0f}, m = {case.m:,.0f}" for case in cases)]
    note = f"{table.reps.min():,} independent samples a column. {_TWO_PVALUES} {_ONE_SE}"
    return Table("uCorr under independence", header, rows, note)


def variant_label(study: Study, method: str) -> str:
    options = variants(study.config).get(method)
    return f"{method} ({describe_options(options)})" if options else method_label(method)


def leaderboard_parts(study: Study) -> dict[str, Table]:
    """A ranking for each part of the suite, and for the whole under the key "all"."""
    board = study.table("leaderboard")
    times = study.timings("methods").set_index(["method", "n"]).ms_per_call
    band = study.config["leaderboard"]
    note = (
        f"Power is averaged over the noise levels where the best method has {band['min_power']:g} "
        f"to {band['max_power']:g}, or else taken at the nearest level. The shortfall is from the "
        f"best method on one relationship. Time is CPU time for the statistic alone. {_ONE_SE}"
    )
    if "multiscale" in set(board.method):
        note += f" {EXTENSION_NOTE}"
    header = [
        "Case",
        "Method",
        "Mean power",
        "Worst shortfall",
        "On",
        "False positives",
        "ms a call",
    ]
    tables = {}
    for part, in_part in board.groupby("part", sort=False):
        rows = []
        for (regime, n), case in in_part.groupby(["regime", "n"], sort=False):
            ranked = case.sort_values("mean_power", ascending=False, kind="stable")
            rows += [
                [
                    f"{regime}, n = {n:,}" if board.regime.nunique() > 1 else f"n = {n:,}",
                    variant_label(study, row.method),
                    with_error(row.mean_power, row.mean_power_se),
                    with_error(row.worst_shortfall, row.worst_shortfall_se),
                    row.worst_relationship if row.worst_shortfall else "",
                    with_error(row.false_positive_rate, row.false_positive_se),
                    number(times.get((row.method, n), math.nan)),
                ]
                for row in ranked.itertuples()
            ]
        title = f"{part_label(part)}, {in_part.relationships.iloc[0]} of the relationships"
        if part == "all":
            title = f"{part_label(part)} of {in_part.relationships.iloc[0]}"
        tables[part] = Table(title, header, rows, note, labels=2)
    return tables


def leaderboard(study: Study) -> Table:
    parts = leaderboard_parts(study)
    rows = [[part_label(part), *row] for part, table in parts.items() for row in table.rows]
    return Table("Leaderboard", ["Part", *parts["all"].header], rows, parts["all"].note, labels=3)


def calibration(study: Study) -> Table:
    table = study.table("calibration")
    columns = (("mean", 4), ("k", 2), ("size_05", 3), ("default_size_05", 3))
    rows = [
        [variant_label(study, method), f"{row.n:,}", f"{row.reps:,}"]
        + [_measured(row, column, digits) for column, digits in columns]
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
        f"{_TWO_PVALUES} {_ONE_SE}"
    )
    return Table("False positives against n", header, rows, note, labels=2)


def outliers(study: Study) -> Table:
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
        f"{table.reps.min():,} samples of n = {table.n.max():,}. {_ONE_SE}"
    )
    return Table("Outliers", header, rows, note, labels=3)


def cost(study: Study) -> Table:
    rows = [
        [
            f"{row.n:,}",
            f"{row.leaves:g}",
            with_error(row.visits_per_row, row.row_visits_se / row.n, 0),
        ]
        for row in study.table("cost").itertuples()
    ]
    note = f"How often training a forest visits a row. A linear cost keeps this constant. {_ONE_SE}"
    return Table("Cost of training", ["n", "Most leaves", "Visits a row"], rows, note)


BUILDERS: dict[str, Callable[[Study], Table]] = {
    build.__name__: build
    for build in (
        claims,
        table1,
        mean_power,
        false_positives,
        null_summary,
        leaderboard,
        calibration,
        outliers,
        cost,
    )
}


def write_tables(study: Study) -> None:
    for name in planned_tables(study.config):
        table = BUILDERS[name](study)
        # The byte-order mark makes spreadsheets read the ± correctly.
        for kind, data in (
            ("tex", table.latex().encode()),
            ("csv", table.csv().encode("utf-8-sig")),
        ):
            with atomic_path(study.folder / "typeset" / f"{name}.{kind}") as path:
                path.write_bytes(data)


if __name__ == "__main__":
    write_tables(Study(Path(sys.argv[1]), json.loads(sys.argv[2])))
