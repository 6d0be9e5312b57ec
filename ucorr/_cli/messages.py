"""Lines for standard error."""

import sys
from contextlib import suppress


def say(text: str) -> None:
    line = "".join(c if c.isprintable() else " " for c in text)
    with suppress(BrokenPipeError):  # a reader who has left must not stop the files being written
        print(f"ucorr: {line}", file=sys.stderr)


class Notes(list[str]):
    """Notes that have not been said yet. Each is said once."""

    def __init__(self) -> None:
        self._said: set[str] = set()

        self._waiting = True

    def take_warning(self, warning: Warning | str, *_: object, **__: object) -> None:
        # A note on a table is a string that also knows its wording for the command line.
        text = next(iter(getattr(warning, "args", ())), warning)
        self.append(getattr(text, "for_command_line", str(warning)))
        if not self._waiting:
            self.say_pending()

    def stop_waiting(self) -> None:
        """The input has been accepted: from here on, say each warning as it comes."""
        self._waiting = False
        self.say_pending()

    def say_pending(self) -> None:
        for text in self:
            text = getattr(text, "for_command_line", text)
            if text.startswith("Glyph ") and "missing from" in text:
                text = (
                    "the plot's font lacks letters of some names; set font.family in matplotlibrc"
                )
            if text not in self._said:
                self._said.add(text)
                say(f"note: {text}")
        self.clear()
