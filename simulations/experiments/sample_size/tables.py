"""The sample sizes that the searches found, also relative to the best method's."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.sample_size.search import needed
from simulations.intervals import Rate
from simulations.sampling import noise_amount

_SIZES = ["n_needed", "ci_low", "ci_high"]


def sample_size_tables(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    rows, steps = [], []
    for spec, arrays in raws:
        [relationship] = spec["relationships"]
        keys = {
            "regime": spec["regime"]["name"],
            "relationship": relationship["name"],
            "method": spec["method"]["name"],
        }
        powers = {int(n): Rate(*rate) for n, rate in zip(arrays["n"], arrays["power"], strict=True)}
        rows.append(
            keys
            | dict(zip([*_SIZES, "outcome"], needed(powers, spec["power"]), strict=True))
            | {key: spec[key] for key in ("power", "alpha", "level")}
            | {
                "noise": noise_amount(relationship, spec["regime"], spec["level"]),
                "judged_by": "pvalue" if spec["method"].get("pvalue") else "statistic",
            }
        )
        steps += [
            keys | {"n": n, "reps": reps, "power": p.value, "ci_low": p.low, "ci_high": p.high}
            for (n, p), reps in zip(powers.items(), arrays["reps"], strict=True)
        ]
    table = pd.DataFrame(rows).astype(dict.fromkeys(_SIZES, float))
    cases = table.groupby(["regime", "relationship"], sort=False)
    ratios = pd.concat(relative_to_best(case) for _, case in cases)
    return {"sample_size": table.join(ratios), "sample_size_steps": pd.DataFrame(steps)}


def relative_to_best(case: pd.DataFrame) -> pd.DataFrame:
    """Each n over the smallest, with the two intervals joined in quadrature on the log scale.

    That takes the searches as independent, which errs on the wide side where they share samples.
    """
    ratios = pd.DataFrame(math.nan, case.index, ["ratio", "ratio_low", "ratio_high"])
    if case.n_needed.isna().all():
        return ratios
    index = case.n_needed.idxmin()
    best = case.loc[index]
    # A method that never got there still has a lower bound.
    n = case.n_needed.fillna(case.ci_low)
    below = np.hypot(np.log(n / case.ci_low), math.log(best.ci_high / best.n_needed))
    above = np.hypot(np.log(case.ci_high / n), math.log(best.n_needed / best.ci_low))
    ratios["ratio"] = case.n_needed / best.n_needed
    ratios["ratio_low"] = n / best.n_needed * np.exp(-below)
    ratios["ratio_high"] = n / best.n_needed * np.exp(above)
    ratios.loc[index] = 1.0
    return ratios
