"""Replicates that outlive their job, so that a larger study simulates only what is new.

Snakemake deletes a job's output before it runs the job again. These files are not outputs.
"""

import hashlib
import json
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ucorr._internal import atomic_path

WHOLE_JOB = "all"  # the name of the draws of a job that has no relationships
_CHECKSUM = "_checksum"

_places: dict[str, tuple[str, str]] = {}


class Draws:
    """Arrays by name, whose first axis counts replicates from 0."""

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        self.changed = False

    def missing(self, key: str, count: int) -> range:
        """Those of the first `count` replicates that have yet to be simulated."""
        return range(len(self.arrays.get(key, ())), count)

    def append(self, key: str, values: np.ndarray) -> None:
        if len(values):
            earlier = [self.arrays[key]] if key in self.arrays else []
            self.arrays[key] = np.concatenate([*earlier, values])
            self.changed = True

    def extend(self, key: str, count: int, simulate: Callable[[range], np.ndarray]) -> np.ndarray:
        """The first `count` replicates. `simulate` is given those that are missing, if any are."""
        if replicates := self.missing(key, count):
            self.append(key, simulate(replicates))
        return self.arrays[key][:count]


def use(places: Mapping[str, tuple[str, str]]) -> None:
    """Give each name a file, and a digest of its code. Without this call, nothing is kept."""
    _places.clear()
    _places.update(places)


@contextmanager
def draws(name: str, /, **arguments: Any) -> Iterator[Draws]:
    """The draws that were made with the same code and arguments. New ones are saved on leaving.

    `name` is a relationship's, or `WHOLE_JOB`. `arguments` are all that a replicate depends on.
    """
    if name not in _places:
        yield Draws({})
        return
    file, code = _places[name]
    checksum = hashlib.sha256(json.dumps([code, arguments], sort_keys=True).encode()).hexdigest()
    store = Draws(_load(Path(file), checksum))
    try:
        yield store
    finally:  # after an error or Ctrl-C too, since each array holds finished replicates only
        if store.changed:
            content: dict[str, Any] = {_CHECKSUM: checksum, **store.arrays}
            with atomic_path(file) as partial:
                np.savez(partial, **content)


def _load(file: Path, checksum: str) -> dict[str, np.ndarray]:
    try:
        with file.open("rb") as stream, np.load(stream) as stored:
            if stored[_CHECKSUM] == checksum:
                return {key: stored[key] for key in stored if key != _CHECKSUM}
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):  # absent or damaged
        pass
    return {}
