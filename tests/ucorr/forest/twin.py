"""uCorr as the paper writes it: slow, and with the permuted sample materialised.

It shares only its random streams with the kernels, and rebuilds even those from their definitions.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ucorr._forest.splits import CHILD_OF_QUADRANT


def bits(key, counter):
    value = (int(key) + (counter + 1) * 0x9E3779B97F4A7C15) % 2**64
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
    return value ^ value >> 31


def word(counter):
    value = counter % 2**32
    value = (value ^ value >> 16) * 0x85EBCA6B % 2**32
    value = (value ^ value >> 13) * 0xC2B2AE35 % 2**32
    return value ^ value >> 16


def bootstrap(n, key):
    halves = [half for k in range(n) for half in divmod(bits(key, k), 2**32)]
    return np.array([half * n >> 32 for half in halves[:n]])


@dataclass
class Node:
    low: tuple
    high: tuple
    key: int = 0
    best: tuple | None = None

    def holds(self, points):
        return ((points > self.low) & (points <= self.high)).all(axis=1)


class Tree:
    def __init__(self, data, key, gini, max_leaves, n_trials, min_width):
        self.n, self.gini, self.n_trials, self.min_width = len(data), gini, n_trials, min_width
        self.drawn = bootstrap(self.n, bits(key, 0))
        self.training = data[self.drawn]
        self.observed = self.ranks(self.training)
        self.permuted = np.array([(x, y) for x in self.observed[:, 0] for y in self.observed[:, 1]])

        born = 1
        self.leaves = [self.tried(Node((0, 0), (self.n, self.n)), bits(key, born))]
        while len(self.leaves) < max_leaves and any(leaf.best for leaf in self.leaves):
            gains = [leaf.best[0] if leaf.best else -1 for leaf in self.leaves]
            index = gains.index(max(gains))
            children = self.leaves[index].best[1]
            for child in children:
                born += 1
                self.tried(child, bits(key, born))
            self.leaves[index] = children[0]
            self.leaves += children[1:]

    def ranks(self, points):
        """Eq. 6-7, counted upward."""
        return (self.training[None] <= points[:, None]).sum(axis=1)

    def sizes(self, node):
        permuted = Fraction(int(node.holds(self.permuted).sum()), self.n)
        return int(node.holds(self.observed).sum()), permuted

    def weighted_gini(self, node):
        """|D| times eq. 4."""
        a, b = self.sizes(node)
        return (a + b) * 2 * (a / (a + b)) * (b / (a + b))

    def trial_cut(self, node, axis, random_word):
        low, high = node.low[axis], node.high[axis]
        run_ends = sorted(set(self.observed[:, axis].tolist()))
        drawn = low + (random_word * (high - low) >> 32)
        inside = [end for end in run_ends if low < end <= drawn]
        return inside[-1] if inside else min(end for end in run_ends if end > low)

    def tried(self, node, key):
        for trial in range(self.n_trials):
            words = [word(key + 9 * trial + stream) for stream in range(9)]
            cut = [self.trial_cut(node, axis, words[axis]) for axis in (0, 1)]
            for split in range(7):
                children = divide(node, cut, split)
                widths = [np.subtract(child.high, child.low).min() for child in children]
                if min(widths) >= self.min_width:
                    gain = self.gain(node, children, words[2 + split])
                    if node.best is None or gain > node.best[0]:
                        node.best = gain, children
        return node

    def gain(self, node, children, random_word):
        """Eq. 5 or its semi-random stand-in, in units of 2^-20."""
        if self.gini:
            drop = self.weighted_gini(node) - sum(map(self.weighted_gini, children))
            return round(2 * drop / len(children) * 2**20)
        gamma = ((random_word >> 12) + 1) / 2**20
        return int(2 / len(children) * gamma * math.sqrt(sum(self.sizes(node))) * 2**20)

    def predict(self, points):
        """Eq. 9, in units of 2^-26."""
        ranks = np.maximum(self.ranks(points), 1)
        labels = np.full(len(points), -1)
        for leaf in self.leaves:
            a, b = self.sizes(leaf)
            labels[leaf.holds(ranks)] = round(a / (a + b) * 2**26)
        return labels


def divide(node, cut, split):
    xs, ys = [(node.low[axis], cut[axis], node.high[axis]) for axis in (0, 1)]
    children = []
    for child in range(CHILD_OF_QUADRANT[split].max() + 1):
        rows, columns = np.divmod(np.flatnonzero(CHILD_OF_QUADRANT[split] == child), 2)
        low = xs[columns.min()], ys[rows.min()]
        children.append(Node(low, (xs[columns.max() + 1], ys[rows.max() + 1])))
    return children


def scores(data, trees, pairs, leave_out):
    """Eq. 1 for pairs (i, j) of rows."""
    points = np.column_stack([data[pairs[:, 0], 0], data[pairs[:, 1], 1]])
    total, count = np.zeros(len(pairs)), np.zeros(len(pairs))
    for turn, tree in enumerate(trees):
        left_out = ~np.isin(pairs, tree.drawn)
        weight = left_out.any(axis=1) if leave_out == "either" else left_out[:, turn % 2]
        total += weight * tree.predict(points)
        count += weight
    return np.divide(total, count, out=np.full(len(pairs), np.nan), where=count > 0)


def coefficient(observed, permuted):
    """Eq. 2."""
    observed, permuted = observed[~np.isnan(observed)], permuted[~np.isnan(permuted)]
    return np.sign(observed[:, None] - permuted).mean()
