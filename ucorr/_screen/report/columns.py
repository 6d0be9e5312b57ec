"""Each column as it was read, or why it is left out."""

import numbers
from collections.abc import Collection, Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ucorr._common.names import quoted, shortened
from ucorr._data.columns import EVERY_KIND, Kind, as_column
from ucorr._data.ranked import Ranked, Untestable, rank_column
from ucorr._registry import Test
from ucorr._screen.roles import counts_rows, holds_times


class ColumnFacts(NamedTuple):
    kind: str = ""
    values: str = ""  # their range, or the commonest
    missing: int = 0
    left_out: str = ""  # why, in words that follow "it"


def describe_columns(
    frame: pd.DataFrame, test: Test, needed: Collection[Hashable], keep_counters: bool
) -> tuple[dict[Hashable, ColumnFacts], dict[Hashable, Ranked]]:
    """All columns' facts, and the ranks of those to use. A `needed` one is never left out."""
    facts, ranked = {}, {}
    for name, values in frame.items():
        try:
            ranked[name] = rank_column(values, test.min_rows, test.column_kinds)
        except Untestable as reason:
            if name in needed:
                raise ValueError(f"column {quoted(name)} cannot be tested: it {reason}") from None
            facts[name] = ColumnFacts(missing=int(values.isna().sum()), left_out=str(reason))
        else:
            facts[name] = _describe(values)
    counters = [name for name in ranked if name not in needed and counts_rows(name, frame[name])]
    if not keep_counters and len(ranked) - len(counters) >= 2:
        facts |= {name: facts[name]._replace(left_out="only numbers the rows") for name in counters}
    return facts, {name: ranked[name] for name in ranked if not facts[name].left_out}


def _describe(values: pd.Series) -> ColumnFacts:
    column = as_column(values, "it", EVERY_KIND)
    rows = np.flatnonzero(~column.missing)
    present, missing = column.values[rows], len(values) - len(rows)
    if column.labels is not None or values.dtype.kind == "b":
        codes, counts = np.unique(present, return_counts=True)
        labels = [False, True] if column.labels is None else column.labels
        counted = [(str(labels[code]), count) for code, count in zip(codes, counts, strict=True)]
        is_ordered = column.kind is Kind.ORDERED
        counted = counted if is_ordered else sorted(counted, key=lambda c: (-c[1], c[0]))
        shown = [f"{shortened(label, 24)} ({count:,})" for label, count in counted[:4]]
        kind = f"{len(counted):,} categories{', in order' * is_ordered}"
        return ColumnFacts(kind, ", ".join(shown) + ", …" * (len(counted) > 4), missing)
    least, most = values.iloc[rows[present.argmin()]], values.iloc[rows[present.argmax()]]
    kind = "true or false" if isinstance(least, bool | np.bool_) else "numbers"
    kind = "dates or times" if holds_times(values) else kind
    return ColumnFacts(kind, f"{value_text(least)} to {value_text(most)}", missing)


def value_text(value: Any) -> str:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return f"{float(value):z.0f}" if 1e5 <= abs(float(value)) < 1e15 else f"{float(value):z.5g}"
    return shortened(str(value).removesuffix(" 00:00:00"), 32)
