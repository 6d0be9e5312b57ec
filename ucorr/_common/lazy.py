"""Modules that gather names, and load each one's code only when it is first used."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


def lazy_getattr(module_name: str) -> Callable[[str], object]:
    """A module's `__getattr__` for the names that it imports under ``if TYPE_CHECKING:``."""
    module = sys.modules[module_name]

    def find(name: str) -> object:
        from ucorr._common.imports import gathered_names

        home = gathered_names(Path(str(module.__file__))).get(name)
        if home is None:
            raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
        setattr(module, name, value := getattr(import_module(home), name))
        return value

    return find
