"""``max_noise: auto``."""

import pytest

from figures.catalogue import summary_tables
from figures.pilots import pilot_notes
from simulations import ConfigError, draw_sample, load_config, power_curve
from simulations.engine.in_memory import compute
from simulations.experiments.power.scales import REFERENCE_METHODS
from simulations.plan import plan_jobs
from tests.figures.studies import simulate

ON_Y = {"noise": "gaussian", "axes": "y"}


def overlay(formulas, regimes=None, methods=("pearson",), **power):
    regimes = regimes or {"on_y": ON_Y}
    return {
        "experiments": ["power"],
        "methods": list(methods),
        "relationships": {name: {"formula": text} for name, text in formulas.items()},
        "regimes": regimes,
        "power": {"n": 50, "reps": 2, "levels": 1}
        | {"relationships": list(formulas), "regimes": list(regimes), **power},
    }


def scales(*args, **kwargs):
    job = plan_jobs(load_config(overlay(*args, **kwargs)))["noise_scales"]
    return compute(job)["noise_scales"]


@pytest.mark.parametrize(
    ("formula", "regime"),
    [
        ("x", ON_Y),
        ("1e6 * sin(9 * x)", {"noise": "cauchy"}),
        ("1e-6 * (x > 0.5)", {"noise": "uniform", "axes": "y", "round_to": 5}),
    ],
)
def test_the_best_reference_method_has_half_power_at_level_50(formula, regime):
    curves = power_curve(
        {"formula": formula}, regime, methods=REFERENCE_METHODS, n=60, reps=300, levels=[10, 50]
    )
    best = curves.groupby("level").power.max()
    assert best[10] > 0.9
    # The pilot's 100 samples, its cut-off and our 300 samples leave an error of about 0.07.
    assert best[50] == pytest.approx(0.5, abs=0.2)


def test_power_against_n_has_one_noise_and_rises():
    study = overlay({"line": "x"}, n=[120, 30, 60], reps=200, levels=[10, 50])
    study["power"]["relationships"].append("linear")
    jobs = plan_jobs(load_config(study))
    table = compute(jobs["power_against_n"])["power_against_n"]
    assert list(table.groupby("relationship").noise.nunique()) == [1, 1]
    line = table.query("relationship == 'line'").set_index("n")
    assert line.power[30] + 0.1 < line.power[60] < line.power[120] - 0.1
    scaled = compute(jobs["power_tables"])["power"].query("relationship == 'line' and level == 50")
    assert list(scaled.noise == line.noise[60]) == [False, False, True]


def test_each_regime_and_n_gets_its_own_scale():
    found = scales({"line": "x"}, {"on_y": ON_Y, "both": {"noise": "gaussian"}}, n=[30, 300])
    scale = found.set_index(["regime", "n"]).max_noise
    assert scale["on_y", 300] > 2 * scale["on_y", 30]
    assert scale["on_y", 300] > 1.5 * scale["both", 300]


def test_a_scale_owes_nothing_to_the_rest_of_the_study():
    alone = scales({"line": "x"})
    among = scales(
        {"bend": "x^2", "line": "x"},
        {"on_y": ON_Y | {"scale": 3}},
        methods=["ucorr", "mic"],
        relationships_per_job=2,
        alpha=0.01,
    )
    assert among.max_noise[1] == alone.max_noise[0]


def test_a_new_method_reruns_no_pilot():
    before, after = (
        plan_jobs(load_config(overlay({"line": "x"}, methods=methods)))
        for methods in (["pearson"], ["pearson", "mic"])
    )
    for name in ("noise_pilot/on_y/n50/line", "power/on_y/pearson/n50/line"):
        assert before[name].fingerprint == after[name].fingerprint


def test_the_recorded_scale_gives_the_same_sample():
    config = load_config(overlay({"line": "x"}))
    fixed = load_config(
        overlay({"line": "x"}),
        {"relationships": {"line": {"max_noise": scales({"line": "x"}).max_noise[0]}}},
    )
    found, given = (draw_sample("line", "on_y", n=50, config=c)[1] for c in (config, fixed))
    assert list(found) == list(given)


def test_the_report_says_where_no_scale_was_found(tmp_path):
    regimes = {"on_y": ON_Y, "fan": {"noise": "heteroscedastic", "axes": "y", "ratio": 1000}}
    study = simulate(tmp_path, overlay({"flat": "1"}, regimes, n=100))
    assert list(study.table("noise_scales").outcome) == ["too weak", "never fades"]
    _, weak, lasting = pilot_notes(study)
    assert "flat (on_y, n = 100)" in weak
    assert "flat (fan, n = 100)" in lasting
    assert "noise_scales" in summary_tables(study)


def test_shuffling_needs_no_pilot():
    config = load_config(overlay({"line": "x"}, {"mixed": {"noise": "shuffled"}}))
    jobs = plan_jobs(config)
    assert not any(name.startswith("noise_") for name in jobs)
    assert compute(jobs["power_tables"])["power"].noise.item() == 1


def test_the_smallest_sample_has_a_pilot():
    assert scales({"line": "x"}, n=9).outcome.item() == "found"


def test_any_other_word_is_refused():
    with pytest.raises(ConfigError, match=r"'automatic' is not a number.* or auto"):
        load_config({"relationships": {"linear": {"max_noise": "automatic"}}})
