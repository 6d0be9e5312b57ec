"""The studies: a config goes in, tidy tables come out.

Snakemake runs them at scale. The three functions here do the same work in a notebook.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from simulations.config.errors import ConfigError
    from simulations.config.loading import load_config
    from simulations.explore import draw_sample, power_curve

__all__ = ["ConfigError", "draw_sample", "load_config", "power_curve"]

_HOMES = {
    "ConfigError": "config.errors",
    "draw_sample": "explore",
    "load_config": "config.loading",
    "power_curve": "explore",
}


def __getattr__(name: str) -> Any:
    # Every job imports this package, and most need neither pandas nor the schema.
    if name in _HOMES:
        return getattr(import_module(f"simulations.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'simulations' has no attribute {name!r}")
