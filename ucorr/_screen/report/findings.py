"""What a screen's table says, before it is put into words."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ucorr._registry import Test
from ucorr._screen.report.columns import ColumnFacts

LEVEL = 0.05  # of the q-value
STRENGTH_WORDS = {0.6: "strong", 0.3: "moderate", 0.0: "weak"}
_CHECKED_FOR_TWINS = 60


@dataclass(frozen=True, kw_only=True)
class Source:
    """What the command line knows of the file, and Python does not."""

    title: str = "a table"
    names: list[str] | None = None  # of all columns in their order, also those that are unread
    unread: dict[Hashable, str] = field(default_factory=dict)  # why, in words that follow "it"
    notes: list[str] = field(default_factory=list)  # on columns that could not be read
    remarks: list[str] = field(default_factory=list)  # the reader's guesses
    is_file: bool = False


@dataclass(frozen=True, kw_only=True)
class Findings:
    frame: pd.DataFrame
    table: pd.DataFrame  # as `pairwise` returns it
    columns: dict[Hashable, ColumnFacts]
    notes: list[str]
    test: Test
    target: Hashable | None
    given: list[Hashable]
    is_series: bool
    seed: int
    source: Source

    @cached_property
    def names(self) -> pd.Index:
        """The columns that enter a pair."""
        names = [c for c, facts in self.columns.items() if not (facts.left_out or c in self.given)]
        return pd.Index(names, tupleize_cols=False, dtype=object)

    @cached_property
    def n_tested(self) -> int:
        return int(self.table.pvalue.count())

    @cached_property
    def links(self) -> pd.DataFrame:
        """The pairs that survive the correction for their number, strongest first."""
        return _strongest_first(self.table[self.table.qvalue <= LEVEL])

    @property
    def in_brief(self) -> str:
        return f"{len(self.links):,} of {self.n_tested:,} pairs related (q <= {LEVEL})"

    @cached_property
    def floor(self) -> float:
        """The smallest p-value that the test can give, or that is shown before it underflows."""
        return float(self.table.attrs.get("pvalue_floor", 1e-300))

    @cached_property
    def needed_at_floor(self) -> int:
        """How many pairs must reach the floor for any to survive the correction."""
        return math.ceil(self.floor * self.n_tested / LEVEL - 1e-9)

    @cached_property
    def leads(self) -> pd.DataFrame:
        """Pairs with all the evidence that the test can give, which yet is not enough."""
        alone = self.table[(self.table.pvalue <= LEVEL) & (self.table.qvalue > LEVEL)]
        return _strongest_first(alone[self.is_at_floor(alone)])

    def is_at_floor(self, pairs: Any) -> Any:
        if not self.is_series:
            return pairs.pvalue <= self.floor
        # A series' p-values are multiples of the floor, which is higher where rows are lost.
        return pairs.pvalue * pairs.n < 1.99 * self.floor * len(self.frame)

    @cached_property
    def shown(self) -> pd.DataFrame:
        """The pairs to map and to draw: the links or, where there are none, the leads."""
        return self.links if len(self.links) else self.leads

    @cached_property
    def twins(self) -> pd.DataFrame:
        """Links in which each column is the other in another form."""
        top = self.shown.head(_CHECKED_FOR_TWINS)
        return top.loc[np.array([self._are_twins(pair) for pair in top.itertuples()], bool)]

    @cached_property
    def leading(self) -> pd.DataFrame:
        return self.shown.drop(self.twins.index)

    @cached_property
    def missed(self) -> pd.DataFrame:
        """Links that a correlation would miss. With given columns the two do not compare.

        A fluke seldom has a trend, so flukes gather here. These links must therefore survive the
        correction without the help of all the others.
        """
        pairs = self.leading[is_no_trend(self.leading) & (not self.given)]
        pvalues = np.sort(pairs.pvalue.to_numpy())
        passing = pvalues[pvalues * self.n_tested <= LEVEL * np.arange(1, len(pvalues) + 1)]
        return pairs[pairs.pvalue <= passing.max(initial=-1)]

    def places(self, pairs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Where each pair's columns stand in `names`."""
        xs, ys = (self.names.get_indexer(pd.Index(pairs[c], tupleize_cols=False)) for c in "xy")
        return xs, ys

    def _are_twins(self, pair: Any) -> bool:
        if abs(pair.spearman) > 1 - 1e-12:
            return True
        if abs(pair.spearman) < 0.5 and pair.strength < 0.5:
            return False
        x, y = (pd.factorize(self.frame[name])[0] for name in (pair.x, pair.y))
        both = (x >= 0) & (y >= 0)
        counts = {len(pd.unique(codes[both])) for codes in (x, y, x * len(y) + y)}
        return len(counts) == 1 and 4 * counts.pop() <= pair.n


def is_no_trend(pairs: Any) -> Any:
    """The rank correlation is far below the strength, and either small or within chance."""
    size = abs(pairs.spearman)
    return (size < pairs.strength / 2) & ((size < 0.2) | (size * (pairs.n - 1) ** 0.5 < 1.96))


def strength_word(strength: float) -> str:
    return next(word for least, word in STRENGTH_WORDS.items() if round(strength, 2) >= least)


def _strongest_first(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs.sort_values("strength", ascending=False, kind="stable")
