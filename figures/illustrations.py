"""Figs. 1-4: the seven splits, one tree growing, and forests of growing size."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from figures.common.section import Config, FigurePlan, Section
from figures.common.style import (
    ACCENT,
    GUIDE,
    INK,
    POINTS,
    SCORE_COLOURS,
    Page,
    bare,
    panels,
    styled,
)

Array = NDArray[Any]

_SCORES = Normalize(0, 1)
_CHILD_COLOURS = ("#BBCCEE", "#EEEEBB", "#CCDDAA", "#FFCCCC")


@styled
def splits(arrays: Mapping[str, Array]) -> Figure:
    figure = Page(1.75)
    cut_x, cut_y = 0.58, 0.42
    columns, rows = ((0.0, cut_x), (cut_x, 1.0)), ((0.0, cut_y), (cut_y, 1.0))
    quadrants = [(xs, ys) for ys in rows for xs in columns]
    # The two quadrants that each arm of the cross parts, and the arm's far end.
    arms = {(0, 1): (cut_x, 0), (2, 3): (cut_x, 1), (0, 2): (0, cut_y), (1, 3): (1, cut_y)}
    names, children = arrays["split_names"], arrays["child_of_quadrant"]
    for ax, name, child in zip(figure.subplots(1, len(names)), names, children, strict=True):
        for (xs, ys), index in zip(quadrants, child, strict=True):
            ax.fill_between(xs, *ys, color=_CHILD_COLOURS[index], linewidth=0)
        for (first, second), (x, y) in arms.items():
            if child[first] != child[second]:
                ax.plot([cut_x, x], [cut_y, y], color=INK, linewidth=1.3)
        ax.plot(cut_x, cut_y, "o", color=INK, markersize=5)
        ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", xlabel=f"{len(set(child))} children")
        ax.set_title(textwrap.fill(str(name).replace("_", " "), 14), fontsize=9)
        bare(ax)
    return figure


def _strip(count: int) -> tuple[Figure, list[Axes]]:
    """Square panels, in one row or two, that share a scale of scores."""
    rows = 1 if count <= 5 else 2
    columns = -(-count // rows)
    figure = Page(rows * (min(8.4 / columns, 2.6) + 0.25) + 0.6)
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for ax in axes:
        bare(ax)
        ax.set_box_aspect(1)
    for ax in axes[count:]:
        ax.remove()
    scale = figure.colorbar(
        ScalarMappable(_SCORES, SCORE_COLOURS),
        ax=axes[:count],
        location="bottom",
        shrink=0.55,
        aspect=45,
        pad=0.04,
    )
    scale.set_ticks(
        [0, 0.5, 1],
        labels=["0\nonly permuted pairs", "0.5\nas under independence", "1\nonly observed points"],
    )
    return figure, axes[:count]


def _points(ax: Axes, x: Array, y: Array) -> None:
    ax.scatter(x, y, s=3.5, color="black", edgecolors="white", linewidths=0.15, zorder=3)


def _tree_panels(x: Array, y: Array, stages: Sequence[Array]) -> Figure:
    figure, axes = _strip(len(stages))
    limits = [(v.min() - 0.03 * np.ptp(v), v.max() + 0.03 * np.ptp(v)) for v in (x, y)]
    for ax, leaves in zip(axes, stages, strict=True):
        for leaf in leaves:
            left, right = _reach(leaf[:2], x, limits[0])
            low, high = _reach(leaf[2:4], y, limits[1])
            colour = colormaps[SCORE_COLOURS](float(leaf[4]))
            ax.add_patch(
                Rectangle((left, low), right - left, high - low, fc=colour, ec=GUIDE, lw=0.6)
            )
        _points(ax, x, y)
        title = "1 leaf" if len(leaves) == 1 else f"{len(leaves)} leaves"
        ax.set(xlim=limits[0], ylim=limits[1], title=title)
    return figure


def _reach(edges: Array, values: Array, limits: tuple[float, float]) -> tuple[float, float]:
    """An outermost leaf scores everything beyond the data too, so it reaches the frame."""
    low, high = edges
    return limits[0] if low <= values.min() else low, limits[1] if high >= values.max() else high


@styled
def growing_tree(arrays: Mapping[str, Array]) -> Figure:
    return _tree_panels(arrays["x"], arrays["y"], [arrays[f"stage_{k}"] for k in arrays["stages"]])


@styled
def forests(arrays: Mapping[str, Array], *, kind: str) -> Figure:
    """The mean label of the first 1, 3, 9, ... trees; ``kind`` is "gini" or "random"."""
    figure, axes = _strip(len(arrays["tree_counts"]))
    xs, ys = arrays["grid_x"], arrays["grid_y"]
    for ax, count, scores in zip(axes, arrays["tree_counts"], arrays[kind], strict=True):
        ax.pcolormesh(xs, ys, scores, cmap=SCORE_COLOURS, norm=_SCORES, rasterized=True)
        _points(ax, arrays["x"], arrays["y"])
        ax.set_title("1 tree" if count == 1 else f"{count} trees")
    return figure


@styled
def score_histograms(scores: Array) -> Figure:
    """Eq. 2 at a glance. ``scores[j, i]`` is a forest's score of (x_i, y_j) in a fresh sample."""
    observed, permuted = np.diag(scores), scores[~np.eye(len(scores), dtype=bool)]
    figure, (ax,) = panels(1, columns=1, height=2.2)
    bins = np.linspace(scores.min(), scores.max(), 31).tolist()
    ax.hist(permuted, bins, density=True, color=POINTS, alpha=0.35, label="Permuted pairs")
    ax.hist(
        observed, bins, density=True, color=ACCENT, histtype="step", lw=2, label="Observed rows"
    )
    coefficient = np.mean([np.sign(score - permuted).mean() for score in observed])
    ax.set(xlabel="The forest's score", ylabel="Density", title=f"Wins - losses: {coefficient:.2f}")
    ax.legend()
    return figure


def _figures(config: Config) -> Iterator[FigurePlan]:
    arrays = ["raw/illustrations"]
    yield FigurePlan(
        "fig1_splits",
        splits,
        arrays,
        "Fig. 1, the seven splits",
        "One point inside a leaf gives seven ways to split it. Each colour is one child.",
    )
    yield FigurePlan(
        "fig2_tree",
        growing_tree,
        arrays,
        "Fig. 2, one tree growing",
        "A circle with uniform noise. Each leaf is coloured by its label (eq. 9).",
    )
    yield FigurePlan(
        "fig3_gini_forests",
        forests,
        arrays,
        "Fig. 3, Gini forests",
        "The mean label of trees that split by eq. 5.",
        {"kind": "gini"},
    )
    yield FigurePlan(
        "fig4_random_forests",
        forests,
        arrays,
        "Fig. 4, semi-random forests",
        "The mean label of trees whose splits are drawn at random, with larger leaves favoured.",
        {"kind": "random"},
    )


SECTION = Section(title="How the forest works", figures=_figures)
