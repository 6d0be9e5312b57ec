"""Which figures and typeset tables a config leads to. The Snakefile imports this: keep it light."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

Config = Mapping[str, Any]

ILLUSTRATIONS = "illustrations"  # the one input that is no table

_SUMMARIES = {
    "table1": ("table1",),
    "power": ("power", "false_positives", "false_positives_pooled"),
    "leaderboard": ("leaderboard", "suite_power"),
    "null_distribution": ("null_summary", "null_histogram", "null_tail"),
    "calibration": ("calibration",),
    "properties": ("invariance", "outliers", "cost"),
    "illustrations": (),
}

# Each typeset table, and the experiment whose results it shows.
_TYPESET = {
    "table1": "table1",
    "mean_power": "power",
    "false_positives": "power",
    "null_summary": "null_distribution",
    "leaderboard": "leaderboard",
    "calibration": "calibration",
    "outliers": "properties",
    "cost": "properties",
}


@dataclass(frozen=True)
class Plan:
    """A figure: ``function`` of the module ``figures.<module>``, called on ``inputs``."""

    name: str
    experiment: str
    module: str
    function: str
    inputs: tuple[str, ...]
    options: dict[str, Any] = field(default_factory=dict)


def variants(config: Config) -> dict[str, dict[str, Any]]:
    """The study's methods that are uCorr with other options."""
    defined = config.get("custom_methods", {})
    return {m: defined[m]["ucorr"] for m in config["methods"] if "ucorr" in defined.get(m, {})}


def _illustrations() -> Iterator[Plan]:
    for name, function, options in (
        ("fig1_splits", "splits", {}),
        ("fig2_tree", "growing_tree", {}),
        ("fig3_gini_forests", "forests", {"kind": "gini"}),
        ("fig4_random_forests", "forests", {"kind": "random"}),
    ):
        yield Plan(name, "illustrations", "illustrations", function, (ILLUSTRATIONS,), options)


def _power(config: Config) -> Iterator[Plan]:
    regimes, sizes = config["power"]["regimes"], config["power"]["n"]
    # Where the noise is scaled to n, power against n would not show what n does.
    fixed_noise = [
        name
        for name in config["power"]["relationships"]
        if not isinstance(config["relationships"][name]["max_noise"], Mapping)
    ]
    if len(regimes) > 1:
        yield Plan("regimes", "power", "power", "regimes_compared", ("power",))
    for regime in regimes:
        for n in sizes:
            name, case = f"fig5_power_{regime}_n{n}", {"regime": regime, "n": n}
            yield Plan(name, "power", "power", "power_curves", ("power", "power_samples"), case)
        if len(sizes) > 1 and fixed_noise:
            name, case = f"sample_size_{regime}", {"regime": regime, "relationships": fixed_noise}
            yield Plan(name, "power", "power", "power_by_size", ("power",), case)
    yield Plan("false_positives", "power", "power", "false_positives", ("false_positives_pooled",))


def _leaderboard(config: Config) -> Iterator[Plan]:
    for regime in config["power"]["regimes"]:
        if variants(config):
            name, chosen = f"ablation_{regime}", {"regime": regime, "variants": variants(config)}
            yield Plan(
                name, "leaderboard", "calibration", "variants_compared", ("leaderboard",), chosen
            )
        for n in config["power"]["n"]:
            for function, table in (("leaderboard", "leaderboard"), ("heat_map", "suite_power")):
                name, case = f"{function}_{regime}_n{n}", {"regime": regime, "n": n}
                yield Plan(name, "leaderboard", "leaderboard", function, (table,), case)


def planned_figures(config: Config) -> dict[str, Plan]:
    null_tables = ("null_summary", "null_histogram", "null_tail")
    plans = [
        Plan("table1", "table1", "table1", "table1", ("table1", "table1_samples")),
        *_power(config),
        Plan("fig6_null", "null_distribution", "null", "null_distribution", null_tables),
        *_leaderboard(config),
        Plan("calibration", "calibration", "calibration", "calibration", ("calibration",)),
        *_illustrations(),
    ]
    return {plan.name: plan for plan in plans if plan.experiment in config["experiments"]}


def planned_tables(config: Config) -> dict[str, str]:
    """The study's typeset tables, each with its experiment. The claims always come first."""
    ran = {name: source for name, source in _TYPESET.items() if source in config["experiments"]}
    return {"claims": "claims", **ran}


def settings_for_tables(config: Config) -> dict[str, Any]:
    """The slice of the config that the claims and the typeset tables read."""
    keys = ("experiments", "methods", "custom_methods", "regimes", "leaderboard")
    return {key: config[key] for key in keys} | {"power": {"regimes": config["power"]["regimes"]}}


def summary_tables(config: Config) -> list[str]:
    """The tidy tables that are worth publishing: all but the example samples."""
    ran = [name for experiment in config["experiments"] for name in _SUMMARIES[experiment]]
    return ["claims", "claim_checks", *ran]
