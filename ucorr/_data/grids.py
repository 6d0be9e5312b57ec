"""Find where values would lie among those of a column, whatever unit each is given in."""

from typing import Any

import numpy as np

from ucorr._data.columns import EVERY_KIND, OWN_SCALE, Column, Kind, as_column


def positions_among(ordered: Column, values: Any, name: str) -> np.ndarray:
    """For each value, the last position in the sorted column that does not exceed it, or 0."""
    wanted = _as_grid(values, name)
    known, sought = ordered.values, wanted.values
    if ordered.labels is not None:
        sought = _codes_of(wanted, list(ordered.labels), name)
    elif wanted.kind is not Kind.ORDERED:
        as_column(wanted, name)  # raises the error for categories
    elif ordered.unit is OWN_SCALE or wanted.unit is OWN_SCALE:
        raise ValueError(f"{name} cannot be placed: the numbers differ by less than a float can")
    elif wanted.unit is not None:  # plain numbers count the column's own ticks
        known, sought = _in_one_unit(ordered, wanted, name)
    elif wanted.labels is not None:
        return positions_among(ordered, np.asarray(wanted.labels)[sought], name)
    return np.maximum(known.searchsorted(sought, "right") - 1, 0)


def _as_grid(values: Any, name: str) -> Column:
    column = as_column(values, name, EVERY_KIND, identifiers=True)
    if column.missing.any():
        raise ValueError(f"{name} has a missing value at position {column.missing.argmax()}")
    return column


def _codes_of(wanted: Column, labels: list[Any], name: str) -> np.ndarray:
    """Categories are found by their labels. Numbers that are no labels count them from 0."""
    items = wanted.values.tolist()
    if wanted.labels is not None:
        items = [wanted.labels[code] for code in items]
    code_of = {label: code for code, label in enumerate(labels)}
    unknown = [item for item in items if item not in code_of]
    if unknown and wanted.labels is None and wanted.unit is None:
        return wanted.values
    if unknown:
        raise ValueError(f"{name} has {unknown[0]!r:.40}, which is none of the data's categories")
    return np.array([code_of[item] for item in items], np.int64)


def _in_one_unit(ordered: Column, wanted: Column, name: str) -> tuple[np.ndarray, np.ndarray]:
    """Both as ticks of the coarser unit, where nothing can overflow."""
    own, other = ordered.unit, wanted.unit
    if own is not None and own == other:
        return ordered.values, wanted.values
    if not (isinstance(own, np.dtype) and isinstance(other, np.dtype) and own.kind == other.kind):
        raise TypeError(f"{name} holds {other}, but the data hold {own or 'numbers'}")
    known, sought = ordered.values.view(own), wanted.values.view(other)
    if np.promote_types(own, other) == own:
        below = known.astype(other)
        return below.view(np.int64) + (below.astype(own) < known), wanted.values
    return ordered.values, sought.astype(own).view(np.int64)
