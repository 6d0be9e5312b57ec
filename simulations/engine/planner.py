"""A study as a list of jobs. Each job knows all that its result depends on."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata
from typing import Any

import competitors
from simulations import specs
from simulations.engine.sources import ROOT, digest, sources, user_sources
from simulations.engine.storage import FORMAT_VERSION
from simulations.experiments.power import draws as power

Config = Mapping[str, Any]

# Rough costs at n = 400. They weigh the progress report and size a cluster's time limits.
_MS_PER_CALL = {"pearson": 0.08, "spearman": 0.1, "xi": 0.1, "hoeffding": 0.15, "rdc": 0.3}
_MS_PER_CALL |= {"dcor": 0.3, "mic": 0.6, "tice": 0.2, "hsic": 0.4, "multiscale": 0.3, "minepy": 21}
_GROWTH_IN_N = {"mic": 1.6, "tice": 1.6, "minepy": 1.6, "hsic": 2}
_START_SECONDS = 1.0


@dataclass(frozen=True)
class Job:
    """``function`` is ``module:function`` within this package, and takes ``spec`` as keywords."""

    folder: str
    name: str
    function: str
    spec: Mapping[str, Any]
    files: Sequence[str] = ()
    reads: Sequence["Job"] = ()
    waits_for: Sequence["Job"] = ()
    data: Sequence[str] = ()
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

    @cached_property
    def code(self) -> list[str]:
        shapes = [r["module"] for r in self.spec.get("relationships", []) if "module" in r]
        if self.rule in ("properties", "cost", "illustrations"):
            shapes.append("simulations.relationships.paper")
        files = sources(f"simulations.{self.function.partition(':')[0]}", *shapes)
        if method := self.spec.get("method"):
            files += _method_sources(method.get("builtin") or method["function"])
        return sorted({*files, *(str(ROOT / "simulations" / name) for name in self.data)})

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the arguments, the code, and the versions of the numerical libraries."""
        builtin = competitors.METHODS.get(self.spec.get("method", {}).get("builtin"))
        packages = ("numpy", "scipy", "numba", *(builtin.packages if builtin else ()))
        parts = [FORMAT_VERSION, self.spec, digest(self.code), [_version(p) for p in packages]]
        parts += [job.fingerprint for job in self.reads]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]

    @cached_property
    def order(self) -> str:
        """What the runner is told. As a param, it makes Snakemake see every change."""
        return json.dumps(
            {
                "rule": self.rule,
                "job": self.name,
                "function": f"simulations.{self.function}",
                "spec": self.spec,
                "fingerprint": self.fingerprint,
                "outputs": self.outputs,
                "record": self.record,
                "progress": self.progress,
            },
            # Reordering a regime's keys must rerun nothing; tables do follow the config's order.
            sort_keys=not self.files,
        )


def plan_jobs(config: Config) -> dict[str, Job]:
    """Every job of the study but the figures, by name."""
    planner = _Planner(config)
    for experiment in config["experiments"]:
        getattr(planner, experiment)()
    planner.records()
    return planner.jobs


class _Planner:
    """One method for each experiment, which adds the jobs that make its tables."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.seed = config["seed"]
        self.folder = f"results/{config['study']}"
        self.jobs: dict[str, Job] = {}

    def table1(self) -> None:
        section = self.config["table1"]
        n, reps = section["n"], section["reps"]
        relationships = [
            specs.shape_spec(name, self.config) | {"noise": section["noise"][name]}
            for name in section["relationships"]
        ]
        spec = {"seed": self.seed, "relationships": relationships, "n": n}
        draws = [
            self._simulation(
                f"table1/{_file_name(method)}",
                "experiments.table1.draws:simulate_table1",
                spec | {"method": method, "reps": reps},
                calls={n: 4 * reps * len(relationships)},
            )
            for method in self._methods(self.config["methods"])
        ]
        tables = ["table1", "table1_samples"]
        self._tables(
            "experiments.table1.tables:table1_tables",
            spec,
            tables,
            draws,
            ["experiments/table1/table1_paper.csv"],
        )

    def power(self) -> None:
        section = self.config["power"]
        spec = {"alpha": section["alpha"], "order": specs.key_order(self.config)}
        tables = ["power", "false_positives", "false_positives_pooled"]
        self._tables("experiments.power.tables:power_tables", spec, tables, self._power_draws)
        n = max(section["n"])
        spec = {
            "seed": self.seed,
            "regimes": [specs.regime_spec(name, self.config) for name in section["regimes"]],
            "relationships": self._relationships(section["relationships"], n),
            "n": n,
            "levels": section["levels"],
        }
        self._tables("experiments.power.tables:power_samples", spec, ["power_samples"], [])

    def leaderboard(self) -> None:
        spec = {
            "seed": self.seed,
            "alpha": self.config["power"]["alpha"],
            "order": specs.key_order(self.config),
            **self.config["leaderboard"],
        }
        tables = ["leaderboard", "suite_power"]
        self._tables(
            "experiments.leaderboard.tables:leaderboard_tables", spec, tables, self._power_draws
        )

    def null_distribution(self) -> None:
        section = self.config["null_distribution"]
        reps, step = section["reps"], section["reps_per_job"]
        spec = {"seed": self.seed, "pair_counts": section["m"]}
        spans = [(start, min(start + step, reps)) for start in range(0, reps, step)]
        draws = [
            self._simulation(
                f"null_distribution/n{n}/{start}",
                "experiments.null_distribution.draws:simulate_null",
                spec | {"n": n, "start": start, "stop": stop},
                calls={n: stop - start},
            )
            for n in section["n"]
            for start, stop in spans
        ]
        tables = ["null_summary", "null_histogram", "null_tail"]
        self._tables("experiments.null_distribution.tables:null_tables", {}, tables, draws)

    def calibration(self) -> None:
        section = self.config["calibration"]
        draws = [
            self._simulation(
                f"calibration/{method['name']}/n{n}",
                "experiments.null_distribution.draws:simulate_calibration",
                {"seed": self.seed, "method": method, "n": n, "reps": section["reps"]},
                calls={n: section["reps"]},
            )
            for method in self._methods(section["methods"])
            for n in section["n"]
        ]
        self._tables(
            "experiments.null_distribution.tables:calibration_table", {}, ["calibration"], draws
        )

    def properties(self) -> None:
        section = self.config["properties"]
        n, reps = section["n"], section["reps"]
        shares, distances = section["outlier_shares"], section["outlier_distances"]
        spec = {"seed": self.seed, "n": n, "reps": reps, "shares": shares, "distances": distances}
        draws = [
            self._simulation(
                f"properties/{_file_name(method)}",
                "experiments.properties.draws:simulate_properties",
                spec | {"method": method},
                calls={n: reps * (8 + 2 * len(shares) * len(distances))},
            )
            for method in self._methods(section["methods"])
        ]
        sizes, reps = sorted(section["cost_n"]), section["cost_reps"]
        spec = {"seed": self.seed, "sizes": sizes, "reps": reps}
        draws.append(
            self._simulation(
                "cost",
                "experiments.properties.cost:simulate_cost",
                spec,
                dict.fromkeys(sizes, reps),
            )
        )
        tables = ["invariance", "outliers", "cost"]
        self._tables("experiments.properties.tables:properties_tables", {}, tables, draws)

    def illustrations(self) -> None:
        spec = {"seed": self.seed, **self.config["illustrations"]}
        self._simulation(
            "illustrations", "experiments.illustrations.draws:simulate_illustrations", spec, {}
        )

    def records(self) -> None:
        jobs = list(self.jobs.values())
        results = [job for job in jobs if job.files or job.rule == "illustrations"]
        spec: dict[str, Any] = {"folder": f"{self.folder}/timings/jobs", "jobs": list(self.jobs)}
        files = ["timings/jobs.csv", "timings/methods.csv"]
        self._add("timings", "engine.records:timing_tables", spec, files=files, waits_for=results)
        spec = {"config": self.config, "digest": digest({f for job in jobs for f in job.code})}
        files = ["provenance.json"]
        self._add("provenance", "engine.records:provenance", spec, files=files, waits_for=results)

    @cached_property
    def _power_draws(self) -> list[Job]:
        section = self.config["power"]
        null_reps = power.null_reps(section["reps"], section["alpha"])
        jobs = []
        for method in self._methods(self.config["methods"]):
            for n in section["n"]:
                spec = {"seed": self.seed, "method": method, "n": n}
                if method["ranks_only"]:
                    reps = power.SHARED_NULL_FACTOR * null_reps
                    name = f"power_null/{_file_name(method)}/n{n}"
                    function = "experiments.power.draws:simulate_shared_null"
                    jobs.append(self._simulation(name, function, spec | {"reps": reps}, {n: reps}))
                jobs += self._power_cells(spec | {"null_reps": null_reps})
        return jobs

    def _power_cells(self, common: dict[str, Any]) -> Iterator[Job]:
        section, method, n = self.config["power"], common["method"], common["n"]
        names, step = section["relationships"], section["relationships_per_job"]
        for regime in (specs.regime_spec(name, self.config) for name in section["regimes"]):
            own_null = not method["ranks_only"] or regime.get("round_to")
            calls = (section["reps"] + (common["null_reps"] if own_null else 0)) * len(
                section["levels"]
            )
            for batch in (names[start : start + step] for start in range(0, len(names), step)):
                label = batch[0] if len(batch) == 1 else f"{batch[0]}+{len(batch) - 1}"
                spec = common | {key: section[key] for key in ("levels", "reps")}
                yield self._simulation(
                    f"power/{regime['name']}/{_file_name(method)}/n{n}/{label}",
                    "experiments.power.draws:simulate_cells",
                    spec | {"regime": regime, "relationships": self._relationships(batch, n)},
                    calls={n: calls * len(batch)},
                )

    def _methods(self, names: Sequence[str]) -> list[dict[str, Any]]:
        return [specs.method_spec(name, self.config) for name in names]

    def _relationships(self, names: Sequence[str], n: int) -> list[dict[str, Any]]:
        return [specs.relationship_spec(name, self.config, n) for name in names]

    def _simulation(self, name: str, function: str, spec: Config, calls: Mapping[int, int]) -> Job:
        """``calls`` counts the calls of the method by sample size. The default method is uCorr."""
        method = spec.get("method", {"builtin": "ucorr"})
        builtin = method.get("builtin")
        if function.startswith(
            ("experiments.power", "experiments.table1", "experiments.properties.draws")
        ):
            [base] = self._methods([builtin or method["name"]])
            warm_up = self._add(f"warm_up/{_file_name(base)}", "methods:warm_up", {"method": base})
        else:
            warm_up = self._add("warm_up/_library", "engine.warm_up:warm_up_library", {})
        cost, growth = _MS_PER_CALL.get(builtin, 1.25), _GROWTH_IN_N.get(builtin, 1)
        cost *= method.get("options", {}).get("n_trees", 100) / 100 if builtin == "ucorr" else 1
        ms = sum(count * cost * (0.25 + 0.75 * (n / 400) ** growth) for n, count in calls.items())
        return self._add(name, function, spec, waits_for=[warm_up], seconds=math.ceil(ms) / 1000)

    def _tables(
        self,
        function: str,
        spec: Config,
        tables: Sequence[str],
        draws: Sequence[Job],
        data: Sequence[str] = (),
    ) -> None:
        files = [f"tables/{table}.csv" for table in tables]
        self._add(function.partition(":")[2], function, spec, files=files, reads=draws, data=data)

    def _add(self, name: str, function: str, spec: Config, **fields: Any) -> Job:
        return self.jobs.setdefault(name, Job(self.folder, name, function, spec, **fields))


def _file_name(method: Config) -> str:
    return method["name"].replace(":", ".")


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
