"""What a user sees of the compiler: one line on a terminal, and a Ctrl-C that works."""

import os
import sys
from typing import NamedTuple

import numpy as np
import pytest

from tests.ucorr.compiled.toy import CALL
from ucorr._compiled.jit import kernel

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's terminals and signals")


@posix_only
def test_a_compilation_is_announced_once_and_only_on_a_terminal(toy):
    screen, terminal = os.openpty()

    def lines_shown(code):
        toy.run(f"{code}; import sys; print('end', file=sys.stderr)", stderr=terminal)
        shown = b""
        while not shown.endswith(b"end\r\n"):
            shown += os.read(screen, 4_096)
        return shown.decode().splitlines()[:-1]

    [line] = lines_shown(f"{CALL}; outer(2)")
    assert "compiling" in line
    assert lines_shown(CALL) == []
    os.close(screen)
    os.close(terminal)
    with (toy.folder / "log").open("w") as log:
        toy.run(f"{CALL}; outer(0.5)", stderr=log)
    assert (toy.folder / "log").read_text() == ""


INTERRUPTED_KERNELS = """
import ctypes, signal
from collections import namedtuple
import numpy as np
from ucorr._compiled.jit import kernel

send = getattr(ctypes.CDLL(None), "raise")
send.argtypes, SIGINT = [ctypes.c_int], int(signal.SIGINT)
signal.signal(SIGINT, signal.default_int_handler)
Named = namedtuple("Named", "values count")

for result in ["1", "a", "a + 1", "(a + 1, a + 2)", "Named(a + 1, 2)", "(1, Named(a, a))"]:
    interrupted = kernel(eval(f"lambda a: (send(SIGINT), {result})[1]"))
    try:
        interrupted(np.zeros(3))
        (lambda: None)()  # at the latest, Python acts on the signal here
    except BaseException as error:
        print(type(error).__name__)
"""


@posix_only
def test_ctrl_c_in_a_kernel_is_a_keyboard_interrupt_whatever_it_returns(toy):
    assert toy.run(INTERRUPTED_KERNELS) == ["KeyboardInterrupt"] * 6


def test_ctrl_c_while_llvm_hands_over_its_code_is_not_lost(toy):
    code = f"""
from toy.outer import outer
import llvmlite.binding.executionengine as engine
def interrupt(*_):
    engine.ExecutionEngine._find_module_ptr = find
    raise KeyboardInterrupt
outer(2)
find, engine.ExecutionEngine._find_module_ptr = engine.ExecutionEngine._find_module_ptr, interrupt
try:
    outer()
except KeyboardInterrupt:
    print("interrupted")
{CALL}
"""
    assert toy.run(code) == ["interrupted", "11", "0"]


class Named(NamedTuple):
    values: np.ndarray
    count: int


class Alike(NamedTuple):
    first: float
    second: float


@kernel
def nested(values):
    return Named(values + 1, 2), (values, Alike(0.5, 1.5))


def test_results_keep_their_types_and_leak_nothing():
    values = np.zeros(2)
    named, (same, alike) = nested(values)
    assert (type(named), list(named.values), named.count) == (Named, [1, 1], 2)
    assert (type(alike), alike.second) == (Alike, 1.5)
    assert same is values
    before = [sys.getrefcount(each) for each in (values, Named, Alike)]
    for _ in range(100):
        nested(values)
    assert [sys.getrefcount(each) for each in (values, Named, Alike)] == before
