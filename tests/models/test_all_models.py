"""What must hold for every model. A new model joins the lists here."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import sgtools as sg
from sgtools.laws.quadrature import gauss_legendre
from sgtools.publish import check

MODELS = [
    sg.Poisson(1.0),
    sg.Poisson(1.0, dim=3),
    sg.MaternCluster(0.2, 5, 0.8),
    sg.MaternCluster(0.2, 5, 0.8, dim=1),
    sg.MaternCluster(2, 0.5, 0.3, dim=3),
    sg.MaternCluster(0.1, 10, 6),
    sg.ThomasCluster(0.2, 5, 0.4),
    sg.ThomasCluster(0.5, 2, 0.02),
    sg.LineCox(0.3, 1.2),
    sg.Ginibre(1, 0.8),
    sg.GaussDPP(1, 0.5),
    sg.CauchyDPP(1, 0.75, 2),
]
SAMPLERS = [
    sg.PerturbedLattice(1, 0),
    sg.PerturbedLattice(1, 0.4, "square"),
    sg.MaternHardCore(2, 0.5),
    sg.MaternHardCore(1, 0.4, kind=1),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_distance_laws_match_samples_and_reject_the_next_order(model):
    reach = model.contact(3).ppf(0.9)
    draws = sg.simulate_contact(model, 1200, reach, k=3, rng=0)
    for k in (1, 3):
        check.cdf(
            "contact", draws[:, k - 1], lambda r, k=k: model.contact(k).cdf(np.minimum(r, reach))
        )
    check.cdf("next order", draws[:, 0], model.contact(2).cdf, reject=True)
    r = model.nearest_neighbor(2).ppf([0.2, 0.5, 0.8])
    counts = sg.simulate_neighbors(model, r, 150, {1: 40, 2: 4, 3: 2.5}[model.dim], k=2, rng=0)
    check.mean("neighbour", counts[1].residuals([0.2, 0.5, 0.8]), 0)
    check.mean("previous order", counts[0].residuals([0.2, 0.5, 0.8]), 0, reject=True)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_k_counts_the_neighbours_and_pdf_integrates_to_the_cdf(model):
    neighbors = sum(model.nearest_neighbor(k).cdf(0.6) for k in range(1, 45))
    assert neighbors == pytest.approx(model.intensity * model.k_function(0.6), abs=1e-7)
    assert model.j_function(0.6) == pytest.approx(
        (1 - model.g_function(0.6)) / (1 - model.f_function(0.6))
    )
    r, steps = gauss_legendre(0.02, 0.25, 40)
    for law in (
        model.contact(),
        model.contact(3),
        model.nearest_neighbor(),
        model.nearest_neighbor(2),
    ):
        assert law.pdf(r) @ steps == pytest.approx(law.cdf(0.25) - law.cdf(0.02), abs=1e-7)
        assert law.cdf([0, 1e4, 1e300]) == pytest.approx([0, 1, 1]) and 0 <= law.pdf(0) < 20


@pytest.mark.parametrize("model", MODELS + SAMPLERS, ids=repr)
def test_a_small_window_holds_the_mean_count_and_a_seed_repeats(model):
    window, rng = sg.Box([7] * model.dim, [8.3] * model.dim), np.random.default_rng(0)
    counts = [len(model.sample(window, rng=rng)) for _ in range(1000)]
    check.mean("count", counts, model.intensity * window.volume)
    assert np.array_equal(*(model.sample(window.grown(2), rng=5).points for _ in range(2)))


def test_hard_cores_and_lattices_keep_their_distance():
    window = sg.Box([0, 0], [20, 20])
    assert pdist(sg.MaternHardCore(5, 0.5).sample(window, rng=0).points).min() > 0.5
    spacing = pdist(sg.PerturbedLattice(1, 0).sample(window, rng=0).points).min()
    assert spacing == pytest.approx((2 / 3**0.5) ** 0.5)
