"""Numbers as readers want them, and users' names kept as text in every format that we write."""

import math
import re
from typing import Any

MISSING = "n/a"
MINUS = "\N{MINUS SIGN}"  # right in print, and starts no spreadsheet formula

ONE_SE = "A ± is one Monte Carlo standard error."
TWO_PVALUES = "Eq. 3 has the paper's K = 0.5; the default p-value has a calibrated K."

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a row's closing \\, a bracket or a star would be read as that command's argument.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    MINUS: "$-$",
    "±": r"$\pm$",
    "π": r"$\pi$",
    "\n": " ",
}


def latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def markdown(text: str) -> str:
    """Text that stays text inside a Markdown table's cell."""
    return re.sub(r"([\\`*_\[\]<>|$~&])", r"\\\1", " ".join(text.split()))


def spreadsheet(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def number(value: float, digits: int = 2) -> str:
    if not math.isfinite(value):
        return MISSING
    return f"{value:z,.{digits}f}".replace("-", MINUS)


def significant(value: float, digits: int = 3) -> str:
    """A plain decimal of about ``digits`` significant digits, with no trailing zeros."""
    if value == 0 or not math.isfinite(value):
        return number(value, 0)
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return number(value, places).rstrip("0").rstrip(".") if places else number(value, 0)


def with_error(value: float, error: float, digits: int = 3) -> str:
    """``value ± error``, with up to two more digits where the error would otherwise read 0.

    Examples
    --------
    >>> with_error(0.5, 0.0004, digits=2)
    '0.5000 ± 0.0004'
    """
    if not (math.isfinite(value) and math.isfinite(error)):
        return number(value, digits)
    if error > 0:
        digits = min(max(digits, -math.floor(math.log10(error * 2))), digits + 2)
    return f"{number(value, digits)} ± {number(error, digits)}"


def measured(row: Any, column: str, digits: int) -> str:
    """A table row's value in a column, with the error in the column of that name and ``_se``."""
    return with_error(row[column], row[f"{column}_se"], digits)


def span(low: float, high: float, digits: int = 2) -> str:
    first, last = number(low, digits), number(high, digits)
    return first if first == last else f"{first} to {last}"


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return MISSING
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
