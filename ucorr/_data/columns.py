"""Turn what users pass into arrays that order exactly as the input does, or say why not."""

import datetime
import decimal
import math
import numbers
import sys
from typing import Any, NamedTuple

import numpy as np

from ucorr._common.warnings import ConstantInputWarning, warn_caller

NAN_POLICIES = ("propagate", "omit", "raise")


class Column(NamedTuple):
    values: np.ndarray  # int64, uint64 or float64; arbitrary where missing
    missing: np.ndarray


class Pair(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    n: int
    defined: bool  # False: the statistic is NaN


def check_pair(x: Any, y: Any, *, test: str, nan_policy: str, min_rows: int, max_rows: int) -> Pair:
    """The rows of x and y that `test` is to see, after `nan_policy`."""
    if not isinstance(nan_policy, str) or nan_policy not in NAN_POLICIES:
        raise ValueError(f"nan_policy must be one of {NAN_POLICIES}, not {nan_policy!r}")
    for name, values in (("x", x), ("y", y)):
        sized = hasattr(values, "__len__") and getattr(values, "ndim", None) != 0
        if sized and len(values) > max_rows:
            raise ValueError(f"{test} takes at most {max_rows:,} rows; {name} has {len(values):,}")
    (x, x_missing), (y, y_missing) = as_column(x, "x"), as_column(y, "y")
    if len(x) != len(y):
        raise ValueError(f"x and y must have the same length, not {len(x)} and {len(y)}")

    missing = x_missing | y_missing
    n_missing = np.count_nonzero(missing)
    if n_missing and nan_policy == "raise":
        name, mask = ("x", x_missing) if x_missing.any() else ("y", y_missing)
        raise ValueError(
            f"{name} has a missing value (NaN) at position {mask.argmax()}, "
            "and nan_policy is 'raise'"
        )
    omitted = n_missing > 0 and nan_policy == "omit"
    if omitted:
        x, y = x[~missing], y[~missing]
    n = len(x)
    if n < min_rows:
        rows = "complete rows" if omitted else "rows"
        raise ValueError(f"{test} needs at least {min_rows} {rows}; x and y have {n}")
    if n_missing and not omitted:
        return Pair(x, y, n, False)

    constant = [name for name, values in (("x", x), ("y", y)) if _is_constant(values)]
    if constant:
        subject = "x and y are" if len(constant) == 2 else f"{constant[0]} is"
        warn_caller(f"{subject} constant, so {test} is undefined", ConstantInputWarning)
    return Pair(x, y, n, not constant)


def as_column(values: Any, name: str) -> Column:
    """One variable as numbers, and where it is missing. The input is never modified."""
    if type(values) is not np.ndarray:
        pandas = sys.modules.get("pandas")  # whoever passes its types has imported it
        if pandas and isinstance(
            getattr(values, "dtype", None), pandas.api.extensions.ExtensionDtype
        ):
            return _from_extension_array(pandas.array(values, copy=False), name)
        if hasattr(values, "mask") and isinstance(values, np.ma.MaskedArray):
            column = as_column(np.asarray(values.data), name)
            return Column(column.values, column.missing | np.ma.getmaskarray(values))
        values = _to_array(values, name)
    if values.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {values.shape}")

    kind = values.dtype.kind
    if kind == "O" or (kind == "f" and values.itemsize > 8):
        return _from_objects(list(values), name)
    if kind == "f":
        return Column(np.ascontiguousarray(values, np.float64), np.isnan(values))
    if kind in "mM":
        return Column(values.astype(np.int64), np.isnat(values))
    if kind in "biu":
        exact = np.uint64 if kind == "u" and values.itemsize == 8 else np.int64
        return Column(np.ascontiguousarray(values, exact), np.zeros(len(values), bool))
    raise _unordered(name, "text" if kind in "SUT" else f"values of type {values.dtype}")


def as_generator(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(
            f"rng must be None, a non-negative integer or a numpy Generator, not {rng!r}"
        ) from None


def _is_constant(values: np.ndarray) -> bool:
    return bool(values[0] == values[-1] and (values == values[0]).all())


def _unordered(name: str, found: str) -> TypeError:
    return TypeError(
        f"{name} must hold real numbers, booleans, dates or ordered categories, not {found}"
    )


def _to_array(values: Any, name: str) -> np.ndarray:
    if isinstance(values, str | bytes):
        raise _unordered(name, "text")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be one-dimensional, not a nested sequence") from None
    if array.ndim == 0:
        raise TypeError(f"{name} must be a sequence of values, not {type(values).__name__}")
    if isinstance(values, list | tuple) and array.dtype.kind == "f":
        # NumPy has rounded any integer above 2^53 that stood beside a float or a NaN.
        sizes = np.abs(array, dtype=np.float64)
        if ((sizes >= 2.0**53) & (sizes < np.inf)).any():
            return np.array(values, dtype=object)
    return array


def _from_extension_array(array: Any, name: str) -> Column:
    missing = np.asarray(array.isna())
    if hasattr(array, "categories"):
        if not array.ordered:
            raise _unordered(name, "unordered categories")
        return Column(array.codes.astype(np.int64), missing)
    if hasattr(array, "asi8"):  # dates with a time zone, and periods
        return Column(np.array(array.asi8), missing)
    present = as_column(np.asarray(array[~missing].to_numpy()), name)
    return _with_gaps(present, missing)


def _with_gaps(present: Column, missing: np.ndarray) -> Column:
    values, all_missing = np.zeros(len(missing), present.values.dtype), missing.copy()
    values[~missing], all_missing[~missing] = present
    return Column(values, all_missing)


def _from_objects(items: list[Any], name: str) -> Column:
    import pandas as pd

    missing = np.array([item is np.ma.masked or pd.isna(item) is True for item in items], bool)
    present = [item for item, gap in zip(items, missing, strict=True) if not gap]

    def all_are(*kinds: type) -> bool:
        return all(isinstance(item, kinds) for item in present)

    if present and all_are(datetime.timedelta, np.timedelta64):
        values = pd.to_timedelta(present).asi8
    elif all_are(numbers.Real, decimal.Decimal, np.bool_):
        values = _exact_numbers(present)
    elif all_are(datetime.date, np.datetime64):
        values = pd.to_datetime(present, utc=True).asi8
    elif all_are(datetime.time):
        day = datetime.date(2000, 1, 1)
        values = pd.to_datetime([datetime.datetime.combine(day, t) for t in present], utc=True).asi8
    else:
        odd = next((item for item in present if not isinstance(item, numbers.Real)), present[0])
        found = "text" if isinstance(odd, str | bytes) else type(odd).__name__
        raise _unordered(name, f"{found} such as {odd!r:.40}")
    return _with_gaps(Column(values, np.zeros(len(values), bool)), missing)


def _exact_numbers(items: list[Any]) -> np.ndarray:
    """Python's numbers as an array in which distinct values stay distinct, and in order."""
    from fractions import Fraction

    if all(isinstance(item, float) for item in items):
        return np.array(items, np.float64)

    def exact(item: Any) -> Any:
        if isinstance(item, numbers.Integral | np.bool_):
            return int(item)
        return float(item) if abs(item) == math.inf else Fraction(*item.as_integer_ratio())

    def rounded(value: Any) -> float:
        largest = sys.float_info.max / 2
        return value if isinstance(value, float) else float(max(-largest, min(value, largest)))

    values = [exact(item) for item in items]
    if all(isinstance(value, int) and -(2**63) <= value < 2**63 for value in values):
        return np.array(values, np.int64)
    distinct = sorted(set(values))
    floats = [rounded(value) for value in distinct]
    if len(set(floats)) < len(floats):
        # No statistic here depends on the origin, and near it floats are finer.
        finite = [value for value in distinct if not isinstance(value, float)]
        origin = finite[len(finite) // 2]
        floats = [v if isinstance(v, float) else rounded(v - origin) for v in distinct]
        for k in range(1, len(floats)):
            floats[k] = max(floats[k], math.nextafter(floats[k - 1], math.inf))
    lookup = dict(zip(distinct, floats, strict=True))
    return np.array([lookup[value] for value in values])
