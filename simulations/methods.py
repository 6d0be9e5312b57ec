"""A method under test, built in or the user's own, behind one call."""

import inspect
import os
import sys
import time
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

import numpy as np

import competitors


class TimedMethod:
    """Calls the statistic that ``specs.method_spec`` describes, and keeps count of the time."""

    def __init__(self, spec: Mapping[str, Any]) -> None:
        self.signed: bool = spec["signed"]
        self.ranks_only: bool = spec["ranks_only"]
        self.calls = 0
        self.seconds = 0.0
        if "function" in spec:
            self._call = _user_statistic(spec["function"], spec["options"])
        else:
            name, options = spec["builtin"], spec["options"]
            self._call = lambda x, y, seed: competitors.statistic(name, x, y, rng=seed, **options)

    def __call__(self, x: np.ndarray, y: np.ndarray, seed: int) -> float:
        """The statistic, with its sign; NaN where it is undefined."""
        start = time.process_time()
        value = self._call(x, y, seed)
        # The first call pays for imports and for loading compiled code.
        self.seconds += time.process_time() - start if self.calls else 0.0
        self.calls += 1
        return value

    def evidence(self, x: np.ndarray, y: np.ndarray, seed: int) -> float:
        """The value that a test compares with its cut-off: larger means more dependent."""
        value = self(x, y, seed)
        return abs(value) if self.signed else value


def warm_up(method: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """Call a method on small and larger, tie-free and tied data, so that its code is compiled."""
    call = TimedMethod(method)
    rng = np.random.default_rng(0)
    for n in (50, 400):
        x, y = rng.random((2, n))
        call(x, y, 0)
        call(np.round(5 * x), np.round(5 * y), 0)
    return {}


def import_function(reference: str) -> Callable[..., Any]:
    """Import ``module:function``; the module may lie in the working directory."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    module, name = reference.split(":")
    return getattr(import_module(module), name)


def _user_statistic(
    reference: str, options: Mapping[str, Any]
) -> Callable[[np.ndarray, np.ndarray, int], float]:
    function = import_function(reference)
    try:
        takes_rng = "rng" in inspect.signature(function).parameters
    except ValueError:  # compiled functions may have no signature
        takes_rng = False

    def call(x: np.ndarray, y: np.ndarray, seed: int) -> float:
        keywords = {**options, "rng": np.random.default_rng(seed)} if takes_rng else options
        # Copies, in case the function sorts or centres its arguments in place.
        result = function(x.copy(), y.copy(), **keywords)
        value = getattr(result, "statistic", result)
        if np.ndim(value) != 0 or np.asarray(value).dtype.kind not in "biuf":
            raise TypeError(
                f"{reference} returned {type(value).__name__}; it must return one number, "
                "or an object with one number as .statistic"
            )
        return float(value)

    return call
