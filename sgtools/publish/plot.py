"""The book's one figure style: theory as lines, simulation as markers with error bars."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import patches, ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from numpy.typing import ArrayLike
from scipy.spatial import Voronoi

from sgtools.geometry.pattern import Pattern
from sgtools.geometry.region import Region
from sgtools.geometry.windows import Ball, Box, Polygon, Window

#: Okabe and Ito's palette for colour-blind readers, without its yellow.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#6B6B6B"
_MARKERS = ("o", "s", "D", "^", "v", "P", "X")
_DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 1)))

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 12,
    "font.size": 12,
    "grid.color": "#E4E4E4",
    "legend.edgecolor": "none",
    "legend.fontsize": 10.5,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "pdf.fonttype": 42,
}


def figure(rows: int = 1, columns: int = 1, *, height: float = 3.9, **options: Any) -> Any:
    """A new ``(figure, axes)`` pair, ``height`` inches per row.

    Every figure is 6.4 inches wide, so that its text is still legible on a phone.
    """
    # A user's own style must not reach the book: a dark one would write white on white.
    mpl.rcdefaults()
    mpl.rcParams.update(_STYLE)
    canvas = Figure(figsize=(6.4, height * rows), layout="constrained", facecolor="white")
    return canvas, canvas.subplots(rows, columns, **options)


def theory(
    axes: Axes, x: ArrayLike, y: ArrayLike, label: str, series: int = 0, **style: Any
) -> None:
    """A computed curve. Each series has its own colour and dashes, so it survives grey print.

    A ``label`` that starts with ``_`` stays out of the legend but still names the CSV rows.
    """
    look = {"color": COLORS[series % 7], "linestyle": _DASHES[series % 7]}
    axes.plot(x, y, label=label, **(look | style))


def simulation(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    error: ArrayLike,
    label: str,
    series: int = 0,
    **style: Any,
) -> None:
    """Simulated values as markers. ``error`` is one standard error; the bars span two each way."""
    look: dict[str, Any] = {
        "color": COLORS[series % 7],
        "marker": _MARKERS[series % 7],
        "markerfacecolor": "white",
        "linestyle": "none",
        "elinewidth": 1,
        "capsize": 2,
    }
    axes.errorbar(x, y, 2 * np.asarray(error), label=label, **(look | style))


def empirical_cdf(
    axes: Axes, sample: ArrayLike, x: ArrayLike, label: str, series: int = 0, **style: Any
) -> None:
    """The empirical CDF of independent draws at the points ``x``, as :func:`simulation`."""
    draws = np.sort(np.ravel(sample))
    share = np.searchsorted(draws, np.asarray(x), side="right") / len(draws)
    simulation(axes, x, share, np.sqrt(share * (1 - share) / len(draws)), label, series, **style)


def histogram(
    axes: Axes, sample: ArrayLike, edges: ArrayLike, label: str, series: int = 0, **style: Any
) -> None:
    """The density of independent draws in the bins between ``edges``, as :func:`simulation`.

    Draws outside the bins still count towards the total, so the markers match a density.
    """
    draws, ends = np.ravel(sample), np.asarray(edges, dtype=np.float64)
    if not len(draws):
        raise ValueError("sample is empty, so it has no histogram")
    share, widths = np.histogram(draws, ends)[0] / len(draws), np.diff(ends)
    error, middles = np.sqrt(share * (1 - share) / len(draws)), (ends[1:] + ends[:-1]) / 2
    simulation(axes, middles, share / widths, error / widths, label, series, **style)


def log_axes(axes: Axes, names: str = "xy") -> None:
    """Make the named axes logarithmic, with plain numbers where their range allows them."""
    for name in names:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_view_interval()
        if high < 1000 * low:
            wide = ticker.LogLocator(subs=(1, 2, 5))
            axis.set_major_locator(wide if high > 5 * low else ticker.MaxNLocator(5))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(ticker.NullFormatter())


def stroke(
    axes: Axes, points: ArrayLike, name: str, color: str = "black", width: float = 1.0, **style: Any
) -> None:
    """A line of a diagram through the complex ``points``. ``name`` names its CSV rows."""
    x, y = np.real(np.asarray(points)), np.imag(np.asarray(points))
    axes.plot(x, y, label=f"_{name}", color=color, linewidth=width, **style)


def write(axes: Axes, labels: Mapping[str, complex], **style: Any) -> None:
    """Centre each text of a diagram on its complex point."""
    for text, place in labels.items():
        axes.text(place.real, place.imag, text, ha="center", va="center", **style)


def span(axes: Axes, start: complex, end: complex) -> None:
    """A two-headed arrow that marks a length in a diagram."""
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    ends = (start.real, start.imag), (end.real, end.imag)
    axes.annotate("", *ends, arrowprops=arrow, annotation_clip=False)


def pattern(
    axes: Axes, points: Pattern, label: str = "_points", series: int = 0, **style: Any
) -> None:
    """A planar pattern inside the outline of its window."""
    look: dict[str, Any] = {"color": COLORS[series % 7], "marker": _MARKERS[series % 7], "s": 12}
    axes.scatter(points.points[:, 0], points.points[:, 1], label=label, **(look | style))
    window(axes, points.window)


def window(axes: Axes, region: Window, **style: Any) -> None:
    """The outline of a planar window, on axes of equal scale."""
    look: dict[str, Any] = {"fill": False, "edgecolor": GREY, "linewidth": 1} | style
    if isinstance(region, Ball):
        axes.add_patch(patches.Circle((region.center[0], region.center[1]), region.radius, **look))
    elif isinstance(region, Box):
        axes.add_patch(patches.Rectangle((region.lower[0], region.lower[1]), *region.sides, **look))
    elif isinstance(region, Polygon):
        axes.add_patch(patches.Polygon(region.vertices, **look))
    elif isinstance(region, Region):
        # Only a tint tells a hole from an island.
        tint = {"fill": True, "facecolor": "#F0F0F0", "zorder": 0, "label": "_window"}
        outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in region.rings))
        axes.add_patch(patches.PathPatch(outline, **(look | tint | style)))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.grid(False)


def lines(axes: Axes, normals: ArrayLike, region: Window, color: str = GREY) -> None:
    """Lines given as rows of (distance, angle), across a box that becomes the view."""
    disc = region.bounding_ball()
    offset, angle = np.asarray(normals, dtype=np.float64).T[..., None]
    along = np.array([-1, 1]) * (np.linalg.norm(disc.center) + disc.radius)
    ends = (offset + 1j * along) * np.exp(1j * angle)
    _segments(axes, np.stack([ends.real, ends.imag], axis=-1), "_roads", color, 0.6)
    _frame(axes, region)


def network(
    axes: Axes, stations: ArrayLike, users: Pattern, serving: ArrayLike, names: tuple[str, str]
) -> None:
    """Stations in their Voronoi cells, and a link from each user to its row of ``serving``."""
    cells = Voronoi(stations)
    edges = [edge for edge in cells.ridge_vertices if min(edge) >= 0]
    _segments(axes, cells.vertices[edges], "_cell edges", "black", 0.9)
    _segments(axes, np.stack([users.points, np.asarray(serving)], axis=1), "_links", COLORS[4], 0.5)
    x, y = cells.points.T
    axes.scatter(x, y, marker="^", s=45, color=COLORS[1], zorder=3, label=names[0])
    pattern(axes, users, names[1], s=8, zorder=2)
    _frame(axes, users.window)
    axes.set(xlabel="x (km)", ylabel="y (km)")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _segments(axes: Axes, ends: Any, label: str, color: str, width: float) -> None:
    axes.add_collection(LineCollection(ends, label=label, color=color, linewidth=width, zorder=1))


def _frame(axes: Axes, region: Window) -> None:
    box = region.bounding_box()
    axes.set(xlim=(box.lower[0], box.upper[0]), ylim=(box.lower[1], box.upper[1]))
