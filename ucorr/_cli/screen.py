"""`ucorr screen`."""

from argparse import Namespace
from typing import Any

import pandas as pd

from ucorr._cli import outputs
from ucorr._cli.messages import Notes
from ucorr._cli.reading import chosen_test, ranked_or_refused, select_columns, way_out_for
from ucorr._common.names import quoted
from ucorr._data.ranked import Untestable, rank_column
from ucorr._files.settings import BadInput
from ucorr._registry import Test
from ucorr._screen.notes.note import flag
from ucorr._screen.pairwise import pairwise

_EXPLAINED = 5  # of the doubtful columns; the others are only named


def run(options: Namespace, notes: Notes) -> None:
    outputs.check_paths(options.file, plot=options.plot, output=options.output)
    chosen = chosen_test(options, options.test)
    frame, target, given, _, left_out, doubtful = select_columns(options, chosen, notes)
    if doubtful:
        raise BadInput(_on_doubtful(doubtful))
    _check_testable(frame, target, given, chosen)
    notes += [f"skipped: {quoted(name)} {reason}" for name, reason in left_out.items()]
    notes.stop_waiting()  # so that a long screen on a wrong guess can be interrupted
    found = pairwise(
        frame, target=target, test=chosen.name, given=given, rows=options.rows, rng=options.seed
    )

    def draw(figure: Any) -> None:
        from ucorr._screen.plot import draw_gallery, first_pairs

        draw_gallery(figure, frame, first_pairs(found))

    with outputs.then_picture(options.plot, draw):
        outputs.write_table(found, options.output)


def _check_testable(frame: pd.DataFrame, target: str | None, given: list[str], test: Test) -> None:
    """Refuse in the command line's words, and before any note is said."""
    if target is not None:
        ranked_or_refused(f"--target {quoted(target)}", frame[target], test)
    for name in given:
        ranked_or_refused(f"--given {quoted(name)}", frame[name], test)
    count, reasons, way_out = 0, [], ""
    for name in frame.columns.difference(given, sort=False):
        try:
            rank_column(frame[name], test.min_rows, test.column_kinds)
        except Untestable as reason:
            reasons.append(f"{quoted(name)} {reason}")
            way_out = way_out or way_out_for(reason)
        else:
            if (count := count + 1) == 2:
                return
    causes = f": {'; '.join(reasons[:4])}" if reasons else ""
    raise BadInput(
        f"a screen needs two testable columns, and the file has {count}{causes}{way_out}"
    )


def _on_doubtful(doubtful: dict[str, str]) -> str:
    skip_all = " ".join(flag("--skip", name) for name in doubtful)
    if len(doubtful) == 1:
        return f"{next(iter(doubtful.values()))}; or give {skip_all}"
    causes = list(doubtful.values())[:_EXPLAINED]
    numbered = " ".join(f"({k}) {cause}." for k, cause in enumerate(causes, 1))
    return f"{len(doubtful):,} columns are in doubt. {numbered} To go on without all: {skip_all}"
