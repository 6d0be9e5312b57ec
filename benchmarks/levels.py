"""`make levels`: how often the default p-values reject independent data.

To make only some of the tables, name them: `python -m benchmarks.levels ucorr_level`.
"""

import sys
import zlib
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats
from tqdm import tqdm

import ucorr
from benchmarks.independent import MARGINS
from benchmarks.output import report
from ucorr._internal import build_mixture, find_evidence, paper_sd, permuted_evidence, pvalue_of

# Replicates for each n. Where they are too few to count 0.001, the z-scores' moments speak.
UCORR_REPS = {30: 10_000, 100: 10_000, 400: 10_000, 1_000: 10_000, 5_000: 3_000, 100_000: 300}
UNTIED_REPS = {30: 100_000, 100: 100_000, 255: 100_000, 400: 100_000, 1_000: 50_000, 20_000: 5_000}
TIED_REPS = {30: 3_000, 400: 3_000, 5_000: 1_000}
PERMUTATIONS = {
    ("continuous", 30): 20_000_000,
    ("continuous", 100): 5_000_000,
    ("continuous", 400): 2_000_000,
    ("ten levels", 200): 10_000_000,
    ("binary and continuous", 200): 10_000_000,
    ("90% zeros", 200): 10_000_000,
}
LEAST_COUNT = 10


def _generator(*names: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(names).encode()))


def _rates(pvalues: list[float]) -> dict[str, float]:
    return {f"p <= {a}": float(np.mean(np.less_equal(pvalues, a))) for a in (0.05, 0.01, 0.001)}


def ucorr_level(margins: str, n: int, reps: int) -> dict[str, object]:
    rng = _generator("ucorr", margins, n)
    results = [ucorr.ucorr(*MARGINS[margins](rng, n), rng=rng) for _ in range(reps)]
    scores = np.array([result.zscore for result in results])
    paper_scores = np.array([result.statistic / paper_sd(n, result.m) for result in results])
    return {
        **_rates([result.pvalue for result in results]),
        "z mean": scores.mean(),
        "z sd": scores.std(),
        "z skew": stats.skew(scores),
        "z sd at K = 0.5": paper_scores.std(),
    }


def multiscale_level(margins: str, n: int, reps: int) -> dict[str, float]:
    rng = _generator("multiscale", margins, n)
    return _rates(
        [ucorr.multiscale(*MARGINS[margins](rng, n), rng=rng).pvalue for _ in range(reps)]
    )


def multiscale_tail(margins: str, n: int, reps: int) -> dict[str, float]:
    """The reported p-value over the true one, which comes from plain permutation."""
    rng = _generator("tail", margins, n)
    found = find_evidence(*MARGINS[margins](rng, n), rng)
    values = np.sort(permuted_evidence(build_mixture(*found.margins)[0], reps, 1, rng)[1])
    ratios = {}
    for tail in (1e-3, 1e-4, 1e-5, 1e-6, 5e-7):
        if (count := round(tail * reps)) >= LEAST_COUNT:
            value = values[-count]
            true = np.mean(values >= value - 1e-9)
            ratios[f"ratio at {tail:g}"] = pvalue_of(found._replace(value=value), rng) / true
    return ratios


def main() -> None:
    tied = [name for name in MARGINS if name != "continuous"]
    cells = {
        ucorr_level: [(name, *size) for name in MARGINS for size in UCORR_REPS.items()],
        multiscale_level: [("continuous", *size) for size in UNTIED_REPS.items()]
        + [(name, *size) for name in tied for size in TIED_REPS.items()],
        multiscale_tail: [(*cell, reps) for cell, reps in PERMUTATIONS.items()],
    }
    with ProcessPoolExecutor() as pool:
        for measure, rows in cells.items():
            if sys.argv[1:] and measure.__name__ not in sys.argv[1:]:
                continue
            found = tqdm(pool.map(measure, *zip(*rows, strict=True)), total=len(rows), disable=None)
            names = pd.DataFrame(rows, columns=["margins", "n", "runs"])
            report(measure.__name__, names.join(pd.DataFrame(found)))


if __name__ == "__main__":
    main()
