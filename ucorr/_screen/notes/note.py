"""A note, worded both for Python and for the command line."""

import shlex


class Note(str):
    """The text for Python. It is a string, so that a warning can carry it to the command line."""

    on_command_line: str
    category: type[Warning]


def make_note(
    problem: str, *, python: str, command_line: str, category: type[Warning] = UserWarning
) -> Note:
    """`python` and `command_line` each say what to do about the problem."""
    note = Note(f"{problem}; {python}")
    note.on_command_line, note.category = f"{problem}; {command_line}", category
    return note


def flag(name: str, value: object) -> str:
    """A flag that can be pasted into a shell, whatever its value holds."""
    text = str(value)
    looks_like_a_flag = text.startswith("-") and not text[1:].replace(".", "", 1).isdecimal()
    return f"{name}{'=' if looks_like_a_flag else ' '}{shlex.quote(text)}"
