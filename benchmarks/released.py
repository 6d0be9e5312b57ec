"""Time the same code here and in a released version, by turns."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

COMMITS = {"0.1.0": "139b368", "0.2.0": "1b94a01"}
_ROOT = Path(__file__).resolve().parents[1]
# Warms the call up, and then answers each line with its mean time over a fifth of a second.
_SERVER = """
import sys, time, warnings, numpy as np, pandas as pd, ucorr
warnings.simplefilter("ignore")
g = np.random.default_rng(0)
{setup}
def call():
    {call}
call()
for _ in sys.stdin:
    start, count = time.perf_counter(), 0
    while count == 0 or time.perf_counter() - start < 0.2:
        call()
        count += 1
    print((time.perf_counter() - start) / count, flush=True)
"""


def then_and_now(
    setup: str, call: str, rounds: int = 3, version: str = "0.1.0"
) -> tuple[float, float]:
    """The median seconds of `call`, after `setup`. Both may use np, pd, ucorr and a generator g."""
    code = _SERVER.format(setup=setup, call=call)
    with _serving(code, _released_source(COMMITS[version])) as then, _serving(code, _ROOT) as now:
        _ask(then), _ask(now)  # by now neither is compiling
        old, new = zip(*((_ask(then), _ask(now)) for _ in range(rounds)), strict=True)
    return statistics.median(old), statistics.median(new)


@cache
def _released_source(commit: str) -> Path:
    """Kept between runs, so that its kernels are compiled once."""
    folder = _ROOT / "build" / f"released-{commit}"
    if not (folder / "ucorr").is_dir():
        done = subprocess.run(["git", "archive", commit, "ucorr"], cwd=_ROOT, capture_output=True)
        if done.returncode:
            raise SystemExit(f"This benchmark needs a git clone whose history has {commit}.")
        with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
            archive.extractall(folder, filter="data")
    return folder


@contextmanager
def _serving(code: str, source: Path) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(
        [sys.executable, "-c", code],
        cwd=source,
        env=os.environ | {"PYTHONPATH": str(source)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        yield process


def _ask(process: subprocess.Popen[str]) -> float:
    assert process.stdin
    assert process.stdout
    print(file=process.stdin, flush=True)
    return float(process.stdout.readline())
