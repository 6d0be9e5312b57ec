"""Call one of causal-learn's tests."""

from typing import Any

from causallearn.utils.cit import CIT

from competitors.conditional import Sample
from competitors.conditional._numbers import as_matrix


def causal_learn_pvalue(sample: Sample, name: str, **options: Any) -> float:
    data = as_matrix(sample)
    return float(CIT(data, name, **options)(0, 1, range(2, data.shape[1])))
