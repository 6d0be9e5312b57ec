import math

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, stdtr

from simulations import ConfigError, intervals, load_config
from simulations.engine.in_memory import compute
from simulations.experiments.sample_size import search
from simulations.experiments.sample_size.tables import relative_to_best
from simulations.plan import plan_jobs


def normal_pair(rng, n):
    x = rng.standard_normal(n)
    return x, x


def t_test(x, y):
    r, df = np.corrcoef(x, y)[0, 1], len(x) - 2
    return 2 * stdtr(df, -abs(r) * math.sqrt(df / (1 - r**2)))


def tables(section, *overlays):
    config = load_config({"experiments": ["sample_size"], "sample_size": section}, *overlays)
    return compute(plan_jobs(config)["sample_size_tables"])


def test_pearson_needs_85_rows_at_a_correlation_of_three_tenths():
    """Cohen's tables give 85. One method has a simulated cut-off, and one its own p-value."""
    sd = math.sqrt(1 / 0.3**2 - 1)
    found = tables(
        {"relationships": "pair", "regimes": "added", "level": 100, "reps": 2000},
        {
            "methods": ["pearson", "t_test"],
            "custom_methods": {"t_test": {"function": f"{__name__}:t_test", "pvalue": True}},
            "relationships": {"pair": {"function": f"{__name__}:normal_pair", "max_noise": sd}},
            "regimes": {"added": {"formula": "v + s * normal()", "axes": "y"}},
        },
    )
    assert list(found["sample_size"].judged_by) == ["statistic", "pvalue"]
    for row in found["sample_size"].itertuples():
        assert 72 < row.ci_low <= 85 <= row.ci_high < 100
    assert len(found["sample_size_steps"]) <= 8


def test_a_power_that_never_comes_and_one_that_is_always_there_give_bounds():
    section = {"relationships": ["circle", "linear"], "level": 1, "max_n": 200, "reps": 100}
    never, always = tables(section, {"methods": ["pearson"]})["sample_size"].itertuples()
    assert (never.outcome, never.ci_low) == ("above max_n", 200)
    assert np.isnan([never.n_needed, never.ci_high]).all()
    assert (always.outcome, always.n_needed, always.ci_high) == ("below min_n", 10, 10)


def test_the_search_stops_at_the_rows_of_a_file(tmp_path):
    path = tmp_path / "few.csv"
    pd.DataFrame(np.random.default_rng(0).random((90, 2)), columns=["a", "b"]).to_csv(path)
    own = {"few": {"file": str(path), "x": "a", "y": "b", "max_noise": 5}}
    overlay = {"methods": ["pearson"], "relationships": own}
    row = tables({"relationships": "few", "reps": 50}, overlay)["sample_size"].iloc[0]
    assert (row.outcome, row.ci_low) == ("above max_n", 90)


@pytest.mark.parametrize(
    "shift",
    [lambda n: 0.06 * n**0.5, lambda n: n / 60, lambda n: 3 * n / (n + 40)],
    ids=["root", "steep", "levelling off"],
)
def test_the_interval_covers_the_true_size(shift):
    rng, runs = np.random.default_rng(0), 200
    true = next(n for n in range(10, 5000) if ndtr(shift(n) - 1.6449) >= 0.8)

    def measure(reps):
        return lambda n: intervals.rejection_rate(
            rng.normal(shift(n), 1, reps), np.sort(rng.normal(size=reps)), 0.05
        )

    sizes = search.candidate_sizes(10, 5000)
    found = [
        search.needed(search.search(measure(100), measure(1000), 0.8, sizes), 0.8)
        for _ in range(runs)
    ]
    covered = np.mean([each.low <= true <= each.high for each in found])
    assert covered > 0.95 - 3 * math.sqrt(0.95 * 0.05 / runs)
    assert np.median([each.high / each.low for each in found]) < 1.7


def test_a_ratio_carries_the_errors_of_both_sizes():
    case = pd.DataFrame(
        [(400, 400 / 1.1, 440), (100, 100 / 1.1, 110), (math.nan, 5000, math.nan)],
        columns=["n_needed", "ci_low", "ci_high"],
    )
    reach = 1.1 ** math.sqrt(2)
    expected = [(4, 4 / reach, 4 * reach), (1, 1, 1), (math.nan, 50 / 1.1, math.nan)]
    np.testing.assert_allclose(relative_to_best(case), expected)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"min_n": 100, "max_n": 50}, "less than max_n"),
        ({"relationships": ["circel"]}, "sample_size.relationships: .*'circle'"),
        ({"methods": ["adp"], "min_n": 9, "max_n": 10}, "adp"),
    ],
)
def test_mistakes(section, message):
    with pytest.raises(ConfigError, match=message):
        load_config({"experiments": ["sample_size"], "sample_size": section})
