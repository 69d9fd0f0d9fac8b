"""Independent Poisson-Voronoi cells, simulated exactly, and the chords that lines cut in them.

Positions are complex numbers here, so that turning a cell is one multiplication.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sgtools._arguments import (
    Complexes,
    Floats,
    Integers,
    Seed,
    choice,
    generator,
    integer,
    positive,
    require_room,
)
from sgtools._montecarlo import run_batches

CELL_KINDS = ("typical", "zero")
_STATIONS_PER_ROUND = 24
_LINES_PER_BLOCK = 4000


@dataclass(frozen=True, eq=False)
class VoronoiCells:
    """Convex cells that each hold the origin, as :func:`voronoi_cells` returns them.

    Attributes
    ----------
    corners : complex array of shape (cells, width)
        Each cell's corners as ``x + iy``, anticlockwise. The first corner fills the rest of
        the row, at least once, so a row is a closed outline.

    Examples
    --------
    >>> corners = np.array([[1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j]])
    >>> square = sg.VoronoiCells(corners)
    >>> square.areas, square.perimeters, square.chords([0], [0.5], [0.0])
    (array([4.]), array([8.]), array([2.]))
    """

    corners: Complexes

    def __len__(self) -> int:
        return len(self.corners)

    @property
    def areas(self) -> Floats:
        """The area of each cell."""
        return (self.corners[:, :-1].conj() * self.corners[:, 1:]).imag.sum(axis=1) / 2

    @property
    def perimeters(self) -> Floats:
        """The perimeter of each cell."""
        return np.abs(np.diff(self.corners)).sum(axis=1)

    def chords(self, cells: ArrayLike, offsets: ArrayLike, angles: ArrayLike) -> Floats:
        """The length, possibly 0, that the line ``x cos(angle) + y sin(angle) = offset`` has in a
        cell. The three arguments hold one entry for each line."""
        rows, shifts, turns = np.broadcast_arrays(np.atleast_1d(cells), offsets, angles)
        lengths = np.zeros(len(rows))
        for start in range(0, len(rows), _LINES_PER_BLOCK):
            block = slice(start, start + _LINES_PER_BLOCK)
            # Each cell is moved so that its line is the imaginary axis.
            moved = self.corners[rows[block]] * np.exp(-1j * turns[block, None])
            moved -= shifts[block, None]
            line, edge = np.nonzero(np.diff(moved.real > 0))
            tail, head = moved[line, edge], moved[line, edge + 1]
            crossings = (tail.real * head.imag - head.real * tail.imag) / np.abs((head - tail).real)
            lengths[block] = np.abs(np.bincount(line, crossings, len(moved)))
        return lengths

    def poisson_chords(self, line_intensity: float, *, rng: Seed = None) -> tuple[Integers, Floats]:
        """Throw independent Poisson lines on each cell. Returns each chord's cell and length."""
        stream, reach = generator(rng), np.abs(self.corners).max(axis=1)
        means = 2 * np.pi * positive("line_intensity", line_intensity) * reach
        require_room(means.sum(), 2, "lines")
        cells = np.repeat(np.arange(len(self)), stream.poisson(means))
        offsets = reach[cells] * stream.uniform(-1, 1, len(cells))
        lengths = self.chords(cells, offsets, np.pi * stream.random(len(cells)))
        return cells[lengths > 0], lengths[lengths > 0]

    def origin_chords(self, *, rng: Seed = None) -> Floats:
        """For each cell, the chord through the origin in a uniform direction."""
        return self.chords(np.arange(len(self)), 0.0, np.pi * generator(rng).random(len(self)))


def voronoi_cells(
    count: int, intensity: float = 1.0, cell: str = "typical", *, rng: Seed = None
) -> VoronoiCells:
    """Simulate independent cells of a Poisson-Voronoi tessellation.

    The ``"typical"`` cell is that of a station added at the origin. The ``"zero"`` cell is the
    one that covers the origin. Stations are drawn outwards until none farther out could cut the
    cell, so there is no window and no cell is truncated.

    Examples
    --------
    >>> cells = sg.voronoi_cells(20_000, cell="zero", rng=0)
    >>> round(float(cells.areas.mean()), 1)
    1.3
    """
    count, scale = integer("count", count), positive("intensity", intensity) ** -0.5
    require_room(16 * count, 2, "corners")
    draw = partial(_unit_cells, choice("cell", cell, CELL_KINDS))
    return VoronoiCells(scale * _stacked(run_batches(draw, count, batch_size=2000, rng=rng)))


def _unit_cells(cell: str, count: int, rng: np.random.Generator) -> Complexes:
    stations = np.zeros((count, 1 if cell == "typical" else 0), dtype=complex)
    swept, waiting = np.zeros((count, 1)), np.arange(count)
    outlines, order = [], []
    while len(waiting):
        # The areas swept out between one station and the next are independent exponentials.
        shape = (len(waiting), _STATIONS_PER_ROUND)
        swept = swept[:, -1:] + rng.exponential(size=shape).cumsum(axis=1)
        farther = np.sqrt(swept / np.pi) * np.exp(2j * np.pi * rng.random(shape))
        stations = np.hstack([stations, farther])
        offsets, bounded = _outline(stations[:, 1:] - stations[:, :1])
        corners = stations[:, :1] + offsets
        # A station cuts the cell only if it is nearer to some corner than the nucleus is.
        exact = bounded & ((np.abs(corners) + np.abs(offsets)).max(axis=1) < np.abs(farther[:, -1]))
        outlines.append(corners[exact])
        order.append(waiting[exact])
        stations, swept, waiting = stations[~exact], swept[~exact], waiting[~exact]
    # Large cells finish last, and must not end up last.
    return _stacked(outlines)[np.argsort(np.concatenate(order))]


def _outline(neighbors: Complexes) -> tuple[Complexes, NDArray[np.bool_]]:
    """Walk round the cell of a nucleus at 0, from each bisector to the next one that it meets."""
    half_squares = (neighbors.real**2 + neighbors.imag**2) / 2
    first = half_squares.argmin(axis=1)
    walking, edge = np.arange(len(neighbors)), first
    position = neighbors[walking, first] / 2
    bounded = np.ones(len(neighbors), dtype=bool)
    corners: list[Complexes] = []
    while len(walking):
        rows, mirrored = np.arange(len(walking)), neighbors[walking].conj()
        heading = 1j * neighbors[walking, edge]
        approach = (mirrored * heading[:, None]).real
        approach[rows, edge] = 0
        room = half_squares[walking] - (mirrored * position[:, None]).real
        times = np.divide(room, approach, out=np.full_like(room, np.inf), where=approach > 0)
        edge = times.argmin(axis=1)
        met = np.isfinite(times[rows, edge])
        bounded[walking[~met]] = False
        position = position + heading * np.where(met, times[rows, edge], 0)
        corners.append(corners[0].copy() if corners else np.empty_like(position))
        corners[-1][walking] = position
        going = met & (edge != first[walking])
        walking, edge, position = walking[going], edge[going], position[going]
    return np.column_stack([*corners, corners[0]]), bounded


def _stacked(outlines: list[Complexes]) -> Complexes:
    width = max(part.shape[1] for part in outlines)
    return np.concatenate(
        [np.hstack([part, part[:, [0] * (width - part.shape[1])]]) for part in outlines]
    )
