"""Formulas, relationships, noise and seeds."""

import numpy as np
import pytest
from scipy import stats

from simulations import draw_sample, load_config, noise, specs
from simulations.formula import parse_curve
from simulations.relationships import catalogue
from simulations.sampling import Cell, Model
from simulations.seeds import Stream

CONFIG = load_config()
X = np.linspace(0.05, 0.95, 10)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x * sin(6 * x)", X * np.sin(6 * X)),
        ("1 + x^2 * 3", 1 + 3 * X**2),
        ("-x^2", -(X**2)),
        ("(x > 0.5) - (x < 0.2)", 1.0 * (X > 0.5) - (X < 0.2)),
        (" max(x, 1/2) % 0.3 + pi/e", np.maximum(X, 0.5) % 0.3 + np.pi / np.e),
    ],
)
def test_a_formula_is_arithmetic(text, expected):
    np.testing.assert_allclose(parse_curve(text)(None, X), expected)


@pytest.mark.parametrize(
    "text",
    [
        "print(x)",
        "x.real",
        "np.sin(x)",
        "[x][0]",
        "lambda: x",
        "'x'",
        "x # y",
        "y",
        "x, x",
        "",
        "sin(x, x)",
        "sin(x=x)",
        "x * 9**9**9",
        "x + 1j",
        "0 < x < 1",
        "x" + "+x" * 200,
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match=r"formula|arithmetic|finite|unknown|takes|cannot read"):
        parse_curve(text)(None, X)


CURVES = {
    "linear": lambda x, y: y + x / 2,
    "sigmoid": lambda x, y: y - stats.logistic.cdf(x),
    "two_lines": lambda x, y: y - 2 * x % 1,
    "quadratic": lambda x, y: y - 2 * x * x,
    "sine_5pi": lambda x, y: y - np.sin(5 * np.pi * x),
    "cross": lambda x, y: abs(y) - abs(x - 0.5),
    "circle": lambda x, y: np.hypot(x - 0.5, y) - 0.5,
    "diamond": lambda x, y: abs(x) + abs(y) - 0.5,
    "st_circle": lambda x, y: np.hypot(2 * x - 1, y) - 1,
    "st_fourth_root": lambda x, y: y**4 - x,
}


@pytest.mark.parametrize("name", CURVES)
def test_noiseless_points_lie_on_their_curve(name):
    np.testing.assert_allclose(
        CURVES[name](*draw_sample(name, level=0, config=CONFIG)), 0, atol=1e-12
    )


def cell(name, regime, n, level):
    config = load_config({"regimes": {"r": regime}})
    relationship = specs.relationship_spec(name, config, n)
    if relationship["max_noise"] == "auto":
        relationship["max_noise"] = 1
    return Cell(0, relationship, specs.regime_spec("r", config), n, level)


def independence_pvalue(x, y):
    bins = [(stats.rankdata(axis, "min") - 1) * 12 // len(axis) for axis in (x, y)]
    return stats.chi2_contingency(stats.contingency.crosstab(*bins).count).pvalue


@pytest.mark.parametrize("name", [name for name in catalogue() if name != "independent"])
def test_each_relationship_is_dependent_and_its_twins_are_not(name):
    draws = cell(name, {"noise": "gaussian", "axes": "own"}, 5000, 2)
    assert independence_pvalue(*draws.dependent(0)[:2]) < 1e-9
    assert independence_pvalue(*draws.independent(0)[:2]) > 1e-4
    assert independence_pvalue(*draws.permuted(0)[:2]) > 1e-4


@pytest.mark.parametrize(
    ("family", "options", "law"),
    [
        ("gaussian", {}, stats.norm(0, 2)),
        ("uniform", {}, stats.uniform(-(12**0.5), 48**0.5)),
        ("laplace", {}, stats.laplace(0, 2**0.5)),
        ("student_t", {"df": 2}, stats.t(2, 0, 2)),
        ("cauchy", {}, stats.cauchy(0, 2)),
        ("chi_square", {"df": 8}, stats.chi2(8, -4, 0.5)),
    ],
)
def test_noise_has_its_law(family, options, law):
    zeros = np.zeros(50_000)
    values = noise.FAMILIES[family](np.random.default_rng(0), zeros, zeros, 2, **options)
    assert stats.kstest(values, law.cdf).pvalue > 1e-3


def test_heteroscedastic_noise_has_its_ratio():
    x = np.repeat([0, 0.5, 1], 20_000)
    values = noise.heteroscedastic(np.random.default_rng(0), 0 * x, x, 1, ratio=4)
    np.testing.assert_allclose(values.reshape(3, -1).std(axis=1), [0.4, 1, 1.6], rtol=0.02)


def test_outliers_have_their_share():
    regime = {"noise": "outliers", "share": 0.1, "distance": 1e6, "axes": "y"}
    x, y, _ = cell("linear", regime, 20_000, 50).dependent(0)
    assert np.mean(abs(y) > 10) == pytest.approx(0.1, abs=0.008)
    assert np.ptp(x) < 1


@pytest.mark.parametrize("axes", ["y", "both"])
def test_shuffling_breaks_its_share_of_pairs(axes):
    x, y, _ = cell(
        "linear", {"noise": "shuffled", "share": 0.8, "axes": axes}, 20_000, 50
    ).dependent(0)
    assert np.mean(y != -x / 2) == pytest.approx(0.4, abs=0.014)
    np.testing.assert_array_equal(np.sort(y), np.sort(-x / 2))


@pytest.mark.parametrize(("axes", "x_levels"), [("y", 400), ("both", 5)])
def test_rounding_leaves_k_levels(axes, x_levels):
    x, y = draw_sample("linear", {"noise": "uniform", "axes": axes, "round_to": 5}, config=CONFIG)
    assert (len(set(x)), len(set(y))) == (x_levels, 5)


def test_independent_data_keep_the_margins_where_noise_makes_the_dependence():
    draws = cell(
        "linear", {"noise": "heteroscedastic", "ratio": 20, "scale": 50, "axes": "y"}, 5000, 100
    )
    dependent, independent = draws.dependent(0)[:2], draws.independent(0)[:2]
    assert independence_pvalue(*dependent) < 1e-9
    assert independence_pvalue(*independent) > 1e-3
    for ours, theirs in zip(dependent, independent, strict=True):
        assert stats.ks_2samp(ours, theirs).pvalue > 1e-3


def test_noise_on_the_two_axes_is_independent():
    shape = specs.shape_spec("linear", CONFIG)
    model = Model(shape, {"noise": "outliers", "axes": "both", "share": 0.3, "distance": 50})
    assert independence_pvalue(*model.draw(np.random.default_rng(0), 5000, 1000)) > 1e-3


def first_number(stream, replicate=0):
    return stream.start(replicate)[0].random()


def test_a_draw_depends_on_its_names_alone():
    used = Stream(1, "a", 50)
    used.start(3)[0].integers(9, size=5, dtype=np.uint32)
    assert first_number(used) == first_number(Stream(1, "a", 50.0))
    others = [Stream(2, "a", 50), Stream(1, "b", 50), Stream(1, "a", 51), Stream(1, "a", "50")]
    assert len({first_number(stream) for stream in [used, *others]}) == 5


def test_replicates_are_uniform_and_uncorrelated():
    stream = Stream(0, "check")
    values = np.array([first_number(stream, replicate) for replicate in range(20_000)])
    assert stats.kstest(values, "uniform").pvalue > 1e-3
    assert stats.pearsonr(values[1:], values[:-1]).pvalue > 1e-3
