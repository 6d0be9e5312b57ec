"""Keep the published studies usable as baselines: ``python -m simulations.recheck [STUDY ...]``.

A study's ``baseline.json`` holds checksums of its first draws, and digests of the code that is
known to reproduce them. After an edit to that code, this command repeats those draws. It renews
the digests only if all of them come out as published.
"""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from simulations import published, specs
from simulations.config.errors import Config
from simulations.config.loading import resolve
from simulations.engine.effort import seconds_for
from simulations.engine.in_memory import compute
from simulations.engine.raw import Raw
from simulations.engine.storage import FORMAT_VERSION, read_table, write_json
from simulations.experiments.power import baseline, draws
from simulations.plan import plan_jobs

FIRST = 4  # replicates of each cell
FIRST_OF_SHARED_NULL = 40

Record = dict[str, Any]
Kind = tuple[Any, ...]  # regime, relationship, n, level and kind; for a shared null, n alone


def write_record(folder: Path, raws: Iterable[Raw]) -> list[str]:
    """Record a study that is being published to `folder`, from its own draws, and recheck it."""
    config = _config(folder)
    first: dict[str, dict[Kind, np.ndarray]] = {name: {} for name in _methods(config)}
    for spec, arrays in raws:
        if spec["method"]["name"] in first:
            first[spec["method"]["name"]] |= _first_draws(spec, arrays, config)
    methods = {name: {"checksum": _checksum(found)} for name, found in first.items()}
    record = {"format_version": FORMAT_VERSION, "methods": methods, "samples": {}, "code": {}}
    write_json(folder / published.RECORD, record)
    return recheck(folder)


def is_current(folder: Path) -> bool:
    """Whether the record names today's code. It calls no method."""
    record = _record(folder)
    return _renewed(record, _config(folder)) == record


def recheck(folder: Path, everything: bool = False) -> list[str]:
    """Return what today's code does not reproduce. If that is nothing, renew the record.

    Without `everything`, a method is passed over if nothing behind its draws has changed.
    """
    config, record = _config(folder), _record(folder)
    failed = [
        f"the values of {name}"
        for name, recorded in record["methods"].items()
        if everything or _may_differ(name, record, config)
        if not baseline.same_checksum(_redrawn(name, config, folder), recorded["checksum"])
    ]
    failed = failed or list(_differing_tables(config, folder))
    if not failed:
        write_json(folder / published.RECORD, _renewed(record, config))
    return failed


def _config(folder: Path) -> Config:
    return json.loads((folder / "provenance.json").read_bytes())["config"]


def _record(folder: Path) -> Record:
    return json.loads((folder / published.RECORD).read_bytes())


def _models(config: Config) -> list[tuple[str, str]]:
    """The regimes and relationships that need nothing from outside the project."""
    power = config["power"]
    return [
        (regime, name)
        for regime, name in product(power["regimes"], power["relationships"])
        if not {"function", "file"} & {*config["regimes"][regime], *config["relationships"][name]}
    ]


def _methods(config: Config) -> list[str]:
    return [
        name for name in config["methods"] if specs.builtin_behind(name, config) and _models(config)
    ]


def _renewed(record: Record, config: Config) -> Record:
    methods = {name: specs.method_spec(name, config) for name in record["methods"]}
    shapes = [specs.shape_spec(name, config) for _, name in _models(config)]
    files = baseline.code_behind({"methods": methods.values(), "relationships": shapes})
    return record | {
        "methods": {
            name: record["methods"][name] | {"described": baseline.described(spec)}
            for name, spec in methods.items()
        },
        "samples": _samples(record, config),
        "code": published.code_digests(files),
    }


def _may_differ(name: str, record: Record, config: Config) -> bool:
    method, models = specs.method_spec(name, config), _models(config)
    shapes = [specs.shape_spec(shape, config) for _, shape in models]
    files = baseline.code_of_draws({"method": method, "relationships": shapes})
    return (
        not published.code_digests(files).items() <= record["code"].items()
        or baseline.described(method) != record["methods"][name]["described"]
        or _samples(record, config) != record["samples"]
    )


def _samples(record: Record, config: Config) -> dict[str, float]:
    """Today's checksums. One that differs from the record's by rounding alone stays as it is."""
    samples = {}
    for regime, name in _models(config):
        now = baseline.sample_checksum(regime, name, config)
        then = record["samples"].get(f"{regime}/{name}", np.nan)
        samples[f"{regime}/{name}"] = then if baseline.same_checksum(now, then) else now
    return samples


def _first_draws(
    spec: Mapping[str, Any], arrays: Mapping[str, np.ndarray], config: Config
) -> dict[Kind, np.ndarray]:
    if "regime" not in spec:
        return {(spec["n"],): arrays["null"][:FIRST_OF_SHARED_NULL]}
    count = min(FIRST, config["power"]["reps"])
    # Whether a statistic of ranks has a null of its own depends on all the replicates.
    counts = {"dependent": count, "independent": 1} | (
        {} if spec["method"]["ranks_only"] else {"null": count}
    )
    regime, models = spec["regime"]["name"], _models(config)
    names = [r["name"] for r in spec["relationships"] if (regime, r["name"]) in models]
    return {
        (regime, name, spec["n"], level, kind): arrays[draws.array_name(name, level, kind)][:size]
        for name, level, (kind, size) in product(names, spec["levels"], counts.items())
    }


def _checksum(first: Mapping[Kind, np.ndarray]) -> float:
    return baseline.checksum(first[kind] for kind in sorted(first, key=repr))


def _redrawn(name: str, config: Config, folder: Path) -> float:
    method, power = specs.method_spec(name, config), config["power"]
    first: dict[Kind, np.ndarray] = {}
    count, scales = min(FIRST, power["reps"]), _pilots_scales(folder)
    for n in power["n"]:
        spec: dict[str, Any] = {"seed": config["seed"], "method": method, "n": n}
        if method["ranks_only"]:
            null = draws.simulate_shared_null(**spec, reps=FIRST_OF_SHARED_NULL)
            first |= _first_draws(spec, null, config)
        for regime, shape in _models(config):
            relationship = specs.relationship_spec(shape, config, n)
            if relationship["max_noise"] == "auto":
                relationship["max_noise"] = scales.get((regime, shape, n))
            cells: dict[str, Any] = spec | {
                "regime": specs.regime_spec(regime, config),
                "levels": power["levels"],
            }
            cells["relationships"] = [relationship]
            arrays = draws.simulate_cells(**cells, reps=count, null_reps=count)
            first |= _first_draws(cells, arrays, config)
    return _checksum(first)


def _pilots_scales(folder: Path) -> dict[tuple[str, str, int], float]:
    rows = published.read_rows(folder / "tables" / "noise_scales.csv")
    return {(r["regime"], r["relationship"], int(r["n"])): float(r["max_noise"]) for r in rows}


def _differing_tables(config: Config, folder: Path) -> Iterator[str]:
    """Simulate one whole curve of the quickest method, which tests the way from draws to rows."""
    if not (methods := _methods(config)):
        return
    (regime, name), n = _models(config)[0], min(config["power"]["n"])
    method = min(methods, key=lambda m: seconds_for(specs.method_spec(m, config), {n: 10_000}))
    study: Config = published.design_of(config) | {"study": "recheck", "experiments": ["power"]}
    study["power"] = study["power"] | {"regimes": [regime], "relationships": [name], "n": [n]}
    if scale := _pilots_scales(folder).get((regime, name, n)):
        study["relationships"] = {name: config["relationships"][name] | {"max_noise": scale}}
    tables = compute(plan_jobs(resolve(study | {"methods": [method]}))["power_tables"])
    for table in ("power", "false_positives"):
        now, then = tables[table], read_table(folder / "tables" / f"{table}.csv")
        then = then.merge(now[["regime", "relationship", "method", "n"]].drop_duplicates())
        try:
            pd.testing.assert_frame_equal(now, then[list(now)], check_dtype=False, rtol=1e-8)
        except (AssertionError, KeyError):
            yield f"the rows of {method} on {name} in {table}.csv"


def main(names: list[str]) -> int:
    status = 0
    for name in names or published.baselines():
        folder = published.PUBLISHED / name
        if name not in published.baselines():
            print(f"{name}: not a baseline; those are {', '.join(published.baselines())}")
            status = 2
        elif not names and is_current(folder):
            print(f"{name}: its code has not changed")
        elif failed := recheck(folder, everything=bool(names)):
            print(f"{name}: {'; '.join(failed)} differ. Run the study again, and publish it")
            status = 1
        else:
            print(f"{name}: reproduced, and {published.RECORD} is renewed")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
