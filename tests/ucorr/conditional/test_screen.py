from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import ucorr
from ucorr._conditional import conditioned, screen
from ucorr._conditional.api import conditional
from ucorr._data.columns import EVERY_KIND
from ucorr._data.ranked import rank_column
from ucorr._registry import TESTS

PAIRS = np.triu_indices(5, 1)


def table(gaps):
    g = np.random.default_rng(0)
    frame = pd.DataFrame(g.normal(size=(120, 7)) + g.normal(size=(120, 1)))
    for k, labels in ((1, "abc"), (2, "ny"), (6, "uvw")):
        frame[k] = pd.qcut(frame[k], len(labels), list(labels)).astype(object)
    for k in gaps:
        frame.loc[g.random(120) < 0.1, k] = np.nan
    return frame


def screened(frame):
    columns = [rank_column(values, 20, EVERY_KIND) for _, values in frame.items()]
    tester = screen.Tester(None, columns[:5], seed=0, workers=1, given=columns[5:])
    with ThreadPoolExecutor(2) as pool:
        return np.vstack(list(pool.map(tester, *(side[:, None] for side in PAIRS))))


@pytest.mark.parametrize("gaps", [[], [0, 1, 2, 6]])
def test_each_row_is_the_single_call(gaps):
    frame = table(gaps)
    for i, j, row in zip(*PAIRS, screened(frame), strict=True):
        single = conditional(frame[i], frame[j], frame[[5, 6]], nan_policy="omit")
        assert list(row[[0, 1, 2, 4]]) == [single.n, *single, single.strength]
        if {i, j}.isdisjoint({1, 2}):
            complete = frame[[i, j, 5, 6]].dropna()
            assert row[3] == pytest.approx(complete[i].corr(complete[j], method="spearman"))


@pytest.mark.parametrize(("gaps", "designs", "regressions"), [([5], 1, 5), ([0], 2, 9)])
def test_work_on_z_and_on_one_column_is_done_once(monkeypatch, gaps, designs, regressions):
    calls = []
    for name in ("Given", "residuals_of"):

        def counted(*args, name=name, real=getattr(conditioned, name)):  # noqa: B008
            calls.append(name)
            return real(*args)

        monkeypatch.setattr(conditioned, name, counted)
    screened(table(gaps))
    assert (calls.count("Given"), calls.count("residuals_of")) == (designs, regressions)


def test_a_pair_without_a_result_is_nan_and_does_not_warn(recwarn):
    frame = table([])
    frame[0] = frame[5]
    frame.loc[:54, 3] = frame.loc[65:, 4] = np.nan
    rows = screened(frame)
    assert list(np.isnan(rows[:, 2])) == list((PAIRS[0] == 0) | (PAIRS[0] == 3))
    assert rows[-1, 0] == 10
    assert not recwarn


def test_pairwise_gives_the_single_calls_whatever_the_workers():
    frame = table([0, 6])
    found = ucorr.pairwise(frame, given=[5, 6], workers=1)
    pd.testing.assert_frame_equal(found, ucorr.pairwise(frame, given=[6, 5], test="multiscale"))
    assert len(found) == 10
    for row in found.itertuples():
        single = ucorr.conditional(frame[row.x], frame[row.y], frame[[5, 6]], nan_policy="omit")
        assert (row.statistic, row.pvalue, row.strength) == (*single, single.strength)


def test_the_record_has_the_tests_limits():
    record = TESTS["conditional"]
    assert (record.min_rows, record.max_rows) == (conditioned.MIN_ROWS, conditioned.MAX_ROWS)
