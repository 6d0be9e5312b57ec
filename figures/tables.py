"""Every typeset table by its name, such as ``tables.null_summary(study)``.

``python -m figures.tables FOLDER`` writes a study's to ``typeset/`` as LaTeX and CSV.
"""

import sys
from collections.abc import Callable
from pathlib import Path

from figures.catalogue import every_table, planned_tables
from figures.common.typeset import TextTable
from figures.study import Study
from simulations.engine.storage import atomic_path


def __getattr__(name: str) -> Callable[[Study], TextTable]:
    builders = {} if name.startswith("_") else every_table()
    if name not in builders:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return builders[name]


def write_tables(study: Study) -> None:
    for name, build in planned_tables(study.config).items():
        table = build(study)
        # The byte-order mark makes spreadsheets read the ± correctly.
        for kind, data in (
            ("tex", table.latex().encode()),
            ("csv", table.csv().encode("utf-8-sig")),
        ):
            with atomic_path(study.folder / "typeset" / f"{name}.{kind}") as path:
                path.write_bytes(data)


if __name__ == "__main__":
    write_tables(Study.open(Path(sys.argv[1])))
