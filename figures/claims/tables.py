"""The claims and their checks as a reader sees them."""

import math

import pandas as pd

from figures.common.text import ONE_SE, significant
from figures.common.typeset import TextTable
from figures.study import Study


def claims(study: Study) -> TextTable:
    rows = study.table("claims")[["claim", "paper", "measured", "verdict", "rule"]].astype(str)
    header = ["Claim", "Paper", "Measured", "Verdict", "Rule"]
    return TextTable("The paper's claims", header, rows.to_numpy().tolist(), ONE_SE, labels=5)


def _limits(low: float, high: float) -> str:
    if math.isinf(low):
        return f"at most {significant(high)}"
    if math.isinf(high):
        return f"at least {significant(low)}"
    return f"{significant(low)} to {significant(high)}"


def checks(rows: pd.DataFrame) -> TextTable:
    """Some rows of claim_checks.csv."""
    cells = [
        [
            row.check,
            _limits(row.at_least, row.at_most),
            row.outcome,
            significant(row.value),
            # Rounding can leave the bound of a rate of 0 at 1e-20.
            f"{significant(round(row.ci_low, 15))} to {significant(row.ci_high)}",
        ]
        for row in rows.itertuples()
    ]
    return TextTable("", ["Check", "Limits", "Outcome", "Value", "95% interval"], cells, labels=3)
