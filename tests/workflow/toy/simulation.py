"""A toy experiment with every kind of job: a pilot, a simulation that reads it, and two tables."""

import numpy as np
import pandas as pd

from simulations.config.errors import ConfigError
from simulations.engine.experiment import Experiment
from simulations.engine.pilots import result_of
from simulations.seeds import Stream

_SCHEMA = """
    type: object
    additionalProperties: false
    required: [reps]
    properties:
      reps: *reps
      sides: {<<: *count, default: 6}
"""


def find_top(*, sides):
    return {"top": np.array(10 * sides)}


def roll(*, seed, reps, top):
    rng, _ = Stream(seed, "toy").start(0)
    return {"rolls": rng.integers(1, top + 1, reps)}


def toy_tables(raws):
    [(spec, arrays)] = raws
    return {"toy": pd.DataFrame({"roll": arrays["rolls"], "top": spec["top"]})}


def toy_summary(*, toy, power):
    return {"toy_summary": pd.DataFrame({"rolls": [len(toy)], "cells": [len(power)]})}


def _check(section, config):
    if section["sides"] == 1:
        raise ConfigError(("toy", "sides"), "a die needs two")


def _plan(planner):
    section = planner.config["toy"]
    pilot = planner.simulation("toy_pilot", f"{__name__}:find_top", {"sides": section["sides"]})
    spec = {"seed": planner.seed, "reps": section["reps"], "top": result_of(pilot.name, "top")}
    rolls = planner.simulation("toy/rolls", f"{__name__}:roll", spec)
    planner.tables(f"{__name__}:toy_tables", {}, writes=["toy"], draws=[rolls])
    planner.tables(f"{__name__}:toy_summary", {}, writes=["toy_summary"], reads=["toy", "power"])


EXPERIMENT = Experiment(
    schema=_SCHEMA, check=_check, plan=_plan, rules=["toy", "toy_pilot"], needs=["power"]
)
