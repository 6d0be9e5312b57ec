"""uCorr: a nonparametric test of dependence from a forest of decision trees."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

# Each name loads on first use, so that importing the package costs nothing.
_HOMES = {
    "ConstantInputWarning": "_data.columns",
    "fit_forest": "_forest.fitted",
    "gallery": "_screen.plot",
    "multiscale": "_multiscale.api",
    "pairwise": "_screen.pairwise",
    "plot": "_screen.plot",
    "ucorr": "_forest.api",
}
__all__ = [
    "ConstantInputWarning",
    "fit_forest",
    "gallery",
    "multiscale",
    "pairwise",
    "plot",
    "ucorr",
]

if _TYPE_CHECKING:
    from ucorr._forest.api import ucorr
    from ucorr._forest.fitted import fit_forest
    from ucorr._data.columns import ConstantInputWarning
    from ucorr._multiscale.api import multiscale
    from ucorr._screen.pairwise import pairwise
    from ucorr._screen.plot import gallery, plot
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _import_module("importlib.metadata").version("ucorr")
        if name not in _HOMES:
            raise AttributeError(f"module 'ucorr' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"ucorr.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
