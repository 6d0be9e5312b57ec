"""An experiment needs its own two modules, a line in each registry and a section of the config."""

import shutil
from pathlib import Path

import pytest

from tests.workflow.conftest import Workspace, copy_project

TOY = Path(__file__).with_name("toy")
STUDY = {"experiments": ["toy", "power"], "methods": ["pearson"]}


def insert_before(path, line, new_line):
    text = path.read_text(encoding="utf-8")
    assert text.count(line) == 1
    path.write_text(text.replace(line, new_line + line), encoding="utf-8")


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    project = copy_project(tmp_path_factory.mktemp("project"))
    shutil.copy(TOY / "simulation.py", project / "simulations/experiments/toy.py")
    shutil.copy(TOY / "section.py", project / "figures/toy.py")
    insert_before(project / "simulations/experiments/__init__.py", '"leaderboard",', '"toy",')
    insert_before(project / "figures/catalogue.py", '"power":', '"toy": "figures.toy",')
    insert_before(project / "config.yaml", "\npower:", "\ntoy: {reps: 7}")
    workspace = Workspace(tmp_path_factory.mktemp("run"), project)
    workspace.run(changes=STUDY)
    return workspace


def test_it_reaches_the_report(toy):
    page = (toy.results / "report.html").read_text(encoding="utf-8")
    section = page[page.index('<h2 id="toy">A toy') : page.index('<h2 id="power">')]
    for text in ("No roll is above 60.", '<img alt="The rolls"', "7 rolls", "4 cells"):
        assert text in section
    assert (toy.results / "typeset/counts.tex").is_file()
    assert "toy_pilot" in (toy.results / "timings/jobs.csv").read_text()


def test_a_job_follows_its_pilot(toy):
    due = toy.due(changes=STUDY | {"toy": {"sides": 8}})
    assert {file for file in due if "raw/" in file} == {"raw/toy_pilot.npz", "raw/toy/rolls.npz"}


def test_its_section_is_checked(toy):
    done = toy.run("--dry-run", changes=STUDY | {"toy": {"sides": 1}}, check=False)
    assert "Config error in toy.sides: a die needs two" in done.stderr
