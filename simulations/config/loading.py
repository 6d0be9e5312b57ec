"""Read a study's config, and refuse its mistakes before any job starts."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import competitors
from simulations import noise
from simulations.config.checks import check_methods, check_ucorr_options, choose
from simulations.config.errors import Config, ConfigError, Key
from simulations.config.overlays import Overlay, merge_all, refuse_repeated_keys
from simulations.config.validation import conform
from simulations.engine.experiment import Experiment
from simulations.engine.sources import ROOT
from simulations.experiments import experiments
from simulations.formula import parse_formula
from simulations.relationships import catalogue

_FUNCTION_DEFAULTS = {"options": {}, "signed": False, "ranks_only": False}


def load_config(*overlays: Overlay) -> Config:
    """Return ``config.yaml`` with overlays merged in as Snakemake would, checked and resolved.

    An overlay is a dict, the path of a YAML file, or the name of one in ``configs/``.

    Examples
    --------
    >>> load_config("quick", {"power": {"levels": 4}})["power"]["levels"]
    [25, 50, 75, 100]
    """
    return resolve(merge_all(ROOT / "config.yaml", *overlays))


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
    check_methods(("methods",), config["methods"], config)
    for name, record in experiments().items():
        if name in config["experiments"]:
            _check_experiment(name, record, config)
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


def _resolve_regime(key: Key, regime: Config) -> None:
    family = regime["noise"]
    choose((*key, "noise"), "noise", [family], noise.FAMILIES)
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
        choose(key, "built-in relationship (your own needs a formula)", [name], catalogue())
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
        check_ucorr_options((*key, "ucorr", option), **{option: value})


def _check_experiment(name: str, record: Experiment, config: Config) -> None:
    for needed in record.needs:
        if needed not in config["experiments"]:
            raise ConfigError(("experiments",), f"{name} needs {needed!r} too")
    if record.check:
        record.check(config[name], config)
