"""Each variant's null at each n, summarised as those of Fig. 6 are."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.experiments.null_distribution.tables import paper_pvalues, summarise
from simulations.intervals import wilson


def calibration_table(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    rows = []
    for spec, draws in raws:
        n, m = spec["n"], int(draws["m"].max())
        size = wilson(np.count_nonzero(paper_pvalues(draws) <= 0.05), spec["reps"])
        keys = {"method": spec["method"]["name"], "n": n, "m": m}
        interval = {"size_05_low": size.low, "size_05_high": size.high}
        rows.append(keys | summarise(draws, n, m) | interval)
    return {"calibration": pd.DataFrame(rows)}
