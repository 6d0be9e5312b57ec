import openpyxl
import pytest

from ucorr._files.settings import Settings
from ucorr._files.table import read_table


@pytest.fixture
def read(tmp_path):
    """Reads text, bytes or a workbook as a file. The table gets its `notes`."""

    def run(content, **flags):
        path, notes = tmp_path / "table", []
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = read_table(str(path), Settings(note=notes.append, **flags))
        found.notes = notes
        return found

    return run
