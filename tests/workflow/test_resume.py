"""A run that is cut short leaves no partial result, and the next one ends with the same tables."""

import os
import resource
import signal
import subprocess
import time

POWER = {"experiments": ["power"]}

# Stands for a job that is in the middle of writing when the run is killed.
STALLING = """
import os, pathlib, time, numpy

def r(x, y):
    if os.environ.get("STALL"):
        numpy.savez = stall
    return numpy.corrcoef(x, y)[0, 1]

def stall(path, **arrays):
    path.write_bytes(b"half a file")
    if "power" in path.parts and "kept" not in path.parts:
        pathlib.Path("stalled").touch()
        time.sleep(600)
"""


def test_kill_and_resume(finished, workspace):
    (workspace.folder / "stalling.py").write_text(STALLING)
    changes = POWER | {
        "methods": ["ucorr", "pearson", "stalling"],
        "custom_methods": {"stalling": {"function": "stalling:r", "signed": True}},
    }
    with subprocess.Popen(
        workspace.command("tables", changes=changes),
        cwd=workspace.folder,
        env=os.environ | {"STALL": "1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as run:
        try:
            while not (workspace.folder / "stalled").exists():
                assert run.poll() is None
                time.sleep(0.05)
        finally:
            os.killpg(run.pid, signal.SIGKILL)
    [left] = workspace.results.glob("raw/power/gaussian/stalling/n50/*")
    assert ".partial." in left.name

    workspace.run("--unlock", changes=changes)
    workspace.run("tables", changes=changes)
    assert not left.exists()
    for name in ("power.csv", "false_positives.csv"):
        rows = workspace.tables()[name].splitlines()
        expected = finished.tables()[name].splitlines()
        assert [row for row in rows if b"stalling" not in row] == expected


def test_a_failed_write_and_resume(finished, workspace):
    """A limit on the size of files cuts a write short as a full disk does."""
    size = len(finished.tables()["power_samples.csv"]) - 100

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    target = "results/tiny/tables/power_samples.csv"
    failed = workspace.run(target, changes=POWER, check=False, preexec_fn=limit)
    assert failed.returncode
    assert "File too large" in (workspace.results / "logs/power_samples.log").read_text()
    assert not list(workspace.results.glob("tables/*"))
    workspace.run(target, changes=POWER)
    assert workspace.tables()["power_samples.csv"] == finished.tables()["power_samples.csv"]
