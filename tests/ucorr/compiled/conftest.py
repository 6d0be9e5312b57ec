import pytest

from tests.ucorr.compiled.toy import Toy


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path)
