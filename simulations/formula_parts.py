"""The functions and the random draws that a formula may call."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.random import Generator


class Part(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[str, ...] = ()

    def usage(self, name: str) -> str:
        return f"{name}({', '.join(self.arguments)})"


def _where(condition: ndarray, if_true: ndarray, if_false: ndarray) -> ndarray:
    return np.where(np.isnan(condition), np.nan, np.where(condition, if_true, if_false))


def _quantile(values: ndarray, p: ndarray) -> Any:
    _require((p >= 0) & (p <= 1), "quantile(values, p) needs a p from 0 to 1")
    present = _present(values)
    return np.quantile(present, p) if present.size else np.nan


def _sd(values: ndarray) -> float:
    present = _present(values)
    return present.std(ddof=1) if present.size > 1 else np.nan


def _present(values: ndarray) -> ndarray:
    return np.extract(~np.isnan(values), values)


def _student_t(rng: Generator, n: int, df: ndarray) -> ndarray:
    _require(df > 0, "t(df) needs a df above 0")
    return rng.standard_t(df, n)


def _bernoulli(rng: Generator, n: int, p: ndarray) -> ndarray:
    p = np.asarray(p)
    _require((p >= 0) & (p <= 1), "bernoulli(p) needs a p from 0 to 1")
    return rng.random(n) < p


def _ar1(rng: Generator, n: int, phi: ndarray) -> ndarray:
    """Stationary with variance 1: the first value has it, and each step keeps it."""
    _require(np.ndim(phi) == 0 and abs(phi) < 1, "ar1(phi) needs one phi between -1 and 1")
    values = rng.standard_normal(n)
    values[1:] *= np.sqrt(1 - phi**2)
    # The recursion, by doubling: after a pass, each value sums twice as many of its innovations.
    lag = 1
    while lag < n:
        values[lag:] += phi**lag * values[:-lag]
        lag *= 2
    return values


def _require(holds: Any, message: str) -> None:
    if not np.all(holds):
        raise ValueError(message)


FUNCTIONS = {
    **{
        name: Part(getattr(np, name), ("value",))
        for name in (
            *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh"),
            *("exp", "log", "log2", "log10", "sqrt", "abs", "sign", "floor", "ceil"),
        )
    },
    "round": Part(np.rint, ("value",)),
    "min": Part(np.minimum, ("a", "b")),
    "max": Part(np.maximum, ("a", "b")),
    "where": Part(_where, ("condition", "if_true", "if_false")),
    "quantile": Part(_quantile, ("values", "p")),
    "sd": Part(_sd, ("values",)),
}
# Each takes a generator and n before the formula's arguments.
DRAWS = {
    "normal": Part(Generator.standard_normal),
    "uniform": Part(Generator.random),
    "exponential": Part(Generator.standard_exponential),
    "t": Part(_student_t, ("df",)),
    "bernoulli": Part(_bernoulli, ("p",)),
    "ar1": Part(_ar1, ("phi",)),
}
