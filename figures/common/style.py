"""One colour, dash pattern and marker for each method, and the look that all figures share."""

import functools
import hashlib
import io
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, ParamSpec

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from figures.common.labels import DEFAULT_LABELS, Labels

# At this width a figure shown 850 px wide has 9 pt type about 12 px high.
WIDTH = 8.6
DPI = 200
INK = "#222222"
GUIDE = "#777777"
POINTS = "#33506b"
ACCENT = "#D55E00"
SCORE_COLOURS = "PuOr_r"


_THIN, _BOLD = 1.4, 2.3


class Style(NamedTuple):
    colour: str
    dashes: tuple[float, ...]
    marker: str
    width: float = _THIN


# Colours from the colour-blind-safe palettes of Okabe and Ito and of Paul Tol. No two methods
# share a dash pattern and marker, so the figures survive printing in grey.
STYLES = {
    "ucorr": Style("#D55E00", (), "o", _BOLD),
    "pearson": Style("#000000", (1, 1.4), "x"),
    "dcor": Style("#0072B2", (4.5, 1.6), "s"),
    "mic": Style("#009E73", (5, 1.4, 1, 1.4), "^"),
    "hoeffding": Style("#56B4E9", (2.2, 1.1), "v"),
    "rdc": Style("#CC79A7", (8, 1.5), "D"),
    "minepy": Style("#44AA99", (1, 2.6), "<"),
    "spearman": Style("#888888", (3, 3), "+"),
    "xi": Style("#E69F00", (3, 1.2, 1, 1.2, 1, 1.2), "p"),
    "hsic": Style("#882255", (6, 1.3, 2.2, 1.3), ">"),
    "tice": Style("#999933", (2.5, 1.2, 1, 1.2), "P"),
    "adp": Style("#994455", (7, 1.2, 1, 1.2), "o"),
    "kl_ts2": Style("#666633", (1.8, 2.2), "1"),
    "kl_v": Style("#EE8866", (4, 1.2, 2, 1.2, 2, 1.2), "2"),
    "multiscale": Style("#332288", (), "*", _BOLD),
    "literal": Style("#004488", (3.5, 1.2), "H"),  # config.yaml's own variant of uCorr
}
_SPARE_COLOURS = ("#117733", "#AA4499", "#CC6677", "#6699CC", "#997700", "#663333", "#225555")
_SPARE_DASHES = ((7, 3), (4, 1, 4, 3), (1, 1, 1, 3), (9, 1.5, 1, 1.5), (5, 1, 1, 1, 1, 1, 1, 1))
_SPARE_MARKERS = ("X", "d", "h", "8")
_SPARE = [  # 7 and 5 have no common factor, so each pair of colour and dashes occurs once
    Style(_SPARE_COLOURS[i % 7], _SPARE_DASHES[i % 5], _SPARE_MARKERS[i % 4]) for i in range(35)
]

_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a user's "$x$" is a name
    "font.size": 9,
    "axes.titlesize": 9.5,
    "figure.titlesize": 10.5,
    "figure.labelsize": 9.5,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "axes.edgecolor": INK,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}

P = ParamSpec("P")


class Page(Figure):
    """A page-wide figure that looks the same in a file and in a notebook."""

    def __init__(self, height: float) -> None:
        super().__init__(figsize=(WIDTH, height))

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=110)


def render(figure: Figure, kind: str, dpi: int = DPI) -> bytes:
    """A PNG or a PDF with no date in it, so that equal tables give equal files."""
    file = io.BytesIO()
    with mpl.rc_context(_SETTINGS):
        metadata = {"CreationDate": None} if kind == "pdf" else None
        figure.savefig(file, format=kind, dpi=dpi, metadata=metadata)
    return file.getvalue()


def styled(draw: Callable[P, Figure]) -> Callable[P, Figure]:
    """Draw with the shared look, leaving the caller's matplotlib settings alone."""

    @functools.wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Figure:
        with mpl.rc_context(_SETTINGS):
            return draw(*args, **kwargs)

    return wrapper


def styles_of(methods: Iterable[str], labels: Labels = DEFAULT_LABELS) -> dict[str, Style]:
    """Each method's style. A user's own follows from its name, unless another has taken it.

    Only highlighted methods are bold, and the first of them is solid.
    """
    methods = list(dict.fromkeys(methods))
    own: dict[str, Style] = {}
    for method in sorted(set(methods) - set(STYLES)):
        first = hashlib.sha256(method.encode()).digest()[0] % len(_SPARE)
        taken = list(own.values())
        colours, markers = [style.colour for style in taken], [style.marker for style in taken]
        own[method] = min(
            _SPARE[first:] + _SPARE[:first],
            key=lambda style: (
                taken.count(style),
                colours.count(style.colour),
                markers.count(style.marker),
            ),
        )
    highlight = labels.highlight or methods[:1]
    styles = {}
    for method in methods:
        style = STYLES.get(method) or own[method]
        styles[method] = style._replace(
            dashes=() if method == highlight[0] else style.dashes,
            width=_BOLD if method in highlight else _THIN,
        )
    return styles


def line(style: Style, *, markers: bool = False) -> dict[str, Any]:
    """Keyword arguments for ``Axes.plot``."""
    return {
        "color": style.colour,
        "linestyle": (0, style.dashes) if style.dashes else "-",
        "linewidth": style.width,
        "marker": style.marker if markers else "",
        "markersize": 4.5,
        "zorder": 2 + style.width,
    }


def point(style: Style) -> dict[str, Any]:
    """Keyword arguments for ``Axes.errorbar``."""
    return line(style, markers=True) | {"linestyle": "", "elinewidth": 1, "markersize": 5.5}


def method_legend(
    figure: Figure,
    styles: Mapping[str, Style],
    label: Callable[[str], str] = DEFAULT_LABELS,
    *,
    markers: bool = False,
) -> None:
    labels = [label(method) for method in styles]
    fit = max(1, min(6, int(105 / (max(map(len, labels)) + 7))))
    rows = -(-len(labels) // fit)
    figure.legend(
        [Line2D([], [], **line(style, markers=markers)) for style in styles.values()],
        labels,
        loc="outside upper center",
        ncols=-(-len(labels) // rows),
        handlelength=3.2,
        columnspacing=1.5,
    )


def embolden(ticks: Iterable[Text], methods: Iterable[str], labels: Labels) -> None:
    """Where an axis names the methods, the highlighted one's name is bold."""
    for tick, method in zip(ticks, methods, strict=False):
        if method in labels.highlight:
            tick.set_fontweight("bold")


def panels(count: int, *, columns: int, height: float, **shared: Any) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of ``count`` panels, each row ``height`` inches high."""
    rows = -(-count // columns)
    columns = -(-count // rows)  # five panels make rows of 3 and 2, not of 4 and 1
    figure = Page(rows * height + 0.8)
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for index in range(count, len(axes)):
        axes[index].remove()
        axes[index - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def alike_panels(count: int, *, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    """Panels with tick labels on the outside only, which the caller gives the same limits.

    Matplotlib's shared axes do the same, in a time that grows with the square of their number.
    """
    figure, axes = panels(count, columns=columns, height=height)
    columns = -(-count // -(-count // columns))
    for index, ax in enumerate(axes):
        ax.tick_params(labelleft=index % columns == 0, labelbottom=index + columns >= count)
    return figure, axes


def bare(ax: Axes) -> None:
    """A framed panel without ticks, for pictures in which only the shape matters."""
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set(visible=True, color="#bbbbbb")


def log_axis(ax: Axes, values: Iterable[float]) -> None:
    """A logarithmic x axis with a plain tick at each measured value."""
    ticks = sorted(set(values))
    ax.set_xscale("log")
    ax.set_xticks(ticks, [f"{tick:,.0f}" for tick in ticks])
    ax.minorticks_off()
