"""uCorr's measured null distribution against eq. 3, and against the library's own p-value."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from simulations.engine.raw import Raw
from simulations.intervals import standard_error, wilson
from ucorr._internal import paper_sd

Draws = Mapping[str, np.ndarray]

_SIZES = {"05": 0.05, "01": 0.01, "001": 0.001}


def null_tables(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    """The raw files of one n must come in the order of their replicates."""
    chunks: dict[tuple[int, int], list[Draws]] = defaultdict(list)
    for spec, arrays in raws:
        for column, m in enumerate(spec["pair_counts"]):
            chunks[spec["n"], m].append({field: a[:, column] for field, a in arrays.items()})
    summary, histogram, tail = [], [], []
    for (n, m), parts in chunks.items():
        draws = {field: np.concatenate([part[field] for part in parts]) for field in parts[0]}
        keys = {"n": n, "m": m}
        summary.append(keys | summarise(draws, n, m))
        histogram.append(pd.DataFrame(keys | _histogram(draws["statistic"], paper_sd(n, m))))
        tail += [keys | row for row in _tail(draws, paper_sd(n, m))]
    return {
        "null_summary": pd.DataFrame(summary),
        "null_histogram": pd.concat(histogram),
        "null_tail": pd.DataFrame(tail),
    }


def summarise(draws: Draws, n: int, m: int) -> dict[str, Any]:
    """Moments, the K that fits eq. 3, and sizes. No standard error assumes a normal null."""
    values = draws["statistic"]
    reps, sd = len(values), float(values.std(ddof=1))
    z = (values - values.mean()) / values.std()
    skew = float(np.mean(z**3))
    variance_se = sd**2 * standard_error(z**2)
    row = {
        "reps": reps,
        "mean": values.mean(),
        "mean_se": standard_error(values),
        "sd": sd,
        "sd_se": variance_se / (2 * sd),
        "sd_paper": paper_sd(n, m),
        "k": (3 * n * m * sd**2 - 1 - n) / m - 1,  # eq. 3 solved for K
        "k_se": 3 * n * variance_se,
        "skew": skew,
        "skew_se": standard_error(z**3 - 3 * z - 1.5 * skew * z**2),  # its influence function
    }
    for prefix, pvalues in (("size", paper_pvalues(draws)), ("default_size", draws["pvalue"])):
        for suffix, alpha in _SIZES.items():
            size = wilson(np.count_nonzero(pvalues <= alpha), reps)
            row |= {f"{prefix}_{suffix}": size.value, f"{prefix}_{suffix}_se": size.se}
    return row


def paper_pvalues(draws: Draws) -> np.ndarray:
    """Eq. 3 with K = 0.5, and with the points and pairs that each forest scored."""
    sds = [paper_sd(int(n), int(m)) for n, m in zip(draws["n"], draws["m"], strict=True)]
    return ndtr(-draws["statistic"] / np.array(sds))


def _histogram(values: np.ndarray, sd: float) -> dict[str, np.ndarray]:
    width = sd / (8 if len(values) >= 20_000 else 3)
    reach = math.floor(max(5 * sd, np.abs(values).max()) / width) + 1
    counts, edges = np.histogram(values, width * np.arange(-reach, reach + 1))
    middles = edges[:-1] + width / 2
    return {
        "left": edges[:-1],
        "right": edges[1:],
        "count": counts,
        "density": counts / (len(values) * width),
        "density_paper": np.exp(-0.5 * (middles / sd) ** 2) / (sd * math.sqrt(2 * math.pi)),
    }


def _tail(draws: Draws, sd: float) -> list[dict[str, float]]:
    reps = len(draws["statistic"])
    pvalues = paper_pvalues(draws)
    steps = (step / 10**decade for decade in range(1, 10) for step in (5, 3, 2, 1))
    rows = []
    for nominal in (step for step in steps if step * reps >= 1):
        count = np.count_nonzero(pvalues <= nominal)
        paper = wilson(count, reps)
        default = wilson(np.count_nonzero(draws["pvalue"] <= nominal), reps)
        rows.append(
            {"nominal": nominal, "threshold": 0 - sd * ndtri(nominal), "count": count}
            | dict(zip(("rate", "ci_low", "ci_high"), paper, strict=True))
            | dict(zip(("default_rate", "default_ci_low", "default_ci_high"), default, strict=True))
        )
    return rows
