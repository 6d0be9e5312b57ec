"""Show where a dependence lies: the scatter over the forest's score."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ucorr._common.checks import check_integer
from ucorr._common.names import not_found, pvalue_text
from ucorr._data.columns import WITH_AN_ORDER, as_column, as_seed
from ucorr._data.foreign import foreign_column
from ucorr._forest.api import checked_pair
from ucorr._forest.fitted import fit_forest
from ucorr._registry import TESTS, choose_test
from ucorr._screen.pairwise import as_frame
from ucorr._screen.plot_axes import AS_TEXT, scale_of

MAX_POINTS = 5_000
MAX_PANELS = 36
# The same colours in every picture, so that noise is not stretched into a pattern.
_SCORE_RANGE = (0.2, 0.8)
# Without its darkest ends, on which a black point could not be seen.
_COLOURS = ListedColormap(colormaps["PuOr_r"](np.linspace(0.16, 0.84, 255)))


def plot(x: Any, y: Any, *, test: str = "ucorr", rng: Any = 0, ax: Axes | None = None) -> Axes:
    """Draw y against x over the forest's score, with the coefficient and p-value as the title.

    The score is 0.5 (white) where points are as dense as under independence, higher (orange)
    where they are denser, and lower (purple) where they are sparser.

    Parameters
    ----------
    x, y : array_like
        As for `ucorr.ucorr`. Rows with a missing value are dropped. A Series names its axis.
    test : {"ucorr", "multiscale"}
        The test in the title. The colours are those of uCorr's forest in either case.
    rng : int, numpy.random.Generator or None
        With an integer, the title is the result of the test's own call with that seed.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import numpy as np, ucorr
    >>> x, noise = np.random.default_rng(0).normal(size=(2, 300))
    >>> ucorr.plot(x, x**2 + noise).figure.savefig("parabola.png")  # doctest: +SKIP
    """
    chosen, seed = choose_test(test), as_seed(rng)
    x, y = foreign_column(x), foreign_column(y)
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes, not {type(ax).__name__}")
    if not checked_pair(x, y, "omit").defined:
        raise ValueError("there is nothing to plot: x or y is constant")
    result = chosen.run(x, y, rng=seed, nan_policy="omit")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    draw_result(ax, x, y, result, chosen.label, seed)
    return ax


def gallery(frame: Any, found: pd.DataFrame, *, top: int = 9) -> Figure:
    """Draw the first pairs of a screen as `plot` does, each with its numbers from the screen.

    Parameters
    ----------
    frame : DataFrame, mapping of columns, or two-dimensional array
        What `pairwise` was given.
    found : DataFrame
        What it returned, or any selection of those rows.
    top : int
        The most pairs to draw, up to 36.

    Returns
    -------
    matplotlib.figure.Figure
        A new pyplot figure.
    """
    frame, pairs = as_frame(frame), first_pairs(found, top)
    for name in (*pairs.x, *pairs.y):
        if name not in frame.columns:
            raise ValueError(f"frame: {not_found('column', name, frame.columns)}")
    import matplotlib.pyplot as plt

    figure = plt.figure(layout="constrained")
    draw_gallery(figure, frame, pairs)
    return figure


def first_pairs(found: pd.DataFrame, top: int = 9) -> pd.DataFrame:
    top = check_integer("top", top, 1, MAX_PANELS)
    needed = {"x", "y", "n", "statistic", "qvalue", "spearman"}
    if not isinstance(found, pd.DataFrame) or not needed <= set(found.columns):
        raise TypeError("found must be a table that ucorr.pairwise returned")
    pairs = found[found.statistic.notna()].head(top)
    if pairs.empty:
        raise ValueError("there is nothing to plot: no pair has a result")
    return pairs


def draw_result(ax: Axes, x: Any, y: Any, result: Any, label: str, seed: int) -> None:
    names = _name(x, "x"), _name(y, "y")
    _add_key(_draw_pair(ax, x, y, names, seed, compact=False), ax)
    title = f"{label} = {result.statistic:.3f}, {pvalue_text(result.pvalue)}, n = {result.n:,}"
    ax.set_title(title, **AS_TEXT)


def draw_gallery(figure: Figure, frame: pd.DataFrame, pairs: pd.DataFrame) -> None:
    test, seed = TESTS.get(pairs.attrs.get("test", "")), pairs.attrs.get("seed", 0)
    label = test.label if test else "statistic"
    across = math.ceil(math.sqrt(len(pairs))) if len(pairs) > 3 else len(pairs)
    down = math.ceil(len(pairs) / across)
    figure.set_size_inches(3.5 * across + 1, 3.1 * down)
    for k, pair in enumerate(pairs.itertuples(), 1):
        ax = figure.add_subplot(down, across, k)
        mesh = _draw_pair(ax, frame[pair.x], frame[pair.y], (pair.x, pair.y), seed, compact=True)
        title = (
            f"{label} = {pair.statistic:.3f}, {pvalue_text(pair.qvalue, 'q')}\n"
            f"Spearman = {pair.spearman:z.2f}, n = {pair.n:,}"
        )
        ax.set_title(title, fontsize="medium", **AS_TEXT)
    _add_key(mesh, figure.axes, shrink=min(1, 1.3 / down))


def _draw_pair(
    ax: Axes, x: Any, y: Any, names: tuple[object, object], seed: int, *, compact: bool
) -> QuadMesh:
    columns = as_column(x, "x", WITH_AN_ORDER), as_column(y, "y", WITH_AN_ORDER)
    rows = np.flatnonzero(~(columns[0].missing | columns[1].missing))
    scales, ranks = [], []
    for values, column in zip((x, y), columns, strict=True):
        _, firsts, inverse = np.unique(column.values[rows], return_index=True, return_inverse=True)
        scales.append(scale_of(values, rows[firsts]))
        ranks.append(inverse)

    (x_edges, x_cells), (y_edges, y_cells) = (scale.cells() for scale in scales)
    score = fit_forest(*ranks, rng=seed).score_grid(x_cells, y_cells)
    low, high = _SCORE_RANGE
    mesh = ax.pcolormesh(
        x_edges, y_edges, score, cmap=_COLOURS, vmin=low, vmax=high, rasterized=True
    )

    generator = np.random.default_rng(seed)
    shown = np.lexsort(ranks)  # the picture, too, is the same for any order of the rows
    if len(shown) > MAX_POINTS:
        shown = generator.choice(shown, MAX_POINTS, replace=False)
        remark = f"{MAX_POINTS:,} of {len(rows):,} points drawn"
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1.5}
        ax.text(0.99, 0.015, remark, transform=ax.transAxes, ha="right", size="x-small", bbox=box)
    points = [
        scale.points(rank[shown], generator) for scale, rank in zip(scales, ranks, strict=True)
    ]
    area = np.clip((2_000 if compact else 5_000) / len(shown), 1.5, 16)
    ax.scatter(points[0], points[1], s=area, c="black", alpha=0.65, linewidths=0)
    for scale, axis, name in zip(scales, (ax.xaxis, ax.yaxis), names, strict=True):
        scale.mark(axis, name, 28 if compact else 48)
    ax.set(xlim=x_edges[[0, -1]], ylim=y_edges[[0, -1]])
    return mesh


def _add_key(mesh: QuadMesh, beside: Any, shrink: float = 1) -> None:
    figure: Any = mesh.figure
    key = figure.colorbar(mesh, ax=beside, shrink=shrink, extend="both", pad=0.02)
    key.set_label("forest's score (0.5: as if independent)")


def _name(values: Any, default: str) -> object:
    name = getattr(values, "name", None)
    return default if name is None else name
