"""Read YAML files and lay them over each other, as Snakemake does."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from simulations.config.errors import ConfigError, Key, unknown
from simulations.engine.sources import ROOT

Overlay = str | Path | Mapping[str, Any]


def merge_all(*overlays: Overlay) -> dict[str, Any]:
    """Lay dicts, YAML files and shipped studies over each other, the last on top."""
    config: dict[str, Any] = {}
    for overlay in overlays:
        config = merge(config, overlay if isinstance(overlay, Mapping) else read_overlay(overlay))
    return config


def merge(base: Any, overlay: Any) -> Any:
    """Maps are merged; lists and single values are replaced."""
    if not (isinstance(base, Mapping) and isinstance(overlay, Mapping)):
        return overlay
    return {**base, **{key: merge(base.get(key), value) for key, value in overlay.items()}}


def is_shipped(overlay: Overlay) -> bool:
    """Whether the overlay is one of the project's own files, which an upgrade may change."""
    if isinstance(overlay, Mapping):
        return False
    path = _locate(overlay).resolve()
    return path == ROOT / "config.yaml" or path.parent == ROOT / "configs"


def _locate(overlay: str | Path) -> Path:
    shipped = {path.stem: path for path in sorted((ROOT / "configs").glob("*.yaml"))}
    path = Path(overlay) if Path(overlay).is_file() else shipped.get(str(overlay))
    if path is None:
        raise unknown((), "file or study", str(overlay), shipped)
    return path


def read_overlay(overlay: str | Path) -> Mapping[str, Any]:
    """Read a file, or one of ``configs/`` by its name."""
    path = _locate(overlay)
    try:
        content = yaml.safe_load(path.read_bytes())
    except yaml.reader.ReaderError:
        raise ConfigError((), f"{path} is not plain text in UTF-8; save it as that") from None
    except yaml.MarkedYAMLError as error:
        line = f" in line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ConfigError((), f"{path} is not valid YAML{line}: {error.problem}") from None
    if not isinstance(content, Mapping):
        raise ConfigError((), f"{path} must hold a map of keys to values")
    refuse_repeated_keys(path)
    return content


def refuse_repeated_keys(path: str | Path) -> None:
    """YAML keeps the last of two equal keys, and silently drops all that the first one held."""
    try:
        document = yaml.compose(Path(path).read_bytes(), yaml.SafeLoader)
    except (OSError, yaml.YAMLError):  # Snakemake also reads JSON that is no YAML
        return
    waiting: list[tuple[Key, Any]] = [((), document)]
    while waiting:
        key, node = waiting.pop()
        lines: dict[str, int] = {}
        for name, value in node.value if isinstance(node, yaml.MappingNode) else []:
            text, line = str(name.value), name.start_mark.line + 1
            if text in lines:
                problem = f"is given twice in {path}, in lines {lines[text]} and {line}"
                raise ConfigError((*key, text), problem)
            lines[text] = line
            waiting.append(((*key, text), value))
