"""What every method in the registry promises, whatever it is given."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest

from competitors import METHODS, statistic
from tests.competitors.samples import SAMPLES, oracle
from ucorr import ConstantInputWarning

X, Y = (column[:120] for column in SAMPLES["wave"])
X_WHOLE, Y_WHOLE = np.round(100 * X), np.round(10 * Y) + 50

# Their time grows faster than n log n.
SLOW_AT_LARGE_N = {"mic", "tice", "minepy", "hsic"}
# Test statistics that grow with n. Their own test files check them at large n.
UNBOUNDED = {"adp", "kl_ts2", "kl_v"}


@pytest.fixture(params=METHODS)
def name(request):
    for package in METHODS[request.param].packages:
        if METHODS[request.param].missing_package():
            oracle(package)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield request.param


def evidence(name, x, y, rng=0):
    value = statistic(name, x, y, rng=rng)
    return abs(value) if METHODS[name].signed else value


def test_dependence_scores_above_independence(name):
    x, y = SAMPLES["falling_line"]
    value = statistic(name, x, y)
    assert type(value) is float
    assert (value < 0) == METHODS[name].signed
    rng = np.random.default_rng(0)
    assert abs(value) > 2 * max(evidence(name, x, rng.permutation(y)) for _ in range(5))


def test_randomized_says_whether_rng_is_read(name):
    x = np.arange(300) // 2  # ties so light that every method that breaks any breaks these
    y = np.random.default_rng(0).permutation(x)
    rng = np.random.default_rng(5)
    value = statistic(name, x, y, rng=rng)
    assert value == statistic(name, x, y, rng=5)
    assert value == statistic(name, x, y, rng=np.random.SeedSequence(5))
    assert (value != statistic(name, x, y, rng=6)) == METHODS[name].randomized
    assert (rng.random() != np.random.default_rng(5).random()) == METHODS[name].randomized


def test_rank_based_says_whether_increasing_transforms_change_nothing(name):
    unchanged = statistic(name, np.exp(5 * X), Y**3) == statistic(name, X, Y)
    assert unchanged == METHODS[name].rank_based


@pytest.mark.parametrize("sample", ["wave", "ties_in_both", "binary", "counts", "mostly_zero"])
def test_row_order_changes_no_bit(name, sample):
    x, y = SAMPLES[sample]
    shuffled = np.random.default_rng(0).permutation(x.size)
    for order in (shuffled, np.argsort(x), np.argsort(-y), np.lexsort((y, x))):
        assert statistic(name, x[order], y[order]) == statistic(name, x, y)


@pytest.mark.parametrize("levels", ["binary", "counts", "mostly_zero"])
def test_sorted_independent_ties_look_independent(name, levels):
    rng, draws = np.random.default_rng(1), 60
    x, y = (column[:80] for column in SAMPLES[levels])
    null = [evidence(name, x, rng.permutation(y), rng) for _ in range(draws)]
    in_order = []
    for _ in range(draws):
        permuted = rng.permutation(y)
        order = np.lexsort((permuted, x))
        in_order.append(evidence(name, x[order], permuted[order], rng))
    error = np.sqrt((np.var(null) + np.var(in_order)) / draws)
    assert abs(np.mean(in_order) - np.mean(null)) < 4 * error


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


CONTAINERS = {
    "int8": lambda v: v.astype(np.int8),
    "uint64": lambda v: v.astype(np.uint64),
    "float32": lambda v: v.astype(np.float32),
    "big_endian": lambda v: v.astype(">f8"),
    "list": lambda v: [int(value) for value in v],
    "series": lambda v: pd.Series(v, index=np.arange(v.size)[::-1]),
    "nullable": lambda v: pd.Series(v).astype("Int64"),
    "read_only": read_only,
    "strided": lambda v: np.repeat(v, 2)[::2],
    "reversed_view": lambda v: v[::-1].copy()[::-1],
}


def test_containers_and_dtypes_give_the_result_of_float64(name):
    expected = statistic(name, X_WHOLE, Y_WHOLE)
    for kind, convert in CONTAINERS.items():
        assert statistic(name, convert(X_WHOLE), convert(Y_WHOLE)) == expected, kind
        assert statistic(name, X_WHOLE, convert(Y_WHOLE)) == expected, kind
    assert statistic(name, X > 0.4, Y) == statistic(name, 1.0 * (X > 0.4), Y)


def test_the_input_is_not_modified(name):
    x, y = X.copy(), Y_WHOLE.astype(np.int64)
    statistic(name, x, y)
    statistic(name, y, x)
    assert np.array_equal(x, X)
    assert np.array_equal(y, Y_WHOLE)


def test_large_integers_dates_and_categories_keep_every_digit(name):
    whole = X_WHOLE.astype(np.int64)
    tolerance = 0 if METHODS[name].rank_based else 1e-12
    expected = pytest.approx(statistic(name, whole, Y), abs=tolerance, rel=0)
    for column in (
        whole + 2**62,
        whole + np.iinfo(np.int64).min,
        whole.astype(np.uint64) + np.uint64(2**64 - 200),
        (whole - 50) * 2**57,  # wider than an int64 can hold
        np.datetime64("2020-07-23", "ns") + whole.astype("timedelta64[ns]"),
        pd.Categorical.from_codes(whole, [f"level {-k}" for k in range(101)], ordered=True),
    ):
        assert statistic(name, column, Y) == expected


@pytest.mark.parametrize(
    ("scale", "offset"),
    [(1e150, 0), (1e-150, 0), (1e306, 0), (5e-324, 0), (1, 1e15), (2**-20, -1e9)],
)
def test_units_change_nothing(name, scale, offset):
    moved = statistic(name, X_WHOLE * scale + offset, Y_WHOLE * scale + offset)
    assert moved == pytest.approx(statistic(name, X_WHOLE, Y_WHOLE), abs=1e-12, rel=0)


def test_a_constant_column_gives_nan_and_one_warning(name):
    constant, varied = np.full(1448, 1.81), np.arange(1448.0)
    for x, y in [(constant, varied), (varied, constant), (constant, constant)]:
        with pytest.warns(ConstantInputWarning) as caught:
            assert np.isnan(statistic(name, x, y))
        assert len(caught) == 1
        assert caught[0].filename == __file__


def test_missing_values_follow_nan_policy(name):
    missing = np.arange(X.size) % 10 == 3
    expected = statistic(name, X_WHOLE[~missing], Y[~missing])
    for x in (
        np.where(missing, np.nan, X_WHOLE),
        pd.Series(X_WHOLE).astype("Int64").mask(missing),
        pd.Series(X_WHOLE.astype(np.int64).astype("datetime64[s]")).mask(missing),
        np.ma.masked_array(X_WHOLE, missing),
    ):
        assert np.isnan(statistic(name, x, Y))
        assert statistic(name, x, Y, nan_policy="omit") == expected
        with pytest.raises(ValueError, match=r"\bx\b"):
            statistic(name, x, Y, nan_policy="raise")


def test_infinity_is_an_extreme_rank_or_an_error(name):
    y = np.select([Y.max() == Y, Y.min() == Y], [np.inf, -np.inf], Y)
    if METHODS[name].rank_based:
        assert statistic(name, X, y) == statistic(name, X, Y)
    else:
        with pytest.raises(ValueError, match=f"y contains infinity.*{METHODS[name].label}"):
            statistic(name, X, y)


def test_bad_input_is_refused_with_its_cause(name):
    with pytest.raises(ValueError, match=r"120.*119"):
        statistic(name, X, Y[1:])
    with pytest.raises(ValueError, match=r"\by\b.*dimension"):
        statistic(name, X, np.c_[Y, Y])
    with pytest.raises(TypeError, match=r"\bx\b"):
        statistic(name, ["a", "b"] * 60, Y)
    with pytest.raises(ValueError, match="nan_policy"):
        statistic(name, X, Y, nan_policy="drop")
    with pytest.raises(TypeError, match="n_tres"):
        statistic(name, X, Y, n_tres=5)
    if METHODS[name].randomized:
        with pytest.raises((TypeError, ValueError), match="rng"):
            statistic(name, X_WHOLE, Y, rng="seven")


def test_min_rows_is_the_least_that_works(name):
    least = METHODS[name].min_rows
    assert np.isfinite(statistic(name, X[:least], Y[:least]))
    for n in (0, least - 1):
        with pytest.raises(ValueError, match=f"at least {least}"):
            statistic(name, X[:n], Y[:n])


def test_too_many_rows_are_refused_before_memory_is_taken(name):
    statistic(name, X, Y)
    huge = np.broadcast_to(1.0, METHODS[name].max_rows + 1)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=f"{METHODS[name].max_rows:,}"):
            statistic(name, huge, huge)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100_000


@pytest.mark.parametrize(
    "name", sorted(set(METHODS) - {"ucorr", "multiscale", "minepy"} - UNBOUNDED), indirect=True
)
def test_nothing_overflows_at_large_n(name):
    n = 7_000 if name in SLOW_AT_LARGE_N else 100_000
    x, y = np.random.default_rng(0).permuted(np.tile(np.arange(n), (2, 1)), axis=1)
    # TICe averages over grids whose columns cannot all hold equally many of the equal rows.
    assert statistic(name, x, x) == pytest.approx(1, abs=0.01 if name == "tice" else 1e-3)
    # MIC's null falls only slowly with n.
    assert abs(statistic(name, x, y)) < (0.1 if name == "mic" else 5 / np.sqrt(n))
