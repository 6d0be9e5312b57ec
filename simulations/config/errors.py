"""How a mistake in a config is reported."""

import difflib
from collections.abc import Iterable
from typing import Any

Config = dict[str, Any]
Key = tuple[str | int, ...]  # the path to a value, such as ("power", "reps")


class ConfigError(ValueError):
    """A mistake in a study's config. The message is one line, and starts with the key."""

    def __init__(self, key: Key, problem: str) -> None:
        super().__init__(" ".join(f"{'.'.join(map(str, key)) or 'config'}: {problem}".split()))


def unknown(key: Key, kind: str, value: object, choices: Iterable[str]) -> ConfigError:
    names = list(choices)
    nearest = difflib.get_close_matches(str(value).lower(), names, 1, 0)
    if not nearest:
        return ConfigError(key, f"unknown {kind} {value!r}; none is defined")
    listing = f" (choices: {', '.join(names)})" if 1 < len(names) <= 16 else ""
    return ConfigError(key, f"unknown {kind} {value!r}; the nearest is {nearest[0]!r}{listing}")
