"""`ucorr.ucorr` gives the bits that the first release gave."""

import json
import platform

import pytest

from tests.ucorr.forest.frozen import CASES, RECORD, name_of, outcome

RELEASED = json.loads(RECORD.read_text())


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_the_result_is_the_released_one(case):
    found, released = outcome(case), RELEASED[name_of(case)]
    if platform.libc_ver()[0] == "glibc":
        assert found == released
        return
    # The z-score and the p-value go through log10 and erfc, which another C library may round
    # differently.
    assert (found[0], found[3:]) == (released[0], released[3:])
    tail, released_tail = (list(map(float.fromhex, each[1:3])) for each in (found, released))
    assert tail == pytest.approx(released_tail, rel=1e-12, abs=0, nan_ok=True)
