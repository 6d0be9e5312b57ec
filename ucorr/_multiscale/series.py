"""The multiscale test for two series in time order.

The null comes from sliding one series around the other. That is only fair to series with short
memories, so each pair of functions is first filtered until the more forgetful of the two is white
noise (prewhitening, after Box and Jenkins).
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from ucorr._compiled.jit import kernel
from ucorr._multiscale import views
from ucorr._multiscale.axes import Columns, one_margin
from ucorr._multiscale.null import SERIES_ALLOWANCE
from ucorr._multiscale.surprise import gamma_surprise

_MOST_WAVES, _GRID_WAVES = 32, 8
_MOST_CATEGORIES = 16
_MOST_LAGS = 12
# The ranks' squared steps add up to more than this times their variance in 99 of 100 random
# walks, and to 12 / n times it in a steady trend.
_LEAST_WANDERING = 3.0
_AT_ONCE = 4_000_000  # filtered values in memory


class SeriesEvidence(NamedTuple):
    statistic: float
    pvalue: float
    best_views: tuple[int, int]
    credit: float  # 1 at the smallest p-value, and 0 from 0.1 above it: what the strength keeps


class _Functions(NamedTuple):
    values: np.ndarray  # [function, time], each with mean 0 and variance 1, or all 0
    spans: dict[int, slice]  # the functions of each view
    filters: np.ndarray  # [function, lag]: takes out what the past predicts
    novelty: np.ndarray  # [function]: the share of the variance that the filter leaves


def only_drifts(column: Columns) -> bool:
    """Whether the ranks glide so smoothly that they are little more than a clock.

    Two such columns, like two running totals, look alike whether or not they are related.
    """
    margin = one_margin(column, 0)
    if margin.n_bins[0] == 0:
        return False
    counts = margin.counts[0]
    ranks = (counts.cumsum() - counts / 2)[column.run_of[0]]
    return bool(np.square(np.diff(ranks)).sum() < _LEAST_WANDERING * ranks.var())


def series_evidence(x: Columns, y: Columns, times: np.ndarray) -> SeriesEvidence:
    """Of the first column of each. `times` numbers the rows, and skips those with a gap."""
    lags, usable = _choose_lags(times)
    on_x, on_y = _functions_of(x, lags), _functions_of(y, lags)
    weights = _weights(on_x, on_y, len(times))
    # Only as much of the past as some filter needs, or gaps would cost rows for nothing.
    lags = int(np.flatnonzero(np.vstack([on_x.filters, on_y.filters]).any(axis=0))[-1])
    rows = np.flatnonzero(usable >= lags)
    rows = rows[-fft.prev_fast_len(len(rows)) :]  # a few less, so that the FFT is quick
    sums = _sums_by_shift(on_x, on_y, list(weights), rows, lags)

    statistics, best, best_views = np.full(len(rows), -np.inf), -np.inf, (views.LINE, views.LINE)
    for (pair, weight), by_shift in zip(weights.items(), sums, strict=True):
        terms = np.log(weight) + _surprises(by_shift)
        statistics = np.logaddexp(statistics, terms)
        best, best_views = max((best, best_views), (terms[0], pair))
    reaching = np.count_nonzero(statistics >= statistics[0] - 1e-7 * (1 + abs(statistics[0])))
    pvalue = min(SERIES_ALLOWANCE * reaching / len(rows), 1.0)
    credit = max(1 - 10 * SERIES_ALLOWANCE * (reaching - 1) / len(rows), 0.0)
    return SeriesEvidence(float(statistics[0]), pvalue, best_views, credit)


def _choose_lags(times: np.ndarray) -> tuple[int, np.ndarray]:
    """The longest filter that half of the rows can feed, and how many rows precede each unbroken.

    A filter must not reach across a gap: both series would jump there, and seem linked by it.
    A gap is any step other than the commonest.
    """
    steps, rows = np.diff(times), np.arange(len(times))
    after_gap = np.append(True, steps != np.bincount(steps).argmax())
    unbroken = rows - np.maximum.accumulate(np.where(after_gap, rows, 0))
    return int(max(1, min(_MOST_LAGS, len(times) // 10, np.median(unbroken)))), unbroken


def _functions_of(column: Columns, lags: int) -> _Functions:
    margin, run_of = one_margin(column, 0), column.run_of[0]
    if margin.n_bins[0] == 0:
        values = _category_indicators(run_of)
        spans = {views.CATEGORIES: slice(0, len(values))}
    else:
        n_waves = min(int(margin.n_waves[0]), _MOST_WAVES)
        n_scores = views.N_SCORES if n_waves else 1
        values = margin.waves[0].T[: n_scores + n_waves, margin.bin_of_run[0][run_of]]
        spans = {score: slice(score, score + 1) for score in range(n_scores)}
        for view, count in enumerate(views.WAVE_COUNTS, views.FIRST_WAVES):
            if count <= n_waves:
                spans[view] = slice(n_scores, n_scores + count)
    values = np.ascontiguousarray(values) - values.mean(axis=1, keepdims=True)
    spread = values.std(axis=1, keepdims=True)
    values /= np.where(spread > 1e-6, spread, np.inf)
    return _Functions(values, spans, *_fit_filters(values, lags))


def _category_indicators(run_of: np.ndarray) -> np.ndarray:
    """The commonest categories apart, and the rest together."""
    _, first_rows, counts = np.unique(run_of, return_index=True, return_counts=True)
    places = np.minimum(np.lexsort((first_rows, -counts)).argsort(), _MOST_CATEGORIES - 1)
    return (places[run_of] == np.arange(places.max() + 1)[:, None]).astype(np.float64)


def _weights(x: _Functions, y: _Functions, n: int) -> dict[tuple[int, int], float]:
    """The usual prior, without the views of runs and the finest grids, which are slow to slide."""
    prior, weights = views.prior_weights(n), dict[tuple[int, int], float]()
    for across, up in np.argwhere(prior).tolist():
        grid = across == up and views.FIRST_WAVES <= up < views.NEIGHBOURS
        if grid and views.WAVE_COUNTS[up - views.FIRST_WAVES] > _GRID_WAVES:
            continue
        pair = _stand_in(x, across), _stand_in(y, up)
        if pair[0] in x.spans and pair[1] in y.spans:
            weights[pair] = weights.get(pair, 0.0) + prior[across, up]
    total = sum(weights.values())
    return {pair: weight / total for pair, weight in weights.items()}


def _stand_in(functions: _Functions, view: int) -> int:
    return views.LINE if len(functions.values) == 1 and view < views.NEIGHBOURS else view


def _sums_by_shift(
    x: _Functions, y: _Functions, components: list[tuple[int, int]], rows: np.ndarray, lags: int
) -> np.ndarray:
    """[component, shift]: its squared sums of products, each in units of its mean over shifts."""
    member = np.zeros((len(components), len(x.values), len(y.values)), bool)
    for at, (across, up) in enumerate(components):
        member[at, x.spans[across], y.spans[up]] = True
    needed = np.argwhere(member.any(axis=0))
    sums = np.zeros((len(components), len(rows)))
    for part in np.array_split(needed, min(len(needed), 1 + len(needed) * len(rows) // _AT_ONCE)):
        of_x, of_y = part.T.copy()
        x_is_newer = (x.novelty[of_x] >= y.novelty[of_y])[:, None]
        taps = np.where(x_is_newer, x.filters[of_x], y.filters[of_y])[:, : lags + 1].copy()
        spectra = fft.rfft(_filtered(x.values, of_x, taps, rows))
        spectra *= fft.rfft(_filtered(y.values, of_y, taps, rows)).conj()
        spectra[:, 0] = 0  # takes out the means
        squares = fft.irfft(spectra, len(rows)) ** 2
        mean = squares.mean(axis=1, keepdims=True)
        squares /= np.where(mean > 1e-12, mean, np.inf)
        for total, belongs in zip(sums, member[:, of_x, of_y], strict=True):
            total += squares[belongs].sum(axis=0)
    return sums


@kernel
def _filtered(
    values: np.ndarray, functions: np.ndarray, taps: np.ndarray, rows: np.ndarray
) -> np.ndarray:
    """[k, row]: function number functions[k], through the filter taps[k]."""
    n = values.shape[1]
    filtered, whole = np.empty((len(functions), len(rows))), np.empty(n)
    for at in range(len(functions)):
        whole[:] = 0.0
        for lag in range(taps.shape[1]):
            tap, past, now = taps[at, lag], values[functions[at]], whole[lag:]
            for time in range(n - lag if tap else 0):
                now[time] += tap * past[time]
        for row in range(len(rows)):
            filtered[at, row] = whole[rows[row]]
    return filtered


@kernel
def _fit_filters(values: np.ndarray, most_lags: int) -> tuple[np.ndarray, np.ndarray]:
    """An autoregression for each function, by Burg's method, of the order that BIC prefers."""
    count, n = values.shape
    filters, novelty = np.zeros((count, most_lags + 1)), np.ones(count)
    for function in range(count):
        forward, backward = values[function].copy(), values[function].copy()
        taps, left, best = np.zeros(most_lags + 1), 1.0, 0.0
        taps[0] = filters[function, 0] = 1.0
        for order in range(1, most_lags + 1):
            product = energy = 0.0
            for at in range(order, n):
                product += forward[at] * backward[at - 1]
                energy += forward[at] ** 2 + backward[at - 1] ** 2
            if energy < 1e-6 * n:
                break
            echo = 2 * product / energy
            for at in range(n - 1, order - 1, -1):
                ahead, behind = forward[at], backward[at - 1]
                forward[at], backward[at] = ahead - echo * behind, behind - echo * ahead
            for lag in range(order // 2 + 1):
                near, far = taps[lag], taps[order - lag]
                taps[lag], taps[order - lag] = near - echo * far, far - echo * near
            left *= max(1 - echo * echo, 1e-12)
            cost = n * np.log(left) + order * np.log(n)
            if cost < best:
                best, novelty[function] = cost, left
                for lag in range(order + 1):
                    filters[function, lag] = taps[lag]
    return filters, novelty


@kernel
def _surprises(sums: np.ndarray) -> np.ndarray:
    """Each shift's -log p under a scaled chi-square with the mean and variance of the others."""
    n, surprises = len(sums), np.zeros(len(sums))
    total = squares = 0.0
    for value in sums:
        total, squares = total + value, squares + value * value
    for shift in range(n):
        mean = (total - sums[shift]) / (n - 1)
        variance = (squares - sums[shift] ** 2) / (n - 1) - mean * mean
        if mean > 1e-9:
            deviation = np.sqrt(min(max(variance, 1e-4 * mean * mean), 2 * mean * mean))
            surprises[shift] = gamma_surprise(
                (sums[shift] - mean) / deviation, 2 * deviation / mean
            )
    return surprises
