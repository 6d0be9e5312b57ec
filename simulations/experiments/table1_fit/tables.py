"""For each cell of Table 1: the noise that fits the rivals, and uCorr's values at that noise.

The paper prints single draws. We take a cell's five to come from one sample, and measure their
misfit as the squared Mahalanobis distance from our draws at a given noise. If shape and noise were
right, it would be about chi-square with 5 degrees of freedom, or 4 at the best fit.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator, make_interp_spline

from simulations.engine.raw import Raw

Noise = np.ndarray | float

_PRINTED = Path(__file__).parents[1] / "table1" / "table1_paper.csv"
_ROUNDING_VARIANCE = 0.01**2 / 12  # the paper prints two decimals
_CHI_SQUARE_95 = 3.84  # with one degree of freedom
_FINE_STEPS = 1000


class Response:
    """The methods' means and covariance as smooth functions of the noise."""

    def __init__(self, noise: Sequence[float], draws: np.ndarray) -> None:
        """``draws`` is indexed by noise, method and replicate."""
        self.grid = np.geomspace(noise[0], noise[-1], _FINE_STEPS)
        self._mean = PchipInterpolator(np.log(noise), draws.mean(axis=2), extrapolate=False)
        covariances = np.array([np.atleast_2d(np.cov(values)) for values in draws])
        self._covariance = make_interp_spline(np.log(noise), covariances, k=1)
        self._ends = np.log(noise[0]), np.log(noise[-1])

    def mean(self, noise: Noise) -> np.ndarray:
        return self._mean(np.clip(np.log(noise), *self._ends))

    def covariance(self, noise: Noise) -> np.ndarray:
        return self._covariance(np.clip(np.log(noise), *self._ends))

    def misfit(self, printed: np.ndarray, noise: Noise) -> np.ndarray:
        gaps = printed - self.mean(noise)
        covariance = self.covariance(noise) + _ROUNDING_VARIANCE * np.eye(len(printed))
        return np.sum(gaps * np.linalg.solve(covariance, gaps[..., None])[..., 0], axis=-1)


def fit_noise(rivals: Response, printed: np.ndarray) -> dict[str, float]:
    """The best noise, and the range that fits about as well: an approximate 95% interval."""
    misfit = rivals.misfit(printed, rivals.grid)
    close = rivals.grid[misfit <= misfit.min() + _CHI_SQUARE_95]
    best = rivals.grid[misfit.argmin()]
    return {"noise": best, "noise_low": close[0], "noise_high": close[-1], "misfit": misfit.min()}


def fit_table1(
    raws: Iterable[Raw], *, used: Mapping[str, Sequence[float]]
) -> dict[str, pd.DataFrame]:
    """``used`` holds the three noise levels at which the table1 experiment draws each shape."""
    by_method = {raw.spec["method"]["name"]: raw for raw in raws}
    own = by_method.pop("ucorr")  # from here on, the fit cannot see uCorr
    printed = pd.read_csv(_PRINTED, comment="#", index_col=["relationship", "method"])
    rows = []
    for shape in own.spec["relationships"]:
        name, grid = shape["name"], shape["noise"]
        # The last row of each array is the null.
        rivals = Response(grid, np.stack([raw.arrays[name][:-1] for raw in by_method.values()], 1))
        ucorr = Response(grid, own.arrays[name][:-1, None])
        for level, used_noise in zip(("L1", "L2", "L3"), used[name], strict=True):
            column = printed.loc[name][level]
            values = column[list(by_method)].to_numpy()
            fit = fit_noise(rivals, values)
            in_range = ucorr.mean(np.geomspace(fit["noise_low"], fit["noise_high"]))
            on_grid = grid[0] <= used_noise <= grid[-1]
            rows.append(
                {
                    "relationship": name,
                    "level": level,
                    "reps": own.spec["reps"],
                    **fit,
                    "used_noise": used_noise,
                    "used_misfit": rivals.misfit(values, used_noise) if on_grid else np.nan,
                    "ucorr": ucorr.mean(fit["noise"]).item(),
                    "ucorr_low": in_range.min(),
                    "ucorr_high": in_range.max(),
                    "ucorr_sd": np.sqrt(ucorr.covariance(fit["noise"])).item(),
                    "paper": column["ucorr"],
                }
            )
    return {"table1_fit": pd.DataFrame(rows)}
