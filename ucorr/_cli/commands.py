"""`ucorr test` and `ucorr screen`."""

import json
import math
from argparse import Namespace
from dataclasses import asdict

import pandas as pd

from ucorr._cli import outputs
from ucorr._cli.messages import note
from ucorr._common.names import pvalue_text, quoted
from ucorr._data.ranked import Untestable, complete_rows, rank_column, spearman
from ucorr._files.cells import clean_name
from ucorr._files.settings import BadInput, Settings
from ucorr._files.table import Table, read_table
from ucorr._registry import choose_test
from ucorr._screen.pairwise import check_size, pairwise


def run_test(options: Namespace, notes: list[str]) -> None:
    outputs.check_paths(options.file, plot=options.plot)
    chosen = choose_test(options.test)
    table = _read(options, [options.x, options.y], notes)
    names = table.find(options.x), table.find(options.y)
    check_size(table.n_rows, 2, False, chosen)
    columns, ranked = [], []
    for name in names:
        try:
            columns.append(table.column(name))
            ranked.append(rank_column(columns[-1], chosen.min_rows))
        except Untestable as reason:
            raise BadInput(f"column {quoted(name)} cannot be tested: it {reason}") from None

    x, y = complete_rows(*ranked)
    n = len(x.ranks)
    if n < chosen.min_rows:
        raise BadInput(f"{chosen.label} needs {chosen.min_rows} rows with both values, not {n}")
    for name, column in zip(names, (x, y), strict=True):
        if not column.sum_of_squares:
            raise BadInput(f"column {quoted(name)} is constant on the rows that have both values")
    if n < table.n_rows:
        notes.append(f"left out {table.n_rows - n:,} of {table.n_rows:,} rows for a missing value")
    result = chosen.run(x.as_column(), y.as_column(), rng=options.seed, workers=-1)
    if math.isnan(result.statistic):
        raise BadInput(f"{chosen.label} is undefined for these {n} rows")

    if options.json:
        asked = {"x": names[0], "y": names[1], "test": options.test, "seed": options.seed}
        print(json.dumps({**asked, **asdict(result), "spearman": spearman(x, y)}))
    else:
        outputs.show(
            f"{names[0]} and {names[1]}: {chosen.label} = {result.statistic:.4f}, "
            f"{pvalue_text(result.pvalue)}, n = {n:,} (Spearman = {spearman(x, y):z.4f})\n"
        )
    if options.plot:
        from ucorr._screen.plot import draw_result

        with outputs.picture(options.plot) as figure:
            ax = figure.add_subplot()
            draw_result(ax, columns[0], columns[1], result, chosen.label, options.seed)


def run_screen(options: Namespace, notes: list[str]) -> None:
    outputs.check_paths(options.file, plot=options.plot, output=options.output)
    chosen = choose_test(options.test)
    mentioned = [name for name in (options.target, *options.skip) if name is not None]
    table = _read(options, mentioned, notes)
    target = None if options.target is None else table.find(options.target)
    left_out = {table.find(name) for name in options.skip}
    if target in left_out:
        raise BadInput(f"{quoted(target)} is both the --target and a column to --skip")
    names = [name for name in table.names if name not in left_out]
    check_size(table.n_rows, len(names), target is not None, chosen)

    frame = _testable_columns(table, names, target, chosen.min_rows, notes)
    note(notes)  # before the wait, so that a wrong guess can be interrupted
    found = pairwise(frame, target=target, test=options.test, rng=options.seed)
    outputs.write_table(found, options.output)
    if options.plot:
        from ucorr._screen.plot import draw_gallery, first_pairs

        with outputs.picture(options.plot) as figure:
            draw_gallery(figure, frame, first_pairs(found))


def _read(options: Namespace, mentioned: list[str], notes: list[str]) -> Table:
    settings = Settings(
        note=notes.append,
        encoding=options.encoding,
        delimiter=options.delimiter,
        sheet=options.sheet,
        header_rows=options.header_row,
        decimal=options.decimal,
        date_order=options.date_order,
        na=tuple(text.strip() for text in options.na),
        wanted=tuple(map(clean_name, mentioned)),
    )
    return read_table(options.file, settings)


def _testable_columns(
    table: Table, names: list[str], target: str | None, min_rows: int, notes: list[str]
) -> pd.DataFrame:
    columns, skipped = {}, []
    for name in names:
        try:
            if name == table.row_names != target:
                raise Untestable("holds the rows' names")
            values = table.column(name)
            rank_column(values, min_rows)
            columns[name] = values
        except Untestable as reason:
            if name == target:
                raise BadInput(f"--target {quoted(name)} cannot be tested: it {reason}") from None
            skipped.append(f"{quoted(name)} {reason}")
        except BadInput as error:
            way_out = "" if name == target else "; or --skip the column"
            raise BadInput(f"{error}{way_out}") from None
    if len(columns) < 2:
        reasons = f": {'; '.join(skipped[:4])}" if skipped else " (see --delimiter)"
        raise BadInput(
            f"a screen needs two testable columns, and the file has {len(columns)}{reasons}"
        )
    notes += [f"skipped: {reason}" for reason in skipped]
    return pd.DataFrame(columns)
