"""A user's function, named as ``module:function``, and checks on what it returns."""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np


class BadResult(TypeError):
    """A user's function returned something else than it must."""


def import_function(reference: str) -> Callable[..., Any]:
    """Import ``module:function``; the module may lie in the working directory."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    module, name = reference.split(":")
    return getattr(import_module(module), name)


def as_axis(values: Any, n: int, reference: str, role: str) -> np.ndarray:
    """A copy of n numbers as floats. A masked value becomes NaN."""
    try:
        array = np.asarray(values)
    except ValueError:  # rows of unequal length
        array = np.empty(0, object)
    if array.dtype.kind not in "biuf":
        found = "None" if values is None else f"{type(values).__name__} of type {array.dtype}"
        raise BadResult(f"{reference} returned {found} for {role}; it must return real numbers")
    if array.shape != (n,):
        raise BadResult(f"{reference} returned the shape {array.shape} for {role}, not {(n,)}")
    axis = array.astype(float)
    if hasattr(values, "mask") and isinstance(values, np.ma.MaskedArray):
        axis[np.ma.getmaskarray(values)] = np.nan
    return axis
