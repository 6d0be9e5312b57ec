"""The kernel conditional independence test of Zhang et al. (2011), with its defaults."""

from competitors.conditional import Sample
from competitors.conditional._causal_learn import causal_learn_pvalue


def pvalue(sample: Sample, seed: int) -> float:
    return causal_learn_pvalue(sample, "kci")
