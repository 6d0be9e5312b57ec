"""Nothing is compiled at import, and no cache serves a stale or broken result."""

import os
import subprocess
import sys

import numpy as np

from ucorr._compiled import stored as _stored


def run(code, folder):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_importing_compiles_nothing(tmp_path):
    assert run("import sys, ucorr; print('numba' in sys.modules)", tmp_path) == ["False"]
    run("from ucorr import multiscale, ucorr", tmp_path)
    assert not list(tmp_path.rglob("*.nbc"))


def test_an_edit_to_a_callee_in_another_file_is_compiled(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "outer.py").write_text(
        "from toy.inner import inner\nfrom ucorr._compiled.jit import kernel\n"
        "@kernel\ndef outer():\n    return inner()\n"
    )
    inner = "from ucorr._compiled.jit import step\n@step\ndef inner():\n    return {}\n"
    call = "from toy.outer import outer; print(outer(), len(outer.stats.cache_hits))"
    (package / "inner.py").write_text(inner.format(1))
    assert run(call, tmp_path) == ["1", "0"]
    assert run(call, tmp_path) == ["1", "1"]
    (package / "inner.py").write_text(inner.format(2))
    assert run(call, tmp_path) == ["2", "0"]


def test_a_stored_null_is_reused_unless_it_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(_stored, "cache_folder", lambda module: tmp_path)
    calls = []

    def simulate(n):
        calls.append(n)
        return np.arange(n)

    def in_a_new_process():
        return list(_stored.stored.__wrapped__(simulate, 3))

    assert in_a_new_process() == in_a_new_process() == [0, 1, 2]
    assert calls == [3]
    [file] = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-5])
    assert in_a_new_process() == [0, 1, 2]
    assert calls == [3, 3]
