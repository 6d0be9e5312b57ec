"""The built-in relationships: each public function of the modules below is one.

A relationship is ``function(rng, n) -> (x, y)`` and draws the points before any noise.
"""

import inspect
from functools import cache
from importlib import import_module

_MODULES = ("paper", "author", "simon_tibshirani", "further", "hyppo_suite", "spread", "null")


@cache
def catalogue() -> dict[str, str]:
    """Map each relationship's name to the module that defines it."""
    homes = {}
    for module in (import_module(f"{__name__}.{name}") for name in _MODULES):
        for name, value in vars(module).items():
            defined_here = inspect.isfunction(value) and value.__module__ == module.__name__
            if defined_here and not name.startswith("_"):
                homes[name] = module.__name__
    return homes
