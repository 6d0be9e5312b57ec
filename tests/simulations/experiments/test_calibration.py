import math

import pytest

from simulations import ConfigError, load_config
from simulations.engine.in_memory import compute
from simulations.plan import plan_jobs
from tests.simulations.experiments.test_sample_size import t_test


def quartered(x, y):
    return t_test(x, y) / 4


def zero_on_ties(x, y):
    return 0.0 if len(set(y)) < len(y) else math.nan


def config_of(section, **overlay):
    own = {f.__name__: {"function": f"{__name__}:{f.__name__}"} for f in (quartered, zero_on_ties)}
    own = {name: method | {"pvalue": True} for name, method in own.items()}
    return load_config(
        {"experiments": ["calibration"], "custom_methods": own, "calibration": section}, overlay
    )


def rates(section, **overlay):
    return compute(plan_jobs(config_of(section, **overlay))["calibration_rates"])[
        "calibration_rates"
    ]


def test_a_pvalue_divided_by_four_has_four_times_the_level():
    section = {"n": 50, "reps": 2000, "margins": ["continuous"], "regimes": []}
    table = rates(section, methods=["quartered", "mic"])
    assert list(table.method) == ["quartered"] * 2
    for row, true in zip(table.itertuples(), (0.2, 0.04), strict=True):
        assert row.rate == pytest.approx(true, abs=3 * math.sqrt(true * (1 - true) / 2000))


def test_each_kind_of_margins_and_each_regime_of_the_study_is_tried():
    regimes = {"limit": {"formula": "max(v + s * normal(), quantile(v, 0.5))", "axes": "y"}}
    power = {"regimes": ["gaussian", "limit"], "relationships": ["circle"]}
    section = {"n": 40, "reps": 10, "alpha": 0.05}
    table = rates(section, methods=["zero_on_ties"], regimes=regimes, power=power)
    assert dict(zip(table.margins, table.rate, strict=True)) == {
        "continuous": 0,
        "tied": 1,
        "heavy_tailed": 0,
        "gaussian (circle)": 0,
        "limit (circle)": 1,
    }
    assert list(table.undefined) == list(10 - 10 * table.rate)


@pytest.mark.parametrize("method", ["ucorr", "multiscale", "pearson", "spearman", "xi"])
def test_a_built_in_pvalue_sees_no_dependence_in_a_regimes_margins(method):
    section = {"methods": method, "n": 100, "reps": 200, "margins": [], "level": 5}
    row = rates(section).iloc[0]
    assert row.undefined == 0
    assert 0 < row.rate < 0.05 + 3 * math.sqrt(0.05 * 0.95 / 200)


@pytest.mark.filterwarnings("ignore:with leave_out")
def test_both_tables_give_a_forest_the_same_rate():
    section = {"methods": "literal", "n": 30, "reps": 100, "margins": "continuous", "regimes": []}
    forests = compute(plan_jobs(config_of(section))["calibration_table"])["calibration"]
    assert rates(section).rate[0] == forests.default_size_05[0]


def test_a_study_with_no_pvalue_of_its_own_calibrates_the_two_leave_out_rules():
    assert config_of({})["calibration"]["methods"] == ["ucorr", "literal"]


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"methods": ["mic"]}, "'mic' has no p-value"),
        ({"margins": ["tide"]}, "calibration.margins: .*'tied'"),
        ({"margins": [], "regimes": []}, "at least 1"),
        ({"relationship": "circel"}, "calibration.relationship: .*'circle'"),
    ],
)
def test_mistakes(section, message):
    with pytest.raises(ConfigError, match=message):
        config_of(section)


def test_a_function_that_lacks_pvalue_is_named_when_the_run_starts():
    forgot = load_config(
        {"experiments": ["calibration"], "methods": ["mine"]},
        {"custom_methods": {"mine": {"function": f"{__name__}:quartered"}}},
    )
    [note] = plan_jobs(forgot)["calibration_rates"].notes
    assert note.startswith("calibration runs ucorr, literal. It leaves out mine")
