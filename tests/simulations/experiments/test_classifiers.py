"""The paper's criterion with other classifiers."""

import numpy as np
import pytest
from scipy import stats

from simulations import ConfigError, intervals, load_config
from simulations.experiments.classifiers import criterion
from simulations.experiments.classifiers.draws import separation
from simulations.experiments.classifiers.models import CLASSIFIERS, Classifier
from simulations.plan import plan_jobs
from simulations.relationships.paper import cross
from tests.figures.studies import present, simulate

pytest.importorskip("sklearn")


def coefficient(x, y, classifier, setting=1, seed=0):
    rng = np.random.default_rng(seed)
    return criterion.coefficient(x, y, classifier=classifier, setting=setting, rng=rng)


def test_eq_2_is_mann_whitneys_u_with_ties():
    rng = np.random.default_rng(0)
    observed, permuted = rng.integers(6, size=30), rng.integers(5, size=70)
    u = stats.mannwhitneyu(observed, permuted).statistic
    assert criterion.eq_2(observed, permuted) == pytest.approx(2 * u / (30 * 70) - 1)


def test_a_twin_keeps_the_margins_and_holds_no_observed_row():
    twin = criterion.permuted_twin(np.column_stack([np.arange(5), np.arange(5)]), 12)
    assert sorted(map(tuple, twin)) == [(i, j) for i in range(5) for j in range(5) if i != j]


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_each_classifier_finds_a_cross_by_its_ranks_alone(name):
    x, y = cross(np.random.default_rng(0), 150)
    value = coefficient(x, y, name, setting=2)
    assert value > 0.25  # five null sd
    assert coefficient(np.exp(x), y**3, name, setting=2) == value


def test_a_classifier_that_learns_by_heart_gains_nothing_even_on_ties(monkeypatch):
    def by_heart(observed, twin, seed):
        return lambda points: -np.abs(points[:, None] - observed).sum(axis=2).min(axis=1)

    monkeypatch.setitem(CLASSIFIERS, "by_heart", Classifier("", by_heart, [{}]))
    rng = np.random.default_rng(0)
    values = np.array(
        [coefficient(*rng.integers(3, size=(2, 60)), "by_heart", 0, seed) for seed in range(300)]
    )
    assert values.mean() == pytest.approx(0, abs=3.5 * intervals.standard_error(values))


def test_separation_ignores_differences_between_relationships():
    assert separation(np.array([[0.0, 1, 2], [10, 11, 12]])) == pytest.approx(6)


def test_a_setting_owes_nothing_to_the_shapes_that_judge_it():
    whole, part = (
        plan_jobs(load_config("classifiers", {"classifiers": change}))["classifier_tuning/network"]
        for change in ({}, {"relationships": ["spiral"]})
    )
    assert whole.fingerprint == part.fingerprint
    with pytest.raises(ConfigError, match="'circle' is also judged"):
        load_config("classifiers", {"classifiers": {"tuning_relationships": ["circle"]}})


def test_a_study_uses_the_chosen_setting_and_reports_it(tmp_path):
    section = {"models": ["papers_trees"], "beside": ["pearson"], "n": 40, "level": 5}
    section |= {"relationships": ["st_linear"], "reps": 5, "null_reps": 19}
    section |= {"tuning_relationships": ["sine_4pi"], "tuning_reps": 3}
    study = present(simulate(tmp_path, "classifiers", {"classifiers": section}))
    settings = study.table("classifier_settings")
    [chosen] = settings.index[settings.chosen]
    assert chosen == settings.separation.idxmax()
    spec = np.load(study.folder / "raw/classifier_power/papers_trees.npz")["_spec"].item()
    assert f'"setting": {chosen}' in spec
    assert study.table("classifiers").set_index("method").mean_power["pearson"] == 1
    assert settings.setting[chosen] in (study.folder / "typeset/classifiers.csv").read_text("utf-8")
