"""The generalised covariance measure of Shah and Peters (2020), with random forests."""

import math

import numpy as np
from scipy.special import ndtr
from sklearn.ensemble import RandomForestRegressor

from competitors.conditional import Sample
from competitors.conditional._numbers import as_matrix


def pvalue(sample: Sample, seed: int) -> float:
    """The studentised mean of the products of x's and y's out-of-bag residuals."""
    data, products = as_matrix(sample), np.ones(len(sample.x))
    for side in (0, 1):
        forest = RandomForestRegressor(
            40, min_samples_leaf=5, oob_score=True, random_state=(seed + side) % 2**32
        )
        products *= data[:, side] - forest.fit(data[:, 2:], data[:, side]).oob_prediction_
    return float(2 * ndtr(-math.sqrt(len(data)) * abs(products.mean()) / products.std()))
