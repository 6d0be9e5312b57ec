"""Every notebook runs as it would in a fresh clone: with docs/results/, and no results/."""

import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from figures.blocks import PUBLISHED
from figures.publish import ROOT, publish
from tests.figures.studies import every_experiment

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    root = tmp_path_factory.mktemp("clone")
    (root / "notebooks").mkdir()
    if (ROOT / PUBLISHED / "paper").is_dir():
        shutil.copytree(ROOT / PUBLISHED, root / PUBLISHED)
    else:
        publish(["paper"], every_experiment(tmp_path_factory.getbasetemp()).folder.parent, root)
    return root


@each_notebook
def test_runs_and_draws_without_a_warning(path, clone, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))  # a copy of the code would be compiled afresh
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600).execute(cwd=str(clone / "notebooks"))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []


def test_a_study_without_some_experiments_says_which(clone, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "notebooks/2_explore_a_study.ipynb", as_version=4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("open_study(root", 'open_study("robustness", root')
    NotebookClient(notebook, timeout=600).execute(cwd=str(clone / "notebooks"))
    [said] = notebook.cells[-1].outputs
    assert "robustness did not run the null_distribution experiment" in said.text


@each_notebook
def test_shows_a_picture_without_being_run_and_stays_small(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs), "run: make pictures"
    assert path.stat().st_size < 400_000
