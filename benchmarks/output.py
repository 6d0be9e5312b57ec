"""Print a benchmark's tables as Markdown, and keep them under results/bench/."""

from pathlib import Path

import pandas as pd

FOLDER = Path("results/bench")


def report(name: str, table: pd.DataFrame) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    table.to_csv(FOLDER / f"{name}.csv", index=False)
    print(f"\n{markdown(table)}", flush=True)


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.astype(object).to_numpy()]
    return "\n".join(f"| {' | '.join(map(_cell, row))} |" for row in rows)


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:.3g}" if isinstance(value, float) else str(value)
