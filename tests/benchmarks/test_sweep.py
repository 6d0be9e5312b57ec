import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ucorr
from benchmarks.sweep import checks, planted, summary, tables


def test_a_slice_of_the_sweep_meets_no_exception_and_finds_the_planted_links():
    names = tables.draw_names(0, 5)
    records = pd.DataFrame([record for name in names for record in checks.check_table(name, 0)])
    assert summary.exceptions(records).to_dict("records") == []
    assert summary.outcomes(records).set_index("call").result.min() >= 4
    numbers = summary.planted_rates(records).set_index(["x and y", "rows"]).loc["numbers", "all"]
    count = int(numbers.samples)
    assert numbers.power * count >= stats.binom.ppf(0.01, count, 0.95) > 5
    assert numbers.level * count <= stats.binom.isf(0.01, count, 0.05)


def test_a_crash_is_listed_and_a_documented_refusal_is_not(monkeypatch):
    errors = iter([ValueError("conditional needs at least 20 rows"), ValueError("shapes differ")])

    def fail(*arguments, **options):
        raise next(errors, ZeroDivisionError())

    monkeypatch.setattr(ucorr, "conditional", fail)
    monkeypatch.setattr(ucorr, "report", fail)
    records = pd.DataFrame(checks.check_table("datasets/iris", 0))
    assert list(records.outcome[:3]) == ["refused", "exception", "exception"]
    assert len(summary.exceptions(records)) == len(records) - 1
    assert summary.planted_rates(records).power.max() == 0


@pytest.mark.parametrize("kind", ["numbers", "categories"])
def test_the_classical_test_has_its_level_and_the_promised_power(kind):
    g, runs = np.random.default_rng(0), 300
    z = pd.DataFrame({"size": g.exponential(size=60), "site": g.choice(list("abcd"), 60)})
    model = planted.LinearModel(z, g)
    for linked, expected in ((False, planted.ALPHA), (True, planted.POWER)):
        pvalues = [planted.PLANTERS[kind](model, linked, g).classical_pvalue for _ in range(runs)]
        found = np.count_nonzero(np.less_equal(pvalues, planted.ALPHA))
        assert stats.binomtest(int(found), runs, expected).pvalue > 0.001


def test_mantel_haenszel_matches_statsmodels():
    from statsmodels.stats.contingency_tables import StratifiedTable

    g = np.random.default_rng(1)
    strata, x = g.integers(4, size=200), g.random(200) < 0.4
    y = g.random(200) < 0.3 + 0.1 * strata + 0.1 * x
    counts = [pd.crosstab(x[strata == k], y[strata == k]).to_numpy() for k in range(4)]
    expected = StratifiedTable(counts).test_null_odds().pvalue
    assert planted.mantel_haenszel(x, y, strata) == pytest.approx(expected)
