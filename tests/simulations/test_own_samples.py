"""Noise and relationships from a user's formula, function or file."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simulations import ConfigError, draw_sample, load_config, specs
from simulations.config.samples import _say_once
from simulations.formula import parse_random
from simulations.sampling import Cell
from tests.simulations.studies import SMALL, due, planned, tables

MODULE = """
    import numpy as np

    def draw(rng, n, power=2):
        x = rng.random(n)
        return x, x**power

    def add(rng, values, x, amount, factor=1):
        values += factor * rng.normal(0, amount, len(x))
        return values

    def short(rng, n): return rng.random(n), rng.random(n - 1)
    def matrix(rng, n): return rng.random((n, 2))
    def words(rng, n): return rng.random(n), ["a"] * n
    def unseeded(rng, n): return np.random.default_rng().random((2, n))
    def blank(rng, n): return rng.random(n), np.full(n, np.nan)
    def broken(rng, n): return 1 / 0
    def column(rng, values, x, amount): return values[:, None]
    def nothing(rng, values, x, amount): values += 1
"""
GROWTH = "age;height;kind\n" + "".join(f"{i};{i * i},5;{'abc'[i % 3]}\n" for i in range(40))


def regime(**definition):
    return {"regimes": {"r": definition}, "power": {"regimes": ["r"]}}


def relationship(**definition):
    return {
        "relationships": {"f": {"max_noise": 1} | definition},
        "power": {"relationships": ["f"]},
    }


def cell(overlay, n, level=50):
    config = load_config(SMALL, overlay)
    [name], [regime_name] = config["power"]["relationships"], config["power"]["regimes"]
    shape = specs.relationship_spec(name, config, n)
    return Cell(0, shape, specs.regime_spec(regime_name, config), n, level)


def evaluate(text, n, seed=0, **values):
    return parse_random(text, list(values))(np.random.default_rng(seed), n, **values)


@pytest.fixture
def files(write):
    write("own.py", MODULE)
    write("growth.csv", GROWTH + "40;;a\n;7;b\n")


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("normal()", stats.norm()),
        ("normal() - normal()", stats.norm(0, 2**0.5)),
        ("uniform()", stats.uniform()),
        ("exponential()", stats.expon()),
        ("t(3)", stats.t(3)),
        ("where(bernoulli(0.2), 0.2 * uniform(), 0.2 + 0.8 * uniform())", stats.uniform()),
    ],
)
def test_each_call_is_a_new_draw_with_its_law(text, law):
    assert stats.kstest(evaluate(text, 20_000), law.cdf).pvalue > 1e-3


@pytest.mark.parametrize("phi", [0.8, -0.99, 0])
def test_ar1_is_the_stationary_recursion(phi):
    expected = np.random.default_rng(0).standard_normal(301)
    for row in range(1, 301):
        expected[row] = phi * expected[row - 1] + np.sqrt(1 - phi**2) * expected[row]
    np.testing.assert_allclose(evaluate(f"ar1({phi})", 301), expected, atol=1e-12)


def test_summaries_pass_over_missing_values():
    v = np.array([1, 2, 3, 4, 5, np.nan])
    assert evaluate("quantile(v, 0.25)", 6, v=v)[0] == 2
    assert evaluate("sd(v)", 6, v=v)[0] == pytest.approx(2.5**0.5)


def test_pearsons_power_at_a_correlation_of_three_tenths_and_85_rows_is_four_fifths():
    # This relationship's x is standard normal, so x and y are a normal pair.
    size = {"n": 85, "reps": 4000, "alpha": 0.05, "relationships": ["hyppo_joint_normal"]}
    normal_pair = regime(formula="0.3 * x + sqrt(1 - 0.3^2) * normal()", axes="y")
    [row] = tables(normal_pair, {"power": size})["power"].itertuples()
    assert row.se < 0.012
    assert row.power == pytest.approx(0.80, abs=3 * row.se)


def test_a_formula_a_function_and_a_family_give_the_same_noise(files):
    definitions = [
        {"noise": "gaussian"},
        {"formula": "v + s * normal()"},
        {"function": "own:add", "options": {"factor": 1}},
    ]
    first, *others = (cell(regime(**each), 30).dependent(0)[:2] for each in definitions)
    for other in others:
        np.testing.assert_allclose(other, first, rtol=1e-14)


@pytest.mark.parametrize(("axes", "shifts"), [("x", (1, 0)), ("y", (0, 1)), ("both", (1, 1))])
def test_a_regime_reaches_its_axes_and_sees_the_clean_x(axes, shifts):
    x, y = draw_sample("linear", {"formula": "v"})
    noisy = draw_sample("linear", {"formula": "v + s * x", "axes": axes})
    np.testing.assert_allclose(noisy, [x + 0.4 * shifts[0] * x, y + 0.4 * shifts[1] * x])


def test_rows_with_gaps_are_dropped_and_independent_data_keep_the_margins_and_the_size():
    draws = cell(regime(formula="where(bernoulli(x), nan, v)", axes="y"), 400)
    dependent, independent = (
        [f(i)[:2] for i in range(100)] for f in (draws.dependent, draws.independent)
    )
    for samples in (dependent, independent):
        assert np.mean([len(x) for x, _ in samples]) == pytest.approx(200, abs=3)
        x, y = np.hstack(samples)
        assert (x.mean(), -2 * y.mean()) == pytest.approx((1 / 3, 1 / 3), abs=0.006)
    assert abs(np.corrcoef(np.hstack(independent))[0, 1]) < 0.025


def test_a_rank_test_keeps_its_level_when_rows_go_missing():
    """The null of 30 rows would be far too narrow for 12."""
    gaps = regime(formula="where(bernoulli(0.6), nan, v + s * normal())", axes="y")
    found = tables(gaps, {"methods": ["spearman"], "power": {"reps": 1500, "alpha": 0.05}})
    assert not found["power"].shared_null.any()
    assert found["false_positives"].rate[0] == pytest.approx(0.05, abs=0.025)


def test_a_sample_that_is_left_too_few_rows_is_undefined():
    gaps = regime(formula="where(bernoulli(0.7), nan, v + s * normal())", axes="y")
    assert 0 < tables(gaps, {"methods": ["rdc"]})["power"].undefined[0] < 20


def test_a_relationship_by_formula_may_draw_and_by_function_takes_options(files):
    x, y = draw_sample({"formula": "x * normal()", "max_noise": 1}, level=0, n=5000)
    assert stats.kstest(y / x, "norm").pvalue > 1e-3
    x, y = draw_sample({"function": "own:draw", "options": {"power": 3}, "max_noise": 1}, level=0)
    np.testing.assert_allclose(y, x**3)


def test_independent_has_a_power_of_alpha_and_leaves_its_name_to_a_config_that_has_it():
    overlay = {"power": {"relationships": ["independent"], "reps": 1000}}
    overlay["relationships"] = {"independent": {"max_noise": 1}}
    assert tables(overlay)["power"].power[0] == pytest.approx(0.2, abs=0.055)
    overlay["relationships"]["independent"]["formula"] = "2 * x"
    x, y, _ = cell(overlay, 30, level=0).dependent(0)
    np.testing.assert_array_equal(y, 2 * x)


def test_a_file_gives_its_complete_rows_without_replacement(files):
    draws = cell(relationship(file="growth.csv", x="AGE", y="height"), 40, level=0)
    x, y, _ = draws.dependent(0)
    assert sorted(x) == list(range(40)) != list(x)
    np.testing.assert_array_equal(y, x**2 + 0.5)


def test_a_file_takes_the_flags_of_the_command_and_may_hold_dates_and_two_categories(write):
    days = pd.date_range("2024-01-01", periods=12).strftime("%d/%m/%Y")
    rows = [f"{day},{'yes' if i % 2 else 'no'}" for i, day in enumerate(days)]
    write("d.csv", "\n".join(["day,ill", *rows, "02/02/2024,unasked"]))
    own = relationship(file="d.csv", x="day", y="ill", flags="--date-order dmy --na unasked")
    own["power"]["n"] = 12
    x, y, _ = cell(own, 12, level=0).dependent(0)
    assert sorted(x - x.min()) == list(range(12))
    assert abs(np.corrcoef((x - x.min()) % 2, y)[0, 1]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("shape", "noise"),
    [
        ({"function": "own:draw"}, {"formula": "where(bernoulli(0.1), nan, v + s * t(3))"}),
        ({"file": "growth.csv", "x": "age", "y": "height"}, {"function": "own:add", "axes": "x"}),
    ],
)
def test_the_pilot_finds_the_scale_of_each_kind(files, shape, noise):
    own = relationship(**shape, max_noise="auto"), regime(**noise)
    more = {"methods": ["spearman"], "power": {"reps": 300, "alpha": 0.05}}
    assert tables(*own, more)["power"].power[0] == pytest.approx(0.5, abs=0.2)


FILE = {"file": "growth.csv", "x": "age", "y": "height"}
MISTAKES = [
    (regime(formula="v + y"), "regimes.r.formula: unknown name 'y'; a formula may use v, x, s"),
    (regime(formula="v + normal"), "normal is a function; write it like normal()"),
    (regime(formula="v + normal(0, 1)"), "normal takes 0 argument(s)"),
    (regime(formula="v + t(df=3)"), "without names: t(df)"),
    (regime(formula="v + ar1(1)"), "regimes.r.formula: ar1(phi) needs one phi between -1 and 1"),
    (regime(formula="bernoulli(5)"), "needs a p from 0 to 1"),
    (regime(formula="log(-1 - v^2)"), "gives no row with finite x and y on 'linear'"),
    (regime(formula="v / bernoulli(0.5)"), "gives infinite values"),
    (regime(formula="where(x < 0.95, nan, v)"), "of 30 rows"),
    (regime(formula="v", noise="gaussian"), "has both 'noise' and 'formula'"),
    (regime(formula="v", df=3), "regimes.r.df: does not apply"),
    (regime(noise="gaussian", options={}), "regimes.r.options: applies to a 'function'"),
    (regime(function="own:draw"), "cannot call own:draw(rng, values, x, amount)"),
    (regime(function="own:column"), "own:column returned the shape (30, 1)"),
    (regime(function="own:nothing"), "own:nothing returned None"),
    (relationship(function="own:short"), "f.function: own:short returned the shape (29,) for y"),
    (relationship(function="own:matrix"), "returned ndarray (30, 2); it must return a pair"),
    (relationship(function="own:words"), "it must return real numbers"),
    (relationship(function="own:unseeded"), "take all random numbers from rng"),
    (relationship(function="own:blank"), "f.function: gives no row with finite x and y"),
    (relationship(function="own:broken"), "ZeroDivisionError in line 17 of own.py"),
    (relationship(function="own:draw", files=["a.R"]), "there is no file 'a.R'"),
    (relationship(formula="log(normal())"), "is not a finite number"),
    (relationship(formula="nan"), "gives no row"),
    (relationship(file="growth.csv", x="age"), "relationships.f.y: is missing"),
    (relationship(**FILE | {"file": "none.csv"}), "cannot open 'none.csv'"),
    (relationship(**FILE | {"y": "hieght"}), "did you mean 'height'"),
    (relationship(**FILE | {"y": "kind"}), "the column 'kind' holds text"),
    (relationship(**FILE, flags="--given age"), "--given is not one of the flags"),
    ({**relationship(**FILE), "power": {"relationships": ["f"], "n": 41}}, "has 40 complete rows"),
]


@pytest.mark.parametrize(("overlay", "message"), MISTAKES)
def test_a_mistake_is_named_before_any_job(files, overlay, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        load_config(SMALL, overlay)


def test_an_infinity_in_a_file_is_refused_with_a_way_out(write):
    write("growth.csv", GROWTH + "40;inf;a\n")
    with pytest.raises(ConfigError, match="--na inf"):
        load_config(SMALL, relationship(**FILE))
    assert len(cell(relationship(**FILE, flags="--na inf"), 40).dependent(0)[0]) == 40


def test_a_formula_of_noise_alone_gets_a_note(capsys):
    _say_once.cache_clear()  # another test's regime of that name has had the note
    load_config(SMALL, regime(formula="s * exp(normal())"))
    assert "uses neither v nor x" in capsys.readouterr().err


def test_an_edit_to_a_module_or_a_file_reaches_just_what_uses_it(files, write):
    write("other.py", MODULE)
    study = {
        "regimes": {"r": {"function": "other:add"}},
        "relationships": {
            "f": {"function": "own:draw", "max_noise": 1},
            "g": FILE | {"max_noise": 1},
        },
        "power": {"relationships": ["f", "g"], "regimes": ["gaussian", "r"]},
    }
    study["power"]["relationships_per_job"] = 1

    def reached(name, text):
        before = planned(study)
        assert not due(before, before)  # takes the fingerprints before the edit
        write(name, text)
        return {job.replace("/pearson/n30", "") for job in due(before, planned(study))}

    assert reached("own.py", MODULE + "    # new") == {"power/gaussian/f", "power/r/f"}
    assert reached("other.py", MODULE + "    # newer") == {"power/r/f", "power/r/g"}
    assert reached("growth.csv", GROWTH.replace(";a", ";z")) == set()
    assert reached("growth.csv", GROWTH + "41;3;a\n") == {"power/gaussian/g", "power/r/g"}
