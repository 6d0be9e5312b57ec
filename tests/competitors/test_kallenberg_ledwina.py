"""TS2 and V against their definitions, written with SciPy's polynomials."""

import math

import numpy as np
import pytest
from scipy import special, stats

from competitors import statistic
from tests.competitors.samples import SAMPLES, random_samples


def score(values, j):
    places = (stats.rankdata(values, method="ordinal") - 0.5) / values.size
    untied = math.sqrt(2 * j + 1) * special.eval_sh_legendre(j, places)
    _, tie = np.unique(values, return_inverse=True)
    return (np.bincount(tie, untied) / np.bincount(tie))[tie]


def component(x, y, j, k):
    return (score(x, j) @ score(y, k)) ** 2 / x.size


def slow_ts2(x, y):
    """The value, and the number of components in it."""
    sums = np.cumsum([component(x, y, j, j) for j in (1, 2, 3, 4)])
    k = max((1, 2, 3, 4), key=lambda k: sums[k - 1] - k * math.log(x.size))
    return sums[k - 1], k


def slow_v(x, y):
    """The value, and the component that joins the linear one."""
    best, order = max((component(x, y, *order), order) for order in [(1, 2), (2, 1), (2, 2)])
    linear = component(x, y, 1, 1)
    return (linear, None) if best < math.log(x.size) else (linear + best, order)


@pytest.mark.parametrize(("name", "slow"), [("kl_ts2", slow_ts2), ("kl_v", slow_v)])
def test_the_definition_on_each_of_its_four_branches(name, slow):
    u, v = SAMPLES["independent"]
    samples = [*SAMPLES.values(), *random_samples(60, 0, (5, 200)), (v**2, v), (v, v**2)]
    samples.append((u, (u - 0.5) * np.sign(v)))
    branches = set()
    for x, y in samples:
        expected, branch = slow(x, y)
        branches.add(branch)
        assert statistic(name, x, y) == pytest.approx(expected, abs=1e-9, rel=0)
    assert len(branches) == 4


@pytest.mark.parametrize("name", ["kl_ts2", "kl_v"])
def test_independent_columns_leave_only_spearmans_rho(name):
    x, y = SAMPLES["independent"]
    expected = x.size * (stats.spearmanr(x, y).statistic * (1 - x.size**-2)) ** 2
    assert statistic(name, x, y) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["kl_ts2", "kl_v"])
def test_large_ties_do_not_pass_for_dependence(name):
    x, y = np.indices((10, 10)).reshape(2, -1).repeat(50, axis=1) > 0
    assert statistic(name, x, y) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("name", "kept"), [("kl_ts2", 4), ("kl_v", 2)])
def test_nothing_overflows_at_large_n(name, kept):
    x = np.arange(100_000)
    assert statistic(name, x, x) == pytest.approx(kept * x.size)
