"""The classifiers that stand in for uCorr's forest, each with the settings that it may choose from.

A classifier is ``fit(observed, twin, seed, **setting) -> score``. Points are rows of two ranks,
and ``score(points)`` is higher where the observed rows are likelier than their permuted twin. Only
the order of the scores counts, so the two classes need no weights.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

Score = Callable[[np.ndarray], np.ndarray]


class Classifier(NamedTuple):
    label: str
    fit: Callable[..., Score]
    settings: Sequence[Mapping[str, float]]


def _fitted(model: Any, observed: np.ndarray, twin: np.ndarray) -> Score:
    from sklearn import config_context

    labels = np.repeat([1, 0], [len(observed), len(twin)])
    with config_context(assume_finite=True, skip_parameter_validation=True):
        model.fit(np.vstack([observed, twin]), labels)
    return lambda points: model.predict_proba(points)[:, 1]


def _neighbours(observed: np.ndarray, twin: np.ndarray, seed: int, *, share: float) -> Score:
    from sklearn.neighbors import KNeighborsClassifier

    count = max(1, round(share * (len(observed) + len(twin))))
    return _fitted(KNeighborsClassifier(count, algorithm="brute"), observed, twin)


def _boosting(observed: np.ndarray, twin: np.ndarray, seed: int, *, leaf_share: float) -> Score:
    """The two classes have the same margins, so on all the rows no first split gains anything.

    Growing each tree on a random half breaks that tie.
    """
    from sklearn.ensemble import GradientBoostingClassifier

    model = GradientBoostingClassifier(
        n_estimators=25, subsample=0.5, max_depth=4, min_samples_leaf=leaf_share, random_state=seed
    )
    return _fitted(model, observed, twin)


def _random_forest(
    observed: np.ndarray, twin: np.ndarray, seed: int, *, leaf_share: float
) -> Score:
    from sklearn.ensemble import RandomForestClassifier

    model = RandomForestClassifier(25, min_samples_leaf=leaf_share, random_state=seed)
    return _fitted(model, observed, twin)


def _network(observed: np.ndarray, twin: np.ndarray, seed: int, *, penalty: float) -> Score:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    model = MLPClassifier(16, solver="lbfgs", alpha=penalty, max_iter=30, random_state=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # stopping early is part of the setting
        return _fitted(model, observed, twin)


def _splines(
    observed: np.ndarray, twin: np.ndarray, seed: int, *, knots: int, penalty: float
) -> Score:
    from sklearn.linear_model import LogisticRegression
    from sklearn.preprocessing import SplineTransformer

    splines = SplineTransformer(knots, degree=2).fit(observed)

    def products(points: np.ndarray) -> np.ndarray:
        of_x, of_y = np.hsplit(splines.transform(points), 2)
        return (of_x[:, :, None] * of_y[:, None, :]).reshape(len(points), -1)

    score = _fitted(LogisticRegression(C=1 / penalty), products(observed), products(twin))
    return lambda points: score(products(points))


def _papers_trees(observed: np.ndarray, twin: np.ndarray, seed: int, *, max_leaves: int) -> Score:
    """The control: uCorr's own forest under the others' scheme. It needs no twin written out."""
    from ucorr import fit_forest

    forest = fit_forest(*observed.T, max_leaves=max_leaves, rng=seed)

    def score(points: np.ndarray) -> np.ndarray:
        (xs, column), (ys, row) = (np.unique(axis, return_inverse=True) for axis in points.T)
        return forest.score_grid(xs, ys)[row, column]

    return score


def _each(name: str, *values: float) -> list[dict[str, float]]:
    return [{name: value} for value in values]


CLASSIFIERS = {
    "papers_trees": Classifier(
        "The paper's trees", _papers_trees, _each("max_leaves", 3, 5, 10, 20)
    ),
    "neighbours": Classifier(
        "Nearest neighbours", _neighbours, _each("share", 0.04, 0.08, 0.15, 0.25)
    ),
    "boosting": Classifier(
        "Gradient boosting", _boosting, _each("leaf_share", 0.005, 0.015, 0.04, 0.08)
    ),
    "random_forest": Classifier(
        "Random forest", _random_forest, _each("leaf_share", 0.008, 0.02, 0.05, 0.1)
    ),
    "network": Classifier("Neural network", _network, _each("penalty", 0.03, 0.3, 1, 3)),
    "splines": Classifier(
        "Spline products",
        _splines,
        [{"knots": knots, "penalty": penalty} for knots in (2, 3, 5) for penalty in (0.3, 10)],
    ),
}
