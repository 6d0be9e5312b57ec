"""A user's formula. The text is parsed into a tree of NumPy calls and never executed."""

import ast
import difflib
import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np

Curve = Callable[[np.ndarray], np.ndarray]
Expression = Callable[[Mapping[str, np.ndarray]], np.ndarray]

MAX_LENGTH = 300
CONSTANTS = {"pi": np.pi, "e": np.e}
FUNCTIONS: dict[str, np.ufunc] = {
    **{
        name: getattr(np, name)
        for name in (
            *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh"),
            *("exp", "log", "log2", "log10", "sqrt", "abs", "sign", "floor", "ceil"),
        )
    },
    "round": np.rint,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}


def parse_expression(text: str, names: Sequence[str]) -> Expression:
    """Turn a formula into a function of its names' values, or raise ValueError with the cause."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a formula has at most {MAX_LENGTH} characters")
    if "#" in text:
        raise ValueError("'#' is not allowed in a formula")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SyntaxWarning)
            # Swapped as text, because Python's own ^ binds more loosely than +.
            tree = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval")
    except (SyntaxError, ValueError):
        raise ValueError(f"cannot read {text!r}; write it like 'x * sin(6 * x)'") from None
    return _build(tree.body, names)


def parse_formula(text: str) -> Curve:
    """Turn a formula in x into a function, or raise ValueError with the cause."""
    evaluate = parse_expression(text, ["x"])

    def curve(x: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            y = evaluate({"x": x}) + np.zeros_like(x)
        if not np.isfinite(y).all():
            raise ValueError(f"{text!r} is not a finite number at x = {x[~np.isfinite(y)][0]:.4g}")
        return y

    # An irrational offset keeps the probe off poles such as x = 1/2, which a draw never hits.
    curve((np.arange(10_000) + np.sqrt(0.5)) / 10_000)
    return curve


def _build(node: ast.expr, names: Sequence[str]) -> Expression:
    match node:
        case ast.Name(id=name) if name in names:
            return lambda values: values[name]
        case ast.Name(id=name) if name in CONSTANTS:
            return _constant(CONSTANTS[name])
        case ast.Name(id=name):
            known = ", ".join(dict.fromkeys(names))
            raise ValueError(f"unknown name {name!r}; a formula may use {known}, pi and e")
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return _constant(value)
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            return _apply(_OPERATORS[type(op)], [operand], names)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _apply(_OPERATORS[type(op)], [left, right], names)
        case ast.Compare(left=left, ops=[op], comparators=[right]) if type(op) in _OPERATORS:
            return _apply(_OPERATORS[type(op)], [left, right], names)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name not in FUNCTIONS:
                nearest = difflib.get_close_matches(name.lower(), FUNCTIONS, 1, 0)[0]
                raise ValueError(f"unknown function {name!r}; the nearest is {nearest!r}")
            if len(arguments) != FUNCTIONS[name].nin:
                raise ValueError(f"{name} takes {FUNCTIONS[name].nin} argument(s)")
            return _apply(FUNCTIONS[name], arguments, names)
    raise ValueError(f"{ast.unparse(node)!r} is not arithmetic or one of the listed functions")


def _constant(value: float) -> Expression:
    number = np.asarray(float(value))
    return lambda values: number


def _apply(function: np.ufunc, arguments: list[ast.expr], names: Sequence[str]) -> Expression:
    parts = [_build(argument, names) for argument in arguments]
    return lambda values: np.asarray(function(*(part(values) for part in parts)), dtype=float)
