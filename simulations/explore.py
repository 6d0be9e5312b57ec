"""One sample or one power curve at a time, with the numbers that the workflow would give."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from simulations import specs
from simulations.config.loading import Config, load_config, resolve
from simulations.engine.storage import Raw
from simulations.experiments.power import draws as power
from simulations.experiments.power.tables import power_tables
from simulations.sampling import Cell

Choice = str | Mapping[str, Any]


def draw_sample(
    relationship: Choice,
    regime: Choice = "gaussian",
    *,
    level: float = 50,
    n: int = 400,
    replicate: int = 0,
    config: Config | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Return x and y of one replicate of the power study, at a noise level from 0 to 100.

    ``relationship`` and ``regime`` are names from ``config`` (by default ``load_config()``), or
    definitions as the config would hold them, which take the name "custom".
    """
    study = _study(relationship, regime, config, ["pearson"], n=n, levels=[level])
    section = study["power"]
    cell = Cell(
        study["seed"],
        specs.relationship_spec(section["relationships"][0], study, n),
        specs.regime_spec(section["regimes"][0], study),
        n,
        section["levels"][0],
    )
    return cell.dependent(replicate)[:2]


def power_curve(
    relationship: Choice,
    regime: Choice = "gaussian",
    *,
    methods: Sequence[str] = ("ucorr", "pearson"),
    n: int | Sequence[int] = 400,
    reps: int = 200,
    levels: int | Sequence[float] = 5,
    config: Config | None = None,
) -> pd.DataFrame:
    """Return the rows of ``power.csv`` for one relationship and regime, given as in draw_sample."""
    study = _study(relationship, regime, config, methods, n=n, reps=reps, levels=levels)
    section = study["power"]
    null_reps = power.null_reps(section["reps"], section["alpha"])
    raws = []
    for name in study["methods"]:
        for size in section["n"]:
            spec = {"seed": study["seed"], "method": specs.method_spec(name, study), "n": size}
            if spec["method"]["ranks_only"]:
                shared_reps = power.SHARED_NULL_FACTOR * null_reps
                raws.append(Raw(spec, power.simulate_shared_null(**spec, reps=shared_reps)))
            spec = spec | {
                "regime": specs.regime_spec(section["regimes"][0], study),
                "relationships": [
                    specs.relationship_spec(section["relationships"][0], study, size)
                ],
                "levels": section["levels"],
                "reps": section["reps"],
                "null_reps": null_reps,
            }
            raws.append(Raw(spec, power.simulate_cells(**spec)))
    return power_tables(raws, alpha=section["alpha"], order=specs.key_order(study))["power"]


def _study(
    relationship: Choice,
    regime: Choice,
    config: Config | None,
    methods: Sequence[str],
    **power: Any,
) -> Config:
    """The config of a study of just this, so that mistakes get the workflow's own messages."""
    study = {**(config or load_config()), "methods": methods, "experiments": ["power"]}
    for section, choice in (("relationships", relationship), ("regimes", regime)):
        power[section] = [choice if isinstance(choice, str) else "custom"]
        if not isinstance(choice, str):
            study[section] = {**study[section], "custom": choice}
    return resolve({**study, "power": {**study["power"], **power}})
