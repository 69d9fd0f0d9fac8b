"""Loads and distances for Poisson vehicles on one given street map."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sgtools._arguments import (
    Complexes,
    Floats,
    Integers,
    Seed,
    floats,
    generator,
    integer,
    positive,
    real,
    require_room,
    store,
)
from sgtools._montecarlo import run_batches
from sgtools.geometry.placing import placed, widest_disc
from sgtools.geometry.segments import SegmentIndex, clipped, joined, pairs
from sgtools.geometry.voronoi import voronoi_cells
from sgtools.geometry.windows import Window

#: All but about one typical cell in a million fit a disc that is this many times 1/√λ wide.
_WIDEST_CELL = 3.9
_PLACES_PER_TRAFFIC = 250


class StreetCells(NamedTuple):
    """For each cell, its station's (x, y) in km, its area in km² and its km of street."""

    stations: Floats
    areas: Floats
    lengths: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Streets:
    r"""A street map in a window, with all lengths in km. :func:`read_streets` reads one.

    Parameters
    ----------
    segments : array of shape (n, 2, 2)
        The two ends (x, y) of each straight piece of street. What lies outside the window is
        cut off.
    window : Window
        The region in which the map is complete.

    Attributes
    ----------
    crs : str
        For a map from a file, the projection whose metres are 1000 times the coordinates here.
    features : int
        The number of features in the file.
    left_out : dict
        How many of them were not used, for each reason.
    notes : tuple of str
        What the reader assumed or did, the warnings included.
    warnings : tuple of str
        Signs of a misreading.

    Examples
    --------
    >>> rows = [[(0, y), (6, y)] for y in np.arange(0.05, 6, 0.1)]
    >>> streets = sg.Streets(rows, sg.Box([0, 0], [6, 6]))
    >>> streets
    Streets(360 km in 36 sq km)
    >>> loads = streets.loads(2.0, 4.0, samples=10_000, rng=0)
    >>> round(streets.length_per_area), round(loads.mean())
    (10, 5)
    """

    segments: Floats
    window: Window
    _: KW_ONLY
    crs: str = ""
    features: int = 0
    left_out: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.window, Window) or self.window.dim != 2:
            raise ValueError(
                f"window must be a planar Box, Ball, Polygon or Region, got {self.window!r}"
            )
        given = floats("segments", self.segments)
        if given.shape[1:] != (2, 2) or not np.isfinite(given).all():
            raise ValueError(f"segments must be finite, of shape (n, 2, 2), got {given.shape}")
        inside = pairs(clipped(joined(given), self.window))
        if not len(inside):
            raise ValueError("the window holds no street")
        inside.flags.writeable = False
        store(self, segments=inside)

    def __repr__(self) -> str:
        return f"Streets({self.length:.6g} km in {self.window.volume:.4g} sq km)"

    @property
    def length(self) -> float:
        """The km of street in the window."""
        return float(np.abs(np.diff(self._ends)).sum())

    @property
    def length_per_area(self) -> float:
        r"""The km of street per km², which for Poisson lines is :math:`\pi\lambda_L`."""
        return self.length / self.window.volume

    @cached_property
    def least_station_intensity(self) -> float:
        """The fewest stations per km² whose cells all fit the window (0.42 for a 6 km square)."""
        width = widest_disc(self.window)
        return (_WIDEST_CELL / width) ** 2 if width else math.inf

    def loads(
        self,
        points_per_length: float,
        station_intensity: float,
        samples: int = 20_000,
        *,
        rng: Seed = None,
    ) -> Integers:
        r"""Independent loads of the typical cell, for Poisson stations and Poisson vehicles.

        Each is the number of vehicles in one of the :meth:`cells`. That method says how the edge
        is handled, and which area the sample stands for.

        Parameters
        ----------
        points_per_length : float
            :math:`\lambda_R`, vehicles per km of street.
        station_intensity : float
            :math:`\lambda`, stations per km².
        """
        traffic = real("points_per_length", points_per_length, above=0, at_most=1e9)
        stream = generator(rng)
        return stream.poisson(traffic * self.cells(station_intensity, samples, rng=stream).lengths)

    def cells(
        self, station_intensity: float, samples: int = 20_000, *, rng: Seed = None
    ) -> StreetCells:
        r"""Independent typical cells on the map: their ``stations``, ``areas`` and ``lengths``.

        Each cell is drawn first, and then put at a uniform place among those where it lies
        wholly in the window. None is cut or dropped, so the edge favours no size or shape.

        The sample stands for the window's interior: a rim about :math:`1/\sqrt\lambda` wide has
        less weight, and none at the very edge. Where the rim has fewer streets than the rest,
        the mean length is therefore above ``length_per_area / station_intensity``. An intensity
        below :attr:`least_station_intensity` is an error.
        """
        intensity = positive("station_intensity", station_intensity)
        require_room(count := integer("samples", samples), 4, "cells")
        if intensity < self.least_station_intensity:
            raise ValueError(
                f"the window is too small for the cells at station_intensity {intensity:g} per "
                f"km²: it must hold a disc {_WIDEST_CELL / intensity**0.5:.3g} km wide, and holds "
                f"one of {widest_disc(self.window):.3g} km; use a larger window, or at least "
                f"{1.005 * self.least_station_intensity:.3g} stations per km²"
            )
        index, window = self._index, self.window

        def batch(size: int, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
            shapes = voronoi_cells(size, intensity, rng=rng)
            stations = placed(shapes.corners, window, rng)
            lengths = index.lengths_in(shapes.corners + stations[:, None])
            return pairs(stations), shapes.areas, lengths

        batches = run_batches(batch, count, batch_size=10_000, rng=rng)
        return StreetCells(*map(np.concatenate, zip(*batches, strict=True)))

    def contact_distances(
        self,
        points_per_length: float,
        samples: int = 20_000,
        *,
        reach: float = 0.5,
        rng: Seed = None,
    ) -> Floats:
        """The km from uniform places to the nearest vehicle, or ``inf`` if that exceeds ``reach``.

        The places keep ``reach`` km from the edge, so that no unseen street could be nearer.
        The vehicles are drawn afresh for every 250 places.
        """
        traffic, margin = positive("points_per_length", points_per_length), positive("reach", reach)
        require_room(count := integer("samples", samples), 1, "distances")
        require_room(traffic * self.length, 2, "vehicles")
        if 2.2 * margin > (width := widest_disc(self.window)):
            raise ValueError(
                f"reach must be at most {width / 2.21:.3g} km in this window, got {margin:g}"
            )
        start, step, window = self._ends[:, 0], np.diff(self._ends)[:, 0], self.window

        def batch(size: int, rng: np.random.Generator) -> Floats:
            places = np.empty((0, 2))
            while len(places) < size:
                tried = window.uniform(2 * _PLACES_PER_TRAFFIC, rng=rng)
                places = np.vstack([places, tried[window.boundary_distance(tried) >= margin]])
            street = np.repeat(np.arange(len(step)), rng.poisson(traffic * np.abs(step)))
            vehicles = pairs(start[street] + rng.random(len(street)) * step[street])
            tree = KDTree(vehicles, balanced_tree=False, compact_nodes=False)
            return tree.query(places[:size], distance_upper_bound=margin)[0]

        return np.concatenate(run_batches(batch, count, batch_size=_PLACES_PER_TRAFFIC, rng=rng))

    @cached_property
    def _ends(self) -> Complexes:
        return joined(self.segments)

    @cached_property
    def _index(self) -> SegmentIndex:
        return SegmentIndex(self._ends, self.window.bounding_box())
