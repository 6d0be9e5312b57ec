"""Run a planned job in this process, with all that it reads, and write nothing."""

from functools import cache
from importlib import import_module
from typing import Any

from simulations.engine.job import Job
from simulations.engine.pilots import fill_in
from simulations.engine.raw import Raw


def compute(job: Job) -> Any:
    """What the job's function returns: its arrays or its tables, by name."""
    return _Run().result(job)


def arguments_of(job: Job) -> dict[str, Any]:
    """The job's spec, with the results of its pilots in place."""
    return _Run().arguments(job)


class _Run:
    def __init__(self) -> None:
        self.result = cache(self._result)  # many jobs may read one pilot

    def arguments(self, job: Job) -> dict[str, Any]:
        pilots = {pilot.name: pilot for pilot in job.pilots}
        return fill_in(job.spec, lambda name: self.result(pilots[name]))

    def _result(self, job: Job) -> Any:
        module, name = job.function.split(":")
        raws = (Raw(self.arguments(draw), self.result(draw)) for draw in job.draws)
        tables = {table: self.result(writer)[table] for table, writer in job.tables.items()}
        function = getattr(import_module(module), name)
        return function(*([raws] if job.draws else []), **tables, **self.arguments(job))
