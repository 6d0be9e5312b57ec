"""What the user has said about a file, and what is said back."""

from collections.abc import Callable
from dataclasses import dataclass

MAX_BYTES = 2**29
MAX_CELLS = 50_000_000


class BadInput(ValueError):
    """One line for the user: the cause, and where possible the flag that settles it."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    note: Callable[[str], None]  # told of every guess, and of everything that is left out
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header_rows: tuple[int, int] | None = None  # first and last, from 1; (0, 0) for no header
    decimal: str | None = None  # "point" or "comma"
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    transposed: bool = False  # each row of the file is a variable
    na: tuple[str, ...] = ()
    wanted: tuple[str, ...] = ()  # names that the command mentions: a clue to code page and sheet
