"""Whether a study ran the paper's design. Only then do the paper's figure numbers apply."""

from collections.abc import Mapping
from typing import Any

from figures.common.names import PAPER_PANELS
from simulations.specs import PAPER_METHODS

Config = Mapping[str, Any]

_TABLE1_RELATIONSHIPS = {"linear", "quadratic", "cross", "circle", "sine_4pi"}


def is_papers_regime(regime: Config) -> bool:
    plain = regime.get("noise") == "gaussian" and not regime.get("round_to")
    return plain and regime["axes"] == "both"


def is_fig5(config: Config, regime: str, n: int) -> bool:
    """The paper's panels in their order, with its six methods among those drawn."""
    power = config["power"]
    return (
        (n, power["alpha"], tuple(power["relationships"])) == (400, 0.05, PAPER_PANELS)
        and is_papers_regime(config["regimes"][regime])
        and set(PAPER_METHODS) <= set(config["methods"])
    )


def has_fig5(config: Config) -> bool:
    power = config["power"]
    return any(is_fig5(config, regime, n) for regime in power["regimes"] for n in power["n"])


def has_fig6(config: Config) -> bool:
    null = config["null_distribution"]
    return set(null["n"]) >= {200, 1000} and set(null["m"]) >= {2000, 10000}


def has_table1(config: Config) -> bool:
    table1 = config["table1"]
    return table1["n"] == 300 and set(table1["relationships"]) >= _TABLE1_RELATIONSHIPS
