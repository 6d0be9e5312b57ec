"""Table 1 beside the paper's values, and the samples for its scatter plots."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.power.tables import in_order
from simulations.experiments.table1.draws import REGIME, sample_stream
from simulations.intervals import standard_error
from simulations.sampling import Model, Spec


def table1_tables(
    raws: Iterable[Raw], *, seed: int, relationships: Sequence[Spec], n: int
) -> dict[str, pd.DataFrame]:
    rows, methods = [], []
    for spec, arrays in raws:
        methods.append(spec["method"]["name"])
        for relationship in relationships:
            levels = {**_levels(relationship), "H0": np.nan}
            for level, values in zip(levels, arrays[relationship["name"]], strict=True):
                rows.append(
                    {
                        "relationship": relationship["name"],
                        "level": level,
                        "noise": levels[level],
                        "method": methods[-1],
                        "n": n,
                        "reps": len(values),
                        "mean": values.mean(),
                        "sd": values.std(ddof=1),
                        "se": standard_error(values),
                    }
                )
    table = pd.DataFrame(rows).merge(_paper_values(), how="left")
    order = {
        "relationship": [relationship["name"] for relationship in relationships],
        "level": ["L1", "L2", "L3", "H0"],
        "method": methods,
    }
    return {"table1": in_order(table, order), "table1_samples": _samples(seed, relationships, n)}


def _levels(relationship: Spec) -> dict[str, float]:
    return {f"L{i}": amount for i, amount in enumerate(relationship["noise"], start=1)}


def _paper_values() -> pd.DataFrame:
    printed = pd.read_csv(Path(__file__).with_name("table1_paper.csv"), comment="#")
    table = printed.melt(
        ["relationship", "method", "paper_sd"], var_name="level", value_name="paper"
    )
    table["paper_sd"] = table["paper_sd"].where(table["level"] == "H0")
    return table[["relationship", "level", "method", "paper", "paper_sd"]]


def _samples(seed: int, relationships: Sequence[Spec], n: int) -> pd.DataFrame:
    frames = []
    for relationship in relationships:
        for level, amount in _levels(relationship).items():
            rng, _ = sample_stream(seed, relationship, n, amount).start(0)
            x, y = Model(relationship, REGIME).draw(rng, n, amount)
            keys = {"relationship": relationship["name"], "level": level, "noise": amount}
            frames.append(pd.DataFrame({**keys, "x": x, "y": y}))
    return pd.concat(frames)
