"""The draws of Table 1: each method's coefficient at a few noise levels, and under H0."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from simulations.engine import kept
from simulations.engine.progress import advance
from simulations.methods import TimedMethod
from simulations.sampling import Model, Spec
from simulations.seeds import Stream

REGIME = {"noise": "gaussian", "axes": "both"}


def simulate_table1(
    *, seed: int, method: Spec, relationships: Sequence[Spec], n: int, reps: int
) -> dict[str, np.ndarray]:
    """For each relationship, an array with one row a noise level, and H0 as the last row."""
    call = TimedMethod(method)
    arrays = {}
    for relationship in relationships:
        name = relationship["name"]
        simulate = partial(_replicates, call, seed, relationship, n)
        with kept.draws(name, seed=seed, method=method, relationship=relationship, n=n) as store:
            arrays[name] = np.ascontiguousarray(store.extend("values", reps, simulate).T)
        advance(1 / len(relationships))
    return arrays


def _replicates(
    call: TimedMethod, seed: int, relationship: Spec, n: int, replicates: range
) -> np.ndarray:
    model, amounts = Model(relationship, REGIME), relationship["noise"]
    values = np.empty((len(replicates), len(amounts) + 1))
    for column, amount in enumerate(amounts):
        stream = sample_stream(seed, relationship, n, amount)
        for row, replicate in enumerate(replicates):
            rng, method_seed = stream.start(replicate)
            # The paper prints Pearson's r without its sign, but a null that is centred on 0.
            values[row, column] = call.size(*model.draw(rng, n, amount), method_seed)
    stream = Stream(seed, "table1 null", relationship["name"], n)
    for row, replicate in enumerate(replicates):
        rng, method_seed = stream.start(replicate)
        x, y = model.draw(rng, n, amounts[replicate % len(amounts)])
        values[row, -1] = call(x, rng.permutation(y), method_seed)
    return values


def sample_stream(seed: int, relationship: Spec, n: int, amount: float) -> Stream:
    return Stream(seed, "table1", relationship["name"], n, amount)
