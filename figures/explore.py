"""Find a study for a notebook, and say where its numbers come from."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from figures.blocks import PUBLISHED
from figures.common.text import listed
from figures.report.record import code_version, scale_note
from figures.study import Study, StudyError, read_provenance, require_finished
from simulations.config.errors import Config, ConfigError
from simulations.config.loading import merged_config, resolve
from simulations.config.overlays import Overlay, is_shipped, merge_all
from simulations.experiments import experiments
from simulations.plan import plan_jobs

Key = tuple[str, ...]

_MOST_KEYS_NAMED = 8
_DEFINITIONS = ("regimes", "relationships", "custom_methods")  # these count only where named


def open_study(*overlays: Overlay, root: str | Path = ".") -> Study:
    """Your own run of a study if it is finished, or else the published one.

    The overlays name the study as in ``simulations.load_config``: a shipped one ("extended"), a
    YAML file or a dict. With none it is the paper's, or your run of "quick" if you have only that.
    ``root`` is the folder that holds ``results/`` and ``docs/``.

    A notice says what has changed in the code and in the shipped configs since the study ran.
    A run that contradicts an overlay of your own is another study, and is passed over.
    """
    root, wanted = Path(root), _Wanted(*overlays)
    if study := _local(root, wanted) or (None if overlays else _local(root, _Wanted("quick"))):
        return study
    if wanted.refusal:
        raise wanted.refusal
    name = PUBLISHED / wanted.name
    if not (root / name).is_dir():
        raise StudyError(
            f"the study {wanted.name!r} has no finished run of this config in results/ and is not "
            f"published in {PUBLISHED}/; run it with snakemake"
        )
    study, version = Study.open(root / name), code_version(read_provenance(root / name))
    print(f"Showing the published {name} (ucorr {version}). {scale_note(study.config)}".strip())
    _tell_changes("it was published", wanted.changes_since(study))
    return study


class _Wanted:
    """The study that some overlays describe under the installed version."""

    def __init__(self, *overlays: Overlay) -> None:
        self._own = merge_all(*(overlay for overlay in overlays if not is_shipped(overlay)))
        merged = merged_config(*overlays)
        self.name = str(merged["study"])
        self._config: Config | None = None
        self.refusal: ConfigError | None = None
        try:
            self._config = resolve(merged)
        except ConfigError as error:  # a finished study opens even if it could not run again
            self.refusal = error

    def contradictions(self, study: Study) -> list[Key]:
        return [key for key in self._changed_keys(study) if _sets(self._own, key)]

    def changes_since(self, study: Study) -> list[str]:
        if self._config is None:
            return [f"its config has stopped being valid ({self.refusal})"]
        keys = self._changed_keys(study)
        changes = [f"the config has changed ({_named(keys)})"] if keys else []
        digest = plan_jobs(self._config)["provenance"].spec["digest"]
        if digest != read_provenance(study.folder)["code"]["digest"]:
            # Another config can use other files, so the digests may differ for that reason alone.
            changes.append(f"the source code {'may have' if keys else 'has'} changed")
        return changes

    def _changed_keys(self, study: Study) -> list[Key]:
        if self._config is None:
            return []
        now, then = json.loads(json.dumps(self._config)), study.config
        idle = experiments().keys() - {*now["experiments"], *then["experiments"]}
        running = {"methods", *now["experiments"], *then["experiments"]}
        used = set(_texts([config.get(name) for config in (now, then) for name in running]))
        return [
            key
            for key in _differing(now, then)
            if key[0] not in idle and not (key[0] in _DEFINITIONS and used.isdisjoint(key[1:2]))
        ]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def _differing(first: Any, second: Any, key: Key = ()) -> Iterator[Key]:
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        for name in {**first, **second}:
            yield from _differing(first.get(name), second.get(name), (*key, name))
    elif first != second:
        yield key


def _sets(overlay: Any, key: Key) -> bool:
    """Whether the overlay gives the value at this key."""
    if not key or not isinstance(overlay, Mapping):
        return True
    return any(str(name) == key[0] and _sets(item, key[1:]) for name, item in overlay.items())


def _named(keys: list[Key]) -> str:
    names = [".".join(key) for key in keys]
    if len(names) > _MOST_KEYS_NAMED:
        names = list(dict.fromkeys(key[0] for key in keys))
    return ", ".join(names)


def _tell_changes(event: str, changes: list[str]) -> None:
    if changes:
        print(f"Since {event}, {listed(changes)}. Run snakemake to see what that does.")


def _local(root: Path, wanted: _Wanted) -> Study | None:
    name = f"results/{wanted.name}"
    if not (root / name).is_dir():
        return None
    try:
        study = Study.open(root / name)
        require_finished(study)
        if keys := wanted.contradictions(study):
            raise StudyError(f"it ran with other values of {_named(keys)}; run snakemake again")
    except StudyError as reason:
        print(f"Not using {name}: {reason}.")
        return None
    print(f"Showing your own run, {name}. {scale_note(study.config)}".strip())
    version = code_version(read_provenance(study.folder))
    _tell_changes(f"it ran (ucorr {version})", wanted.changes_since(study))
    return study
