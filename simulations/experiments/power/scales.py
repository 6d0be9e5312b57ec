"""Each relationship's noise scale in a planned study: the config's number, or a pilot's."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low
from typing import Any

import competitors
from simulations import specs
from simulations.config.errors import Config, ConfigError
from simulations.engine.effort import seconds_for
from simulations.engine.job import Job
from simulations.engine.pilots import result_of
from simulations.engine.planner import Planner
from simulations.experiments.power.baseline import published_scale

AUTO = "auto"
# Fixed, so that a study's own choice of methods changes no scale. They are quick, and between them
# they see trends, bends, waves and local patterns.
REFERENCE_METHODS = ("spearman", "kl_v", "xi", "adp")
_CALLS_A_RELATIONSHIP = 600  # of each method, roughly


class Scales:
    """Plans the pilots that a study needs, and hands out relationships with their scales."""

    def __init__(
        self,
        planner: Planner,
        relationships: Sequence[str],
        regimes: Sequence[str],
        sizes: Sequence[int],
        per_job: int | str = AUTO,
    ) -> None:
        self._planner, self._config = planner, planner.config
        self._pilot_of: dict[tuple[str, str, int], Job] = {}
        self.pilots: list[Job] = []
        defined = self._config["relationships"]
        names = [name for name in relationships if defined[name]["max_noise"] == AUTO]
        # A pilot that reruns takes all its readers with it, so pilots are joined only on request.
        size = per_job if isinstance(per_job, int) else 1
        for regime in regimes:
            if self._config["regimes"][regime].get("noise") == "shuffled":
                continue  # its levels are shares of the rows, and need no scale
            for n in sizes:
                for label, batch in batches(names, size):
                    self.pilots.append(self._plan_pilot(label, batch, regime, n))
                    self._pilot_of |= {(name, regime, n): self.pilots[-1] for name in batch}

    def relationship(self, name: str, regime: str, n: int) -> dict[str, Any]:
        spec = specs.relationship_spec(name, self._config, n)
        if pilot := self._pilot_of.get((name, regime, n)):
            [known] = (r.get("found") for r in pilot.spec["relationships"] if r["name"] == name)
            spec["max_noise"] = known[0] if known else result_of(pilot.name, f"{name}/max_noise")
        return spec

    def _plan_pilot(self, label: str, names: Sequence[str], regime: str, n: int) -> Job:
        planner = self._planner
        relationships = [specs.relationship_spec(name, self._config, n) for name in names]
        for relationship in relationships:
            if found := published_scale(self._config, relationship["name"], regime, n):
                relationship["found"] = found
        methods = planner.methods([name for name in REFERENCE_METHODS if _takes(name, n)])
        if all("found" in relationship for relationship in relationships):
            methods = []
        spec = {
            "seed": planner.seed,
            "methods": methods,
            "regime": specs.regime_spec(regime, self._config),
            "relationships": relationships,
            "n": n,
        }
        calls = {n: _CALLS_A_RELATIONSHIP * len(names)}
        return planner.simulation(
            f"noise_pilot/{regime}/n{n}/{label}",
            "simulations.experiments.power.pilot:find_scales",
            spec,
            waits_for=[planner.warm_up(method) for method in methods],
            seconds=sum(seconds_for(method, calls) for method in methods),
            keeps=f"noise_pilot/{regime}/n{n}",
        )


def pilot_size(power: Mapping[str, Any]) -> int:
    """The n whose noise is held fixed wherever n varies."""
    return power.get("pilot_n") or median_low(power["n"])


def middle_level(power: Mapping[str, Any]) -> float:
    """The level at which power is shown against n. A pilot puts half power at 50."""
    return min(power["levels"], key=lambda level: abs(level - 50))


def same_noise(name: str, config: Mapping[str, Any]) -> bool:
    """Whether in ``power.csv`` a level of this relationship is one amount of noise at every n."""
    sizes, max_noise = config["power"]["n"], config["relationships"][name]["max_noise"]
    if isinstance(max_noise, dict):
        return len({max_noise[str(n)] for n in sizes}) == 1
    return max_noise != AUTO or len(sizes) == 1


def held_fixed(config: Mapping[str, Any]) -> list[str]:
    """The relationships that are simulated once more, at one noise, for ``power_against_n.csv``."""
    power, defined = config["power"], config["relationships"]
    if len(power["n"]) == 1 or "pilot_n" not in power:  # 0.2.0 stored neither it nor the table
        return []
    return [name for name in power["relationships"] if defined[name]["max_noise"] == AUTO]


def check_scales(relationships: Sequence[str], sizes: Sequence[int], config: Config) -> None:
    for name in relationships:
        by_n = config["relationships"][name]["max_noise"]
        for n in sizes:
            if isinstance(by_n, dict) and str(n) not in by_n:
                problem = f"has no value for n = {n}, only for {', '.join(by_n)}"
                raise ConfigError(("relationships", name, "max_noise"), problem)


def batches(names: Sequence[str], size: int) -> Iterator[tuple[str, Sequence[str]]]:
    """The relationships of each job, with the last part of the job's name."""
    for start in range(0, len(names), size):
        batch = names[start : start + size]
        yield (batch[0] if len(batch) == 1 else f"{batch[0]}+{len(batch) - 1}"), batch


def _takes(name: str, n: int) -> bool:
    method = competitors.METHODS[name]
    return method.min_rows <= n <= method.max_rows
