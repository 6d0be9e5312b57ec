"""What the report says of the noise scales that pilots found."""

from collections.abc import Iterator

from figures.common.section import Config
from figures.common.text import listed
from figures.study import Study
from simulations.experiments.power.pilot import NEVER_FADES, TOO_WEAK

_PROBLEMS = {
    TOO_WEAK: "no reference method reaches a power of one half even with next to no noise",
    NEVER_FADES: "the power stays above one half however much noise is added",
}


def has_pilots(config: Config) -> bool:
    power = config["power"]
    scales = [config["relationships"][name]["max_noise"] for name in power["relationships"]]
    families = {config["regimes"][name].get("noise") for name in power["regimes"]}
    return "auto" in scales and families != {"shuffled"}


def pilot_notes(study: Study) -> Iterator[str]:
    if not has_pilots(study.config):
        return
    yield (
        "Where max_noise is auto, a pilot chose it for each regime and n, so that the best of a "
        "fixed set of reference methods has a power of about one half at level 50. The scales are "
        "in tables/noise_scales.csv."
    )
    scales = study.table("noise_scales")
    for outcome, problem in _PROBLEMS.items():
        rows = scales[scales.outcome == outcome].itertuples()
        if cases := [f"{row.relationship} ({row.regime}, n = {row.n:,})" for row in rows]:
            yield (
                f"The pilot found no scale for {listed(cases)}, because {problem}. The spread of "
                "the data stands in for one, and these curves may be flat."
            )
