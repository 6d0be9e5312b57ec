"""The sweep's tables, from its records."""

import math

import pandas as pd

from benchmarks.sweep.planted import ALPHA, PLANTERS

_SIZES: dict[str, tuple[float, float]] = {
    "20 to 39": (20, 39),
    "40 to 99": (40, 99),
    "100 to 499": (100, 499),
}
_SIZES |= {"500 or more": (500, math.inf), "all": (0, math.inf)}
_OUTCOMES = ["result", "undefined", "refused", "exception"]
_SHOWN = 10


def outcomes(records: pd.DataFrame) -> pd.DataFrame:
    calls = {"report": "report", "screen": "a multiscale screen"}
    calls |= {"triple": "conditional on a table's columns"}
    call = records.check.map(calls).fillna("conditional on planted columns").rename("call")
    counts = pd.crosstab(call, records.outcome).reindex(columns=_OUTCOMES, fill_value=0)
    return counts.rename_axis(columns=None).reset_index()


def planted_rates(records: pd.DataFrame) -> pd.DataFrame:
    """Shares of rejections. A call without a p-value counts as none."""
    rows = []
    for kind in PLANTERS:
        for size, (low, high) in _SIZES.items():
            own = records[(records.check == kind) & records.n.between(low, high)]
            links, nulls = own[own.linked], own[~own.linked]
            if len(links):
                rows.append(
                    {"x and y": kind, "rows": size, "samples": len(links)}
                    | _rate("power", links.pvalue)
                    | _rate("classical power", links.classical_pvalue)
                    | _rate("level", nulls.pvalue)
                    | _rate("classical level", nulls.classical_pvalue)
                )
    return pd.DataFrame(rows)


def _rate(name: str, pvalues: pd.Series) -> dict[str, float]:
    rate = float((pvalues <= ALPHA).mean())
    return {name: rate, f"{name}, se": math.sqrt(rate * (1 - rate) / len(pvalues))}


def slowest(records: pd.DataFrame) -> pd.DataFrame:
    screens = records[records.check == "screen"].nlargest(_SHOWN, "seconds")
    ratio = screens.seconds / screens.normal_seconds
    return screens[["table", "n", "columns", "seconds"]].assign(**{"times normal columns": ratio})


def exceptions(records: pd.DataFrame) -> pd.DataFrame:
    return records.loc[records.outcome == "exception", ["table", "check", "columns", "message"]]


def misses(records: pd.DataFrame) -> pd.DataFrame:
    """The planted links that we missed and the classical test found most clearly."""
    missed = records[records.linked & ~(records.pvalue <= ALPHA)]
    columns = ["table", "check", "n", "columns", "pvalue", "classical_pvalue"]
    return missed.nsmallest(_SHOWN, "classical_pvalue")[columns]


def false_links(records: pd.DataFrame) -> pd.DataFrame:
    nulls = records[records.check.isin(list(PLANTERS)) & ~records.linked]
    columns = ["table", "check", "n", "columns", "pvalue", "classical_pvalue"]
    return nulls.nsmallest(_SHOWN, "pvalue")[columns]
