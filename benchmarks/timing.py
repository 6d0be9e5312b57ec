"""Time whole calls, warmed up."""

import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

Call = Callable[[], object]


def sample(n: int) -> tuple[np.ndarray, np.ndarray]:
    """A noisy parabola, like a cell of the power study."""
    rng = np.random.default_rng(n)
    u = rng.random(n) - 0.5
    return u + rng.normal(0, 0.2, n), 2 * u**2 + rng.normal(0, 0.2, n)


def seconds(*calls: Call, rounds: int = 5, a_round: float = 0.2) -> list[float]:
    """Each call's median time. They take turns, so that a busy spell slows them alike."""
    for call in calls:
        call()
    times = [[_mean_time(call, a_round) for call in calls] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def _mean_time(call: Call, at_least: float) -> float:
    start, count, elapsed = time.perf_counter(), 0, 0.0
    while count == 0 or elapsed < at_least:
        call()
        count, elapsed = count + 1, time.perf_counter() - start
    return elapsed / count


def in_new_process(code: str) -> str:
    return subprocess.check_output([sys.executable, "-c", code], text=True)


def peak_bytes() -> int:
    """This process's largest resident memory. On Linux, `getrusage` may report its parent's."""
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
