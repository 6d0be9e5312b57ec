"""Cut-offs, intervals and tables, against theory and SciPy."""

import numpy as np
import pytest
from scipy import stats

import ucorr
from simulations import intervals, load_config, power_curve, specs
from simulations.engine.raw import Raw
from simulations.experiments.leaderboard.tables import leaderboard_tables
from simulations.experiments.null_distribution import tables as null_tables
from simulations.experiments.null_distribution.draws import simulate_null
from simulations.experiments.power import draws as power
from simulations.experiments.power.tables import power_tables
from simulations.experiments.table1.draws import simulate_table1
from simulations.experiments.table1.tables import table1_tables
from simulations.seeds import Stream

CONFIG = load_config()


@pytest.mark.parametrize(("successes", "trials"), [(0, 20), (3, 20), (20, 20), (250, 5000)])
def test_wilson_against_scipy(successes, trials):
    expected = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert intervals.wilson(successes, trials)[1:] == pytest.approx(tuple(expected))


@pytest.mark.parametrize("size", [19, 99, 100, 150, 5000])
def test_the_cutoff_is_that_of_a_monte_carlo_test(size):
    null = np.arange(size, dtype=float)
    values = np.arange(-1, 2 * size) / 2
    pvalues = (1 + size - np.searchsorted(null, values)) / (1 + size)
    np.testing.assert_array_equal(values > intervals.cutoff(null, 0.05), pvalues <= 0.05)


def test_an_undefined_statistic_is_no_evidence():
    null = intervals.sorted_null(np.r_[np.full(50, np.nan), np.arange(49)])
    assert intervals.cutoff(null, 0.05) == 44
    assert intervals.rejection_rate(np.array([np.nan, 45]), null, 0.05).value == 0.5


@pytest.mark.parametrize(("shift", "null_reps"), [(0, 500), (1.6, 500), (1.6, 5000), (3, 500)])
def test_power_intervals_cover_the_true_power(shift, null_reps):
    rng, truth = np.random.default_rng(0), stats.norm.sf(stats.norm.isf(0.05) - shift)
    rates = [
        intervals.rejection_rate(
            rng.normal(shift, 1, 500), np.sort(rng.normal(size=null_reps)), 0.05
        )
        for _ in range(2000)
    ]
    # 0.935 is three standard errors below 0.95. Wilson's interval alone falls far short of it.
    assert 0.935 < np.mean([rate.low <= truth <= rate.high for rate in rates]) < 0.98


def normal_draws(rng, shifts, reps):
    """Raw files of methods whose statistic is normal, shifted as given for each level."""
    relationship, regime = {"name": "r", "max_noise": 1}, {"name": "g", "noise": "", "scale": 1}
    for name, by_level in shifts.items():
        spec = {"method": {"name": name}, "n": 9}
        yield Raw(spec, {"null": rng.normal(size=2 * reps)})
        arrays = {}
        for level, shift in enumerate(by_level):
            arrays[power.array_name("r", level, "dependent")] = rng.normal(shift, 1, reps)
            arrays[power.array_name("r", level, "independent")] = rng.normal(size=reps)
        levels = list(range(len(by_level)))
        yield Raw(
            spec | {"regime": regime, "relationships": [relationship], "levels": levels}, arrays
        )


ORDER = {
    "regime": ["g"],
    "relationship": ["r"],
    "n": [9],
    "level": [0, 1, 2, 3],
    "method": ["a", "b"],
}
SHIFTS = {"a": [9, 2.8, 2, 0.5], "b": [9, 2, 1, 0.5]}


def test_leaderboard_means_and_errors_match_repeated_studies():
    rng = np.random.default_rng(0)
    options = {"alpha": 0.05, "order": ORDER, "min_power": 0.5, "max_power": 0.95, "parts": {}}
    boards = [
        leaderboard_tables(normal_draws(rng, SHIFTS, 1000), seed=seed, **options)["leaderboard"]
        for seed in range(80)
    ]
    a, b = (stats.norm.sf(stats.norm.isf(0.05) - np.array(s[1:3])).mean() for s in SHIFTS.values())
    for row, column, error, truth in [
        (0, "mean_power", "mean_power_se", a),
        (0, "lead", "lead_se", a - b),
        (1, "worst_shortfall", "worst_shortfall_se", a - b),
        (1, "false_positive_rate", "false_positive_se", 0.05),
    ]:
        values, errors = np.array([board.loc[row, [column, error]] for board in boards], float).T
        assert values.mean() == pytest.approx(truth, abs=4 * intervals.standard_error(values))
        assert values.std(ddof=1) == pytest.approx(errors.mean(), rel=0.25)  # 3 standard errors


def test_pearsons_power_is_that_of_its_t_test():
    noise = {"noise": "gaussian", "axes": "y"}
    line = {"formula": "x", "max_noise": 1}
    [row] = power_curve(line, noise, methods=["pearson"], n=50, reps=5000, levels=1).itertuples()
    rng = np.random.default_rng(0)
    x = rng.random((40_000, 50))
    expected = np.mean(stats.pearsonr(x, x + rng.normal(size=x.shape), axis=1).pvalue < 0.05)
    assert row.power == pytest.approx(expected, abs=3.5 * row.se)


def cells(method, regime, name="circle", reps=1500):
    config = load_config({"regimes": {"r": regime}})
    spec = {"seed": 0, "method": specs.method_spec(method, config), "n": 40}
    shared = Raw(spec, power.simulate_shared_null(**spec, reps=4 * reps))
    spec = spec | {
        "regime": specs.regime_spec("r", config),
        "relationships": [specs.relationship_spec(name, config, 40)],
        "levels": [30],
        "reps": reps,
        "null_reps": reps,
    }
    return shared, Raw(spec, power.simulate_cells(**spec))


@pytest.mark.parametrize(
    ("method", "regime", "name", "shares"),
    [
        ("hoeffding", {"noise": "cauchy"}, "circle", True),
        ("rdc", {"noise": "heteroscedastic"}, "circle", True),
        ("ucorr", {"noise": "outliers"}, "circle", True),
        ("pearson", {"noise": "cauchy"}, "circle", False),
        ("hoeffding", {"noise": "gaussian", "round_to": 4}, "circle", False),
        ("hoeffding", {"noise": "shuffled"}, "st_step", False),
        ("hoeffding", {"noise": "gaussian", "axes": "y"}, "likert", False),
    ],
)
def test_a_null_is_shared_only_where_that_is_exact(method, regime, name, shares):
    shared, own = cells(method, regime, name)
    tables = power_tables([shared, own], alpha=0.05, order={"n": [40]})
    assert tables["power"].shared_null.item() is shares
    independent = own.arrays[power.array_name(name, 30, "independent")]
    assert (stats.ks_2samp(shared.arrays["null"], independent).pvalue > 1e-3) == shares
    [rate] = tables["false_positives"].itertuples()
    assert rate.rate == pytest.approx(0.05, abs=3.5 * rate.se)


def test_null_summary_recovers_a_known_k():
    n, m, reps = 200, 2000, 50_000
    sd = np.sqrt((1 + n + m * (1 + 0.8)) / (3 * n * m))
    values = np.random.default_rng(0).normal(0, sd, reps)
    draws = {"statistic": values, "pvalue": stats.norm.sf(values / sd)}
    row = null_tables.summarise(draws | {"n": np.full(reps, n), "m": np.full(reps, m)}, n, m)
    assert row["k"] == pytest.approx(0.8, abs=3.5 * row["k_se"])
    assert row["sd_se"] == pytest.approx(sd / np.sqrt(2 * reps), rel=0.05)
    assert row["skew"] == pytest.approx(stats.skew(values))
    assert row["skew_se"] == pytest.approx(np.sqrt(6 / reps), rel=0.1)
    assert row["size_05"] == np.mean(values >= stats.norm.isf(0.05) * row["sd_paper"])
    assert row["default_size_05"] == pytest.approx(0.05, abs=0.0035)


def test_one_forest_gives_what_ucorr_gives_for_each_m():
    draws = simulate_null(seed=0, n=60, pair_counts=[300, 2000], start=4, stop=5)
    rng, seed = Stream(0, "null distribution", 60).start(4)
    x, y = rng.random((2, 60))
    expected = [ucorr.ucorr(x, y, n_pairs=m, rng=seed).statistic for m in (300, 2000)]
    assert list(draws["statistic"][0]) == expected


def test_ucorr_is_near_the_papers_table_1():
    section = CONFIG["table1"]
    shapes = [
        specs.shape_spec(name, CONFIG) | {"noise": section["noise"][name]}
        for name in section["relationships"]
    ]
    spec = {"seed": 0, "relationships": shapes, "n": section["n"]}
    method = specs.method_spec("ucorr", CONFIG)
    raw = Raw({"method": method}, simulate_table1(**spec, method=method, reps=40))
    table = table1_tables([raw], **spec)["table1"].query("level != 'H0'")
    assert table.paper.count() == 15
    assert (table["mean"] - table.paper).abs().mean() < 0.045
