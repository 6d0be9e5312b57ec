"""environment.yml and constraints.txt stay in step with pyproject.toml."""

import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_conda_gets_what_the_workflow_needs():
    *from_conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = "python" + PROJECT["requires-python"]
    expected = [python, "pip", *PROJECT["dependencies"], *EXTRAS["paper"]]
    assert sorted(from_conda + from_pip["pip"]) == sorted(expected)


def test_every_requirement_is_pinned_to_a_version_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pairs}
    for line in PROJECT["dependencies"] + EXTRAS["paper"] + EXTRAS["rivals"] + EXTRAS["dev"]:
        requirement = Requirement(line)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier, line


def test_versions_that_misread_files_or_move_numbas_internals_are_ruled_out():
    allowed = {r.name: r.specifier for r in map(Requirement, PROJECT["dependencies"])}
    assert "3.1.2" not in allowed["openpyxl"]  # it misreads durations
    assert "0.62.1" in allowed["numba"]  # the last with wheels for Intel Macs
    assert "0.99" not in allowed["numba"]


def test_snakemakes_own_report_has_its_highlighter():
    assert "pygments" in {Requirement(line).name for line in EXTRAS["paper"]}


def test_the_docs_say_where_the_workflow_runs():
    page = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
    assert all(system in page for system in ("Linux", "macOS", "Windows"))
