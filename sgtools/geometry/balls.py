"""Volumes of balls and of their intersections, in any dimension."""

import math

import numpy as np

from sgtools._arguments import Floats


def unit_ball_volume(dim: int) -> float:
    """The volume :math:`v_n` of the unit ball."""
    return math.exp(dim / 2 * math.log(math.pi) - math.lgamma(dim / 2 + 1))


def uniform_directions(count: int, dim: int, rng: np.random.Generator) -> Floats:
    """Independent uniform points on the unit sphere, as a ``(count, dim)`` array."""
    normal = rng.standard_normal((count, dim))
    return normal / np.sqrt(np.einsum("ij,ij->i", normal, normal))[:, None]


def uniform_in_ball(count: int, dim: int, rng: np.random.Generator) -> Floats:
    """Independent uniform points in the unit ball, as a ``(count, dim)`` array."""
    return uniform_directions(count, dim, rng) * rng.random((count, 1)) ** (1 / dim)
