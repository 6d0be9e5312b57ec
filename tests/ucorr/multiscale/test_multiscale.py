"""The multiscale test against a slow twin, exact p-values, and its level."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import ucorr
from benchmarks.independent import MARGINS
from ucorr._multiscale.evidence import empty_workspace, evidence
from ucorr._multiscale.mixture import build_mixture
from ucorr._multiscale.tail import SAFETY, SMALLEST_PVALUE, untied_pvalue
from ucorr._multiscale.waves import untied_margin


def waves_by_row(values):
    """Each row's mean of every wave over its bin, by quadrature; centred."""
    n = len(values)
    low, high = stats.rankdata(values, "min") - 1, stats.rankdata(values, "max")
    if len(set(values)) == n:
        bins = np.searchsorted(np.arange(min(n, 128) + 1) * n // min(n, 128), low, "right")
    else:
        bins = (low + high) * 128 // (2 * n)
    waves = np.empty((n, 66))
    for here in (bins == k for k in set(bins)):
        ranks = np.linspace(low[here].min(), high[here].max(), 2_001)[1::2] / n
        normal = np.clip(stats.norm.ppf(ranks) / 6 + 0.5, 0, 1)
        phases = np.hstack([np.outer(normal, [1, 2]), np.outer(ranks, np.arange(1, 65))])
        waves[here] = np.cos(np.pi * phases).mean(axis=0)
    return waves - waves.mean(axis=0)


def kernel_of(waves):
    """The n by n kernel with a mean diagonal of 1, and its degrees of freedom."""
    gram = waves @ waves.T
    if gram.trace() < 1e-12:
        return None
    return gram / gram.diagonal().mean(), gram.trace() ** 2 / (gram**2).sum()


def slow_evidence(x, y):
    n, on_x, on_y = len(x), waves_by_row(x), waves_by_row(y)
    spans = [(1, slice(0, 1)), (2, slice(1, 2))]
    spans += [(k, slice(2, 2 + k)) for k in (2, 4, 8, 16, 32, 64) if 2 * k <= n]
    pairs = list(itertools.product(spans, spans))
    total = sum(1 / min(a, b) for (a, _), (b, _) in pairs)
    terms = []
    for (a, x_span), (b, y_span) in pairs:
        across, up = kernel_of(on_x[:, x_span]), kernel_of(on_y[:, y_span])
        if across and up:
            df = across[1] * up[1]
            excess = (across[0] * up[0]).sum() * (n - 1) / n**2 - 1
            spread = math.sqrt((1 - across[1] / (n - 1)) * (1 - up[1] / (n - 1)))
            chi2 = df * (1 + excess / spread)
            scale = optimize.brentq(lambda s, df=df: df / 2 * (s - 1 - math.log(s)) - 3, 1, 99)
            weight = 0.45 / min(a, b) / total + 0.4 * (a == b == 1)
            terms.append(math.log(weight) + chi2 / 2 * (1 - 1 / scale) - df / 2 * math.log(scale))
    for along, compared in ((x, on_y), (y, on_x)):
        for count in (1, 4) if len(set(along)) == n else ():
            gram, df = kernel_of(compared[np.argsort(along), 2 : 2 + count])
            z = (gram.diagonal(1).sum() + 1) * math.sqrt(df / n)
            terms.append(math.log(0.15 / 4) + stats.norm.logpdf(z, 6**0.5) - stats.norm.logpdf(z))
    return special.logsumexp(terms)


@pytest.mark.parametrize("margins", MARGINS)
@pytest.mark.parametrize("n", [13, 70, 300])
def test_the_statistic_matches_its_twin(margins, n):
    x, y = MARGINS[margins](np.random.default_rng(n), n)
    y[: n // 3] = np.sort(y[: n // 3])[np.argsort(np.argsort(x[: n // 3]))]
    found = ucorr.multiscale(x, y, rng=0).statistic
    assert found == pytest.approx(slow_evidence(x, y), rel=2e-3, abs=2e-3)


def test_pvalues_match_the_enumeration_of_all_pairings():
    mixture, _ = build_mixture(untied_margin(9), untied_margin(9))
    work = empty_workspace(mixture)
    pairings = np.array(list(itertools.permutations(range(9))), np.uint32)
    values = np.sort([evidence(mixture, pairing, work) for pairing in pairings])[::-1]
    for place in (100_000, 18_000, 3_600, 200, 30, 0):
        exact = np.mean(values >= values[place] - 1e-9)
        found = untied_pvalue(values[place], 9)
        if exact > 0.002:
            assert found == pytest.approx(exact, abs=3.5 * math.sqrt(exact / 20_000))
        else:
            assert exact <= found <= SAFETY**2 * exact


@pytest.mark.parametrize("both", [30, 36, 40, 43])
def test_pvalues_of_a_balanced_two_by_two_table_match_fishers(both):
    table = [[both, 55 - both], [55 - both, both]]
    x, y = np.repeat([[0, 0, 1, 1], [0, 1, 0, 1]], np.ravel(table), axis=1)
    exact = stats.fisher_exact(table).pvalue
    found = np.mean([ucorr.multiscale(x, y, rng=seed).pvalue for seed in range(20)])
    assert found == pytest.approx(exact if exact > 0.002 else min(SAFETY * exact, 0.002), rel=0.4)


@pytest.mark.parametrize("margins", MARGINS)
def test_the_level_holds(margins):
    rng, reps = np.random.default_rng(1), 400
    pvalues = [ucorr.multiscale(*MARGINS[margins](rng, 40), rng=rng).pvalue for _ in range(reps)]
    assert np.sum(np.less_equal(pvalues, 0.05)) <= stats.binom.ppf(0.999, reps, 0.05)


def test_light_ties_in_sorted_data_share_the_null_of_another_size():
    rng = np.random.default_rng(2)
    pvalues = []
    for _ in range(1_000):
        x, y = rng.permuted(np.tile(np.arange(450) // 4, (2, 1)), axis=1)
        order = np.lexsort([y, x])
        pvalues.append(ucorr.multiscale(x[order], y[order], rng=rng).pvalue)
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    ("shape", "resolution"),
    [
        (lambda x: x, (1, 1)),
        (lambda x: 4 * (x - 0.5) ** 2, (2, 1)),
        (lambda x: np.cos(14 * np.pi * x) / 2, (16, 1)),
        (lambda x: np.cos(90 * np.pi * x), (250, 1)),
    ],
)
def test_the_resolution_is_that_of_the_pattern(shape, resolution):
    rng = np.random.default_rng(0)
    x = rng.random(250)
    y = shape(x) + rng.normal(0, 0.6, 250)
    assert ucorr.multiscale(x, y).resolution == resolution
    assert ucorr.multiscale(y, x).resolution == resolution[::-1]


def test_a_perfect_line_reaches_the_smallest_pvalue():
    assert ucorr.multiscale(np.arange(40), np.arange(40)).pvalue == SMALLEST_PVALUE


def test_a_pvalue_that_cannot_go_lower_says_so(monkeypatch):
    monkeypatch.setattr("ucorr._multiscale.tail._MOST_ROWS_TO_SPLIT", 100)
    with pytest.warns(RuntimeWarning, match="stops at 1/2,501"):
        assert ucorr.multiscale(np.arange(200), np.arange(200) > 190, rng=0).pvalue == 1 / 2_501
