"""Read a study's config, and refuse its mistakes before any job starts."""

import inspect
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import competitors
from simulations import noise
from simulations.config.overlays import merge, read_overlay, refuse_repeated_keys
from simulations.config.validation import ConfigError, Key, conform, schema, unknown
from simulations.engine.sources import ROOT
from simulations.formula import parse_formula
from simulations.methods import import_function
from simulations.relationships import catalogue
from ucorr._internal import Options

Config = dict[str, Any]

_FUNCTION_DEFAULTS = {"options": {}, "signed": False, "ranks_only": False}


def load_config(*overlays: str | Path | Mapping[str, Any]) -> Config:
    """Return ``config.yaml`` with overlays merged in as Snakemake would, checked and resolved.

    An overlay is a dict, the path of a YAML file, or the name of one in ``configs/``.
    """
    config: Config = {}
    for overlay in (ROOT / "config.yaml", *overlays):
        config = merge(config, overlay if isinstance(overlay, Mapping) else read_overlay(overlay))
    return resolve(config)


def resolve(raw: Mapping[str, Any]) -> Config:
    """Return the config in builtin types with every default filled in, or raise ConfigError."""
    config = conform(raw)
    for experiment in config["experiments"]:
        if experiment not in config:
            raise ConfigError((experiment,), "is missing, but is listed under experiments")
    for section in ("regimes", "relationships", "custom_methods"):
        _refuse_case_twins(section, config[section])
    for name, regime in config["regimes"].items():
        _resolve_regime(("regimes", name), regime)
    for name, relationship in config["relationships"].items():
        _check_relationship(name, relationship)
    for name, method in config["custom_methods"].items():
        _resolve_custom_method(name, method)
    _check_methods(("methods",), config["methods"], config)
    for section, check in _SECTION_CHECKS.items():
        if section in config["experiments"]:
            check(config[section], config)
    return config


def resolve_or_exit(raw: Mapping[str, Any], files: Iterable[str | Path]) -> Config:
    """For the Snakefile: a mistake ends the run with one line and status 2."""
    try:
        for file in files:
            refuse_repeated_keys(file)
        return resolve(raw)
    except ConfigError as error:
        print(f"Config error in {error}", file=sys.stderr)
        raise SystemExit(2) from None


def _refuse_case_twins(section: str, names: Iterable[str]) -> None:
    """Names become file names, and macOS takes two that differ only in case for the same."""
    seen = {name: name for name in competitors.METHODS} if section == "custom_methods" else {}
    for name in names:
        if name.lower() in seen:
            raise ConfigError((section, name), f"the name is taken by {seen[name.lower()]!r}")
        seen[name.lower()] = name


def _choose(key: Key, kind: str, chosen: Iterable[str], choices: Iterable[str]) -> None:
    names = list(choices)
    for name in chosen:
        if name not in names:
            raise unknown(key, kind, name, names)


def _resolve_regime(key: Key, regime: Config) -> None:
    family = regime["noise"]
    _choose((*key, "noise"), "noise", [family], noise.FAMILIES)
    options = noise.default_options(family)
    for option in regime.keys() - {"noise", "axes", "scale", "round_to", *options}:
        users = [name for name in noise.FAMILIES if option in noise.default_options(name)]
        raise ConfigError((*key, option), f"applies to {' and '.join(users)} noise, not {family}")
    if family == "shuffled" and regime["scale"] != 1:
        raise ConfigError((*key, "scale"), "does not apply to shuffled noise; set 'share'")
    regime.update(options | regime)


def _check_relationship(name: str, relationship: Config) -> None:
    key = ("relationships", name)
    if "formula" not in relationship:
        _choose(key, "built-in relationship (your own needs a formula)", [name], catalogue())
    elif name in catalogue():
        raise ConfigError(key, "is built in; give your formula another name")
    else:
        try:
            parse_formula(relationship["formula"])
        except ValueError as error:
            raise ConfigError((*key, "formula"), str(error)) from None


def _resolve_custom_method(name: str, method: Config) -> None:
    key = ("custom_methods", name)
    if ("ucorr" in method) == ("function" in method):
        raise ConfigError(key, "needs either 'ucorr' (its options) or 'function', and not both")
    if "function" in method:
        method.update(_FUNCTION_DEFAULTS | method)
        return
    for option in method.keys() - {"ucorr"}:
        raise ConfigError((*key, option), "applies to a 'function', not to a variant of uCorr")
    for option, value in method["ucorr"].items():
        _check_ucorr_options((*key, "ucorr", option), **{option: value})


def _check_ucorr_options(key: Key, **options: Any) -> None:
    try:
        Options(**options)
    except (TypeError, ValueError) as error:
        raise ConfigError(key, str(error)) from None


def _check_methods(key: Key, names: Iterable[str], config: Config) -> None:
    custom = config["custom_methods"]
    reference = schema()["properties"]["custom_methods"]["additionalProperties"]["properties"]
    for name in names:
        if re.search(reference["function"]["pattern"], name):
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


def _check_sizes(key: Key, sizes: list[int], names: Iterable[str], config: Config) -> None:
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


def _check_power(power: Config, config: Config) -> None:
    _choose(("power", "regimes"), "regime", power["regimes"], config["regimes"])
    defined = config["relationships"]
    _choose(("power", "relationships"), "relationship", power["relationships"], defined)
    _check_sizes(("power", "n"), power["n"], config["methods"], config)
    for name in power["relationships"]:
        by_n = defined[name]["max_noise"]
        for n in power["n"]:
            if isinstance(by_n, dict) and str(n) not in by_n:
                raise ConfigError(("relationships", name, "max_noise"), f"has no value for n = {n}")
    levels = power["levels"]
    if isinstance(levels, int):
        levels = [100 * step / levels for step in range(1, levels + 1)]
    rounded = {round(float(level), 6) for level in levels}
    power["levels"] = sorted(int(level) if level.is_integer() else level for level in rounded)


def _check_table1(table1: Config, config: Config) -> None:
    defined = config["relationships"]
    _choose(("table1", "relationships"), "relationship", table1["relationships"], defined)
    _choose(("table1", "noise"), "relationship", table1["noise"], [*defined, *catalogue()])
    _check_sizes(("table1", "n"), [table1["n"]], config["methods"], config)
    for name in table1["relationships"]:
        if name not in table1["noise"]:
            raise ConfigError(("table1", "noise", name), "is missing: list three noise levels")


def _check_null_distribution(null: Config, config: Config) -> None:
    n, m = min(null["n"]), max(null["m"])
    if m > n * (n - 1):
        problem = f"{n} rows have only {n * (n - 1):,} permuted pairs, not {m:,}"
        raise ConfigError(("null_distribution", "m"), problem)
    _check_ucorr_options(("null_distribution", "m"), n_pairs=min(null["m"]))


def _check_illustrations(section: Config, config: Config) -> None:
    _check_ucorr_options(("illustrations", "stages"), max_leaves=max(section["stages"]))
    _check_ucorr_options(("illustrations", "leaves"), max_leaves=section["leaves"])
    _check_ucorr_options(("illustrations", "tree_counts"), n_trees=max(section["tree_counts"]))


def _check_properties(properties: Config, config: Config) -> None:
    _check_methods(("properties", "methods"), properties["methods"], config)
    _check_sizes(("properties", "n"), [properties["n"]], properties["methods"], config)


def _check_leaderboard(board: Config, config: Config) -> None:
    if "power" not in config["experiments"]:
        raise ConfigError(("experiments",), "leaderboard needs 'power' too")
    if board["min_power"] >= board["max_power"]:
        raise ConfigError(("leaderboard", "min_power"), "must be less than max_power")
    homes: dict[str, str] = {}
    for part, members in board["parts"].items():
        key = ("leaderboard", "parts", part)
        if part == "all":
            raise ConfigError(key, "the name is taken by the whole suite")
        _choose(key, "relationship", members, config["relationships"])
        for name in members:
            if homes.setdefault(name, part) != part:
                raise ConfigError(key, f"{name!r} is already in the part {homes[name]!r}")
    # An overlay may run a few relationships of a suite without having to redraw its parts.
    chosen = config["power"]["relationships"]
    parts = {part: [n for n in chosen if homes.get(n) == part] for part in board["parts"]}
    board["parts"] = {part: members for part, members in parts.items() if members}


def _check_calibration(calibration: Config, config: Config) -> None:
    variants = [name for name, method in config["custom_methods"].items() if "ucorr" in method]
    key = ("calibration", "methods")
    _choose(key, "variant of uCorr", calibration["methods"], ["ucorr", *variants])
    _check_sizes(("calibration", "n"), calibration["n"], calibration["methods"], config)


_SECTION_CHECKS = {
    "power": _check_power,
    "table1": _check_table1,
    "null_distribution": _check_null_distribution,
    "illustrations": _check_illustrations,
    "properties": _check_properties,
    "leaderboard": _check_leaderboard,
    "calibration": _check_calibration,
}
