"""ADP against R's values, and against a sum over every grid."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from competitors import _adp, statistic
from competitors._partitions import mean_information
from tests.competitors.samples import SAMPLES
from ucorr._internal import stored


def over_every_grid(table, m, k):
    """The mean mutual information of all the m by k grids, one grid at a time."""
    cuts, values = range(1, len(table)), []
    for x_cuts in itertools.combinations(cuts, m - 1):
        strips = np.add.reduceat(table, [0, *x_cuts], axis=0)
        for y_cuts in itertools.combinations(cuts, k - 1):
            p = np.add.reduceat(strips, [0, *y_cuts], axis=1) / table.sum()
            expected = np.outer(p.sum(axis=1), p.sum(axis=0))
            values.append(np.sum(p[p > 0] * np.log(p[p > 0] / expected[p > 0])))
    return np.mean(values)


def atom_table(x, y):
    atoms = min(40, x.size)
    i, j = (((2 * stats.rankdata(v) - 1) * atoms // (2 * v.size)).astype(int) for v in (x, y))
    return np.bincount(i * atoms + j, minlength=atoms**2).reshape(atoms, atoms)


def test_the_values_of_the_r_package_hhg():
    y = np.array([18, 15, 12, 7, 9, 4, 1, 6, 3, 2, 5, 10, 8, 14, 11, 13, 19, 16, 20, 17])
    square_grids = mean_information(atom_table(np.arange(20), y)).diagonal()
    expected = [0.0687117158444, 0.2189881153980, 0.3885895622010]
    assert square_grids[:3] == pytest.approx(expected, abs=1e-12, rel=0)


# The counts are looked up in pairs up to 600 rows, and singly above.
@pytest.mark.parametrize(("atoms", "n"), [(2, 5), (6, 9), (7, 600), (7, 601), (6, 100_000)])
def test_every_grid_size_of_a_small_table(atoms, n):
    rng = np.random.default_rng(n)
    table = rng.multinomial(n, rng.dirichlet(np.full(atoms**2, 0.3))).reshape(atoms, atoms)
    sizes = range(2, atoms + 1)
    expected = [[over_every_grid(table, m, k) for k in sizes] for m in sizes]
    np.testing.assert_allclose(mean_information(table), expected, atol=1e-12, rtol=0)


def test_the_finest_grids():
    table = np.random.default_rng(0).poisson(1, (12, 12))
    values = mean_information(table)
    assert values.shape == (9, 9)
    for m, k in [(10, 10), (2, 10), (10, 3)]:
        assert values[m - 2, k - 2] == pytest.approx(over_every_grid(table, m, k), abs=1e-12)


@pytest.mark.parametrize("sample", ["wave", "ties_in_x", "mostly_zero"])
def test_forty_atoms(sample):
    table = atom_table(*SAMPLES[sample])
    assert mean_information(table)[0, 0] == pytest.approx(over_every_grid(table, 2, 2), abs=1e-12)


def test_nothing_overflows_with_the_most_rows():
    table = np.zeros((40, 40), np.int64)
    table[19, 19], table[39, 39] = 99_999, 1
    separating = 20 / 39
    expected = separating**2 * stats.entropy([99_999, 1])
    assert mean_information(table)[0, 0] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("sample", ["independent", "ties_in_both", "binary", "mostly_zero"])
def test_the_statistic_is_the_smallest_p_value(sample):
    x, y = SAMPLES[sample]
    nulls, rng = stored(_adp._simulate_null, x.size), np.random.default_rng(0)
    for _ in range(10):
        y = rng.permutation(y)
        values = mean_information(atom_table(x, y)).reshape(-1, 1)
        reached = (nulls >= values).sum(axis=1).min()
        assert reached <= math.exp(-statistic("adp", x, y)) * 4001 <= reached + 1


def test_the_stored_null_is_that_of_independent_columns():
    nulls, rng = stored(_adp._simulate_null, 120), np.random.default_rng(1)
    fresh = np.array([mean_information(atom_table(*rng.random((2, 120)))) for _ in range(300)])
    for size, null in zip(fresh.reshape(300, -1).T[::10], nulls[::10], strict=True):
        assert stats.ks_2samp(size, null, method="asymp").pvalue > 1e-3


def test_the_statistic_keeps_rising_beyond_the_null_draws():
    x, noise = np.random.default_rng(0).normal(size=(2, 120))
    values = [statistic("adp", x, x + scale * noise) for scale in (1, 0.5, 0.25, 0)]
    assert math.log(4001) < values[0] < values[1] < values[2] < values[3] < math.inf


def test_the_fewest_rows_leave_every_grid_size_a_tail():
    nulls = stored(_adp._simulate_null, 11)
    assert (nulls[:, 0] > 0).all()
    assert (nulls[:, -1] > np.median(nulls, axis=1)).all()
