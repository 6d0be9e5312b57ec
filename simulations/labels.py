"""How a study presents its methods. Each function takes a resolved config of any release."""

from collections.abc import Mapping
from typing import Any

import competitors

Config = Mapping[str, Any]


def method_label(name: str, config: Config) -> str:
    if name in competitors.METHODS:
        return competitors.METHODS[name].label
    return _definition(name, config).get("label", name)


def highlighted(config: Config) -> list[str]:
    """The method that gets the bold line, or all the members of a grid."""
    chosen = config.get("highlight", config["methods"][0])
    return [m for m in config["methods"] if chosen in (m, _definition(m, config).get("member_of"))]


def judged_by_pvalue(config: Config) -> list[str]:
    return [name for name in config["methods"] if _definition(name, config).get("pvalue")]


def _definition(name: str, config: Config) -> Mapping[str, Any]:
    return config.get("custom_methods", {}).get(name, {})
