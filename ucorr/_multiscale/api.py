"""The multiscale test, this project's extension of uCorr."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ucorr._common.limits import MAX_ROWS, MIN_ROWS
from ucorr._common.results import Result
from ucorr._data.columns import WITH_AN_ORDER, as_generator
from ucorr._data.pairs import check_pair
from ucorr._data.sample import Sample, X, Y, rank_sample
from ucorr._multiscale.evidence import empty_workspace, evidence
from ucorr._multiscale.mixture import cached_mixture, resolution_of
from ucorr._multiscale.tail import tied_pvalue, untied_pvalue
from ucorr._multiscale.waves import Margin, tied_margin, untied_margin

# Where no value is shared by more than one row in this many, ties are broken at random.
LIGHT_TIES = 100


@dataclass(frozen=True)
class MultiscaleResult(Result):
    n: int
    resolution: tuple[int, int]


class _Found(NamedTuple):
    value: float
    resolution: tuple[int, int]
    margins: tuple[Margin, Margin]
    kurtosis: float


def multiscale(
    x: ArrayLike, y: ArrayLike, *, nan_policy: str = "propagate", rng: Any = None
) -> MultiscaleResult:
    """Test whether x and y are independent, at many resolutions of rank space at once.

    This test is not in the paper. It has more power than `ucorr` on most relationships, but its
    statistic measures evidence, which grows with n, and not the strength of the dependence.

    Parameters
    ----------
    x, y : array_like
        Paired observations, as for `ucorr`.
    nan_policy : {"propagate", "omit", "raise"}
        A missing value gives NaN, drops its row, or raises ValueError.
    rng : int, numpy.random.Generator or None
        Used only for data with ties: to break light ones, and to permute heavy ones.

    Returns
    -------
    result
        `statistic`, the logarithm of a likelihood ratio averaged over the resolutions; `pvalue`,
        never below 1e-10; `n`, the rows used; and `resolution`, the half-waves along x and y of
        the pattern that gave most evidence: (1, 1) for a trend, (2, 1) for a parabola, and n on
        an axis where neighbouring rows were compared. It unpacks as ``(statistic, pvalue)``.
        A constant input gives NaN and a `ConstantInputWarning`.

    Notes
    -----
    The first call for a sample size simulates its null, which takes seconds.

    Examples
    --------
    >>> import numpy as np, ucorr
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(-1, 1, 60)
    >>> result = ucorr.multiscale(x, x**2 + rng.normal(0, 0.2, 60), rng=0)
    >>> result.pvalue < 1e-4, result.resolution
    (True, (2, 1))
    """
    generator = as_generator(rng)
    pair = check_pair(
        x,
        y,
        test="multiscale",
        nan_policy=nan_policy,
        min_rows=MIN_ROWS,
        max_rows=MAX_ROWS,
        kinds=WITH_AN_ORDER,
    )
    if not pair.defined:
        return MultiscaleResult(math.nan, math.nan, pair.n, (0, 0))
    found = find_evidence(pair.x, pair.y, generator)
    return MultiscaleResult(found.value, pvalue_of(found, generator), pair.n, found.resolution)


def pvalue_of(found: _Found, generator: np.random.Generator) -> float:
    if any(margin.tied for margin in found.margins):
        return tied_pvalue(found.value, found.margins, found.kurtosis, generator)
    return untied_pvalue(found.value, found.margins[X].edges[-1])


def find_evidence(x: np.ndarray, y: np.ndarray, generator: np.random.Generator) -> _Found:
    """The statistic of checked input, with no p-value."""
    sample = rank_sample(x, y)
    x_margin, x_order = _margin_and_order(sample, X, generator)
    y_margin, y_order = _margin_and_order(sample, Y, generator)
    partner = sample.partner[X]
    if x_order is not None:
        partner = partner[x_order]
    if y_order is not None:
        partner = y_order[partner]
    mixture, kurtosis = cached_mixture(x_margin, y_margin)
    work = empty_workspace(mixture)
    value = evidence(mixture, partner, work)
    resolution = resolution_of(mixture, int(work.terms.argmax()))
    return _Found(value, resolution, (x_margin, y_margin), kurtosis)


def _margin_and_order(
    sample: Sample, axis: int, generator: np.random.Generator
) -> tuple[Margin, np.ndarray | None]:
    """An axis's margin, and a shuffle of the positions within its runs if its ties are light."""
    start, stop = sample.run_start[axis], sample.run_stop[axis]
    longest = int((stop - start).max())
    if longest == 1:
        return untied_margin(sample.n), None
    if longest * LIGHT_TIES > sample.n:
        return tied_margin(start, stop), None
    keys = start.astype(np.int64) * sample.n + generator.permutation(sample.n)
    return untied_margin(sample.n), keys.argsort().astype(np.uint32)
