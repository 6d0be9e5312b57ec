"""The classifiers' settings and their power."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.power.cells import CellResult, read_cells
from simulations.experiments.power.resampling import estimate, resampled_power


def classifier_settings(
    raws: Iterable[Raw], *, settings: Mapping[str, Sequence[str]]
) -> dict[str, pd.DataFrame]:
    """``settings`` describes each classifier's candidates in words."""
    rows = [
        {"method": name, "setting": text, "separation": value, "chosen": i == arrays["setting"]}
        for name, (_, arrays) in zip(settings, raws, strict=True)
        for i, (text, value) in enumerate(zip(settings[name], arrays["separation"], strict=True))
    ]
    return {"classifier_settings": pd.DataFrame(rows)}


def classifier_tables(raws: Iterable[Raw], *, seed: int, alpha: float) -> dict[str, pd.DataFrame]:
    """The first method is uCorr, and each lead is over it."""
    by_relationship: dict[str, list[CellResult]] = defaultdict(list)
    for cell in read_cells(raws):
        by_relationship[cell.relationship].append(cell)
    rows, powers = [], []
    for name, cells in by_relationship.items():
        powers.append(resampled_power(cells, alpha, seed))
        rows += [
            {"relationship": name, "method": cell.method, "n": cell.n, "noise": cell.noise}
            | {key: cell.values(alpha)[key] for key in ("reps", "null_reps")}
            | estimate(power, "power", "se")
            for cell, power in zip(cells, powers[-1], strict=True)
        ]
    means = np.mean(powers, axis=0)
    summary = [
        {"method": cell.method, "n": cell.n}
        | estimate(mean, "mean_power", "mean_power_se")
        | estimate(mean - means[0], "lead", "lead_se")
        for cell, mean in zip(cells, means, strict=True)
    ]
    return {"classifier_power": pd.DataFrame(rows), "classifiers": pd.DataFrame(summary)}
