"""How often each p-value rejects independent data, and the null of each variant of uCorr."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.calibration.margins import CONTINUOUS
from simulations.experiments.null_distribution.tables import paper_pvalues, summarise
from simulations.intervals import wilson


def calibration_rates(raws: Iterable[Raw], *, alphas: Sequence[float]) -> dict[str, pd.DataFrame]:
    """An undefined p-value is no rejection."""
    rows = []
    for spec, draws in raws:
        margins = spec.get("margins", CONTINUOUS)
        if "regime" in spec:
            margins = f"{spec['regime']['name']} ({spec['relationships'][0]['name']})"
        keys = {"method": spec["method"]["name"], "margins": margins, "n": spec["n"]}
        pvalues = draws["pvalue"]
        for alpha in alphas:
            rate = wilson(np.count_nonzero(pvalues <= alpha), len(pvalues))
            rows.append(
                keys
                | {"alpha": alpha, "reps": len(pvalues), "rate": rate.value}
                | {"ci_low": rate.low, "ci_high": rate.high, "se": rate.se}
                | {"undefined": int(np.isnan(pvalues).sum())}
            )
    return {"calibration_rates": pd.DataFrame(rows)}


def calibration_table(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    """Each variant's null at each n, summarised as those of Fig. 6 are."""
    rows = []
    for spec, draws in raws:
        n, m = spec["n"], int(draws["m"].max())
        size = wilson(np.count_nonzero(paper_pvalues(draws) <= 0.05), spec["reps"])
        keys = {"method": spec["method"]["name"], "n": n, "m": m}
        interval = {"size_05_low": size.low, "size_05_high": size.high}
        rows.append(keys | summarise(draws, n, m) | interval)
    return {"calibration": pd.DataFrame(rows)}
