"""The definitions under ``custom_methods``. A grid becomes one method for each combination."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import competitors
from simulations.config.checks import check_ucorr_options, choose, one_of
from simulations.config.errors import Config, ConfigError, Key

_FUNCTION_DEFAULTS = {"options": {}, "signed": False, "ranks_only": False}
_FOR_A_FUNCTION = ("signed", "ranks_only", "pvalue", "files")
_MOST_MEMBERS = 200
_LONGEST_NAME = 100  # as in schema.yaml


def resolve_custom_methods(config: Config) -> None:
    """Members of a grid are made anew, so that a resolved config may be changed and resolved."""
    defined = {name: m for name, m in config["custom_methods"].items() if "member_of" not in m}
    resolved = dict(defined)
    for name, method in defined.items():
        key = ("custom_methods", name)
        _resolve(key, method)
        for member_name, member in _members(key, name, method):
            if member_name in resolved:
                raise ConfigError((*key, "grid"), f"two methods would be called {member_name!r}")
            _check_options((*key, "grid"), member)
            resolved[member_name] = member
    config["custom_methods"] = resolved


def _resolve(key: Key, method: Config) -> None:
    kind = one_of(key, method, ("function", "method", "ucorr"))
    if kind == "function":
        method.update(_FUNCTION_DEFAULTS | method)
        if method.get("pvalue") is False:
            del method["pvalue"]
        return
    for option in _FOR_A_FUNCTION:
        if option in method:
            raise ConfigError((*key, option), "applies to a 'function', not to a built-in method")
    if kind == "ucorr" and "options" in method:
        raise ConfigError((*key, "options"), "applies to a 'function' or a 'method'; use 'ucorr'")
    if kind == "method":
        choose((*key, "method"), "built-in method", [method["method"]], competitors.METHODS)
        method.setdefault("options", {})
        if method["method"] == "ucorr":
            del method["method"]
            method["ucorr"] = method.pop("options")
    _check_options((*key, "ucorr" if kind == "ucorr" else "options"), method)


def _check_options(key: Key, method: Config) -> None:
    for option, value in method.get("ucorr", {}).items():
        check_ucorr_options((*key, option), **{option: value})
    if "method" in method and method["options"]:
        try:
            competitors.METHODS[method["method"]].check_options(method["options"])
        except (TypeError, ValueError, ModuleNotFoundError) as error:
            raise ConfigError(key, str(error)) from None


def _members(key: Key, name: str, method: Config) -> Iterator[tuple[str, Config]]:
    if "grid" not in method:
        return
    grid, slot = method["grid"], "ucorr" if "ucorr" in method else "options"
    for option in grid.keys() & method[slot].keys():
        raise ConfigError((*key, "grid", option), f"is also set under {slot!r}")
    for count, values in enumerate(product(*grid.values())):
        if count == _MOST_MEMBERS:
            raise ConfigError((*key, "grid"), f"has more than {_MOST_MEMBERS} combinations")
        chosen = dict(zip(grid, values, strict=True))
        member_name = "_".join([name, *map(_name_part, chosen, values)])
        if len(member_name) > _LONGEST_NAME:
            raise ConfigError((*key, "grid"), f"the name {member_name!r} is too long for a file")
        settings = ", ".join(f"{option} = {_as_in_yaml(value)}" for option, value in chosen.items())
        member = {k: v for k, v in method.items() if k != "grid"} | {slot: method[slot] | chosen}
        label = f"{method.get('label', name)} ({settings})"
        yield member_name, member | {"label": label, "member_of": name}


def _name_part(option: str, value: Any) -> str:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return re.sub(
        r"[^A-Za-z0-9_.-]", "-", f"{option}{'' if is_number else '-'}{_as_in_yaml(value)}"
    )


def _as_in_yaml(value: Any) -> str:
    return (
        "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    )
