"""No kernel reads or writes outside its arrays, by lanes or by Numba's own indexing."""

import os
import subprocess
import sys

from ucorr._common.imports import LIBRARY_ROOT

# Lightly optimised code compiles sooner. These settings have a cache of their own.
CHECKED = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "1"}


def test_awkward_sizes_stay_in_bounds():
    command = [sys.executable, "-m", "tests.ucorr.compiled.awkward_sizes"]
    subprocess.run(command, cwd=LIBRARY_ROOT, env=os.environ | CHECKED, check=True)


def test_the_check_reaches_a_step_even_after_an_unchecked_run(toy, monkeypatch):
    (toy.folder / "toy" / "reader.py").write_text("""
from ucorr._compiled.jit import kernel, step
from ucorr._compiled.lanes.across import sum_of_lanes
from ucorr._compiled.lanes.memory import load_floats

@step
def first_four(values):
    return sum_of_lanes(load_floats(values, 0))

@kernel
def read(values):
    return first_four(values)
""")
    code = """
import numpy as np, toy.reader
try:
    print(toy.reader.read(np.ones(4)[:3]))
except IndexError:
    print("caught")
"""
    monkeypatch.delenv("NUMBA_BOUNDSCHECK", raising=False)
    assert toy.run(code) == ["4.0"]
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    assert toy.run(code) == ["caught"]
