import numpy as np
import pytest

import sgtools as sg
from sgtools.publish import check

ELL = sg.Polygon([[10, 4], [5, 4], [5, 9], [0, 9], [0, 0], [10, 0]])
WINDOWS = [sg.Box([2, -3], [15, 6]), sg.Ball([5, -1], 2), ELL, sg.Ball([0] * 5, 1), sg.Box(0, 3)]


@pytest.mark.parametrize("window", WINDOWS)
def test_volume_is_the_share_of_the_bounding_box(window):
    box = window.bounding_box()
    hits = window.contains(box.uniform(20_000, rng=0)).sum()
    check.proportion("volume", hits, 20_000, window.volume / box.volume)


@pytest.mark.parametrize("window", WINDOWS)
def test_uniform_points_fill_the_window_evenly(window):
    points = window.uniform(20_000, rng=0)
    assert window.contains(points).all() and window.bounding_ball().contains(points).all()
    middle = window.bounding_box().bounding_ball().center
    probe = sg.Ball(middle if window is not ELL else [3, 3], 0.8)
    check.proportion("probe", probe.contains(points).sum(), 20_000, probe.volume / window.volume)


def test_boundary_distance_sees_a_reentrant_corner():
    assert ELL.boundary_distance([[4, 3], [7, 6]]) == pytest.approx([2**0.5, -2])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sg.Box([0, 0], [1, 0]), "upper must exceed"),
        (lambda: sg.Box([0, 0], [1, 1, 1]), "upper must exceed"),
        (lambda: sg.Box([0, np.nan], [1, 1]), "lower"),
        (lambda: sg.Ball([0, 0], -1), "radius must be a finite number above 0"),
        (lambda: sg.Polygon([[0, 0], [1, 1], [1, 0], [0, 1]]), "simple polygon"),
        (lambda: sg.Pattern([[2, 2]], sg.Box([0, 0], [1, 1])), "1 of 1 are outside"),
        (lambda: sg.Pattern([[0, 0, 0]], sg.Box([0, 0], [1, 1])), "shape"),
        (lambda: sg.Box(0, 1).uniform(3, rng=-1), "rng"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_pattern_owns_its_points_and_may_be_empty():
    points = np.array([[0.5, 0.5]])
    pattern = sg.Pattern(points, sg.Box([0, 0], [1, 1]))
    points[0] = 9
    assert pattern.points.tolist() == [[0.5, 0.5]]
    assert sg.Pattern([], ELL).points.shape == (0, 2)
