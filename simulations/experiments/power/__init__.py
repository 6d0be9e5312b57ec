"""Fig. 5: each method's power against noise, and its false-positive rate."""

import math
from collections.abc import Iterator
from typing import Any

from simulations import specs
from simulations.config.checks import check_sizes, choose
from simulations.config.errors import Config
from simulations.config.samples import check_samples
from simulations.engine.effort import seconds_for
from simulations.engine.experiment import Experiment
from simulations.engine.job import Job
from simulations.engine.planner import Planner, file_name
from simulations.experiments.power.baseline import Baseline
from simulations.experiments.power.draws import SHARED_NULL_FACTOR, null_reps
from simulations.experiments.power.scales import (
    AUTO,
    EACH,
    Scales,
    batches,
    check_scales,
    pilot_size,
)

_SECONDS_A_JOB = 20  # starting one takes about a second

_SCHEMA = """
    type: object
    additionalProperties: false
    required: [n, reps, levels, alpha, relationships, regimes]
    properties:
      n: *row_counts
      reps: *reps
      levels:
        type: [integer, array]
        minimum: 1
        maximum: 100
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 100}
      alpha: {type: number, minimum: 0.0001, maximum: 0.5}
      relationships: *names
      regimes: *names
      relationships_per_job:
        <<: *count
        type: [integer, string]
        pattern: '^auto$(?!\\n)'
        hint: a whole number or auto
        default: 1
      pilot_n:
        <<: *rows
        type: [integer, string]
        pattern: '^each$(?!\\n)'
        hint: a sample size or each
"""


def _check(power: Config, config: Config) -> None:
    choose(("power", "regimes"), "regime", power["regimes"], config["regimes"])
    defined = config["relationships"]
    choose(("power", "relationships"), "relationship", power["relationships"], defined)
    check_sizes(("power", "n"), power["n"], config["methods"], config)
    check_scales(power["relationships"], power["n"], config)
    check_samples(("power", "n"), power["relationships"], power["regimes"], power["n"], config)
    if any(defined[name]["max_noise"] == AUTO for name in power["relationships"]):
        _check_pilot_size(power, config)
    levels = power["levels"]
    if isinstance(levels, int):
        levels = [100 * step / levels for step in range(1, levels + 1)]
    rounded = {round(float(level), 6) for level in levels}
    power["levels"] = sorted(int(level) if level.is_integer() else level for level in rounded)


def _check_pilot_size(power: Config, config: Config) -> None:
    if len(power["n"]) > 1:
        power.setdefault("pilot_n", pilot_size(power))
    if (n := pilot_size(power)) not in power["n"]:
        names = [name for name in power["relationships"] if "file" in config["relationships"][name]]
        check_samples(("power", "pilot_n"), names, [], [n], config)


def _plan(planner: Planner) -> None:
    config, section = planner.config, planner.config["power"]
    scales = Scales(
        planner,
        section["relationships"],
        section["regimes"],
        section["n"],
        section["relationships_per_job"],
        None if section.get("pilot_n", EACH) == EACH else section["pilot_n"],
    )
    baseline = Baseline(config) if "baseline" in config else None
    draws = [
        job
        for method in planner.methods(config["methods"])
        for n in section["n"]
        for job in _draws(planner, scales, baseline, method, n)
    ]
    draws += [baseline.plan(planner)] if baseline else []
    planner.tables(
        f"{__name__}.tables:power_tables",
        {"alpha": section["alpha"], "order": specs.key_order(config)},
        writes=["power", "false_positives", "false_positives_pooled"],
        draws=draws,
    )
    n = max(section["n"])
    spec = {
        "seed": planner.seed,
        "regimes": [specs.regime_spec(name, config) for name in section["regimes"]],
        "relationships": [
            scales.relationship(name, regime, n) | {"regime": regime}
            for regime in section["regimes"]
            for name in section["relationships"]
        ],
        "n": n,
        "levels": section["levels"],
    }
    planner.tables(f"{__name__}.tables:power_samples", spec, writes=["power_samples"])
    if scales.pilots:
        planner.tables(
            f"{__name__}.tables:noise_scales",
            {"order": specs.key_order(config)},
            writes=["noise_scales"],
            draws=scales.pilots,
        )


def _draws(
    planner: Planner, scales: Scales, baseline: Baseline | None, method: dict[str, Any], n: int
) -> list[Job]:
    """One method's jobs at one n: its shared null if it can use one, and then its cells."""
    section = planner.config["power"]
    regimes = [specs.regime_spec(name, planner.config) for name in section["regimes"]]
    cells = [job for r in regimes for job in _cells(planner, scales, baseline, method, r, n)]
    if not cells or not method["ranks_only"] or method.get("pvalue"):
        return cells
    reps = SHARED_NULL_FACTOR * null_reps(section["reps"], section["alpha"])
    name = f"power_null/{file_name(method)}/n{n}"
    shared_null = planner.method_simulation(
        name,
        f"{__name__}.draws:simulate_shared_null",
        {"seed": planner.seed, "method": method, "n": n, "reps": reps},
        calls={n: reps},
        keeps=name,
    )
    return [shared_null, *cells]


def _cells(
    planner: Planner,
    scales: Scales,
    baseline: Baseline | None,
    method: dict[str, Any],
    regime: dict[str, Any],
    n: int,
) -> Iterator[Job]:
    section = planner.config["power"]
    levels, reps = section["levels"], section["reps"]
    own_null_reps = null_reps(reps, section["alpha"])
    spec = {"seed": planner.seed, "method": method, "n": n, "null_reps": own_null_reps}
    spec |= {"levels": levels, "reps": reps, "regime": regime}
    shapes = {
        name: scales.relationship(name, regime["name"], n) for name in section["relationships"]
    }
    supplied = {
        name: baseline.levels(method, regime, shape, n) if baseline else []
        for name, shape in shapes.items()
    }
    shares_null = method["ranks_only"] and "noise" in regime and not regime.get("round_to")
    calls = len(levels) * (reps + (0 if shares_null or method.get("pvalue") else own_null_reps))
    size = section["relationships_per_job"]
    if size == AUTO:
        size = math.ceil(_SECONDS_A_JOB / seconds_for(method, {n: calls}))
    folder = f"power/{regime['name']}/{file_name(method)}/n{n}"
    for label, batch in batches([name for name in shapes if supplied[name] != levels], size):
        own: dict[str, Any] = {"relationships": [shapes[name] for name in batch]}
        if skip := {name: supplied[name] for name in batch if supplied[name]}:
            own["skip"] = skip
        yield planner.method_simulation(
            f"{folder}/{label}",
            f"{__name__}.draws:simulate_cells",
            spec | own,
            calls={n: calls * len(batch)},
            keeps=folder,
        )


EXPERIMENT = Experiment(
    schema=_SCHEMA,
    check=_check,
    plan=_plan,
    rules=["power", "power_null", "noise_pilot", "baseline"],
)
