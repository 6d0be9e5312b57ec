import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml

from simulations.config.overlays import merge, read_overlay
from simulations.engine.sources import ROOT

TINY = read_overlay(Path(__file__).with_name("tiny.yaml"))


class Workspace:
    """A folder in which the real Snakefile runs the tiny study, with changes laid over it."""

    def __init__(self, folder, project=ROOT):
        self.folder, self.project = folder, project
        self.results = folder / "results" / "tiny"

    def command(self, *arguments, changes=None, base=TINY):
        overlay = self.folder / "overlay.yaml"
        overlay.write_text(yaml.safe_dump(merge(base, changes or {}), sort_keys=False))
        start = [sys.executable, "-m", "snakemake", "--snakefile", str(self.project / "Snakefile")]
        return [*start, "--configfile", overlay.name, "--cores", "2", *arguments]

    def run(self, *arguments, changes=None, base=TINY, check=True, **options):
        command = self.command(*arguments, changes=changes, base=base)
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **options)
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def due(self, *arguments, changes=None, base=TINY):
        """The files that a run would write, relative to the study's folder."""
        rows = self.run("--summary", *arguments, changes=changes, base=base).stdout.splitlines()
        assert any(row.startswith("results/") for row in rows)
        files = [row.split("\t")[0] for row in rows if row.endswith("update pending")]
        return {file.split("/", 2)[2] for file in files}

    def tables(self):
        return {path.name: path.read_bytes() for path in self.results.glob("tables/*.csv")}

    @contextmanager
    def edited(self, name):
        path = self.project / name
        content, before = path.read_bytes(), path.stat()
        path.write_bytes(content + b"\n# edited\n")
        try:
            yield
        finally:
            path.write_bytes(content)
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def copy_project(project):
    for name in ("simulations", "competitors", "figures", "rules", "profiles", "configs"):
        shutil.copytree(ROOT / name, project / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, project)
    return project


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A complete run, from a copy of the workflow that tests may edit, in an awkward path."""
    project = copy_project(tmp_path_factory.mktemp("copy") / "Zoë's project")
    folder = tmp_path_factory.mktemp("run") / "my résults"
    folder.mkdir()
    workspace = Workspace(folder, project)
    workspace.run()
    return workspace
