"""Checks that several sections of a config share. Each raises ConfigError."""

import inspect
import re
import sys
import traceback
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

import competitors
from simulations import specs
from simulations.config.errors import Config, ConfigError, Key, unknown
from simulations.methods import TimedMethod
from simulations.user_code import BadResult, import_function

_FUNCTION_REFERENCE = r"[A-Za-z_][A-Za-z0-9_.]*:[A-Za-z_][A-Za-z0-9_]*"
_TRIAL_ROWS = 50  # as in the first call of warm_up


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


def one_of(key: Key, definition: Mapping[str, Any], kinds: Sequence[str]) -> str:
    """The one key among `kinds` that a definition has."""
    given = [kind for kind in kinds if kind in definition]
    if len(given) > 1:
        inherits = "under a name that is already defined, it inherits that definition's keys"
        raise ConfigError(key, f"has both {given[0]!r} and {given[1]!r} ({inherits})")
    if not given:
        raise ConfigError(key, f"needs one of {', '.join(map(repr, kinds))}")
    return given[0]


def check_methods(key: Key, names: list[str], config: Config) -> None:
    """Each name must be a method that can run here. A grid's is replaced by its members'."""
    custom = config["custom_methods"]
    members = (
        [m for m in custom if custom[m].get("member_of") == name] or [name] for name in names
    )
    names[:] = dict.fromkeys(chain.from_iterable(members))
    for name in names:
        if re.fullmatch(_FUNCTION_REFERENCE, name):
            _check_own_method(key, specs.method_spec(name, config))
        elif builtin := specs.builtin_behind(name, config):
            if advice := competitors.METHODS[builtin].missing_package():
                raise ConfigError(key, advice)
        elif name not in custom:
            raise unknown(key, "method", name, [*competitors.METHODS, *custom])
        else:
            defined_at = ("custom_methods", custom[name].get("member_of", name))
            _check_own_method(defined_at, specs.method_spec(name, config))


def _check_own_method(key: Key, spec: Mapping[str, Any]) -> None:
    check_function(key, spec["function"], ("x", "y"), spec["options"])
    check_files(key, spec)
    x, y = np.random.default_rng(0).random((2, _TRIAL_ROWS))
    try:
        TimedMethod(spec)(x, y, 0)
    except Exception as error:  # the user's function may raise anything
        raise ConfigError(key, cause_of(error)) from None


def check_function(
    key: Key, reference: str, arguments: Sequence[str], options: Mapping[str, Any]
) -> None:
    """It must import, and take these arguments and options, and perhaps `rng` by name."""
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
        by_name = "rng" in signature.parameters and "rng" not in arguments
        signature.bind(*arguments, **options, **({"rng": 0} if by_name else {}))
    except TypeError as error:
        call = f"{reference}({', '.join(arguments)})"
        raise ConfigError(key, f"cannot call {call}: {error}") from None
    except ValueError:  # compiled functions may have no signature
        pass


def check_files(key: Key, definition: Mapping[str, Any]) -> None:
    for file in definition.get("files", ()):
        if not Path(file).is_file():
            raise ConfigError((*key, "files"), f"there is no file {file!r} in {Path.cwd()}")


def cause_of(error: Exception) -> str:
    """What went wrong in a trial of the user's function, and in which of its lines."""
    if isinstance(error, BadResult):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    ours = Path(__file__).resolve().parents[1]
    theirs = (frame for frame in frames if not Path(frame.filename).is_relative_to(ours))
    frame = next((frame for frame in theirs if Path(frame.filename).name != "contextlib.py"), None)
    place = f" in line {frame.lineno} of {Path(frame.filename).name}" if frame else ""
    return f"a trial call raised {type(error).__name__}{place}: {error}"


def check_sizes(key: Key, sizes: list[int], names: Iterable[str], config: Config) -> None:
    """Each of the named methods must take samples of each size."""
    from ucorr._internal import Options

    for name in names:
        if method := competitors.METHODS.get(specs.builtin_behind(name, config)):
            for n in sizes:
                if not method.min_rows <= n <= method.max_rows:
                    limits = f"{method.min_rows} to {method.max_rows:,}"
                    raise ConfigError(key, f"{name} takes {limits} rows, not {n:,}")
        if options := config["custom_methods"].get(name, {}).get("ucorr"):
            try:
                Options(**options).tree_shape(min(sizes))
            except ValueError as error:
                raise ConfigError(("custom_methods", name, "ucorr"), str(error)) from None
