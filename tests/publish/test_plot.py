"""What the plotting helpers put on the axes, read back as a figure's CSV would be."""

import numpy as np
import pytest

from sgtools.publish import plot
from sgtools.publish.figure_data import figure_rows


def test_a_histogram_is_a_density_of_all_the_draws_with_two_standard_errors():
    figure, axes = plot.figure()
    plot.histogram(axes, [0.1, 0.2, 0.3, 1, 9], [0, 0.5, 2.5], "_seen", 2, markersize=9)
    rows = list(figure_rows(figure))
    x, y, low, high = np.array([row[4:8] for row in rows]).T
    assert {row[1] for row in rows} == {"seen"}
    assert x == pytest.approx([0.25, 1.5]) and y == pytest.approx([1.2, 0.1])
    errors = np.sqrt([0.6 * 0.4 / 5, 0.2 * 0.8 / 5]) / [0.5, 2]
    assert high - y == pytest.approx(2 * errors) and y - low == pytest.approx(2 * errors)
    assert (axes.lines[0].get_color(), axes.lines[0].get_markersize()) == (plot.COLORS[2], 9)


def test_an_empty_sample_has_no_histogram():
    with pytest.raises(ValueError, match="sample is empty"):
        plot.histogram(plot.figure()[1], [], [0, 1], "nothing")


@pytest.mark.parametrize(
    ("ends", "label"), [((2, 60), "20"), ((2, 4), "2.5"), ((2, 6e4), r"$\mathdefault{10^{3}}$")]
)
def test_a_logarithmic_axis_has_plain_numbers_unless_it_is_long(ends, label):
    axes = plot.figure()[1]
    axes.plot([1, 2], ends)
    plot.log_axes(axes, "y")
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    assert label in [text.get_text() for text in axes.get_yticklabels()]
    plot.log_axes(axes)
    assert axes.get_xscale() == "log"


def test_a_stroke_joins_complex_points_and_stays_out_of_the_legend():
    figure, axes = plot.figure()
    plot.stroke(axes, [2, 3 - 4j], "road", "red", 2.5, linestyle=":")
    assert [(row[1], *row[4:6]) for row in figure_rows(figure)] == [("road", 2, 0), ("road", 3, -4)]
    (line,) = axes.lines
    assert (line.get_color(), line.get_linewidth(), line.get_linestyle()) == ("red", 2.5, ":")
    assert axes.get_legend_handles_labels() == ([], [])


def test_labels_and_spans_stand_at_their_complex_points():
    axes = plot.figure()[1]
    plot.write(axes, {"a": 2 - 3j, "b": 5}, rotation=20)
    plot.span(axes, 2 + 3j, -4j)
    *labels, arrow = axes.texts
    assert [(t.get_text(), t.get_position(), t.get_rotation()) for t in labels] == [
        ("a", (2, -3), 20),
        ("b", (5, 0), 20),
    ]
    assert (arrow.xy, arrow.xyann) == ((2, 3), (0, -4))
