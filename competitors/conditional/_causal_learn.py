"""Call one of causal-learn's tests."""

import math
from typing import Any

import numpy as np
from causallearn.utils.cit import CIT

from competitors.conditional import Sample
from competitors.conditional._numbers import as_matrix


def causal_learn_pvalue(sample: Sample, name: str, **options: Any) -> float:
    """NaN if the columns are collinear, as a rare value can make them in a small sample."""
    data = as_matrix(sample)
    data = np.column_stack([data[:, :2], data[:, 2:][:, np.ptp(data[:, 2:], axis=0) > 0]])
    if name == "fisherz" and np.linalg.matrix_rank(data - data.mean(axis=0)) < data.shape[1]:
        return math.nan
    return float(CIT(data, name, **options)(0, 1, range(2, data.shape[1])))
