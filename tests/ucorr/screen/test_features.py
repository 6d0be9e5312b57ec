"""`feature_scores` inside scikit-learn's selectors."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.feature_selection import SelectFdr, SelectKBest, f_regression
from sklearn.pipeline import make_pipeline
from sklearn.tree import DecisionTreeClassifier

import ucorr

G = np.random.default_rng(0)
X = np.column_stack([G.uniform(-1, 1, (400, 20)), np.ones(400)])
Y = 2 * X[:, 3] ** 2 + np.cos(9 * X[:, 7]) / 2 + X[:, 11] + G.normal(0, 0.2, 400)


def test_it_keeps_the_features_that_a_linear_score_misses():
    assert SelectFdr(ucorr.feature_scores, alpha=0.01).fit(X, Y).get_support(True).tolist() == [
        3,
        7,
        11,
    ]
    assert SelectFdr(f_regression, alpha=0.01).fit(X, Y).get_support(True).tolist() == [11]


def test_each_score_is_the_single_call_and_a_constant_gets_none():
    scores, pvalues = ucorr.feature_scores(X, Y)
    assert list(zip(scores, pvalues, strict=True)) == [
        *(tuple(ucorr.multiscale(x, Y, rng=0)) for x in X.T[:-1]),
        (0, 1),
    ]


def test_classes_in_a_pipeline():
    codes = np.digitize(X[:, 5], [-0.5, 0, 0.5])
    labels = np.array([*"badc"])[codes]
    model = make_pipeline(SelectKBest(ucorr.feature_scores, k=1), DecisionTreeClassifier())
    assert model.fit(X, labels).score(X, labels) == 1
    assert model[0].get_support(True).tolist() == [5]
    np.testing.assert_array_equal(
        ucorr.feature_scores(X, codes, classes=True), ucorr.feature_scores(X, labels)
    )


def test_sparse_matrices_and_lists():
    counts = G.poisson(0.3, (400, 3))
    for form in (sparse.csr_array(counts), counts.tolist()):
        np.testing.assert_array_equal(
            ucorr.feature_scores(form, Y), ucorr.feature_scores(counts, Y)
        )


@pytest.mark.parametrize(
    ("features", "target", "message"),
    [
        (X, Y[1:], "X has 400 rows, but y has 399"),
        (X, np.zeros(400), "y cannot be tested: it is constant"),
        (pd.DataFrame({"id": [f"r{k}" for k in range(400)]}), Y, "'id' .* identifier"),
    ],
)
def test_bad_input(features, target, message):
    with pytest.raises(ValueError, match=message):
        ucorr.feature_scores(features, target)
