"""An xlsx workbook to rows of cells."""

import datetime
import decimal
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ucorr._common.limits import MIN_ROWS
from ucorr._common.names import listed, not_found, quoted
from ucorr._files.cells import clean, clean_name, is_value
from ucorr._files.settings import MAX_BYTES, MAX_CELLS, BadInput, Settings

UNCALCULATED = "a formula that was saved without its value"
# An empty cell or an uncalculated one, which only the formulas tell apart. It reads as empty.
_NO_VALUE = " "
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


class Number(str):
    """A numeric cell, spelt with no decimal mark so that it reads the same under either."""

    @classmethod
    def of(cls, value: float) -> "Number":
        sign, digits, exponent = decimal.Decimal(repr(value)).as_tuple()
        return cls(f"{'-' * sign}{''.join(map(str, digits))}e{exponent}")


def sheet_rows(data: bytes, settings: Settings) -> Iterator[list[str]]:
    import openpyxl

    try:
        has_formulas = _inspect(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheet = _choose_sheet(book.worksheets, settings)
            rows = _texts(sheet)
            if has_formulas and any(_NO_VALUE in row for row in rows):
                formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[sheet.title]
                for row, cells in zip(rows, _rows(formulas), strict=True):
                    for k, cell in enumerate(cells):
                        if cell.data_type == "f" and row[k] == _NO_VALUE:
                            row[k] = UNCALCULATED
    except BadInput:
        raise
    except Exception as error:  # a damaged file fails in any of several parsers
        raise BadInput(f"the file is not a readable xlsx workbook ({error})") from None
    # A sheet stores no empty cells at a row's end, but unlike a CSV's its columns cannot shift.
    width = max(map(len, rows), default=0)
    return (row + [""] * (width - len(row)) for row in rows)


def _texts(sheet: Any) -> list[list[str]]:
    rows, count = [], 0
    for row in _rows(sheet):
        count += len(row)
        if count > MAX_CELLS:
            raise BadInput(f"the sheet has more than {MAX_CELLS:,} cells, which is the limit")
        rows.append([_text(cell.value, cell.data_type) for cell in row])
    return rows


def _inspect(data: bytes) -> bool:
    """Refuse what is too large, and say whether any cell has a formula."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_BYTES:
            raise BadInput(f"the workbook unpacks to {size:,} bytes; the limit is {MAX_BYTES:,}")
        if "[Content_Types].xml" not in archive.namelist():
            raise BadInput("the file is an archive or an OpenDocument: save it as xlsx or CSV")
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return any(_FORMULA.search(archive.read(name)) for name in sheets)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    return sheet.iter_rows()


def _choose_sheet(sheets: list[Any], settings: Settings) -> Any:
    by_title = {sheet.title: sheet for sheet in sheets}
    if settings.sheet is not None:
        if settings.sheet not in by_title:
            raise BadInput(not_found("sheet", settings.sheet, by_title))
        return by_title[settings.sheet]
    if len(sheets) == 1:
        return sheets[0]
    tops = {
        sheet.title: [
            [_text(cell.value, cell.data_type) for cell in row[:1_000]]
            for row in islice(_rows(sheet), 200)
        ]
        for sheet in sheets
    }

    def holds_a_table(title: str) -> bool:
        counts = (sum(is_value(clean(cell)) for cell in row[:50]) for row in tops[title])
        return sum(count >= 2 for count in counts) >= MIN_ROWS

    def has_the_columns(title: str) -> bool:
        cells = {clean_name(cell).casefold() for row in tops[title] for cell in row}
        return all(name.casefold() in cells for name in settings.wanted)

    titles = list(by_title)
    for fits in (holds_a_table, has_the_columns, lambda t: by_title[t].sheet_state == "visible"):
        titles = list(filter(fits, titles)) or titles
    if len(titles) > 1:
        raise BadInput(f"the workbook has the sheets {listed(titles)}: choose one with --sheet")
    settings.note(f"read the sheet {quoted(titles[0])}; --sheet chooses another")
    return by_title[titles[0]]


def _text(value: Any, data_type: str) -> str:
    if value is None:
        return _NO_VALUE if data_type == "n" else ""
    if value == _NO_VALUE:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else Number.of(value)
    if isinstance(value, datetime.timedelta):
        hours, rest = divmod(value, datetime.timedelta(hours=1))
        return f"{hours}:{rest.seconds // 60:02}:{rest.seconds % 60:02}.{rest.microseconds:06}"
    return str(value)
