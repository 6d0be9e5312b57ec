"""An order of a table's rows, columns and categories that depends on its contents alone.

A greedy search breaks ties by position, and sums round by position. So each thing gets a hash of
what it holds, refined by the hashes of what it meets, and positions follow the hashes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_REFINEMENTS = 3


class Variable(NamedTuple):
    codes: np.ndarray  # 0, 1, ... with none unused: in the values' order, if they have one
    ordered: bool

    @property
    def levels(self) -> int:
        return int(self.codes.max()) + 1


class Canonical(NamedTuple):
    variables: list[Variable]  # in their given order, with the categories renumbered
    column_keys: list[int]
    row_keys: np.ndarray
    decisive: bool  # False where two columns, or two categories, could not be told apart


def canonical(variables: Sequence[Variable], row_keys: np.ndarray | None = None) -> Canonical:
    """`row_keys` is what else is known of each row."""
    known = np.uint64(0) if row_keys is None else row_keys
    value_keys = [
        mix(np.arange(v.levels) if v.ordered else -np.bincount(v.codes)) for v in variables
    ]
    cells = np.array([keys[v.codes] for keys, v in zip(value_keys, variables, strict=True)])
    column_keys = cells.sum(axis=1)
    for _ in range(_REFINEMENTS):
        rows = mix(known + mix(cells + column_keys[:, None]).sum(axis=0))
        for k, variable in enumerate(variables):
            if not variable.ordered:
                np.add.at(value_keys[k], variable.codes, rows)
                cells[k] = mix(value_keys[k])[variable.codes]
        column_keys = mix(cells ^ rows).sum(axis=1)

    decisive, renumbered = len(set(column_keys)) == len(variables), []
    for keys, variable in zip(value_keys, variables, strict=True):
        if not variable.ordered:
            decisive &= len(set(keys)) == len(keys)
            commonest_first = np.lexsort((keys, -np.bincount(variable.codes)))
            variable = Variable(commonest_first.argsort()[variable.codes], False)
        renumbered.append(variable)
    return Canonical(renumbered, column_keys.tolist(), rows, decisive)


def mix(values: np.ndarray) -> np.ndarray:
    """Scramble 64-bit integers, as the SplitMix64 generator does."""
    bits = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)
