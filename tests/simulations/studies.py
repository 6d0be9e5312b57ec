"""Small power studies, planned and run in this process."""

from simulations import load_config
from simulations.engine.in_memory import compute
from simulations.plan import plan_jobs

SMALL = {
    "experiments": ["power"],
    "methods": ["pearson"],
    "power": {"n": 30, "reps": 20, "levels": [50], "alpha": 0.2, "relationships": ["linear"]},
}


def planned(*overlays):
    return plan_jobs(load_config(SMALL, *overlays))


def tables(*overlays, job="power_tables"):
    return compute(planned(*overlays)[job])


def due(before, after):
    """The simulations of the second plan that the first did not hold."""
    known = {job.fingerprint for job in before.values()}
    return {name for name, job in after.items() if not job.files and job.fingerprint not in known}
