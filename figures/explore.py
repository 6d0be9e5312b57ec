"""Find a study for a notebook, and say where its numbers come from."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from figures.blocks import PUBLISHED
from figures.report.record import code_version, scale_note
from figures.study import Study, StudyError, read_provenance, require_finished
from simulations.config.loading import load_config
from simulations.engine.planner import plan_jobs


def _differences(folder: Path, config: Mapping[str, Any]) -> str:
    """What has changed since the study in ``folder`` ran, if anything."""
    provenance = read_provenance(folder)
    now, then = json.loads(json.dumps(config)), provenance["config"]
    if keys := sorted(key for key in now | then if now.get(key) != then.get(key)):
        return f"the config has changed ({', '.join(keys)})"
    digest = plan_jobs(config)["provenance"].spec["digest"]
    return "" if digest == provenance["code"]["digest"] else "the source code has changed"


def _local(root: Path, config: Mapping[str, Any]) -> Study | None:
    name = f"results/{config['study']}"
    if not (root / name).is_dir():
        return None
    try:
        study = Study.open(root / name)
        require_finished(study)
        if change := _differences(study.folder, config):
            raise StudyError(f"{change} since it ran; run snakemake again")
    except StudyError as reason:
        print(f"Not using {name}: {reason}.")
        return None
    print(f"Showing your own run, {name}. {scale_note(config)}".strip())
    return study


def open_study(*overlays: str | Path | Mapping[str, Any], root: str | Path = ".") -> Study:
    """Your own run of a study if it is finished and up to date, or else the published one.

    The overlays name the study as in ``simulations.load_config``: a shipped one ("extended"), a
    YAML file or a dict. With none it is the paper's, or your run of "quick" if you have only that.
    ``root`` is the folder that holds ``results/`` and ``docs/``.
    """
    root, config = Path(root), load_config(*overlays)
    if study := _local(root, config) or (None if overlays else _local(root, load_config("quick"))):
        return study
    name = PUBLISHED / config["study"]
    if not (root / name).is_dir():
        raise StudyError(
            f"the study {config['study']!r} has no finished, up-to-date run in results/ and is not "
            f"published in {PUBLISHED}/; run it with snakemake"
        )
    study, version = Study.open(root / name), code_version(read_provenance(root / name))
    print(f"Showing the published {name} (ucorr {version}). {scale_note(study.config)}".strip())
    if change := _differences(study.folder, config):
        print(f"Since it was published {change}. Run snakemake to see what that does.")
    return study
