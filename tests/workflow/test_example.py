"""examples/own_test, copied and run as its README says."""

import shutil

import pandas as pd

from simulations.config.overlays import read_overlay
from simulations.engine.sources import ROOT

EXAMPLE = ROOT / "examples/own_test"
TINY = {"study": "tiny", "power": {"relationships": ["linear", "checkerboard"], "levels": [60]}}


def test_the_example_ranks_its_test_and_calls_no_other_and_a_forced_job_starts_anew(workspace):
    shutil.copy(EXAMPLE / "mytest.py", workspace.folder)
    study = {"base": read_overlay(EXAMPLE / "study.yaml"), "changes": TINY}
    assert "supplies 28 of the study's 30 rows" in workspace.run(**study).stderr
    board = pd.read_csv(workspace.results / "tables/leaderboard.csv").query("part == 'all'")
    assert list(board.method) == ["grid", *read_overlay("extended")["methods"]]
    assert 0.3 < board.mean_power[0] < board.mean_power.max()
    assert 0.02 < board.false_positive_rate[0] < 0.08
    jobs = pd.read_csv(workspace.results / "timings/jobs.csv")
    assert all("/grid" in job for job in jobs.job if "/" in job)
    report = (workspace.results / "report.html").read_text(encoding="utf-8")
    assert "Grid test" in report
    assert "unpaired" in report

    [kept] = workspace.results.glob("raw/kept/**/linear.npz")
    [raw] = workspace.results.glob("raw/power/**/*.npz")
    written = kept.stat().st_mtime_ns
    workspace.run(str(raw.relative_to(workspace.folder)), "--force", **study)
    assert kept.stat().st_mtime_ns > written
