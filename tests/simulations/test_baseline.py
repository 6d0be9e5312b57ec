"""A published study's rows stand in for simulations, while nothing behind them has changed."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from competitors import _spearman
from simulations import ConfigError, intervals, load_config, published, recheck
from simulations.engine.in_memory import compute
from simulations.engine.raw import read_raw
from simulations.engine.sources import ROOT
from simulations.engine.storage import read_table
from simulations.plan import plan_jobs
from tests.figures.studies import simulate

STUDIES = ROOT / "docs/results"
RIVALS = {
    "study": "rivals",
    "methods": ["pearson", "spearman", "narrow"],
    "custom_methods": {"narrow": {"method": "rdc", "options": {"k": 2}}},
    "experiments": ["power", "leaderboard"],
    "relationships": {"bend": {"formula": "x^2"}},
    "power": {"n": 30, "reps": 200, "levels": [30, 50], "relationships": ["linear", "bend"]},
}
BASED = {"baseline": "rivals"}


@pytest.mark.parametrize("study", sorted(p.parts[-3] for p in STUDIES.glob("*/tables/power.csv")))
def test_each_published_study_supplies_all_its_rows(study):
    jobs = plan_jobs(load_config({"baseline": study}))
    advice = "run: python -m simulations.recheck"
    assert [job for job in jobs.values() if "method" in job.spec] == [], advice
    assert recheck.is_current(STUDIES / study), advice


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    study = simulate(tmp_path_factory.mktemp("published"), RIVALS)
    raws = (read_raw(file) for file in study.folder.glob("raw/power*/**/*.npz"))
    assert recheck.write_record(study.folder, raws) == []
    return study.folder


@pytest.fixture
def rivals(original, tmp_path, monkeypatch):
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)
    return shutil.copytree(original, tmp_path / "rivals")


def simulated(*overlays):
    """The method, relationship and level of each cell that is simulated, and the notes."""
    jobs = plan_jobs(load_config(BASED, *overlays))
    cells = {
        (job.spec["method"]["name"], shape["name"], level)
        for job in jobs.values()
        if job.rule == "power"
        for shape in job.spec["relationships"]
        for level in job.spec["levels"]
        if level not in job.spec.get("skip", {}).get(shape["name"], ())
    }
    return cells, " ".join(jobs["baseline"].notes)


def all_tables(*overlays):
    jobs = plan_jobs(load_config(*overlays))
    return compute(jobs["power_tables"]) | compute(jobs["leaderboard_tables"])


def edit_record(folder, edit):
    record = json.loads((folder / "baseline.json").read_bytes())
    edit(record)
    (folder / "baseline.json").write_text(json.dumps(record))


def test_a_new_method_gets_the_rows_of_a_full_run_and_wider_errors(rivals):
    assert {cell[0] for cell in simulated({"methods": ["hoeffding"]})[0]} == {"hoeffding"}
    based = all_tables(BASED, {"methods": ["hoeffding"]})
    full = all_tables(RIVALS, {"methods": ["hoeffding", *RIVALS["methods"]]})
    assert list(based["power"].pop("published")) == list(full["power"].method != "hoeffding")
    for name in ("power", "false_positives", "false_positives_pooled"):
        pd.testing.assert_frame_equal(based[name], full[name], rtol=1e-8)
    board, paired = based["leaderboard"], full["leaderboard"]
    assert not board.paired.any()
    same = ["mean_power", "lead", "worst_shortfall", "false_positive_rate", "false_positive_se"]
    pd.testing.assert_frame_equal(board[same], paired[same], rtol=1e-8)
    np.testing.assert_allclose(board.mean_power_se, paired.mean_power_se, rtol=0.25)
    assert board.lead_se[0] > 1.2 * paired.lead_se[0]


def test_only_the_cells_that_it_lacks_are_simulated(rivals):
    more = {
        "methods": ["spearman"],
        "power": {"levels": [40, 50], "relationships": ["bend", "cross"]},
    }
    cells, notes = simulated(more)
    assert cells == {("spearman", *cell) for cell in [("bend", 40), ("cross", 40), ("cross", 50)]}
    assert "supplies 1 of the study's 4 rows" in notes
    based, full = all_tables(BASED, more), all_tables(RIVALS, more)
    pd.testing.assert_frame_equal(
        based["power"].drop(columns="published"), full["power"], rtol=1e-8
    )
    assert list(based["false_positives"].reps) == [200 + 100, 200]


@pytest.mark.parametrize(
    ("change", "count", "reason"),
    [
        ({"seed": 1}, 12, "its seed is 2020"),
        ({"power": {"reps": 201}}, 12, "its power.reps is 200"),
        ({"power": {"alpha": 0.1}}, 12, "its power.alpha is 0.05"),
        ({"regimes": {"gaussian": {"axes": "y"}}}, 12, "the regime gaussian is defined otherwise"),
        ({"relationships": {"linear": {"max_noise": 0.81}}}, 6, "the noise of linear differs"),
        ({"relationships": {"linear": {"max_noise": "auto"}}}, 6, "the noise of linear differs"),
        ({"relationships": {"bend": {"formula": "x^3"}}}, 6, "bend is defined otherwise"),
        ({"custom_methods": {"narrow": {"options": {"k": 3}}}}, 4, "options or packages of narrow"),
    ],
)
def test_a_change_to_the_design_is_simulated(rivals, change, count, reason):
    cells, notes = simulated(change)
    assert len(cells) == count
    assert reason in notes


@pytest.mark.parametrize(
    ("file", "count"),
    [
        ("competitors/_spearman.py", 4),
        ("simulations/relationships/paper.py", 6),
        ("ucorr/_data/pairs.py", 12),
        ("simulations/noise.py", 12),
        ("simulations/intervals.py", 12),
    ],
)
def test_a_change_to_the_code_is_simulated(rivals, file, count):
    edit_record(rivals, lambda record: record["code"].update({file: "of other code"}))
    cells, notes = simulated()
    assert len(cells) == count
    assert f"the code in {file} has changed" in notes
    assert not recheck.is_current(rivals)


def test_a_baseline_that_supplies_nothing_leaves_the_tables_of_a_full_run(rivals):
    other = {"methods": ["pearson"], "power": {"reps": 10, "relationships": ["linear"]}}
    based, full = all_tables(BASED, other), all_tables(RIVALS, other)
    assert all(based[name].equals(full[name]) for name in full)


def test_other_random_streams_are_noticed(rivals, monkeypatch):
    monkeypatch.setattr(
        np.random, "Generator", lambda bits, real=np.random.Generator: real(bits.jumped())
    )
    assert "draws other samples" in simulated()[1]


def test_comments_docstrings_and_layout_are_not_code(tmp_path):
    texts = [
        "def f(x): return x + 1",
        '"A."\ndef f(x):\n "B."\n return (x +\n 1)  # C',
        "def f(x): return x + 1.0",
    ]
    for place, text in enumerate(texts):
        (tmp_path / f"{place}.py").write_text(text)
    plain, commented, other = (published._code_digest(str(tmp_path / f"{i}.py")) for i in range(3))
    assert plain == commented != other


def test_a_recheck_renews_the_record_only_if_the_rows_are_reproduced(rivals, monkeypatch):
    edit_record(rivals, lambda record: record["code"].clear())
    with monkeypatch.context() as patch:
        real = _spearman.statistic
        patch.setattr(_spearman, "statistic", lambda x, y: real(x, y) * (1 + 1e-6))
        assert recheck.recheck(rivals) == ["the values of spearman"]
    with monkeypatch.context() as patch:
        patch.setattr(intervals, "Z95", 2.0)
        assert "in power.csv" in recheck.recheck(rivals)[0]
    assert len(simulated()[0]) == 12
    assert recheck.main([]) == 0
    assert simulated()[0] == set()


def test_a_baseline_brings_its_pilots_scales(rivals):
    jobs = plan_jobs(load_config(BASED))
    assert not any(name.startswith("warm_up") for name in jobs)
    found = compute(jobs["noise_scales"])["noise_scales"]
    pd.testing.assert_frame_equal(
        found, read_table(rivals / "tables/noise_scales.csv"), check_dtype=False
    )


def test_an_unknown_baseline_is_refused():
    with pytest.raises(ConfigError, match=r"baseline: unknown .* the nearest is 'extended'"):
        load_config({"baseline": "extnded"})
