"""Tests of conditional independence. Each module has a ``pvalue(sample, seed)``.

They are judged by their own p-values, so they stand apart from the statistics of two columns.
"""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np


class Sample(NamedTuple):
    """A column of categories holds text."""

    x: "np.ndarray"
    y: "np.ndarray"
    z: "list[np.ndarray]"


class ConditionalTest(NamedTuple):
    label: str
    module: str
    milliseconds: float  # roughly, at n = 400
    growth: float  # the power of n that its time follows
    packages: tuple[tuple[str, str], ...] = ()  # to install, and to import


_CAUSAL_LEARN = (("causal-learn", "causallearn"),)
TESTS = {
    "conditional": ConditionalTest("conditional", f"{__name__}._ours", 17, 0.9),
    "forest": ConditionalTest("uCorr on residuals", f"{__name__}._forest", 18, 0.9),
    "fisher_z": ConditionalTest("Fisher's z", f"{__name__}._fisher_z", 0.5, 0.5, _CAUSAL_LEARN),
    "rcot": ConditionalTest("RCoT", f"{__name__}._rcot", 10, 0.7, _CAUSAL_LEARN),
    "kci": ConditionalTest("KCI", f"{__name__}._kci", 110, 2.7, _CAUSAL_LEARN),
    "gcm": ConditionalTest("GCM", f"{__name__}._gcm", 120, 0.9, (("scikit-learn", "sklearn"),)),
}
