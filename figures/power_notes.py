"""What a reader must know before reading a study's power: how it was judged, and its sources."""

from collections.abc import Iterator

from figures.common.samples import sample_notes
from figures.common.text import listed
from figures.pilots import pilot_notes
from figures.study import Study, distinct
from simulations.experiments.power.doubts import low_power


def power_notes(study: Study) -> Iterator[str]:
    power, labels = study.table("power"), study.labels
    if own := [labels.plain(name) for name in distinct(power.method) if name in labels.own_pvalue]:
        yield (
            f"Judged by their own p-value: {'; '.join(own)}. Such a method gains power if its "
            "p-value is too small, so read its power beside its false-positive rate."
        )
    if "published" in power and power.published.any():
        names = listed([labels.plain(name) for name in distinct(power.method[power.published])])
        yield (
            f"{power.published.sum():,} of the {len(power):,} points of power, for {names}, come "
            f"from the published study {study.config['baseline']}. The others were simulated here, "
            "on the same samples wherever the two designs agree."
        )
    design = study.config["power"]
    yield from sample_notes(study.config, design["relationships"], design["regimes"])
    yield from pilot_notes(study)


def warnings_of(study: Study) -> list[str]:
    return low_power(study.table("power"), study.config) if study.ran("power") else []
