"""Lines for standard error."""

import sys


def say(text: str) -> None:
    line = "".join(c if c.isprintable() else " " for c in text)
    print(f"ucorr: {line}", file=sys.stderr)


def note(notes: list[str]) -> None:
    """Say each pending note once."""
    glyphs = [text for text in notes if text.startswith("Glyph ") and "missing from" in text]
    for text in dict.fromkeys(notes):
        if text not in glyphs:
            say(f"note: {text}")
    if glyphs:
        say("note: the plot's font lacks letters of some names; set font.family in matplotlibrc")
    notes.clear()
