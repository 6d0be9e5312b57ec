"""`make levels`: how often the default p-values reject, on independent data and on others.

To make only some of the tables, name them: `python -m benchmarks.levels ucorr_level`.
"""

import sys
import warnings
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats
from tqdm import tqdm

import ucorr
from benchmarks import series
from benchmarks.brute_force import null_pvalues, tail_ratios
from benchmarks.home_grounds import HOME_GROUNDS
from benchmarks.independent import CATEGORIES, FURTHER, LARGE, MARGINS
from benchmarks.output import report
from ucorr._internal import count_workers, paper_sd

KINDS = MARGINS | FURTHER | CATEGORIES
# Replicates for each n. Where they are too few to count 0.001, the z-scores' moments speak.
UCORR_REPS = {30: 10_000, 100: 10_000, 400: 10_000, 1_000: 10_000, 5_000: 3_000, 100_000: 300}
# For each n: how many samples' margins are drawn, and how many pairings of each.
MULTISCALE_REPS = {30: (100, 200), 100: (100, 200), 400: (100, 200), 3_000: (25, 400)}
PERMUTATIONS = {
    ("continuous", 30): 20_000_000,
    ("rounded", 23): 10_000_000,
    ("continuous", 100): 2_000_000,
    ("continuous", 400): 1_000_000,
    ("five-point scales", 200): 2_000_000,
    ("binary and continuous", 200): 2_000_000,
    ("counts", 200): 2_000_000,
    ("90% zeros", 400): 1_000_000,
    ("4 by 3 categories", 200): 10_000_000,
    ("rare categories", 200): 10_000_000,
    ("many rare categories", 3_000): 200_000,
    ("categories and continuous", 200): 1_000_000,
}
TAILS = (1e-3, 1e-4, 1e-5, 1e-6, 5e-7)
LEAST_COUNT = 10
SHIFT_TEST_REPS = 200


def _generator(*names: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(names).encode()))


def _rates(pvalues: Sequence[float] | np.ndarray) -> dict[str, float]:
    return {f"p <= {a}": float(np.mean(np.less_equal(pvalues, a))) for a in (0.05, 0.01, 0.001)}


def _share(name: str, hits: Sequence[bool] | np.ndarray) -> dict[str, float]:
    return {name: float(np.mean(hits)), f"{name}, se": float(stats.sem(np.array(hits, float)))}


def ucorr_level(margins: str, n: int, reps: int) -> dict[str, float]:
    warnings.simplefilter("ignore", ucorr.LowPowerWarning)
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
    rng, (samples, pairings) = _generator("multiscale", margins, n), MULTISCALE_REPS[n]
    pvalues = [null_pvalues(*KINDS[margins](rng, n), pairings, 2 + key) for key in range(samples)]
    return _rates(np.concatenate(pvalues))


def multiscale_tail(margins: str, n: int, reps: int) -> dict[str, float]:
    """The reported p-value over the true one, which comes from plain permutation."""
    counts = {tail: round(tail * reps) for tail in TAILS if round(tail * reps) >= LEAST_COUNT}
    x, y = (KINDS | LARGE)[margins](_generator("tail", margins, n), n)
    ratios = tail_ratios(x, y, reps, list(counts.values()))
    return {f"ratio at {tail:g}": ratio for tail, ratio in zip(counts, ratios, strict=True)}


def multiscale_copies(margins: str, n: int, reps: int) -> dict[str, float]:
    """Independent rows, and one in twenty of them again."""
    rng, rows = _generator("copies", margins, n), np.r_[:n, : n // 20]
    samples = (KINDS[margins](rng, n) for _ in range(reps))
    pvalues = [ucorr.multiscale(x[rows], y[rows], rng=rng).pvalue for x, y in samples]
    return _share("p <= 0.05", np.less_equal(pvalues, 0.05))


def multiscale_series(model: str, n: int, reps: int) -> dict[str, float]:
    warnings.filterwarnings("ignore", "x and y both drift")
    rng, draw = _generator("series", model), (series.NULLS | series.ALTERNATIVES)[model]
    samples = [draw(rng) for _ in range(reps)]
    ours = [ucorr.multiscale(*pair, rows="series", nan_policy="omit").pvalue for pair in samples]
    found = _share("multiscale", np.less_equal(ours, 0.05))
    found["refused"] = float(np.isnan(ours).mean())
    if model in series.NULLS:
        return found
    theirs = [series.truncated_shift_pvalue(*pair) for pair in samples[:SHIFT_TEST_REPS]]
    return found | _share("truncated shifts", np.less_equal(theirs, 0.05))


def multiscale_classical(ground: str, n: int, reps: int) -> dict[str, float]:
    rng, (draw, classical) = _generator("classical", ground), HOME_GROUNDS[ground]
    samples = [draw(rng, n) for _ in range(reps)]
    theirs = np.array([classical(x, y) <= 0.05 for x, y in samples], int)
    ours = np.array([ucorr.multiscale(x, y, rng=rng).pvalue <= 0.05 for x, y in samples], int)
    return {"classical": theirs.mean(), "multiscale": ours.mean(), **_share("gap", theirs - ours)}


def multiscale_strength(margins: str, n: int, reps: int) -> dict[str, float]:
    """Under independence, or with margins like "normal, rho = 0.3" for a normal pair."""
    rng, rho = _generator("strength", margins, n), margins.partition("rho = ")[2]

    def draw() -> np.ndarray | tuple[np.ndarray, np.ndarray]:
        if not rho:
            return KINDS[margins](rng, n)
        return rng.multivariate_normal([0, 0], [[1, float(rho)], [float(rho), 1]], n).T

    strengths = [ucorr.multiscale(*draw(), rng=rng).strength for _ in range(reps)]
    return {"mean": float(np.mean(strengths)), "sd": float(np.std(strengths))}


def main() -> None:
    normal = [f"normal, rho = {rho}" for rho in (0.1, 0.3, 0.5, 0.9)]
    cells: dict[Callable[..., dict[str, float]], list[tuple[str, int, int]]] = {
        ucorr_level: [(name, *size) for name in MARGINS for size in UCORR_REPS.items()],
        multiscale_level: [
            (name, n, a * b) for name in KINDS for n, (a, b) in MULTISCALE_REPS.items()
        ],
        multiscale_tail: [(*cell, reps) for cell, reps in PERMUTATIONS.items()],
        multiscale_copies: [(name, 1_000, 500) for name in KINDS],
        multiscale_series: [(name, series.N, 1_000) for name in series.NULLS]
        + [(name, series.N, SHIFT_TEST_REPS) for name in series.ALTERNATIVES],
        multiscale_classical: [(name, 300, 2_000) for name in HOME_GROUNDS],
        multiscale_strength: [(name, n, 100) for name in [*normal, *KINDS] for n in (100, 2_000)],
    }
    with ProcessPoolExecutor(count_workers(-1)) as pool:
        for measure, rows in cells.items():
            if sys.argv[1:] and measure.__name__ not in sys.argv[1:]:
                continue
            found = tqdm(pool.map(measure, *zip(*rows, strict=True)), total=len(rows), disable=None)
            names = pd.DataFrame(rows, columns=["margins", "n", "runs"])
            report(measure.__name__, names.join(pd.DataFrame(found)))


if __name__ == "__main__":
    main()
