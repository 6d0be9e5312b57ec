"""Fig. 5: each method's power against noise, and its false-positive rate."""

import math
from collections.abc import Iterator
from typing import Any

from simulations import specs
from simulations.config.checks import check_sizes, choose
from simulations.config.errors import Config
from simulations.engine.effort import seconds_for
from simulations.engine.experiment import Experiment
from simulations.engine.job import Job
from simulations.engine.planner import Planner, file_name
from simulations.experiments.power.draws import SHARED_NULL_FACTOR, null_reps
from simulations.experiments.power.scales import AUTO, Scales, batches, check_scales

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
"""


def _check(power: Config, config: Config) -> None:
    choose(("power", "regimes"), "regime", power["regimes"], config["regimes"])
    defined = config["relationships"]
    choose(("power", "relationships"), "relationship", power["relationships"], defined)
    check_sizes(("power", "n"), power["n"], config["methods"], config)
    check_scales(power["relationships"], power["n"], config)
    levels = power["levels"]
    if isinstance(levels, int):
        levels = [100 * step / levels for step in range(1, levels + 1)]
    rounded = {round(float(level), 6) for level in levels}
    power["levels"] = sorted(int(level) if level.is_integer() else level for level in rounded)


def _plan(planner: Planner) -> None:
    config, section = planner.config, planner.config["power"]
    scales = Scales(
        planner,
        section["relationships"],
        section["regimes"],
        section["n"],
        section["relationships_per_job"],
    )
    draws = [
        job
        for method in planner.methods(config["methods"])
        for n in section["n"]
        for job in _draws(planner, scales, method, n)
    ]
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


def _draws(planner: Planner, scales: Scales, method: dict[str, Any], n: int) -> Iterator[Job]:
    """One method's jobs at one n: its shared null if it can have one, and then its cells."""
    section = planner.config["power"]
    levels, reps = section["levels"], section["reps"]
    own_null_reps = null_reps(reps, section["alpha"])
    spec = {"seed": planner.seed, "method": method, "n": n}
    if method["ranks_only"]:
        shared_reps = SHARED_NULL_FACTOR * own_null_reps
        yield planner.method_simulation(
            f"power_null/{file_name(method)}/n{n}",
            f"{__name__}.draws:simulate_shared_null",
            spec | {"reps": shared_reps},
            calls={n: shared_reps},
        )
    spec |= {"null_reps": own_null_reps, "levels": levels, "reps": reps}
    for regime in (specs.regime_spec(name, planner.config) for name in section["regimes"]):
        has_own_null = not method["ranks_only"] or regime.get("round_to")
        calls = len(levels) * (reps + (own_null_reps if has_own_null else 0))
        size = section["relationships_per_job"]
        if size == AUTO:
            size = math.ceil(_SECONDS_A_JOB / seconds_for(method, {n: calls}))
        for label, batch in batches(section["relationships"], size):
            relationships = [scales.relationship(name, regime["name"], n) for name in batch]
            yield planner.method_simulation(
                f"power/{regime['name']}/{file_name(method)}/n{n}/{label}",
                f"{__name__}.draws:simulate_cells",
                spec | {"regime": regime, "relationships": relationships},
                calls={n: calls * len(batch)},
            )


EXPERIMENT = Experiment(
    schema=_SCHEMA, check=_check, plan=_plan, rules=["power", "power_null", "noise_pilot"]
)
