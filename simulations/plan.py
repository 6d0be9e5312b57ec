"""A study as a list of jobs."""

from simulations.config.errors import Config
from simulations.engine.job import Job
from simulations.engine.planner import Planner
from simulations.experiments import experiments


def plan_jobs(config: Config) -> dict[str, Job]:
    """Every job of the study but the figures, by name."""
    planner = Planner(config)
    for name, experiment in experiments().items():
        if name in config["experiments"]:
            planner.include(experiment)
    planner.add_records()
    return planner.jobs
