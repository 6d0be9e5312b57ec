import shutil

import pytest

from figures.study import Study
from tests.figures.studies import every_experiment


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    return every_experiment(tmp_path_factory.getbasetemp())


@pytest.fixture
def own_study(study, tmp_path):
    """A copy in ``tmp_path/results`` that a test may damage."""
    return Study.open(shutil.copytree(study.folder, tmp_path / "results" / study.name))
