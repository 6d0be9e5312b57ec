"""The paper's forest, run on what the conditional test's regressions leave of x and y."""

import math
import warnings

from competitors.conditional import Sample
from ucorr import LowPowerWarning, ucorr
from ucorr._internal import residual_pair


def pvalue(sample: Sample, seed: int) -> float:
    residuals = residual_pair(*sample)
    if residuals is None:
        return math.nan
    with warnings.catch_warnings(action="ignore", category=LowPowerWarning):
        return ucorr(*residuals, rng=seed).pvalue
