import numpy as np
import pytest
from scipy.integrate import quad

import sgtools as sg
from sgtools.publish import check

SPARSE = ([500, 2000, 900], [6, 3, 0])


@pytest.mark.parametrize("placement", ["uniform", "polar-angle"])
@pytest.mark.parametrize(("shell", "elevation"), [(None, 0), (None, 20), (0, 0), (1, 0)])
def test_laws_match_coordinates_and_reject_a_wrong_count(placement, shell, elevation):
    def law(counts, k):
        model = sg.Shells(SPARSE[0], counts, placement=placement)
        if shell is None:
            return model.contact(k, min_elevation=elevation)
        return model.nearest_neighbor(shell, k)

    shells = sg.Shells(*SPARSE, placement=placement)
    draws = shells.simulate_distances(40_000, shell=shell, k=2, min_elevation=elevation, rng=1)
    for k in (1, 2):
        check.cdf("right", draws[:, k - 1], law(SPARSE[1], k).cdf)
    check.cdf("wrong", draws[:, 0], law([8, 4, 0], 1).cdf, reject=True)


def test_a_defective_law_never_reaches_one():
    law = sg.Shells([1000], [5]).contact()
    defect = (1 - 1000 / (2 * 7371)) ** 5
    assert law.defect == pytest.approx(defect)
    assert law.cdf([0, 999, 1e6, np.inf]) == pytest.approx([0, 0, 1 - defect, 1 - defect])
    assert law.ppf([0, 1 - defect + 1e-9, 1]).tolist() == [1000, np.inf, np.inf]
    assert law.ppf(1 - defect - 1e-12) == pytest.approx(np.sqrt(7371**2 - 6371**2))


def test_ppf_takes_the_near_end_of_a_flat_stretch():
    law = sg.Shells([500, 20_000], [3, 3]).contact()
    horizon = np.sqrt(6871**2 - 6371**2)
    assert law.ppf(law.cdf(10_000) - 1e-13) == pytest.approx(horizon)


def test_more_neighbours_than_satellites_are_never_found():
    assert sg.Shells([500], [3]).contact(k=4).cdf(1e9) == 0
    assert sg.Shells([500], [1]).nearest_neighbor().median() == np.inf


@pytest.mark.parametrize("placement", ["uniform", "polar-angle"])
@pytest.mark.parametrize("k", [1, 3])
def test_pdf_integrates_to_the_cdf(placement, k):
    law = sg.Shells([500, 700], [40, 30], placement=placement).contact(k)
    area = quad(law.pdf, 800, 2800, points=[np.sqrt(6871**2 - 6371**2)])[0]
    assert area == pytest.approx(law.cdf(2800) - law.cdf(800), abs=1e-9)


def test_samples_lie_on_their_shells():
    radii = np.linalg.norm(sg.Shells(*SPARSE).sample(rng=0).points, axis=1)
    assert radii == pytest.approx([6871] * 6 + [8371] * 3)


@pytest.mark.parametrize("k", [1, 4])
def test_satellites_needed_is_the_least_that_suffices(k):
    n = sg.satellites_needed(550, 900, 0.95, k=k, min_elevation=40)
    fewer, enough = (
        sg.Shells([550], [m]).contact(k, min_elevation=40).cdf(900) for m in (n - 1, n)
    )
    assert fewer < 0.95 <= enough


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sg.Shells([550, 600], [10]), "2 altitudes and 1 counts"),
        (lambda: sg.Shells([-5], [10]), "altitudes"),
        (lambda: sg.Shells([550], [1.5]), "counts"),
        (lambda: sg.Shells([550], [5], placement="even"), "placement"),
        (lambda: sg.Shells([550], [5]).contact(k=0), "k must be an integer"),
        (lambda: sg.Shells([550], [5]).contact(min_elevation=90), "min_elevation"),
        (lambda: sg.Shells([550], [5]).nearest_neighbor(shell=1), "shell"),
        (lambda: sg.Shells([550], [5]).contact().ppf(1.5), "q must lie"),
        (lambda: sg.Shells([550], [5]).contact().cdf(np.nan), "NaN"),
        (lambda: sg.Shells([550], [10**12]).sample(), "limit"),
        (lambda: sg.satellites_needed(550, 500, 0.9), "distance"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()
