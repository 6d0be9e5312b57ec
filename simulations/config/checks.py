"""Checks that several sections of a config share. Each raises ConfigError."""

import inspect
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import competitors
from simulations.config.errors import Config, ConfigError, Key, unknown
from simulations.methods import import_function

_FUNCTION_REFERENCE = r"[A-Za-z_][A-Za-z0-9_.]*:[A-Za-z_][A-Za-z0-9_]*"


def choose(key: Key, kind: str, chosen: Iterable[str], choices: Iterable[str]) -> None:
    """All that is chosen must be among the choices."""
    names = list(choices)
    for name in chosen:
        if name not in names:
            raise unknown(key, kind, name, names)


def check_ucorr_options(key: Key, **options: Any) -> None:
    from ucorr._internal import Options  # every job imports this module, and few need Numba

    try:
        Options(**options)
    except (TypeError, ValueError) as error:
        raise ConfigError(key, str(error)) from None


def check_methods(key: Key, names: Iterable[str], config: Config) -> None:
    """Each name must be a method that can run here."""
    custom = config["custom_methods"]
    for name in names:
        if re.fullmatch(_FUNCTION_REFERENCE, name):
            _check_function(key, name, {})
        elif name in competitors.METHODS:
            if advice := competitors.METHODS[name].missing_package():
                raise ConfigError(key, advice)
        elif name not in custom:
            raise unknown(key, "method", name, [*competitors.METHODS, *custom])
        elif "function" in (method := custom[name]):
            _check_function(("custom_methods", name), method["function"], method["options"])


def _check_function(key: Key, reference: str, options: Mapping[str, Any]) -> None:
    try:
        function = import_function(reference)
    except Exception as error:  # the user's module may raise anything
        module, name = reference.split(":")
        if isinstance(error, AttributeError) and module in sys.modules:
            public = [n for n, v in vars(sys.modules[module]).items() if callable(v)]
            raise unknown(key, f"function in {module}", name, public) from None
        cause = f"{type(error).__name__}: {error}"
        raise ConfigError(key, f"cannot import {reference!r} from {Path.cwd()} ({cause})") from None
    try:
        signature = inspect.signature(function)
        signature.bind("x", "y", **options, **({"rng": 0} if "rng" in signature.parameters else {}))
    except TypeError as error:
        raise ConfigError(key, f"cannot call {reference}(x, y): {error}") from None
    except ValueError:  # compiled functions may have no signature
        pass


def check_sizes(key: Key, sizes: list[int], names: Iterable[str], config: Config) -> None:
    """Each of the named methods must take samples of each size."""
    from ucorr._internal import Options

    for name in names:
        if method := competitors.METHODS.get(name):
            for n in sizes:
                if not method.min_rows <= n <= method.max_rows:
                    limits = f"{method.min_rows} to {method.max_rows:,}"
                    raise ConfigError(key, f"{name} takes {limits} rows, not {n:,}")
        elif options := config["custom_methods"].get(name, {}).get("ucorr"):
            try:
                Options(**options).tree_shape(min(sizes))
            except ValueError as error:
                raise ConfigError(("custom_methods", name, "ucorr"), str(error)) from None
