"""Estimators of K, L, F, G and J. Equation numbers are those of Gontier et al.

Each value depends on its own radius alone. NaN means that the estimator is undefined there.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import starmap
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from scipy.stats import qmc

from sgtools._arguments import Floats, choice, radii
from sgtools.geometry.nearest import nearest_distances
from sgtools.geometry.pairs import PairBlock, sum_over_pairs
from sgtools.geometry.pattern import Pattern
from sgtools.geometry.windows import Box, Outlined, Window
from sgtools.inference import edge_weights
from sgtools.inference.counting import counter

#: Several fits and a test all ask for the F of one pattern, which cannot change.
_EMPTY_SPACE: WeakKeyDictionary[Pattern, Floats] = WeakKeyDictionary()
K_CORRECTIONS = ("border", "none", "isotropic", "translation", "toroidal")


def k_function(pattern: Pattern, r: ArrayLike, correction: str = "border") -> Floats:
    r"""Ripley's K of a planar pattern, the paper's (3).

    .. math:: \hat K(r) = \frac{|W|}{n (n - 1)} \sum_{i \ne j} e_{ij} \, 1\{d_{ij} \le r\}

    Parameters
    ----------
    correction : str
        ``"border"`` counts only around points at least ``r`` from the boundary.
        ``"isotropic"`` and ``"translation"`` weight the pairs; in a polygon or a region by at
        most 100, as spatstat does. Where circles about an island's points meet no land, the
        isotropic estimate is low by up to that island's share of the area.
        ``"toroidal"`` joins the opposite sides of a box. ``"none"`` ignores the edge.

    Returns
    -------
    array
        NaN with fewer than two points, and beyond the correction's range: where no point is
        that far inside (border), at or beyond the radius of the disc that bounds the window's
        largest part (isotropic), at or beyond the shortest shift that moves the window clear of
        itself (translation), and beyond half the shorter side (toroidal).

    Examples
    --------
    >>> pattern = sg.Pattern([[1, 1], [2, 1], [3, 3]], sg.Box([0, 0], [4, 4]))
    >>> sg.k_function(pattern, [0.5, 1.0, 1.5]).round(3)
    array([0.   , 5.333,   nan])
    """
    require_pattern(pattern, planar=True)
    window, count, grid = pattern.window, len(pattern), radii(r)
    if choice("correction", correction, K_CORRECTIONS) == "toroidal" and not isinstance(
        window, Box
    ):
        raise ValueError(
            f"correction 'toroidal' needs a Box, and this window is a {type(window).__name__}; "
            "the other corrections work in any window"
        )
    values = np.full(grid.shape, np.nan)
    defined = grid <= longest_range(pattern, correction) if count >= 2 else grid < 0
    if defined.any():
        per_point = _neighbors_per_point(pattern, grid[defined], correction)
        values[defined] = window.volume / (count - 1) * per_point
    return values[()]


def l_function(pattern: Pattern, r: ArrayLike, correction: str = "border") -> Floats:
    r"""Besag's :math:`L = \sqrt{K/\pi}`, which equals ``r`` for Poisson points.

    Examples
    --------
    >>> pattern = sg.Poisson(500.0).sample(sg.Box([0, 0], [2, 2]), rng=0)
    >>> sg.l_function(pattern, [0.1, 0.2], "isotropic").round(2)
    array([0.1, 0.2])
    """
    return np.sqrt(k_function(pattern, r, correction) / np.pi)


def f_function(pattern: Pattern, r: ArrayLike, correction: str = "border") -> Floats:
    """The empty-space function (7): the share of places that have a point within ``r``.

    The places are a fixed, evenly spread set of at least 4096, and ten or more for each point.
    ``correction`` is ``"border"`` or ``"none"``. The value is NaN where no place is at least
    ``r`` from the boundary.

    Examples
    --------
    >>> one = sg.Pattern([[2, 2]], sg.Box([0, 0], [4, 4]))
    >>> sg.f_function(one, 1.0).round(1).item()  # a unit disc in a square of side 2
    0.8
    """
    require_pattern(pattern)
    return _share_within(*_empty_space(pattern), r, correction)


def g_function(pattern: Pattern, r: ArrayLike, correction: str = "border") -> Floats:
    """The nearest-neighbour function (8): the share of points with a neighbour within ``r``.

    ``correction`` is ``"border"`` or ``"none"``. The value is NaN where no point is at least
    ``r`` from the boundary.

    Examples
    --------
    >>> pattern = sg.Pattern([[1, 1], [2, 1], [3, 3]], sg.Box([0, 0], [4, 4]))
    >>> sg.g_function(pattern, [0.5, 1.0]).round(3)
    array([0.   , 0.667])
    """
    require_pattern(pattern)
    return _share_within(nearest_distances(pattern.points), _margins(pattern), r, correction)


def j_function(pattern: Pattern, r: ArrayLike, correction: str = "border") -> Floats:
    """:math:`J = (1 - G)/(1 - F)`, the paper's (9). It is NaN where F is 1, or F or G is NaN.

    Examples
    --------
    >>> lattice = sg.PerturbedLattice(1.0, 0.1).sample(sg.Box([0, 0], [20, 20]), rng=0)
    >>> bool(sg.j_function(lattice, 0.4) > 1)
    True
    """
    empty = 1 - f_function(pattern, r, correction)
    return ((1 - g_function(pattern, r, correction)) / np.where(empty > 0, empty, np.nan))[()]


ESTIMATORS = {"F": f_function, "G": g_function, "J": j_function, "K": k_function}


def require_pattern(pattern: object, *, planar: bool = False, at_least: int = 0) -> None:
    """Refuse anything but a pattern of the given kind and size."""
    if not isinstance(pattern, Pattern):
        raise ValueError("pattern must be a Pattern(points, window), since estimates need a window")
    if planar and pattern.window.dim != 2:
        raise ValueError(
            f"pattern must be planar, and this one has {pattern.window.dim} dimensions"
        )
    if len(pattern) < at_least:
        raise ValueError(f"pattern must have at least {at_least} points, got {len(pattern)}")


@lru_cache(maxsize=4)
def probe_places(window: Window, count: int = 4096) -> tuple[Floats, Floats]:
    """About ``count`` evenly spread places in the window, and their distances to its boundary.

    They are Halton points, because a grid would fall into step with a lattice of stations.
    """
    boxes = window.covering_boxes(window.volume ** (1 / window.dim))
    room = sum(box.volume for box in boxes)
    budget = min(count * room / window.volume, 2**24)

    def spread(box: Box) -> Floats:
        total = round(budget * (box.volume / room))
        shares = qmc.Halton(window.dim, scramble=False).random(total + 1)[1:]
        places = box.lower + box.sides * shares
        places = places[window.contains(places)]
        return places[
            np.lexsort((places[:, -1], np.floor(places[:, 0] / box.sides[0] * total**0.4)))
        ]

    places = np.concatenate([spread(box) for box in boxes])
    return places, window.boundary_distance(places)


def _empty_space(pattern: Pattern) -> tuple[Floats, Floats]:
    """Each place's distance to the nearest point and to the boundary."""
    count = 2 ** max(12, math.ceil(math.log2(10 * len(pattern) + 1)))
    places, margins = probe_places(pattern.window, count)
    if pattern not in _EMPTY_SPACE:
        _EMPTY_SPACE[pattern] = nearest_distances(pattern.points, places)
    return _EMPTY_SPACE[pattern], margins


def _margins(pattern: Pattern) -> Floats:
    return np.maximum(pattern.window.boundary_distance(pattern.points), 0)


def _after(values: Floats) -> Floats:
    """The next floats up, so that "below r" can be counted as "at most r"."""
    return np.nextafter(values, np.inf)


def _share_within(distances: Floats, margins: Floats, r: ArrayLike, correction: str) -> Floats:
    grid = radii(r)
    if choice("correction", correction, ("border", "none")) == "none":
        margins = np.full_like(margins, np.inf)
    at_most, rim = counter(grid), np.flatnonzero(margins < grid.max(initial=0))
    # A place on the rim is lost once r passes its margin, and its hit is taken back if it had one.
    lost_from = _after(margins[rim])
    hits = at_most(distances) - at_most(np.maximum(lost_from, distances[rim]))
    eligible = len(margins) - at_most(lost_from)
    return (hits / np.where(eligible > 0, eligible, np.nan))[()]


def longest_range(pattern: Pattern, correction: str) -> float:
    """The longest distance at which K is defined under ``correction``."""
    if correction == "border":
        return float(_margins(pattern).max())
    if correction == "isotropic":
        return edge_weights.isotropic_range(pattern.window)
    if correction == "none":
        return math.inf
    if correction == "toroidal":
        return float(pattern.window.bounding_box().sides.min()) / 2
    return edge_weights.translation_range(pattern.window)


def _neighbors_per_point(pattern: Pattern, r: Floats, correction: str) -> Floats:
    points, window, reach = pattern.points, pattern.window, float(r.max())
    if correction == "toroidal":
        box = window.bounding_box()
        tree = KDTree(np.maximum(points - box.lower, 0) % box.sides, boxsize=box.sides)
        return tree.count_neighbors(tree, r) / len(points) - 1
    at_most = counter(r)
    if correction == "isotropic" and isinstance(window, Outlined):
        excess = sum(starmap(at_most, edge_weights.isotropic_excess(window, points, reach)))
        return _neighbors_per_point(pattern, r, "none") + excess / len(points)
    if correction in ("isotropic", "translation"):
        weigh: Callable[..., Floats] = (
            edge_weights.isotropic if correction == "isotropic" else edge_weights.translation
        )

        def weighted(block: PairBlock) -> Floats:
            within = block.distances <= reach
            first, second = (points[rows[within]] for rows in block.ends())
            distances = block.distances[within]
            return at_most(distances, weigh(window, first, second, distances))

        return sum_over_pairs(points, reach, weighted) / len(points)
    pairs = 2 * sum_over_pairs(points, reach, lambda block: at_most(block.distances))
    if correction == "none":
        return pairs / len(points)
    # Take back the neighbours of points within r of the boundary. Only the rim is involved.
    margins = _margins(pattern)
    rim = margins <= 2.001 * reach
    rim_margins = _after(margins[rim])

    def censored(block: PairBlock) -> Floats:
        lost_from = np.maximum(rim_margins[np.array(block.ends())], block.distances)
        return at_most(lost_from[lost_from <= reach])

    if rim.any():
        pairs -= sum_over_pairs(points[rim], reach, censored)
    return pairs / (len(points) - at_most(rim_margins))
