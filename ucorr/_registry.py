"""The tests that `pairwise`, `plot` and the command line offer, and the seed that they share."""

import numbers
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from ucorr._common.checks import check_choice

LABELS = {"ucorr": "uCorr", "multiscale": "multiscale"}


class Chosen(NamedTuple):
    run: Callable[..., Any]
    label: str
    min_rows: int
    max_rows: int


def choose_test(name: str) -> Chosen:
    check_choice("test", name, tuple(LABELS))
    module = import_module("ucorr._forest.api" if name == "ucorr" else "ucorr._multiscale.api")
    return Chosen(getattr(module, name), LABELS[name], module.MIN_ROWS, module.MAX_ROWS)


def as_seed(rng: Any) -> int:
    """An integer that restarts the same stream any number of times; `rng` itself if it is one."""
    from ucorr._data.columns import as_generator

    generator = as_generator(rng)
    return int(rng) if isinstance(rng, numbers.Integral) else int(generator.integers(2**63))


def pvalue_text(value: float, symbol: str = "p") -> str:
    """A tail that has underflowed is not shown as 0."""
    return f"{symbol} < 1e-300" if value < 1e-300 else f"{symbol} = {value:.2g}"
