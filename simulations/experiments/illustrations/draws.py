"""Real trees and forests on a noisy circle, for Figs. 1 to 4."""

from collections.abc import Sequence

import numpy as np

from simulations.sampling import plain_model
from simulations.seeds import Stream
from ucorr import fit_forest
from ucorr._internal import CHILD_OF_QUADRANT, SPLIT_NAMES

_GRID_POINTS = 240


def simulate_illustrations(
    *,
    seed: int,
    n: int,
    noise: float,
    stages: Sequence[int],
    leaves: int,
    tree_counts: Sequence[int],
) -> dict[str, np.ndarray]:
    rng, forest_seed = Stream(seed, "illustrations").start(0)
    x, y = plain_model("circle", "uniform").draw(rng, n, noise)
    grid_x, grid_y = (np.linspace(axis.min(), axis.max(), _GRID_POINTS) for axis in (x, y))
    arrays = {
        "x": x,
        "y": y,
        "split_names": np.array(SPLIT_NAMES),
        "child_of_quadrant": np.array(CHILD_OF_QUADRANT),
        "stages": np.array(stages),
        "tree_counts": np.array(tree_counts),
        "leaves": np.array(leaves),
        "grid_x": grid_x,
        "grid_y": grid_y,
    }
    for stage in stages:
        # With one seed, a smaller limit on leaves is an earlier stage of the same tree.
        tree = fit_forest(x, y, rng=forest_seed, n_trees=1, max_leaves=stage, random_fraction=0)
        arrays[f"stage_{stage}"] = tree.rectangles(0)
    for kind, fraction in (("gini", 0), ("random", 1)):
        forest = fit_forest(
            x,
            y,
            rng=forest_seed,
            n_trees=max(tree_counts),
            max_leaves=leaves,
            random_fraction=fraction,
        )
        arrays[kind] = np.array([forest.score_grid(grid_x, grid_y, k) for k in tree_counts])
    return arrays
