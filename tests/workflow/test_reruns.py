"""An edit reruns the jobs that it affects, and no others."""

import shutil

import pytest

from tests.workflow.conftest import Workspace

UCORR, PEARSON = (f"power/gaussian/{method}/n50/linear+1" for method in ("ucorr", "pearson"))


def simulations_in(files):
    return {file[4:-4] for file in files if file.startswith("raw/")}


def test_nothing_is_due_after_a_run(finished):
    assert finished.due() == set()


def test_numbers_on_the_command_line_equal_those_in_a_file(finished):
    assert finished.due("--config", "null_distribution={reps: 1e2}", "seed=2020") == set()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"relationships": {"circle": {"max_noise": 0.31}}}, {UCORR, PEARSON}),
        ({"regimes": {"ties": {"round_to": 3}}}, set()),
        ({"null_distribution": {"reps": 101}}, {"null_distribution/n50/0"}),
        ({"custom_methods": {"literal": {"ucorr": {"n_trees": 9}}}}, {"calibration/literal/n50"}),
        (
            {"power": {"regimes": ["ties", "gaussian"]}},
            {job.replace("gaussian", "ties") for job in (UCORR, PEARSON)},
        ),
        (
            {"methods": ["dcor", "ucorr", "pearson"]},
            {"warm_up/dcor", "table1/dcor", "power/gaussian/dcor/n50/linear+1"},
        ),
    ],
)
def test_an_edit_to_the_config(finished, changes, expected):
    due = finished.due(changes=changes)
    assert simulations_in(due) == expected
    assert {"provenance.json", "report.html"} <= due


@pytest.mark.parametrize(
    ("file", "expected", "result"),
    [
        ("figures/common/style.py", set(), "figures/fig6_null.png"),
        ("simulations/intervals.py", set(), "tables/power.csv"),
        (
            "simulations/experiments/table1/draws.py",
            {"table1/ucorr", "table1/pearson"},
            "figures/table1.png",
        ),
        ("competitors/_pearson.py", {"warm_up/pearson", "table1/pearson", PEARSON}, "report.html"),
    ],
)
def test_an_edit_to_the_source(finished, file, expected, result):
    with finished.edited(file):
        due = finished.due()
    assert simulations_in(due) == expected
    assert result in due


def test_an_edit_is_seen_without_snakemakes_own_notes(finished, tmp_path):
    shutil.copytree(finished.folder / "results", tmp_path / "results")
    copy = Workspace(tmp_path, finished.project)
    due = copy.due(changes={"null_distribution": {"reps": 101}})
    assert simulations_in(due) == {"null_distribution/n50/0"}
