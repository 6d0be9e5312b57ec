"""The multiscale statistic of one pairing, and of pairings drawn under independence."""

import math
from typing import NamedTuple

import numpy as np

from ucorr._compiled.jit import kernel, step
from ucorr._compiled.random import first_below, random_bits, second_below
from ucorr._multiscale.mixture import NEIGHBOUR_SPANS, Mixture
from ucorr._multiscale.waves import Axis

_AT_ONCE = 4  # bins added in one pass over a row of products


class Workspace(NamedTuple):
    by_bin: np.ndarray  # [x bin, y wave]: the sum over the bin's rows
    products: np.ndarray  # [y wave]: the sum over all rows, times one x wave
    squares: np.ndarray  # [x resolution, y wave]
    y_bins: np.ndarray  # [x position]
    x_bins: np.ndarray  # [y position]
    terms: np.ndarray  # [component]


def empty_workspace(mixture: Mixture) -> Workspace:
    x, y = mixture.x, mixture.y
    return Workspace(
        np.zeros((len(x.waves) + _AT_ONCE, y.waves.shape[1])),
        np.empty(y.waves.shape[1]),
        np.empty((len(x.spans), y.waves.shape[1])),
        np.empty_like(y.bin_of),
        np.empty_like(x.bin_of),
        np.empty_like(mixture.slope),
    )


@step
def _fill(values: np.ndarray, value: float) -> None:
    for index in range(len(values)):
        values[index] = value


@step
def _sum_by_bin(mixture: Mixture, work: Workspace) -> None:
    for x_bin in range(len(mixture.x.waves)):
        _fill(work.by_bin[x_bin], 0.0)
    for at in range(len(work.y_bins)):
        total, waves = work.by_bin[mixture.x.bin_of[at]], mixture.y.waves[work.y_bins[at]]
        for wave in range(len(waves)):
            total[wave] += waves[wave]


@step
def _sum_products(x_waves: np.ndarray, x_wave: int, work: Workspace) -> None:
    products, last = work.products, len(x_waves) - 1
    _fill(products, 0.0)
    for first in range(0, len(x_waves), _AT_ONCE):  # the bins past the last hold zeros
        a, b = x_waves[first, x_wave], x_waves[min(first + 1, last), x_wave]
        c, d = x_waves[min(first + 2, last), x_wave], x_waves[min(first + 3, last), x_wave]
        p, q = work.by_bin[first], work.by_bin[first + 1]
        r, s = work.by_bin[first + 2], work.by_bin[first + 3]
        for wave in range(len(products)):
            products[wave] += (a * p[wave] + b * q[wave]) + (c * r[wave] + d * s[wave])


@step
def _grid_sums(mixture: Mixture, work: Workspace) -> None:
    """For each pair of resolutions, the squared sums of an x wave times a y wave, added up."""
    x, y = mixture.x, mixture.y
    _sum_by_bin(mixture, work)
    for across in range(len(x.spans)):
        _fill(work.squares[across], 0.0)
    for x_wave in range(x.waves.shape[1]):
        _sum_products(x.waves, x_wave, work)
        for across in range(len(x.spans)):
            if x.spans[across, 0] <= x_wave < x.spans[across, 1]:
                squares = work.squares[across]
                for wave in range(len(squares)):
                    squares[wave] += work.products[wave] * work.products[wave]
    for across in range(len(x.spans)):
        for up in range(len(y.spans)):
            total = 0.0
            for wave in range(y.spans[up, 0], y.spans[up, 1]):
                total += work.squares[across, wave]
            work.terms[across * len(y.spans) + up] = total


@step
def _neighbour_sums(along: Axis, compared: Axis, bins: np.ndarray, sums: np.ndarray) -> None:
    """The products of the compared waves, over all rows that follow each other along an axis."""
    for span in range(len(NEIGHBOUR_SPANS)):
        total = 0.0
        for at in range(0 if along.tied else len(bins) - 1):
            here, after, product = compared.waves[bins[at]], compared.waves[bins[at + 1]], 0.0
            for wave in range(NEIGHBOUR_SPANS[span, 0], NEIGHBOUR_SPANS[span, 1]):
                product += here[np.uint64(wave)] * after[np.uint64(wave)]
            total += product
        sums[span] = total


@kernel
def evidence(mixture: Mixture, partner: np.ndarray, work: Workspace) -> float:
    """The log of the mixture's likelihood ratio. `work.terms` keeps each component's."""
    x, y, terms = mixture.x, mixture.y, work.terms
    for at in range(len(partner)):
        work.y_bins[at], work.x_bins[partner[at]] = y.bin_of[partner[at]], x.bin_of[at]
    _grid_sums(mixture, work)
    _neighbour_sums(x, y, work.y_bins, terms[len(x.spans) * len(y.spans) :])
    _neighbour_sums(y, x, work.x_bins, terms[len(terms) - len(NEIGHBOUR_SPANS) :])
    largest, total = -math.inf, 0.0
    for component in range(len(terms)):
        terms[component] = mixture.slope[component] * terms[component] + mixture.offset[component]
        largest = max(largest, terms[component])
    for term in terms:
        total += math.exp(term - largest)
    return largest + math.log(total)


@kernel
def shuffled_evidence(
    mixture: Mixture, partners: np.ndarray, key: np.uint64, work: Workspace, found: np.ndarray
) -> None:
    """Fill `found` from random pairings, the last of which stay in `partners`."""
    n = partners.shape[1]
    for draw in range(len(found)):
        partner = partners[draw % len(partners)]
        for at in range(n):
            other = first_below(random_bits(key, draw * n + at), at + 1)
            partner[at] = partner[other]
            partner[other] = at
        found[draw] = evidence(mixture, partner, work)


@kernel
def wander_above(
    mixture: Mixture,
    partner: np.ndarray,
    value: float,
    floor: float,
    moves: tuple[int, int],
    key: np.uint64,
    work: Workspace,
) -> tuple[float, int]:
    """A Metropolis walk among the pairings whose evidence exceeds `floor`.

    `moves` is the number of moves and of swaps in each. Returns the last evidence, and the moves
    that were accepted.
    """
    (n_moves, n_swaps), n, accepted = moves, len(partner), 0
    for move in range(n_moves):
        for swap in range(n_swaps):
            _swap(partner, random_bits(key, move * n_swaps + swap), n)
        proposed = evidence(mixture, partner, work)
        if proposed > floor:
            value, accepted = proposed, accepted + 1
        else:
            for swap in range(n_swaps - 1, -1, -1):
                _swap(partner, random_bits(key, move * n_swaps + swap), n)
    return value, accepted


@step
def _swap(partner: np.ndarray, bits: np.uint64, n: int) -> None:
    one, other = first_below(bits, n), second_below(bits, n)
    partner[one], partner[other] = partner[other], partner[one]
