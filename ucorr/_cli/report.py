"""`ucorr report`."""

from argparse import Namespace
from pathlib import Path

from ucorr._cli import outputs
from ucorr._cli.messages import Notes
from ucorr._cli.reading import chosen_test, select_columns
from ucorr._common.names import listed
from ucorr._screen.notes.note import make_note
from ucorr._screen.notes.table import general_test
from ucorr._screen.report.api import investigate
from ucorr._screen.report.findings import Source
from ucorr._screen.report.page import render


def run(options: Namespace, notes: Notes) -> None:
    file = Path("standard input" if options.file == "-" else options.file)
    default = "report.html" if options.file == "-" else f"{file.stem}-report.html"
    path = default if options.output is None else options.output
    outputs.check_paths(options.file, page=path)
    chosen = select_columns(options, chosen_test(options, general_test()), notes)
    doubtful = {name: f"could not be read ({cause})" for name, cause in chosen.doubtful.items()}
    way_out = "the page's table of columns names each cell at fault, and the remedy"
    problem = f"{listed(doubtful)} could not be read, so any link there is missing"
    source = Source(
        title=file.name,
        names=chosen.names,
        unread={**chosen.left_out, **doubtful},  # type: ignore[dict-item]
        notes=[make_note(problem, python=way_out, command_line=way_out)] * bool(doubtful),
        remarks=list(dict.fromkeys(notes)),
        is_file=True,
    )
    findings = investigate(
        chosen.frame, chosen.target, chosen.given, options.rows, options.seed, source
    )
    notes += findings.notes
    outputs.write_text(render(findings), path)
    notes.say_pending()
    if path != "-":
        outputs.show(f"{findings.in_brief}; wrote {path}\n")
