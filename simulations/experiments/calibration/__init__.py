"""The false-positive rate of uCorr's own p-value against n, for each variant."""

from simulations.config.checks import check_sizes, choose
from simulations.config.errors import Config
from simulations.engine.experiment import Experiment
from simulations.engine.planner import Planner

_SCHEMA = """
    type: object
    additionalProperties: false
    required: [methods, n, reps]
    properties:
      methods: *names
      n: *row_counts
      reps: {<<: *reps, minimum: 10}
"""


def _check(calibration: Config, config: Config) -> None:
    variants = [name for name, method in config["custom_methods"].items() if "ucorr" in method]
    key = ("calibration", "methods")
    choose(key, "variant of uCorr", calibration["methods"], ["ucorr", *variants])
    check_sizes(("calibration", "n"), calibration["n"], calibration["methods"], config)


def _plan(planner: Planner) -> None:
    section = planner.config["calibration"]
    draws = [
        planner.forest_simulation(
            f"calibration/{method['name']}/n{n}",
            f"{__name__}.draws:simulate_calibration",
            {"seed": planner.seed, "method": method, "n": n, "reps": section["reps"]},
            calls={n: section["reps"]},
        )
        for method in planner.methods(section["methods"])
        for n in section["n"]
    ]
    planner.tables(f"{__name__}.tables:calibration_table", {}, writes=["calibration"], draws=draws)


EXPERIMENT = Experiment(schema=_SCHEMA, check=_check, plan=_plan, rules=["calibration"])
