"""Find the table among a file's rows: under titles, above totals and footnotes."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from typing import NamedTuple

import numpy as np

from ucorr._common.names import quoted
from ucorr._files.cells import clean, clean_name, is_missing, is_value
from ucorr._files.numerals import is_numeral
from ucorr._files.settings import MAX_CELLS, BadInput, Settings
from ucorr._files.workbook import Number

Row = tuple[int, list[str]]  # its number, as a spreadsheet shows it, and its cells

_SAMPLE_ROWS = 300
_SAMPLE_COLUMNS = 60
_SUMMARY = re.compile(
    r"(?:grand |sub-? ?)?(?:totals?|totale|totaal|sum|summe|gesamt|insgesamt|average|mean"
    r"|mittelwert|moyenne|median|std|stdev|合计|合計|итого):?",
    re.IGNORECASE,
)
# Summaries only below another: SD is also a state, and Max a name.
_SUMMARY_OR_NAME = frozenset({"sd", "se", "sem", "min", "max", "n", "count"})
_UNIT = re.compile(
    r"[(\[].*[)\]]|°[CF]?|[%‰$€£]|[kcm]?m[²³]|[a-zµμ]{1,4}/[a-z]{1,3}\d?|[kmcµμn][mgls]|[hkM]Pa|ppm|USD|EUR"
    r"|kWh?|Hz|deg ?[CF]?|days|years|hours"
)


class Grid(NamedTuple):
    names: list[str]
    cells: np.ndarray  # [row, column] of str
    numbers: np.ndarray  # [row]: its number in the file
    row_names: str | None  # the column that only labels the rows


def find_table(rows: Iterator[list[str]], settings: Settings) -> Grid:
    filled = ((n, row) for n, row in enumerate(rows, 1) if any(cell.strip() for cell in row))
    first, last = settings.header_rows or (0, 0)
    top = list(islice(filled, min(last, 10**6) + _SAMPLE_ROWS))
    if not top:
        raise BadInput("the file is empty")
    if settings.header_rows is None:
        first = last = _find_header(top, settings)
        below = next((row for number, row in top if number == first + 1), [])
        if _describes_units([clean(cell) for cell in below]):
            last += 1
            settings.note(f"row {last}: left out as units; --header-row {first} reads it as data")
    header = next((row for number, row in top if number == first), [])
    if first and not header:
        raise BadInput(f"--header-row {first} names an empty row")
    body = [(number, row) for number, row in top if number > last]
    if not body:
        raise BadInput("the file has no rows below its header")

    width = Counter(len(row) for _, row in body).most_common(1)[0][0]
    if not first:
        header = [""] * max(len(row) for _, row in body)
    elif _lacks_corner(header, body, width):
        header = ["", *header]
        settings.note("the header is one cell short, so took the first column for row names")
    cells, numbers = _collect(chain(body, filled), header, first, min(width, len(header)), settings)
    cells, numbers = _without_asides(cells, numbers, header, settings)

    used = [k for k, name in enumerate(header) if name.strip() or any(map(str.strip, cells[:, k]))]
    given = [_as_name(header[k]) for k in used]
    names = _distinct(
        [name or f"column {k + 1}" for k, name in zip(used, given, strict=True)], used, settings
    )
    has_row_names = first and given[0] in ("", "Unnamed: 0") and _are_distinct(cells[:, used[0]])
    cells = cells if len(used) == len(header) else cells[:, used]
    return Grid(names, cells, numbers, names[0] if has_row_names else None)


def _find_header(top: list[Row], settings: Settings) -> int:
    """The number of the row that has names where the rows below have values."""
    rows = [(number, [clean(cell) for cell in row[:_SAMPLE_COLUMNS]]) for number, row in top]
    values = [{k for k, cell in enumerate(row) if is_value(cell)} for _, row in rows]
    words = [
        {k for k, cell in enumerate(row) if cell and not is_missing(cell)} - found
        for (_, row), found in zip(rows, values, strict=True)
    ]
    lower = len(rows) // 4
    value_counts, word_counts = Counter(chain(*values[lower:])), Counter(chain(*words[lower:]))
    numeric = {k for k, count in value_counts.items() if count > word_counts[k]}
    if not numeric:
        return max(rows[:20], key=lambda row: sum(map(bool, row[1])))[0]

    is_data = [
        2 * len(found & numeric) > len(numeric) and not text & numeric
        for found, text in zip(values, words, strict=True)
    ]
    start = next((k for k, two in enumerate(pairwise(is_data)) if all(two)), len(rows))
    width = Counter(len(v | w) for v, w in zip(values, words, strict=True)).most_common(1)[0][0]
    # Wide enough to be no title, with words over the values. R's header is one cell short.
    candidates = [
        k
        for k in range(start)
        if len(values[k] | words[k]) >= max(min(2, width), (width + 1) // 2)
        and words[k]
        and (words[k] & numeric or not values[k])
    ]
    if candidates:
        named = [
            k for k in candidates if not (k - 1 in candidates and _describes_units(rows[k][1]))
        ]
        asked = [k for k in named if set(settings.wanted) <= set(map(clean_name, top[k][1]))]
        index = _best_candidate(asked or named, top, words, values)
    else:
        index = start % len(rows)
        if not _are_numbered_names([rows[index][1][k] for k in sorted(values[index])]):
            raise BadInput(
                f"row {rows[index][0]} holds values where names were expected: give --header-row 0 "
                "if the file has no header, or --header-row with the header's number"
            )
    number = rows[index][0]
    if index or values[index]:
        above = f", and left out {index} row{'s' * (index > 1)} above it" if index else ""
        settings.note(f"took row {number} as the header{above}; --header-row chooses another")
    return number


def _best_candidate(
    candidates: list[int], top: list[Row], words: list[set[int]], values: list[set[int]]
) -> int:
    def merit(k: int) -> tuple[int, bool, bool]:
        number, row = top[k]
        above_a_gap = k + 1 < len(top) and top[k + 1][0] > number + 1
        return len(words[k]) - len(values[k]), not row[0].startswith("#"), not above_a_gap

    best = max(map(merit, candidates))
    tied = [k for k in candidates if merit(k) == best]
    rivals = [k for k in tied if top[k][1] != top[tied[0]][1]]
    if rivals:
        one, other = top[tied[0]][0], top[rivals[-1]][0]
        raise BadInput(
            f"rows {one} and {other} both look like the header: give --header-row {other}, or "
            f"--header-row {one}-{other} if row {one} has the names and the rest describes them"
        )
    return tied[0]


def _describes_units(row: list[str]) -> bool:
    """Unlike a header such as "mass (kg)", most cells are a unit and no more."""
    words = [cell for cell in row if not is_missing(cell)]
    units = [word for word in words if len(word) <= 12 and _UNIT.fullmatch(word)]
    return bool(units) and 2 * len(units) >= len(words) and not any(map(is_value, words))


def _are_numbered_names(cells: list[str]) -> bool:
    """Rising years, or the 0, 1, 2 of an unnamed DataFrame."""
    if len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
        return False
    numbers = list(map(int, cells))
    years = numbers == sorted(set(numbers)) and numbers[0] >= 1800 and numbers[-1] <= 2100
    return years or (len(numbers) > 2 and numbers == list(range(len(numbers))))


def _lacks_corner(header: list[str], body: list[Row], width: int) -> bool:
    """R writes no cell above its row names."""
    full = [row for _, row in body if len(row) == width]
    return (
        width == len(header) + 1
        and len(full) >= 0.9 * len(body)
        and any(row[-1].strip() for row in full)
        and _are_distinct([row[0] for row in full])
        # Fractions are data, under a header that lacks its last name. R's own "1.1" is rare.
        and 2 * sum(is_numeral(row[0]) and not row[0].isdecimal() for row in full) < len(full)
    )


def _are_distinct(cells: "list[str] | np.ndarray") -> bool:
    return len(set(cells)) == len(cells)


def _collect(
    rows: Iterator[Row], header: list[str], header_number: int, usual: int, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    width = len(header)
    cells: list[str] = []
    numbers, short, comments = [], [], []
    for number, row in rows:
        if row[0].startswith(("# ", "##")) and (len(row) != width or not "".join(row[1:]).strip()):
            comments.append(number)
            continue
        if len(row) != width:
            if any(cell.strip() for cell in row[width:]):
                raise BadInput(
                    f"row {number:,} has {len(row)} cells and the header (row {header_number}) has "
                    f"{width}: quote cells that hold the delimiter, or give --delimiter or "
                    "--header-row"
                )
            if 1 < len(row) < usual:
                short.append(number)
            row = row[:width] + [""] * (width - len(row))
        cells += row
        numbers.append(number)
        if len(cells) > MAX_CELLS:
            raise BadInput(f"the table has more than {MAX_CELLS:,} cells, which is the limit")
    _note_rows(settings, comments, "left out as a comment")
    _note_rows(settings, short, "fewer cells than the header; the last were taken to be missing")
    return np.array(cells, object).reshape(-1, width), np.array(numbers, int)


def _without_asides(
    cells: np.ndarray, numbers: np.ndarray, header: list[str], settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Drop repeats of the header, and totals and footnotes at the end."""
    keep = np.ones(len(cells), bool)
    names = list(map(clean, header))
    last = max((k for k, name in enumerate(names) if name), default=None)
    if last is not None and not all(is_value(name) for name in names if name):
        same = np.flatnonzero(cells[:, last] == header[last])
        repeats = [k for k in same if list(map(clean, cells[k])) == names]
        keep[repeats] = False
        _note_rows(settings, list(numbers[repeats]), "left out as a repeat of the header")

    asides = _trailing_asides(cells, numbers)
    for k, label, kind in reversed(asides):
        keep[k] = False
        if not is_missing(label):
            settings.note(f"row {numbers[k]:,} ({quoted(label)}): left out as {kind}")
    return (cells, numbers) if keep.all() else (cells[keep], numbers[keep])


def _trailing_asides(cells: np.ndarray, numbers: np.ndarray) -> list[tuple[int, str, str]]:
    """The index, the first cell and the kind of each summary and footnote, from the last up."""
    asides: list[tuple[int, str, str]] = []
    certain = 0
    for k in range(len(cells) - 1, max(0, len(cells) - 30), -1):
        filled = {place: text for place, cell in enumerate(cells[k]) if (text := clean(cell))}
        place, label = next(iter(filled.items()), (0, ""))
        is_statistic = _SUMMARY.fullmatch(label) or label.lower() in _SUMMARY_OR_NAME
        apart = numbers[k] > numbers[k - 1] + 1 and not any(map(is_value, filled.values()))
        if is_statistic and np.count_nonzero(cells[:, place] == cells[k, place]) == 1:
            asides.append((k, label, "a summary"))
            certain = len(asides) if _SUMMARY.fullmatch(label) else certain
        elif (len(filled) == 1 or apart) and not is_value(label):
            certain += certain == len(asides)
            asides.append((k, label, "a footnote"))
        else:
            break
    return asides[:certain]


def _note_rows(settings: Settings, numbers: list[int], remark: str) -> None:
    if numbers:
        more = f" and {len(numbers) - 1:,} more" if len(numbers) > 1 else ""
        settings.note(f"row {numbers[0]:,}{more}: {remark}")


def _as_name(cell: str) -> str:
    return repr(float(cell)) if isinstance(cell, Number) else clean_name(cell)


def _distinct(names: list[str], places: list[int], settings: Settings) -> list[str]:
    counts = Counter(names)
    repeated = [name for name, count in counts.items() if count > 1]
    for name in repeated:
        settings.note(f"{counts[name]} columns are named {quoted(name)}; each has its number added")
    names = [
        f"{name} (column {place + 1})" if counts[name] > 1 else name
        for name, place in zip(names, places, strict=True)
    ]
    return _distinct(names, places, settings) if repeated else names
