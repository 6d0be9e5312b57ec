import math

import pytest
from scipy.stats import norm

from figures.claims.verdicts import Check, normal_interval, verdict

INTERVALS = {"holds": (0.2, 0.8), "fails": (1.1, 1.2), "open": (0.9, 1.1)}


@pytest.mark.parametrize(
    ("interval", "outcome"),
    [
        ((0, 1), "holds"),
        ((-0.1, 0.5), "open"),
        ((0.5, 1.1), "open"),
        ((-1, 2), "open"),
        ((math.nan, math.nan), "open"),
        ((-0.2, -0.1), "fails"),
        ((1.1, 1.2), "fails"),
    ],
)
def test_a_check_is_decided_by_its_whole_interval(interval, outcome):
    assert Check("", 0.5, interval, at_least=0, at_most=1).outcome == outcome


@pytest.mark.parametrize(
    ("outcomes", "expected"),
    [
        ("", "not judged"),
        ("holds holds", "reproduced"),
        ("holds open", "inconclusive"),
        ("holds fails open", "partly reproduced"),
        ("fails open", "not reproduced"),
    ],
)
def test_checks_add_up_to_a_verdict(outcomes, expected):
    assert verdict([Check("", 0, INTERVALS[name], 0, 1) for name in outcomes.split()]) == expected


def test_normal_interval_matches_scipy():
    assert normal_interval(2, 0.5) == pytest.approx(norm.interval(0.95, 2, 0.5))
