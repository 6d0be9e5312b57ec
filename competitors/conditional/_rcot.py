"""The randomised conditional correlation test of Strobl et al. (2019), with its defaults."""

# ruff: noqa: NPY002 (causal-learn draws from NumPy's global state)

import numpy as np

from competitors.conditional import Sample
from competitors.conditional._causal_learn import causal_learn_pvalue


def pvalue(sample: Sample, seed: int) -> float:
    state = np.random.get_state()
    np.random.seed(seed % 2**32)
    try:
        return causal_learn_pvalue(sample, "rcit", rcit=False)
    finally:
        np.random.set_state(state)
