"""Stochastic geometry for wireless networks: models, their laws, and inference."""

from sgtools.geometry.pattern import Pattern
from sgtools.geometry.sight import nearest_in_view
from sgtools.geometry.windows import Ball, Box, Polygon, Window
from sgtools.laws.distance import DistanceLaw
from sgtools.models.base import Model, PointProcess
from sgtools.models.poisson import Poisson
from sgtools.models.shells import Shells, satellites_needed
from sgtools.readers.orbits import Constellation, read_constellation

__version__ = "1.0.0"

__all__ = [
    "Ball",
    "Box",
    "Constellation",
    "DistanceLaw",
    "Model",
    "Pattern",
    "PointProcess",
    "Poisson",
    "Polygon",
    "Shells",
    "Window",
    "nearest_in_view",
    "read_constellation",
    "satellites_needed",
]
