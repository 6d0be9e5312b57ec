"""A package of two kernels, run in new processes that have a cache of their own."""

import os
import subprocess
import sys

from ucorr._common.imports import LIBRARY_ROOT

SOURCES = {
    "__init__": "",
    "constants": "BASE = 10\n",
    "inner": """
from toy.constants import BASE
from ucorr._compiled.jit import step

@step
def inner():
    return BASE + 1
""",
    "outer": """
from toy import inner
from ucorr._compiled.jit import kernel

@kernel
def outer(times=1):
    return times * inner.inner()
""",
}
# Prints the value, and 1 if the kernel came from the cache.
CALL = "from toy.outer import outer; print(outer(), len(outer.stats.cache_hits))"


class Toy:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        (folder / "toy").mkdir()
        for name, source in SOURCES.items():
            (folder / "toy" / f"{name}.py").write_text(source)

    def run(self, code, **options):
        """The words that the code prints."""
        settings = {"NUMBA_CACHE_DIR": str(self.cache), "PYTHONPATH": str(LIBRARY_ROOT)}
        return subprocess.check_output(
            [sys.executable, "-B", "-c", code],
            cwd=self.folder,
            env=os.environ | settings,
            text=True,
            timeout=120,
            **options,
        ).split()


def edit(module, old, new):
    """Code that edits one of the toy's files."""
    return (
        f"import pathlib; file = pathlib.Path('toy/{module}.py');"
        f"file.write_text(file.read_text().replace({old!r}, {new!r}))"
    )
