"""`make` installs from wheels, and says so when the pinned ones do not exist."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent

# Stands for a Python whose pip fails whenever its arguments match a pattern.
STAND_IN = """#!/bin/sh
[ "$1" = --version ] && echo Python 3.15.0 && exit
echo "$*" >> calls
case "$*" in {pattern}) exit 1 ;; esac
"""


@pytest.fixture
def checkout(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    return tmp_path


def make(folder, *arguments):
    return subprocess.run(["make", *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("failing", "attempts", "installed", "message"),
    [
        ("never", 1, True, ""),
        ("*--constraint*", 2, True, "other versions than those behind the published results"),
        ("*", 2, False, "No wheels could be installed for Python 3.15.0"),
    ],
)
def test_make_never_builds_from_source(checkout, failing, attempts, installed, message):
    python = checkout / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(STAND_IN.format(pattern=failing))
    python.chmod(0o755)
    done = make(checkout, ".venv/has-paper")
    calls = (checkout / "calls").read_text().splitlines()
    assert len(calls) == attempts
    assert "--constraint constraints.txt" in calls[0]
    assert all("--only-binary :all:" in call for call in calls)
    assert (done.returncode == 0) == (checkout / ".venv/has-paper").exists() == installed
    assert message in done.stderr


def test_each_config_is_a_target(checkout):
    assert make(checkout, "--dry-run", "conditional").returncode
    (checkout / "configs").mkdir()
    (checkout / "configs/conditional.yaml").touch()
    commands = make(checkout, "--dry-run", "conditional").stdout
    assert "--configfile configs/conditional.yaml" in commands
    assert "install.sh .venv/bin/python rivals" in commands
