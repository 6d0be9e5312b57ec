"""Progress across processes: each job keeps its share done in a file, and Snakemake sums them."""

import contextlib
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

_WRITE_EVERY = 2.0
_REPORT_EVERY = 15.0


@dataclass
class _Meter:
    file: Path | None = None
    done: float = 0.0
    written: float = 0.0


_meter = _Meter()


def track(file: Path) -> None:
    """Send this process's progress to a file. Without this call, ``advance`` does nothing."""
    file.parent.mkdir(parents=True, exist_ok=True)
    _meter.file, _meter.done = file, 0.0


def advance(share: float) -> None:
    """Say that a further share of this job is done."""
    if _meter.file is None:
        return
    _meter.done = min(1.0, _meter.done + share)
    if _meter.done == 1 or time.monotonic() - _meter.written > _WRITE_EVERY:
        _meter.written = time.monotonic()
        with contextlib.suppress(OSError):
            _meter.file.write_text(f"{_meter.done:.4f}")


class Monitor:
    """Sums progress files, each weighted by its job's expected time."""

    def __init__(self, weights: Mapping[Path, float]) -> None:
        self._weights = weights
        self._shares = dict.fromkeys(weights, 0.0)
        self._first: tuple[float, float] | None = None
        for file in weights:
            file.unlink(missing_ok=True)

    def message(self, now: float) -> str | None:
        """The line to show at this time in seconds, or None once all is done."""
        for file in self._weights:
            with contextlib.suppress(OSError, ValueError):  # not started, or caught mid-write
                self._shares[file] = float(file.read_text())
        if all(share == 1 for share in self._shares.values()):
            return None
        done = sum(self._shares[f] * w for f, w in self._weights.items())
        done /= sum(self._weights.values())
        line = f"Simulations: {int(100 * done)}% done"
        # Speed is measured from the first progress on, which leaves out compiling and queueing.
        if self._first is None and done > 0:
            self._first = (now, done)
        if self._first is None or done <= self._first[1]:
            return line
        left = (1 - done) * (now - self._first[0]) / (done - self._first[1])
        return f"{line}, about {_duration(left)} left"

    def start(self, show: Callable[[str], None]) -> None:
        def watch() -> None:
            time.sleep(_REPORT_EVERY)
            while line := self.message(time.monotonic()):
                show(line)
                time.sleep(_REPORT_EVERY)

        threading.Thread(target=watch, daemon=True).start()


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(10, round(seconds, -1)):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
