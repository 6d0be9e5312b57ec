"""This project's conditional test."""

import warnings

from competitors.conditional import Sample
from ucorr import ConstantInputWarning, conditional


def pvalue(sample: Sample, seed: int) -> float:
    with warnings.catch_warnings(action="ignore", category=ConstantInputWarning):
        return conditional(*sample, rng=seed).pvalue
