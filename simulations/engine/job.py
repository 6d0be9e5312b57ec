"""A job, which knows all that its result depends on."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata
from typing import Any

import competitors
from simulations.engine.sources import digest, simulation_sources, table_sources, user_sources
from simulations.engine.storage import FORMAT_VERSION

_START_SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class Job:
    """One call of a function, whose result goes to files.

    Attributes
    ----------
    folder, name : str
        The study's folder, and the job's name, whose first part names its rule.
    function, spec
        ``module:function``, and its keyword arguments.
    files : sequence of str
        The tables or JSON that it writes. A job with none is a simulation, and writes arrays.
    draws : sequence of Job
        The simulations whose results the function takes as its first argument.
    tables : mapping of str to Job
        The tables that it takes as keywords, each with the job that writes it.
    pilots : sequence of Job
        The simulations whose results stand in its spec.
    waits_for : sequence of Job
        Jobs that must run first, though its result does not depend on theirs.
    modules, data, packages : sequence of str
        What it depends on that no import statement shows: modules that it loads by name, other
        files, and installed packages beside NumPy, SciPy and Numba.
    seconds : float
        Roughly how long it computes.
    """

    folder: str
    name: str
    function: str
    spec: Mapping[str, Any]
    files: Sequence[str] = ()
    draws: Sequence["Job"] = ()
    tables: Mapping[str, "Job"] = field(default_factory=dict)
    pilots: Sequence["Job"] = ()
    waits_for: Sequence["Job"] = ()
    modules: Sequence[str] = ()
    data: Sequence[str] = ()
    packages: Sequence[str] = ()
    seconds: float = 0.0

    @property
    def rule(self) -> str:
        return self.name.partition("/")[0]

    @property
    def outputs(self) -> list[str]:
        return [f"{self.folder}/{file}" for file in self.files or [f"raw/{self.name}.npz"]]

    @property
    def record(self) -> str:
        return f"{self.folder}/timings/jobs/{self.name}.json"

    @property
    def progress(self) -> str:
        return f"{self.folder}/logs/{self.name}.progress"

    @property
    def expected_seconds(self) -> float:
        return self.seconds + _START_SECONDS

    @property
    def reads(self) -> list["Job"]:
        return [*self.draws, *self.tables.values(), *self.pilots]

    @property
    def all_packages(self) -> list[str]:
        of_methods = [package for method in self._builtins() for package in method.packages]
        return ["numpy", "scipy", "numba", *self.packages, *of_methods]

    @cached_property
    def code(self) -> list[str]:
        named = [part["module"] for part in self._parts() if "module" in part]
        modules = ["simulations.engine.run", self.function.partition(":")[0], *named, *self.modules]
        files = {*(table_sources if self.files else simulation_sources)(*modules), *self.data}
        for part in self._parts():
            if method := part.get("builtin") or part.get("function"):
                files.update(_method_sources(method))
        return sorted(files)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the arguments, the code, and the versions of the numerical libraries."""
        parts = [
            FORMAT_VERSION,
            self.spec,
            digest(self.code),
            [_version(package) for package in self.all_packages],
            [method.randomized for method in self._builtins()],  # whether each gets its seed
            [job.fingerprint for job in self.reads],
        ]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]

    @cached_property
    def order(self) -> str:
        """What ``run.py`` is told, as JSON. As a param, it makes Snakemake see every change."""
        return json.dumps(
            {
                "folder": self.folder,
                "rule": self.rule,
                "job": self.name,
                "function": self.function,
                "spec": self.spec,
                "draws": [job.name for job in self.draws],
                "tables": list(self.tables),
                "fingerprint": self.fingerprint,
                "outputs": self.outputs,
                "record": self.record,
                "progress": self.progress,
            },
            # Reordering a regime's keys must rerun nothing; tables do follow the config's order.
            sort_keys=not self.files,
        )

    def _builtins(self) -> list[competitors.Method]:
        return [competitors.METHODS[part["builtin"]] for part in self._parts() if "builtin" in part]

    def _parts(self) -> Iterator[Mapping[str, Any]]:
        """The methods and relationships in the spec, as ``simulations.specs`` describes them."""
        spec = self.spec
        for part in (spec.get("method"), *spec.get("methods", ()), *spec.get("relationships", ())):
            if isinstance(part, Mapping):
                yield part


@cache
def _method_sources(name: str) -> list[str]:
    if ":" in name:
        return user_sources(name)
    return [str(file) for file in competitors.METHODS[name].source_files()]


@cache
def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
