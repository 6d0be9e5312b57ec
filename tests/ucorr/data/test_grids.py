"""A fitted forest scores the same places alike, in whatever unit they are given."""

import numpy as np
import pandas as pd
import pytest

import ucorr

DAYS = np.datetime64("2020-01-01") + np.arange(60)
Y = np.sin(np.arange(60) / 6)
YS = np.linspace(-1, 1, 7)
DATES = {
    "days": lambda days: days,
    "seconds": lambda days: days.astype("M8[s]"),
    "nanoseconds": lambda days: days.astype("M8[ns]"),
    "objects": lambda days: days.tolist(),
    "zoned": lambda days: pd.DatetimeIndex(days, tz="UTC").tz_convert("Asia/Tokyo"),
}


@pytest.mark.parametrize("fitted", DATES)
@pytest.mark.parametrize("asked", DATES)
def test_dates_in_any_unit(fitted, asked):
    expected = ucorr.fit_forest(np.arange(60), Y, rng=0).score_grid(np.arange(0, 60, 7), YS)
    found = ucorr.fit_forest(DATES[fitted](DAYS), Y, rng=0).score_grid(DATES[asked](DAYS[::7]), YS)
    np.testing.assert_array_equal(found, expected)


def test_durations_between_the_ticks_of_the_other_unit():
    hours = np.arange(60) * 7
    days = np.arange(18)
    expected = ucorr.fit_forest(hours, Y, rng=0).score_grid(24 * days, YS)
    found = ucorr.fit_forest(hours.astype("m8[h]"), Y, rng=0).score_grid(days.astype("m8[D]"), YS)
    np.testing.assert_array_equal(found, expected)


def test_categories_are_found_by_label():
    codes = np.arange(60) // 20
    grade = pd.Categorical.from_codes(codes, ["low", "mid", "high"], ordered=True)
    expected = ucorr.fit_forest(codes, Y, rng=0).score_grid([2, 1], YS)
    forest = ucorr.fit_forest(grade, Y, rng=0)
    for grid in (["high", "mid"], pd.Categorical(["high", "mid"], ordered=True), [2, 1]):
        np.testing.assert_array_equal(forest.score_grid(grid, YS), expected)
    words = ucorr.fit_forest(np.where(codes == 0, "rare", "usual"), Y, rng=0)
    np.testing.assert_array_equal(
        words.score_grid(["rare", "usual"], YS),
        ucorr.fit_forest(codes == 0, Y, rng=0).score_grid([1, 0], YS),
    )
    with pytest.raises(ValueError, match="'top', which is none of"):
        forest.score_grid(["top"], YS)


def test_another_kind_of_value_is_refused():
    with pytest.raises(TypeError, match=r"xs holds timedelta64.*the data hold datetime64"):
        ucorr.fit_forest(DAYS, Y, rng=0).score_grid(DAYS - DAYS[0], YS)
    with pytest.raises(TypeError, match=r"xs holds datetime64.*the data hold numbers"):
        ucorr.fit_forest(Y, Y, rng=0).score_grid(DAYS, YS)
