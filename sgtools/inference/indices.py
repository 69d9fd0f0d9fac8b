"""Four classical one-number summaries of a planar pattern, without edge correction."""

import numpy as np

from sgtools._arguments import Floats, integer
from sgtools.geometry.nearest import nearest_distances
from sgtools.geometry.pattern import Pattern
from sgtools.geometry.windows import Box
from sgtools.inference.summaries import probe_places, require_pattern


def clark_evans(pattern: Pattern) -> float:
    """The mean neighbour distance over its Poisson value: above 1 for regular points.

    Examples
    --------
    >>> grid = sg.Pattern(np.indices((6, 6)).reshape(2, -1).T + 0.5, sg.Box([0, 0], [6, 6]))
    >>> sg.clark_evans(grid)
    2.0
    """
    require_pattern(pattern, planar=True, at_least=2)
    return float(2 * nearest_distances(pattern.points).mean() * pattern.intensity**0.5)


def hopkins_skellam(pattern: Pattern) -> float:
    """The mean squared neighbour distance over that from places: above 1 for regular points.

    Examples
    --------
    >>> grid = sg.Pattern(np.indices((6, 6)).reshape(2, -1).T + 0.5, sg.Box([0, 0], [6, 6]))
    >>> round(sg.hopkins_skellam(grid), 1)
    6.0
    """
    require_pattern(pattern, planar=True, at_least=2)
    empty = nearest_distances(pattern.points, probe_places(pattern.window)[0])
    return float(np.mean(nearest_distances(pattern.points) ** 2) / np.mean(empty**2))


def morisita(pattern: Pattern, quadrats: int = 5) -> float:
    """The chance that two points share a quadrat, over its Poisson value: above 1 if clustered.

    The box is cut into ``quadrats`` by ``quadrats`` equal parts.

    Examples
    --------
    >>> sg.morisita(sg.Pattern([[0.1, 0.1], [0.2, 0.2]], sg.Box([0, 0], [1, 1])), quadrats=2)
    4.0
    """
    counts = _quadrat_counts(pattern, quadrats)
    return float(len(counts) * (counts @ (counts - 1)) / (len(pattern) * (len(pattern) - 1)))


def dispersion_index(pattern: Pattern, quadrats: int = 5) -> float:
    """The variance of the quadrat counts over their mean: above 1 for clustered points.

    Examples
    --------
    >>> sg.dispersion_index(sg.Pattern([[0.1, 0.1], [0.2, 0.2]], sg.Box([0, 0], [1, 1])), 2)
    2.0
    """
    counts = _quadrat_counts(pattern, quadrats)
    return float(counts.var(ddof=1) / counts.mean())


def _quadrat_counts(pattern: Pattern, quadrats: int) -> Floats:
    require_pattern(pattern, planar=True, at_least=2)
    box = pattern.window
    if not isinstance(box, Box):
        raise ValueError(f"quadrats need a Box, and this window is a {type(box).__name__}")
    side = integer("quadrats", quadrats, at_least=2, at_most=3000)
    cell = ((pattern.points - box.lower) / box.sides * side).astype(int).clip(0, side - 1)
    return np.bincount(cell @ [side, 1], minlength=side**2).astype(float)
