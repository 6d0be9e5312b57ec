import pandas as pd

from simulations import load_config
from simulations.engine.in_memory import compute
from simulations.plan import plan_jobs

STUDY = {
    "experiments": ["power", "leaderboard"],
    "methods": ["pearson"],
    "power": {"n": 20, "reps": 20, "levels": 1, "alpha": 0.2, "relationships": ["linear", "cross"]},
}


def tables(**parts):
    config = load_config(STUDY, {"leaderboard": {"parts": parts}})
    return compute(plan_jobs(config)["leaderboard_tables"])


def test_a_part_is_judged_alike_whatever_other_parts_overlap_it():
    alone = tables(both=["linear", "cross"])
    overlapped = tables(both=["linear", "cross"], one=["cross"])
    pd.testing.assert_frame_equal(
        overlapped["leaderboard"].query("part != 'one'"), alone["leaderboard"]
    )
    assert list(overlapped["suite_power"].part) == ["both", "one"]
