"""Hoeffding's D (1948) times 30, in O(n log n)."""

import numpy as np

from competitors._ranks import counts_below, midranks, sorted_ranks
from ucorr._internal import kernel, step


def statistic(x: np.ndarray, y: np.ndarray) -> float:
    return _hoeffding(*sorted_ranks(x, y))


@kernel
def _hoeffding(x: np.ndarray, y: np.ndarray) -> float:
    r, s, q = midranks(x), midranks(y), _bivariate_ranks(x, y)
    n = float(x.size)  # n**5 overflows an int64 from n = 6,211
    total = 0.0
    for i in range(x.size):
        d1 = (q[i] - 1) * (q[i] - 2)
        d2 = (r[i] - 1) * (r[i] - 2) * (s[i] - 1) * (s[i] - 2)
        d3 = (r[i] - 2) * (s[i] - 2) * (q[i] - 1)
        # The three terms nearly cancel, so they meet before the sum grows large.
        total += (n - 2) * (n - 3) * d1 + d2 - 2 * (n - 2) * d3
    return 30 * total / (n * (n - 1) * (n - 2) * (n - 3) * (n - 4))


@kernel
def _bivariate_ranks(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """One plus the number of other rows below and to the left, for rows sorted by x.

    A row that ties in one coordinate counts 1/2, and in both 1/4. That is the mean of the four
    counts with < or <= on either axis, of which the row itself is in one.
    """
    starts = counts_below(x)
    tree = np.zeros(x.size + 1, np.int32)  # a Fenwick tree over the y ranks of the rows passed
    q = np.empty(x.size)
    for rank in range(starts.size - 1):
        tied = range(starts[rank], starts[rank + 1])
        for i in tied:
            q[i] = _count_below(tree, y[i]) + _count_below(tree, y[i] + 1)
        for i in tied:
            _insert(tree, y[i])
        for i in tied:
            q[i] = (q[i] + _count_below(tree, y[i]) + _count_below(tree, y[i] + 1) + 3) / 4
    return q


@step
def _insert(tree: np.ndarray, rank: int) -> None:
    node = rank + 1
    while node < tree.size:
        tree[node] += 1
        node += node & -node


@step
def _count_below(tree: np.ndarray, rank: int) -> int:
    count = 0
    while rank > 0:
        count += tree[rank]
        rank &= rank - 1
    return count
