import numpy as np
import pytest
import shapely

import sgtools as sg
from sgtools.geometry import voronoi
from sgtools.publish import check


def test_the_walk_finds_the_cell_that_geos_finds():
    stations = np.random.default_rng(0).normal(size=(20, 60, 2))
    outlines, bounded = voronoi._outline(stations @ [1, 1j])
    assert bounded.all()
    for points, area in zip(stations, sg.VoronoiCells(outlines).areas, strict=True):
        regions = shapely.voronoi_polygons(shapely.multipoints([[0, 0], *points])).geoms
        own = next(region for region in regions if region.contains(shapely.Point(0, 0)))
        assert area == pytest.approx(own.area)


@pytest.mark.parametrize("stations_per_round", [3, 24])
def test_moments_are_exact_however_few_stations_come_first(monkeypatch, stations_per_round):
    monkeypatch.setattr(voronoi, "_STATIONS_PER_ROUND", stations_per_round)
    typical, zero = (sg.voronoi_cells(20_000, 4.0, cell, rng=0) for cell in ("typical", "zero"))
    check.mean("area", typical.areas, 1 / 4)
    check.mean("first cells are not the small ones", typical.areas[:1000], 1 / 4)
    check.mean("perimeter", typical.perimeters, 2)
    check.mean("zero area", zero.areas, 1.280176 / 4)
    check.mean("zero as typical", zero.areas, 1 / 4, reject=True)


def test_chords_are_the_intersections_that_geos_finds():
    cells, rng = sg.voronoi_cells(50, cell="zero", rng=1), np.random.default_rng(1)
    offsets, angles = rng.uniform(-1, 1, 50), rng.uniform(0, np.pi, 50)
    ends = (offsets[:, None] + [-99j, 99j]) * np.exp(1j * angles[:, None])
    lines = shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1))
    shapes = shapely.polygons(np.stack([cells.corners.real, cells.corners.imag], axis=-1))
    expected = shapely.length(shapely.intersection(shapes, lines))
    assert cells.chords(np.arange(50), offsets, angles) == pytest.approx(expected)
