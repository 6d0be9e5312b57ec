import sys
import textwrap

import pytest

from simulations.engine import job, sources


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a user's file in an empty working directory, and see it as a new process would."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    modules = set()

    def write(name, text):
        path = tmp_path / name
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        if path.suffix == ".py":
            modules.add(path.stem)
            sys.modules.pop(path.stem, None)
            sys.path_importer_cache.pop(str(tmp_path), None)
        sources._file_digest.cache_clear()
        job._method_sources.cache_clear()

    yield write
    for name in modules:
        sys.modules.pop(name, None)
