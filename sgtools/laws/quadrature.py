"""Gauss-Legendre rules on intervals, which may differ from row to row."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from sgtools._arguments import Floats


@cache
def _unit_rule(count: int) -> tuple[Floats, Floats]:
    nodes, weights = roots_legendre(count)
    return (nodes + 1) / 2, weights / 2


def gauss_legendre(low: ArrayLike, high: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on ``[low, high]``, along a new last axis."""
    nodes, weights = _unit_rule(count)
    start, width = np.asarray(low)[..., None], np.subtract(high, low)[..., None]
    return start + width * nodes, width * weights


def panels(edges: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """One rule of ``count`` nodes between each pair of neighbouring ``edges``, joined."""
    cuts = np.asarray(edges, dtype=np.float64)
    nodes, weights = gauss_legendre(cuts[..., :-1], cuts[..., 1:], count)
    return nodes.reshape(*cuts.shape[:-1], -1), weights.reshape(*cuts.shape[:-1], -1)
