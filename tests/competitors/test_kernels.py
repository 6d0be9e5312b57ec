"""Each kernel against a slow, obvious twin."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist, squareform

from competitors import _grids, _hsic, _ranks, _rdc, _reals, statistic
from competitors._median_distance import median_distance
from tests.competitors.samples import random_samples
from ucorr._data.sorting import dense_ranks


def test_ranks_and_row_order():
    for x, y in random_samples(50, seed=0):
        assert np.array_equal(_ranks.row_order(x, y), np.lexsort((y, x)))
        assert np.array_equal(_ranks.midranks(dense_ranks(x)), stats.rankdata(x))


def test_exact_dot_is_the_sum_of_the_products():
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, 10_000))
    assert _reals.exact_dot(a, b) == pytest.approx(math.fsum(a * b), rel=1e-15, abs=0)


@pytest.mark.parametrize("size", [5e-324, 1e-300, 1.0, 4e307])
def test_rescale_is_exact(size):
    values = np.array([-4.0, 0, 1, 2]) * size
    _reals.rescale(values, 500)
    assert 2.0**499 <= -values[0] < 2.0**500
    assert list(values / values[2]) == [-4, 0, 1, 2]


def slow_hoeffding(x, y):
    def below(values):
        share = (np.sign(values[:, None] - values) + 1) / 2
        np.fill_diagonal(share, 0)
        return share

    n, bx, by = x.size, below(x), below(y)
    r, s, q = (np.array([1 + Fraction(v) for v in m.sum(axis=1)]) for m in (bx, by, bx * by))
    d1 = sum((q - 1) * (q - 2))
    d2 = sum((r - 1) * (r - 2) * (s - 1) * (s - 2))
    d3 = sum((r - 2) * (s - 2) * (q - 1))
    return float(30 * ((n - 2) * (n - 3) * d1 + d2 - 2 * (n - 2) * d3) / math.perm(n, 5))


def test_hoeffding():
    for x, y in random_samples(60, seed=1, sizes=(5, 80)):
        assert statistic("hoeffding", x, y) == pytest.approx(slow_hoeffding(x, y), abs=1e-13)


def slow_median_distance(values):
    distances = pdist(values[:, None], "cityblock")
    return np.median(distances) or np.median(distances[distances > 0])


def test_median_distance():
    for x, y in random_samples(400, seed=2, sizes=(2, 60)):
        for values in (x, y, np.exp(20 * x / np.abs(x).max()) ** 10):
            assert median_distance(np.sort(values)) == slow_median_distance(values)


def slow_hsic(x, y):
    def centred_kernel(values):
        n, width = values.size, slow_median_distance(values)
        k = squareform(np.exp(-0.5 * (pdist(values[:, None]) / width) ** 2))
        k = k - (k.sum(0) + k.sum(1)[:, None]) / (n - 2) + k.sum() / ((n - 1) * (n - 2))
        np.fill_diagonal(k, 0)
        return k

    k, m = centred_kernel(x), centred_kernel(y)
    norms = np.linalg.norm(k), np.linalg.norm(m)
    return 0 if min(norms) < 1e-10 else (k * m).sum() / math.prod(norms)


def test_hsic():
    for x, y in random_samples(100, seed=3, sizes=(8, 120)):
        assert statistic("hsic", x, y) == pytest.approx(slow_hsic(x, y), abs=1e-9)


def test_hsic_of_a_column_with_one_odd_row_is_zero():
    assert statistic("hsic", np.arange(50) == 7, np.arange(50)) == 0


def test_hsic_does_not_care_how_far_out_an_outlier_is():
    x, y = np.random.default_rng(0).normal(size=(2, 50)) * 1e-3
    near, far = (statistic("hsic", [*x, -out, out], [*y, 0, 0]) for out in (1e3, 1.7e308))
    assert far == pytest.approx(near, abs=1e-12)


def test_series_for_exp_and_sine():
    for z in [*np.linspace(0, 50, 2001), 1e300, np.inf]:
        assert _hsic._exp_of_minus.py_func(z) == pytest.approx(math.exp(-z), abs=1e-13, rel=0)
    for angle in np.linspace(-1.5, 1.5, 601):
        assert _rdc._small_sine.py_func(angle) == pytest.approx(math.sin(angle), abs=1e-15, rel=0)


def test_rdc_basis_is_orthonormal_and_spans_the_features():
    rng = np.random.default_rng(4)
    for x, _ in random_samples(30, seed=4, sizes=(9, 200)):
        ranks, weights = stats.rankdata(x), rng.normal(size=(20, 2)) / 12
        basis = _rdc._feature_basis(ranks, weights)
        features = np.sin(weights @ [ranks / x.size, np.ones(x.size)])
        features -= features.mean(axis=1, keepdims=True)
        left_over = np.linalg.norm(features - features @ basis.T @ basis, axis=1)
        assert len(basis) < len(set(x))
        assert basis @ basis.T == pytest.approx(np.eye(len(basis)), abs=1e-12)
        assert np.all(left_over <= 1.01e-7 * np.linalg.norm(features, axis=1))


def slow_equipartition(values, parts):
    """EquipartitionYAxis, as the supplement of Reshef et al. (2011) gives it."""
    part_of, part, held = np.empty(values.size, int), 0, 0
    share = Fraction(values.size, parts)
    for value in np.unique(values):
        size = int(np.sum(values == value))
        if held and abs(held + size - share) >= abs(held - share):
            part, held = part + 1, 0
            share = Fraction(int(np.sum(values >= value)), parts - part)
        part_of[values == value] = part
        held += size
    return part_of


def slow_grid_score(x, y, rows, columns):
    """Try every way to cut x."""
    row = slow_equipartition(y, rows)
    best = 0
    for count in range(1, columns):
        for cuts in itertools.combinations(np.unique(x)[1:], count):
            table = np.zeros((rows, columns))
            np.add.at(table, (row, np.searchsorted(cuts, x, side="right")), 1 / x.size)
            margins = np.outer(table.sum(axis=1), table.sum(axis=0))
            filled = table > 0
            best = max(best, np.sum(table[filled] * np.log(table[filled] / margins[filled])))
    return best / math.log(min(columns, row.max() + 1)) if row.max() else 0


def test_grid_scores_are_the_best_of_all_grids():
    for x, y in random_samples(40, seed=5, sizes=(4, 13)):
        scores = _grids.grid_scores(dense_ranks(x), dense_ranks(y), np.full(5, 4), np.full(5, 60))
        for rows, columns in itertools.product([2, 3, 4], repeat=2):
            expected = slow_grid_score(x, y, rows, columns)
            assert scores[rows, columns] == pytest.approx(expected, abs=1e-12)
