"""What the tests return."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """A result that unpacks as (statistic, pvalue), like those of `scipy.stats`."""

    statistic: float
    pvalue: float

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: int) -> float:
        return (self.statistic, self.pvalue)[index]
