"""Weights that make up for the pairs that a box or a disc hides, summed over both orders."""

import numpy as np

from sgtools._arguments import Floats
from sgtools.geometry.lens import lens_volume
from sgtools.geometry.windows import Ball, Box


def translation(window: Box | Ball, first: Floats, second: Floats, distances: Floats) -> Floats:
    """One over the share of shifts under which the pair stays in the window."""
    if isinstance(window, Ball):
        return 2 * window.volume / lens_volume(window.radius, window.radius, distances)
    return 2 * window.volume / (window.sides - np.abs(first - second)).prod(axis=1)


def isotropic(window: Box | Ball, first: Floats, second: Floats, distances: Floats) -> Floats:
    """One over the share of the circle about one point, through the other, that is inside."""
    radius = np.maximum(distances, 1e-150)
    return 1 / _share_inside(window, first, radius) + 1 / _share_inside(window, second, radius)


def _share_inside(window: Box | Ball, centers: Floats, radius: Floats) -> Floats:
    if isinstance(window, Ball):
        out = np.maximum(np.linalg.norm(centers - window.center, axis=1), 1e-150)
        cosine = (out**2 + radius**2 - window.radius**2) / (2 * out * radius)
        return np.where(out + radius <= window.radius, 1, np.arccos(cosine.clip(-1, 1)) / np.pi)
    gaps = np.hstack([centers - window.lower, window.upper - centers])
    # Each side hides an arc, and the arcs of two neighbouring sides overlap past their corner.
    half_arcs = np.arccos((gaps / radius[:, None]).clip(0, 1))
    overlaps = np.maximum(half_arcs + np.roll(half_arcs, 1, axis=1) - np.pi / 2, 0)
    return 1 - (2 * half_arcs - overlaps).sum(axis=1) / (2 * np.pi)
