import numpy as np
import pytest

from sgtools.publish import plot, show
from sgtools.publish.figure_data import figure_rows
from sgtools.publish.records import rounded
from sgtools.publish.tables import html_table


def test_the_csv_holds_what_was_drawn():
    figure, axes = plot.figure()
    plot.theory(axes, [1, 2], [3, 4], "line")
    plot.simulation(axes, [1], [5], [0.5], "_marks")
    axes.bar([7], [8], label="bars")
    axes.axhline(9)
    rows = {(row[1], *row[4:8]) for row in figure_rows(figure)}
    assert rows == {
        ("line", 1, 3, "", ""),
        ("line", 2, 4, "", ""),
        ("marks", 1, 5, 4, 6),
        ("bars", 7, 8, "", ""),
    }


def test_a_name_is_used_once_and_stays_in_its_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(show.FOLDER_VARIABLE, str(tmp_path))
    show.table("t", "Caption", ["a"], [[1]])
    with pytest.raises(ValueError, match="two tables"):
        show.table("t", "Caption", ["a"], [[2]])
    with pytest.raises(ValueError, match="only letters"):
        show.table("../t", "Caption", ["a"], [[2]])


def test_sliders_refuse_a_curve_with_holes():
    with pytest.raises(ValueError, match="finite"):
        show.sliders(
            "s", "c", [0, 1], lambda a: {"y": [a, np.nan]}, {"a": [1]}, xlabel="", ylabel="", alt=""
        )


@pytest.mark.parametrize(
    ("value", "text"), [(0.99996, "1.000"), (1824.3, "1824"), (2e-5, "2.000e-05"), (np.inf, "∞")]
)
def test_rounding(value, text):
    assert rounded(value) == text


def test_a_percentage_comes_with_its_binomial_error():
    assert show.percent([True] * 20 + [False] * 80) == "20 ± 4"
    with pytest.raises(ValueError, match="outcomes"):
        show.percent([])


def test_a_page_shows_a_minus_sign_on_numbers_and_leaves_words_alone():
    page = html_table("c", ["a"], [["-0.5"], ["-2 ± 1"], ["-p seed"], ["a long cell may wrap"]])
    assert ">−0.5<" in page and 'unbroken">−2 ± 1<' in page and ">-p seed<" in page
    assert "<td>a long" in page
