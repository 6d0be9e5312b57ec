"""The name that a user probably meant."""

import difflib
from collections.abc import Iterable

_LEAST_SIMILARITY = 0.7  # one wrong letter in four
_SHORTEST_PREFIX = 3


def nearest(name: str, choices: Iterable[str]) -> str | None:
    """The choice that `name` misspells or is a part of, if there is one.

    Examples
    --------
    >>> [nearest(name, ["circle", "heavy_tails"]) for name in ("Circel", "heavy", "mic")]
    ['circle', 'heavy_tails', None]
    """
    spellings, wanted = {choice.lower(): choice for choice in choices}, name.lower()
    near = difflib.get_close_matches(wanted, spellings, 1, _LEAST_SIMILARITY)
    if len(wanted) >= _SHORTEST_PREFIX:
        near += [s for s in spellings if s.startswith(wanted) or wanted in s.split("_")]
    return spellings[near[0]] if near else None
