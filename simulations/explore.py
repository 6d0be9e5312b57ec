"""One sample or one power curve at a time, with the numbers that the workflow would give."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from simulations.config.errors import Config
from simulations.config.loading import load_config, resolve
from simulations.engine.in_memory import arguments_of, compute
from simulations.engine.planner import Planner
from simulations.experiments import power
from simulations.experiments.power.doubts import low_power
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

    Examples
    --------
    >>> x, y = draw_sample({"formula": "2 * x", "max_noise": 1}, level=0, n=50)
    >>> bool(np.all(y == 2 * x))
    True
    """
    study = _study(relationship, regime, config, ["pearson"], n=n, levels=[level])
    spec = arguments_of(_planned(study).writer_of("power_samples"))
    cell = Cell(spec["seed"], spec["relationships"][0], spec["regimes"][0], n, spec["levels"][0])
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
    table = compute(_planned(study).writer_of("power"))["power"]
    for doubt in low_power(table, study):
        warnings.warn(doubt, stacklevel=2)
    return table


def _planned(study: Config) -> Planner:
    planner = Planner(study)
    planner.include(power.EXPERIMENT)
    return planner


def _study(
    relationship: Choice,
    regime: Choice,
    config: Config | None,
    methods: Sequence[str],
    **power: Any,
) -> Config:
    """The config of a study of just this, so that mistakes get the workflow's own messages."""
    study = {**(config or load_config()), "methods": methods, "experiments": ["power"]}
    study.pop("highlight", None)  # it may not be among these methods
    for section, choice in (("relationships", relationship), ("regimes", regime)):
        power[section] = [choice if isinstance(choice, str) else "custom"]
        if not isinstance(choice, str):
            study[section] = {**study[section], "custom": choice}
    return resolve({**study, "power": {**study["power"], **power}})
