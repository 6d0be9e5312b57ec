"""The paper's criterion, eq. 2 on held-out scores, with any classifier."""

import numpy as np
from numpy.random import Generator

from simulations.experiments.classifiers.models import CLASSIFIERS

# Three folds train on 67% of the rows, as a bootstrap sample does on 63%.
FOLDS = 3
TRAINING_PERMUTATIONS = 4
HELD_OUT_PERMUTATIONS = 12


def coefficient(
    x: np.ndarray, y: np.ndarray, *, classifier: str, setting: int, rng: Generator
) -> float:
    """Train on the other folds, score one fold's rows and permuted pairs, and average eq. 2.

    A fold's permuted pairs are made of its own rows, so under independence the mean is exactly 0.
    """
    _, fit, settings = CLASSIFIERS[classifier]
    points = np.column_stack([_scaled_ranks(x, rng), _scaled_ranks(y, rng)])
    points = points[rng.permutation(len(points))]
    fold_of = np.arange(len(points)) % FOLDS
    values = []
    for fold in range(FOLDS):
        training, held_out = points[fold_of != fold], points[fold_of == fold]
        twin = permuted_twin(training, TRAINING_PERMUTATIONS)
        score = fit(training, twin, int(rng.integers(2**32)), **settings[setting])
        scores = score(np.vstack([held_out, permuted_twin(held_out, HELD_OUT_PERMUTATIONS)]))
        values.append(eq_2(scores[: len(held_out)], scores[len(held_out) :]))
    return float(np.mean(values))


def permuted_twin(points: np.ndarray, permutations: int) -> np.ndarray:
    """Each x with the y of the next few rows. The rows must be in random order."""
    x, y = points.T
    shifts = range(1, min(permutations, len(points) - 1) + 1)
    return np.vstack([np.column_stack([x, np.roll(y, shift)]) for shift in shifts])


def eq_2(observed: np.ndarray, permuted: np.ndarray) -> float:
    """The chance that an observed row scores above a permuted pair, minus that it scores below."""
    ordered = np.sort(permuted)
    lower = np.searchsorted(ordered, observed, "left")
    higher = len(ordered) - np.searchsorted(ordered, observed, "right")
    return float(np.mean(lower - higher) / len(ordered))


def _scaled_ranks(values: np.ndarray, rng: Generator) -> np.ndarray:
    """With mean 0 and sd 1, which the network needs. Ties are broken at random."""
    ranks = np.lexsort((rng.random(len(values)), values)).argsort()
    return (ranks - ranks.mean()) / ranks.std()
