"""Lay one variable along a plot's axis, in its own units."""

import datetime
import decimal
import numbers
from dataclasses import dataclass, field
from typing import Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import MaxNLocator

from ucorr._common.names import shortened
from ucorr._data.columns import as_column

# A user's "$x$" is a name, whatever the settings of Matplotlib.
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
_SLANTED: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
_FEW_VALUES = 12
_CELLS = 150
_SECONDS_IN = {"days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}


@dataclass
class Scale:
    """Where each distinct value lies, in ascending order, and how the axis is to be marked."""

    places: np.ndarray
    labels: list[str] | None = None
    time_zone: datetime.tzinfo | None = None  # set for dates alone
    remarks: list[str] = field(default_factory=list)

    def cells(self) -> tuple[np.ndarray, np.ndarray]:
        """The edges of the cells to colour, and the rank of a value inside each.

        Edges lie halfway between neighbours. They are spread both by rank and by distance, so
        that neither a crowded stretch nor a sparse tail is drawn coarsely.
        """
        places, count = self.places, len(self.places)
        by_rank = np.linspace(0, count, _CELLS + 1).astype(int)
        by_distance = places.searchsorted(np.linspace(places[0], places[-1], _CELLS + 1))
        cuts = np.unique(np.concatenate([by_rank, by_distance, np.minimum(by_distance + 1, count)]))
        margin = (places[-1] - places[0]) * max(0.02, 0.5 / (count - 1))
        inner = places[cuts[1:-1] - 1] / 2 + places[cuts[1:-1]] / 2
        edges = np.concatenate([[places[0] - margin], inner, [places[-1] + margin]])
        return edges, (cuts[:-1] + cuts[1:] - 1) // 2

    def points(self, ranks: np.ndarray, generator: np.random.Generator) -> np.ndarray:
        """Where to draw the rows. Those of a few-valued variable would hide each other."""
        if len(self.places) > min(_FEW_VALUES, len(ranks) // 4):
            return self.places[ranks]
        self.remarks.append("jittered")
        reach = 0.3 * np.diff(self.places).min()
        return self.places[ranks] + generator.uniform(-reach, reach, len(ranks))

    def mark(self, axis: Axis, name: object, width: int) -> None:
        remarks = f" ({', '.join(self.remarks)})" if self.remarks else ""
        axis.set_label_text(shortened(name, width) + remarks, **AS_TEXT)
        if self.labels is not None:
            step = -(-len(self.labels) // _FEW_VALUES)
            labels = [shortened(label, 20) for label in self.labels[::step]]
            crowded = isinstance(axis, XAxis) and max(map(len, labels)) * len(labels) > width
            slant = _SLANTED if crowded else {}
            axis.set_ticks(self.places[::step], labels, **AS_TEXT, **slant)
        elif self.time_zone is not None:
            locator = mdates.AutoDateLocator(self.time_zone, minticks=3, maxticks=7)
            axis.axis_date(self.time_zone)
            axis.set_major_locator(locator)
            axis.set_major_formatter(mdates.ConciseDateFormatter(locator, self.time_zone))
        else:
            whole = bool((self.places == np.round(self.places)).all())
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))


def scale_of(values: Any, rows: np.ndarray) -> Scale:
    """The scale of `values`, of which `rows` picks each distinct one in ascending order."""
    if not hasattr(values, "dtype"):
        values = np.array(list(values), dtype=object)
    elif not isinstance(values.dtype, pd.api.extensions.ExtensionDtype):
        values = np.asarray(values)
    distinct = pd.Series(getattr(values, "array", values)[rows])
    first = distinct.iloc[0]
    if isinstance(distinct.dtype, pd.CategoricalDtype) or isinstance(first, bool | np.bool_ | str):
        return Scale(np.arange(len(rows), dtype=float), [str(value) for value in distinct])
    if isinstance(first, pd.Period):
        return _dates(pd.Series(pd.PeriodIndex(distinct).to_timestamp()))
    if isinstance(first, datetime.date | np.datetime64):
        return _dates(distinct)
    if isinstance(first, datetime.timedelta | np.timedelta64):
        seconds = (pd.to_timedelta(distinct) / pd.Timedelta(seconds=1)).to_numpy(float)
        unit = next((u for u, size in _SECONDS_IN.items() if abs(seconds).max() >= 3 * size), None)
        return Scale(seconds / _SECONDS_IN[unit or "seconds"], remarks=[unit or "seconds"])
    if isinstance(first, datetime.time):
        hours = [t.hour + t.minute / 60 + (t.second + t.microsecond / 1e6) / 3600 for t in distinct]
        return Scale(np.sort(hours), remarks=["hour of the day"])
    return _numbers(distinct)


def _dates(distinct: pd.Series) -> Scale:
    zone = getattr(distinct.iloc[0], "tzinfo", None) or datetime.UTC
    moments = pd.to_datetime(distinct, utc=True).dt.tz_localize(None)
    if moments.iloc[-1] - moments.iloc[0] < pd.Timedelta(milliseconds=10):
        # Matplotlib's dates are too coarse for this.
        since = (moments - moments.iloc[0]) / pd.Timedelta(microseconds=1)
        return Scale(since.to_numpy(float), remarks=[f"µs after {distinct.iloc[0]}"])
    return Scale(mdates.date2num(moments.to_numpy()), time_zone=zone)


def _numbers(distinct: pd.Series) -> Scale:
    remarks = []
    lowest, highest = distinct.iloc[0], distinct.iloc[-1]
    if isinstance(lowest, numbers.Integral) and isinstance(highest, numbers.Integral):
        lowest, highest = int(lowest), int(highest)
    alike = isinstance(lowest, int | float | decimal.Decimal) and type(lowest) is type(highest)
    exact = alike and -(10**300) < lowest < highest < 10**300
    if exact and highest - lowest < abs(lowest) / 10**11:
        # A spread that is lost beside the offset, in a float or on Matplotlib's axis.
        distinct = pd.Series([value - lowest for value in distinct.tolist()])
        remarks.append(f"minus {lowest}")
    places = as_column(distinct, "values").values.astype(float)
    finite = places[np.isfinite(places)]
    size = abs(finite).max(initial=0)
    if size and not 1e-280 < size < 1e280:
        unit = 1e300 if size > 1 else 1e-300
        places, finite = places / unit, finite / unit
        remarks.append(f"in units of {unit}")
    if len(finite) < len(places):
        low, high = (finite[0], finite[-1]) if len(finite) else (0.0, 0.0)
        gap = 0.08 * (high - low) or max(1.0, abs(high))
        places = np.clip(places, low - gap, high + gap)
        remarks.append("infinity at the edge")
    return Scale(places, remarks=remarks)
