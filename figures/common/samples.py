"""What a report says of samples that come from a user's formula, function or file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from figures.common.text import listed


def sample_notes(
    config: Mapping[str, Any], relationships: Sequence[str], regimes: Sequence[str]
) -> Iterator[str]:
    defined = {name: config["relationships"][name] for name in relationships}
    if own := [f"{name} is {text}" for name, how in defined.items() if (text := _source(how))]:
        yield f"Before any noise, {'; '.join(own)}."
    sources = [*defined.items(), *((name, config["regimes"][name]) for name in regimes)]
    if losing := [name for name, how in sources if _may_lose_rows(how)]:
        yield (
            f"Rows with a missing value are dropped, and n counts the rows before that. So with "
            f"{listed(losing)} a method may see fewer than n."
        )


def _source(relationship: Mapping[str, Any]) -> str:
    if "file" in relationship:
        return (
            f"a draw of the complete rows of {relationship['file']}, with {relationship['x']} as x "
            f"and {relationship['y']} as y"
        )
    if "function" in relationship:
        return f"drawn by {relationship['function']}"
    if "formula" in relationship:
        return f"y = {relationship['formula']} for uniform x"
    return ""


def _may_lose_rows(definition: Mapping[str, Any]) -> bool:
    return "function" in definition or bool(re.search(r"\bnan\b", definition.get("formula", "")))
