"""How a mistake in a config is reported."""

from collections.abc import Iterable
from typing import Any

from simulations.hints import nearest

Config = dict[str, Any]
Key = tuple[str | int, ...]  # the path to a value, such as ("power", "reps")


class ConfigError(ValueError):
    """A mistake in a study's config. The message is one line, and starts with the key."""

    def __init__(self, key: Key, problem: str) -> None:
        super().__init__(" ".join(f"{'.'.join(map(str, key)) or 'config'}: {problem}".split()))


def unknown(key: Key, kind: str, value: object, choices: Iterable[str]) -> ConfigError:
    names = list(choices)
    if not names:
        return ConfigError(key, f"unknown {kind} {value!r}; none is defined")
    near = nearest(str(value), names)
    hint = f"; the nearest is {near!r}" if near else ""
    listing = f" (choices: {', '.join(names)})" if len(names) <= (16 if near else 30) else ""
    return ConfigError(key, f"unknown {kind} {value!r}{hint}{listing}")
