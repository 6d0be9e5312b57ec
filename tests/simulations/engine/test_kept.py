"""A larger study simulates only what is new, and gives the tables of a run from nothing."""

import sys

import pytest

from simulations.config.overlays import merge_all
from tests.figures.studies import simulate

MODULE = """
    import numpy as np
    calls = 0

    def r(x, y):
        global calls
        calls += 1
        return np.corrcoef(x.argsort().argsort(), y.argsort().argsort())[0, 1]

    def rarely_tied(rng, n):
        x = rng.random(n)
        x[0] = x[1] if rng.random() < 0.02 else x[0]
        return x, x + rng.random(n)
"""
STUDY = {
    "experiments": ["power"],
    "methods": ["m"],
    "custom_methods": {"m": {"function": "own:r", "signed": True}},
    "power": {"n": 20, "reps": 50, "levels": [20, 40], "alpha": 0.5, "relationships": ["linear"]},
}
CHECKS = 5  # calls that try the method and warm it up


@pytest.fixture
def run(write, tmp_path):
    write("own.py", MODULE)

    def run(*overlays, root=tmp_path):
        before = getattr(sys.modules.get("own"), "calls", 0)
        root.mkdir(exist_ok=True)
        study = simulate(root, STUDY, *overlays)
        tables = {path.name: path.read_bytes() for path in study.folder.glob("tables/*.csv")}
        return sys.modules["own"].calls - before - CHECKS, tables

    return run


RANKS = {"custom_methods": {"m": {"ranks_only": True}}}
TABLE1 = {"experiments": ["table1"], "table1": {"n": 20, "reps": 5, "relationships": ["linear"]}}


@pytest.mark.parametrize(
    ("first", "change", "new_calls"),
    [
        ({}, {"power": {"reps": 60}}, 2 * (10 + 10 + 5)),
        ({"power": {"reps": 10}}, {"power": {"reps": 20}}, 2 * (10 + 5)),  # the null stays at 40
        ({}, {"power": {"reps": 45}}, 0),
        ({}, {"power": {"levels": [20, 30, 40]}}, 50 + 50 + 17),
        ({}, {"power": {"relationships": ["spot", "linear"]}}, 2 * (50 + 50 + 25)),
        ({}, {"power": {"alpha": 0.25}}, 2 * 30),
        (RANKS, {"power": {"reps": 60}}, 2 * (10 + 5) + 100),
        (TABLE1, {"table1": {"reps": 7}}, 2 * 4),
        ({}, {"seed": 1}, 2 * (50 + 50 + 25)),
        ({}, {"relationships": {"linear": {"max_noise": 0.7}}}, 2 * (50 + 50 + 25)),
    ],
)
def test_only_what_is_new_is_simulated(run, tmp_path, first, change, new_calls):
    run(first)
    calls, tables = run(first, change)
    assert calls == new_calls
    assert tables == run(first, change, root=tmp_path / "anew")[1]


def test_a_tie_in_a_later_replicate_counts_only_in_a_study_that_reaches_it(run, tmp_path):
    tied = {
        "relationships": {"f": {"function": "own:rarely_tied", "max_noise": 1}},
        "power": {"relationships": ["f"], "levels": [0]},
    }
    few, many = (merge_all(RANKS, tied, {"power": {"reps": reps}}) for reps in (3, 200))
    before, between, after = (run(study)[1] for study in (few, many, few))
    assert b",True," in before["power.csv"]
    assert b",False," in between["power.csv"]
    assert after == before
    assert between == run(many, root=tmp_path / "anew")[1]


def test_draws_are_not_kept_across_an_edit_to_the_code_or_damage(run, write, tmp_path):
    calls, tables = run()
    [file] = tmp_path.glob("results/*/raw/kept/**/*.npz")
    file.write_bytes(file.read_bytes()[:-40])
    assert run() == (calls, tables)
    write("own.py", MODULE + "    # edited")
    assert run() == (calls, tables)


def test_the_null_distribution_grows_to_the_same_tables(tmp_path):
    def tables(folder, reps):
        (tmp_path / folder).mkdir(exist_ok=True)
        section = {"n": 30, "m": 500, "reps": reps, "reps_per_job": 15}
        study = {"experiments": ["null_distribution"], "null_distribution": section}
        return simulate(tmp_path / folder, study).table("null_summary")

    tables("grown", 20)
    assert tables("grown", 35).equals(tables("anew", 35))
