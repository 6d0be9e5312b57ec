"""An edit reruns the jobs that it affects, and no others."""

import os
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
        ("competitors/_registry.py", set(), "figures/table1.png"),
        ("simulations/engine/storage.py", set(), "tables/power_samples.csv"),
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


def files_and_times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture
def copy(finished, tmp_path):
    """The results without .snakemake/, where Snakemake keeps its own notes on them."""
    shutil.copytree(finished.folder / "results", tmp_path / "results")
    return Workspace(tmp_path, finished.project)


def test_a_dry_run_on_a_copy_sees_an_edit_and_changes_nothing(copy):
    before = files_and_times(copy.results)
    due = copy.due(changes={"null_distribution": {"reps": 101}})
    assert simulations_in(due) == {"null_distribution/n50/0"}
    copy.run("--dry-run", "--config", "seed=1")
    assert files_and_times(copy.results) == before
    assert copy.due() == set()


def test_a_copy_that_lost_its_times_repeats_no_simulation(copy):
    for path in copy.results.rglob("*.npz"):
        if path.parent.name != "warm_up":
            os.utime(path, (1e9, 1e9))  # older than the code and the warm-ups
    assert simulations_in(copy.due()) == set()


def test_a_result_that_is_not_what_snakemakes_notes_say_is_made_again(finished, copy):
    shutil.copytree(finished.folder / ".snakemake", copy.folder / ".snakemake")
    (copy.results / "timings/jobs/cost.json").write_text('{"fingerprint": "of another seed"}')
    (copy.results / "timings/jobs/illustrations.json").write_text("")
    assert simulations_in(copy.due()) == {"cost", "illustrations"}
