import csv
import io
import math

import pandas as pd
import pytest

from figures import tables
from figures.common.text import MINUS, number, significant, with_error
from figures.common.typeset import TextTable
from figures.leaderboard import leaderboard_parts
from figures.report.record import summarise_jobs
from figures.study import read_table

NAMES = ["=1+1", "+SUM(A1)", "-2+3", "@A1", r"\input{x} 5% a_b", "<b>a|b</b> $x$"]
TABLE = TextTable("Names", ["Name", "Value"], [[name, number(-1)] for name in NAMES])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (number(-0.001), "0.00"),
        (number(-1234.5, 1), f"{MINUS}1,234.5"),
        (number(math.nan), "n/a"),
        (with_error(0.5, 0.012), "0.500 ± 0.012"),
        (with_error(0.5, 0.0002), "0.5000 ± 0.0002"),
        (with_error(0.5, math.nan), "0.500"),
        (significant(0.000012345), "0.0000123"),
        (significant(100), "100"),
        (significant(0.5), "0.5"),
    ],
)
def test_numbers(text, expected):
    assert text == expected


def test_numpy_and_python_floats_round_alike():
    assert number(pd.Series([0.03775]).iloc[0], 4) == number(0.03775, 4)


def test_csv_starts_no_formula():
    names = [row[0] for row in csv.reader(io.StringIO(TABLE.csv()))][1:]
    assert names == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]


def test_latex_runs_no_command():
    assert r"\textbackslash{}input\{x\} 5\% a\_b & $-$1.00 \\" in TABLE.latex()
    assert r"a\textbar{}b\textless{}/b\textgreater{} \$x\$" in TABLE.latex()


def test_markdown_holds_no_markup():
    assert r"| \<b\>a\|b\</b\> \$x\$ |" in TABLE.markdown()


def test_names_that_look_like_values_stay_names(tmp_path):
    (tmp_path / "t.csv").write_text("regime,method,power\nNA,True,0.5\nnull,False,\n")
    table = read_table(tmp_path / "t.csv")
    assert [*table.regime, *table.method] == ["NA", "null", "True", "False"]
    assert math.isnan(table.power[1])


def test_elapsed_time_counts_neither_overlaps_nor_pauses():
    jobs = pd.DataFrame({"started": [0, 2, 5, 100], "finished": [10, 4, 12, 103]})
    whole = summarise_jobs(jobs.assign(rule="power", cpu_seconds=1, peak_mb=5)).iloc[-1]
    assert (whole.elapsed_seconds, whole.cpu_seconds) == (15, 4)


def leading_number(cell):
    return float(cell.split()[0].replace(MINUS, "-"))


def test_table1_puts_each_value_in_its_cell(study):
    table = tables.table1(study)
    row = next(row for row in table.rows if row[:2] == ["cross", "uCorr"])
    tidy = study.table("table1").query("relationship == 'cross' and method == 'ucorr'")
    cells = dict(zip(table.header, row, strict=True))
    for level, mean in zip(tidy.level, tidy["mean"], strict=True):
        assert leading_number(cells[level]) == pytest.approx(mean, abs=0.005)
    assert cells["L2"].endswith("(0.64)")


def test_null_summary_keeps_the_two_pvalues_apart(own_study):
    path = own_study.folder / "tables" / "null_summary.csv"
    read_table(path).assign(size_05=0.07, default_size_05=0.03).to_csv(path, index=False)
    cells = dict(tables.null_summary(own_study).rows)
    assert leading_number(cells["Eq. 3: rate at 0.05"]) == 0.07
    assert leading_number(cells["Default p-value: rate at 0.05"]) == 0.03


def test_leaderboard_is_ranked(study):
    tidy = study.table("leaderboard").query("part == 'held_out'")
    shown = [leading_number(row[2]) for row in leaderboard_parts(study)["held_out"].rows]
    assert shown == pytest.approx(sorted(tidy.mean_power, reverse=True), abs=0.0005)
