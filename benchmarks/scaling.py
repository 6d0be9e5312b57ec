"""Every method's time against n."""

from functools import partial
from pathlib import Path

import pandas as pd

import competitors
from benchmarks.timing import sample, seconds
from figures.common import style

SIZES = (100, 400, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
LONGEST_CALL = 1.0  # seconds; a method stops at the first size that takes longer


def scaling_table() -> pd.DataFrame:
    rows = []
    for name, method in competitors.METHODS.items():
        for n in (size for size in SIZES if size <= method.max_rows):
            call = partial(competitors.statistic, name, *sample(n))
            [elapsed] = seconds(call, rounds=3, a_round=0.03)
            rows.append({"method": name, "n": n, "seconds": elapsed})
            if elapsed > LONGEST_CALL:
                break
    return pd.DataFrame(rows)


@style.styled
def _draw(table: pd.DataFrame) -> style.Figure:
    figure, [ax] = style.panels(1, columns=1, height=4.6)
    styles = style.styles_of(table["method"].unique())
    for name, rows in table.groupby("method", sort=False):
        ax.loglog(rows["n"], rows["seconds"], **style.line(styles[name], markers=True))
    ax.set(xlabel="Rows, n", ylabel="Seconds a call, on one thread")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter(lambda value, _: f"{value:.6f}".rstrip("0").rstrip("."))
    ax.minorticks_off()
    style.method_legend(figure, styles, markers=True)
    return figure


def plot_scaling(table: pd.DataFrame, path: Path) -> None:
    path.write_bytes(style.render(_draw(table), "png"))
