"""Read a study's config, and refuse its mistakes before any job starts."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import competitors
from simulations import published
from simulations.config.checks import check_methods, choose
from simulations.config.errors import Config, ConfigError
from simulations.config.methods import resolve_custom_methods
from simulations.config.overlays import Overlay, merge_all, read_overlay, refuse_repeated_keys
from simulations.config.samples import resolve_regime, resolve_relationship
from simulations.config.validation import conform
from simulations.engine.experiment import Experiment
from simulations.engine.sources import ROOT
from simulations.experiments import experiments


def load_config(*overlays: Overlay) -> Config:
    """Return ``config.yaml`` with overlays merged in as Snakemake would, checked and resolved.

    An overlay is a dict, the path of a YAML file, or the name of one in ``configs/``.

    Examples
    --------
    >>> load_config("quick", {"power": {"levels": 4}})["power"]["levels"]
    [25, 50, 75, 100]
    """
    return resolve(merged_config(*overlays))


def merged_config(*overlays: Overlay) -> Config:
    """``config.yaml`` with the overlays over it. A baseline's design goes under what names it."""
    base, own = read_overlay(ROOT / "config.yaml"), merge_all(*overlays)
    name = own.get("baseline", base.get("baseline"))
    if name not in published.baselines():  # `resolve` refuses one that is unknown
        return merge_all(base, own)
    design = published.design_of(published.read_config(name))
    config = merge_all(base, design, own) if "baseline" in own else merge_all(design, base, own)
    # A list of none but new methods asks for a comparison with all the published ones.
    methods = [config["methods"]] if isinstance(config["methods"], str) else config["methods"]
    if isinstance(methods, list) and not any(method in design["methods"] for method in methods):
        config["methods"] = [*methods, *design["methods"]]
    return config


def resolve(raw: Mapping[str, Any]) -> Config:
    """Return the config in builtin types with every default filled in, or raise ConfigError."""
    config = conform(raw)
    for experiment in config["experiments"]:
        if experiment not in config:
            raise ConfigError((experiment,), "is missing, but is listed under experiments")
    if "baseline" in config:
        choose(
            ("baseline",), "published study of power", [config["baseline"]], published.baselines()
        )
    resolve_custom_methods(config)
    for section in ("regimes", "relationships", "custom_methods"):
        _refuse_case_twins(section, config[section])
    for name, regime in config["regimes"].items():
        resolve_regime(name, regime)
    for name, relationship in config["relationships"].items():
        resolve_relationship(name, relationship)
    check_methods(("methods",), config["methods"], config)
    _check_highlight(config)
    for name, record in experiments().items():
        if name in config["experiments"]:
            _check_experiment(name, record, config)
    return config


def resolve_or_exit(overlay: Mapping[str, Any], files: Iterable[str | Path]) -> Config:
    """For the Snakefile: a mistake ends the run with one line and status 2."""
    try:
        for file in files:
            refuse_repeated_keys(file)
        return resolve(merged_config(overlay))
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


def _check_highlight(config: Config) -> None:
    if "highlight" in config:
        defined = (config["custom_methods"].get(name, {}) for name in config["methods"])
        grids = dict.fromkeys(method["member_of"] for method in defined if "member_of" in method)
        kind = "method of this study"
        choose(("highlight",), kind, [config["highlight"]], [*config["methods"], *grids])


def _check_experiment(name: str, record: Experiment, config: Config) -> None:
    for needed in record.needs:
        if needed not in config["experiments"]:
            raise ConfigError(("experiments",), f"{name} needs {needed!r} too")
    if record.check:
        record.check(config[name], config)
