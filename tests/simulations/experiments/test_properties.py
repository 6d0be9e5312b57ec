"""Where the outliers of the two tables lie."""

import numpy as np
import pytest

from simulations import intervals, load_config, specs
from simulations.experiments.properties.draws import OUTLIER_RELATIONSHIPS, simulate_properties


def test_only_outliers_in_the_same_rows_make_independent_columns_dependent():
    method = specs.method_spec("pearson", load_config())
    arrays = simulate_properties(
        seed=0, method=method, n=100, reps=400, shares=[0.1], distances=[1000]
    )
    independent = OUTLIER_RELATIONSHIPS.index("independent")
    joint, separate = (arrays[key][independent, 0, 0] for key in ("outliers", "separate_outliers"))
    assert joint.min() > 0.99
    # Under independence r has mean 0 and variance 1 / (n - 1), whatever the margins.
    assert separate.mean() == pytest.approx(0, abs=3.5 * intervals.standard_error(separate))
    assert separate.std() == pytest.approx(1 / np.sqrt(99), rel=0.15)
