"""The multiscale p-value: by permutation, and in the far tail by multilevel splitting."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ucorr._common.warnings import warn_caller
from ucorr._compiled.random import draw_key
from ucorr._compiled.stored import stored
from ucorr._multiscale.evidence import empty_workspace, shuffled_evidence, wander_above
from ucorr._multiscale.mixture import Mixture, build_mixture
from ucorr._multiscale.waves import N_BINS, Margin, scaled_margin, untied_margin

SMALLEST_PVALUE = 1e-10
FAR_TAIL = 0.002  # smaller p-values come from splitting
SAFETY = 2.0  # its estimates are multiplied by this, to cover their Monte Carlo error

_SETTLED_ROWS = 2_048  # with more rows the null hardly changes, and its far tail gets thinner
_BULK_ROWS = 32_768  # a smaller table's lattice would show in the level
_ROWS_A_KURTOSIS = 50
_MOST_ROWS_TO_SPLIT = 50_000
_SHARED_PERMUTATIONS, _SHARED_WALKERS = 20_000, 1_024
_OWN_PERMUTATIONS, _OWN_WALKERS = 2_500, 512
_ENOUGH_REACHING = 32
_MOVES, _ACCEPTANCE = 4, 0.4
_ROUNDING = 1e-9  # equal tables give equal evidence, up to this


class _Level(NamedTuple):
    chance: float  # of evidence above the previous level's median
    values: np.ndarray  # a sorted sample of that evidence


def untied_pvalue(value: float, n: int) -> float:
    """From a null that is simulated once, and that slightly larger samples share."""
    step = 1 if n < N_BINS else 16 if n < 2 * N_BINS else 2 ** (n.bit_length() - 1)
    size = min(_SETTLED_ROWS, n - n % step)
    value = _just_below(value)
    pvalue = _share_above(value, stored(_shared_bulk, size))
    if pvalue > FAR_TAIL:
        return pvalue
    return _far_pvalue(value, (_Level(row[0], row[1:]) for row in stored(_shared_levels, size)))


def tied_pvalue(
    value: float, margins: tuple[Margin, Margin], kurtosis: float, generator: np.random.Generator
) -> float:
    """From permutations of these margins, until enough reach the value (Besag and Clifford)."""
    n = margins[0].edges[-1]
    mixture = _scaled_mixture(margins, max(_BULK_ROWS, 4 * _ROWS_A_KURTOSIS * kurtosis))
    value, drawn, reaching = _just_below(value), 0, 0
    while drawn < _OWN_PERMUTATIONS:
        size = min(max(2 * _ENOUGH_REACHING, drawn // 2), _OWN_PERMUTATIONS - drawn)
        hits = np.flatnonzero(permuted_evidence(mixture, size, 1, generator)[1] > value)
        if reaching + len(hits) >= _ENOUGH_REACHING:
            return _ENOUGH_REACHING / (drawn + int(hits[_ENOUGH_REACHING - reaching - 1]) + 1)
        drawn, reaching = drawn + size, reaching + len(hits)
    pvalue = (1 + reaching) / (1 + drawn)
    if pvalue > FAR_TAIL:
        return pvalue
    rows = min(n, max(_SETTLED_ROWS, _ROWS_A_KURTOSIS * kurtosis))
    if rows <= _MOST_ROWS_TO_SPLIT:
        return _far_pvalue(value, _climb(_scaled_mixture(margins, rows), _OWN_WALKERS, generator))
    if reaching == 0:
        warn_caller(
            f"with values this rare in {n:,} rows, multiscale's p-value stops at 1/{1 + drawn:,}; "
            "the true one may be far smaller",
            RuntimeWarning,
        )
    return pvalue


def _scaled_mixture(margins: tuple[Margin, Margin], most_rows: float) -> Mixture:
    n = min(margins[0].edges[-1], round(most_rows))
    # The evidence is symmetric, and costs less with fewer bins on the first axis.
    fewer, more = sorted((scaled_margin(m, n) for m in margins), key=lambda m: len(m.edges))
    return build_mixture(fewer, more)[0]


def _shared_bulk(n: int) -> np.ndarray:
    generator = np.random.default_rng([n, 0])
    return np.sort(permuted_evidence(_untied_mixture(n), _SHARED_PERMUTATIONS, 1, generator)[1])


def _shared_levels(n: int) -> np.ndarray:
    generator = np.random.default_rng([n, 1])
    levels = _climb(_untied_mixture(n), _SHARED_WALKERS, generator)
    return np.array([(chance, *values) for chance, values in levels])


def _untied_mixture(n: int) -> Mixture:
    return build_mixture(untied_margin(n), untied_margin(n))[0]


def _just_below(value: float) -> float:
    return value - _ROUNDING * (1 + abs(value))


def _share_above(value: float, ordered: np.ndarray) -> float:
    return (1 + len(ordered) - int(ordered.searchsorted(value, "right"))) / (1 + len(ordered))


def permuted_evidence(
    mixture: Mixture, n_draws: int, n_kept: int, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The last `n_kept` of `n_draws` random pairings, and the evidence of them all."""
    partners, values = np.zeros((n_kept, len(mixture.x.bin_of)), np.uint32), np.empty(n_draws)
    shuffled_evidence(mixture, partners, draw_key(generator), empty_workspace(mixture), values)
    return partners, values


def _far_pvalue(value: float, levels: Iterable[_Level]) -> float:
    estimate = 1.0
    for level in levels:
        estimate = level.chance * _share_above(value, level.values)
        if value <= _next_floor(level.values):
            break
    return float(min(max(SAFETY * estimate, SMALLEST_PVALUE), FAR_TAIL))


def _next_floor(ordered: np.ndarray) -> float:
    """About the median, but below the top, which a discrete statistic may share among most."""
    top = _just_below(ordered[-1])
    lower = ordered[: len(ordered) // 2]
    lower = lower[lower < top]
    return lower[-1] + _ROUNDING * (1 + abs(lower[-1])) / 2 if len(lower) else np.inf


def _climb(mixture: Mixture, n_walkers: int, generator: np.random.Generator) -> Iterator[_Level]:
    """Halve the tail again and again: the lower walkers restart from copies of the upper ones."""
    partners, values = permuted_evidence(mixture, n_walkers, n_walkers, generator)
    work, n = empty_workspace(mixture), partners.shape[1]
    chance, swaps = 1.0, n / 4
    while True:
        level = _Level(chance, np.sort(values))
        yield level
        floor = _next_floor(level.values)
        upper, lower = np.flatnonzero(values > floor), np.flatnonzero(values <= floor)
        if len(upper) == 0 or SAFETY * chance < SMALLEST_PVALUE:
            return
        chance *= len(upper) / n_walkers
        moves, accepted = (_MOVES, round(swaps)), 0
        parents = np.resize(generator.permutation(upper), len(lower))
        keys = generator.integers(2**64, size=len(lower), dtype=np.uint64)
        for walker, parent, key in zip(lower, parents, keys, strict=True):
            partners[walker] = partners[parent]
            values[walker], steps = wander_above(
                mixture, partners[walker], values[parent], floor, moves, key, work
            )
            accepted += steps
        rate = accepted / (_MOVES * len(lower))
        swaps = min(max(swaps * np.exp(2 * (rate - _ACCEPTANCE)), 1), n)
