"""The work that is timed in Python. ``python -m benchmarks.workloads NAME ARGS`` runs one.

Each function prepares its input and returns the call to time. That call returns the answer
that is compared between implementations.
"""

import json
import resource
import statistics
import sys
import time
from pathlib import Path

import numpy as np

RNG = np.random.default_rng(0)
INTENSITY, GAUSS_ALPHA, CAUCHY_ALPHA = 0.7, 0.67, 0.6


def sgtools():
    """Import on demand, so that a peer's memory does not include it."""
    import sgtools

    return sgtools


def side_for(count):
    return (float(count) / INTENSITY) ** 0.5


def sample_answer(points):
    """The count, and the mean distance to the nearest neighbour."""
    from scipy.spatial import KDTree

    return lambda: [len(points), KDTree(points).query(points, [2])[0].mean()]


def sample(name, count):
    sg = sgtools()
    model = {
        "gauss": lambda: sg.GaussDPP(INTENSITY, GAUSS_ALPHA),
        "cauchy": lambda: sg.CauchyDPP(INTENSITY, CAUCHY_ALPHA, 1.0),
    }.get(name, lambda: sg.Ginibre(INTENSITY, float(name)))()
    window = sg.Box([0, 0], [side_for(count)] * 2)
    return lambda: sample_answer(model.sample(window, rng=RNG).points)


def dppy_sample(beta, count):
    from dppy.beta_ensembles import GinibreEnsemble

    beta, half = float(beta), side_for(count) / 2
    scale = (beta / (np.pi * INTENSITY)) ** 0.5
    # The eigenvalues fill a disc of radius √size, which must cover the square's corners.
    size = round((2**0.5 * half / scale + 1) ** 2)

    def draw():
        values = scale * GinibreEnsemble().sample_full_model(size, int(RNG.integers(2**31)))
        points = np.column_stack([values.real, values.imag])[RNG.random(size) < beta]
        return sample_answer(points[(np.abs(points) <= half).all(axis=1)])

    return draw


def read_points(path):
    return np.fromfile(path).reshape(2, -1).T.copy()


def summary(name, path, reach, radii, correction):
    sg, points, r = sgtools(), read_points(path), np.linspace(0, float(reach), int(radii))
    estimate = {"K": sg.k_function, "G": sg.g_function}[name]
    pattern = sg.Pattern(points, sg.Box([0, 0], [1, 1]))
    return lambda: estimate(pattern, r, correction)


def pointpats_k(path, reach, radii):
    import pointpats

    points, r = read_points(path), np.linspace(0, float(reach), int(radii))
    # pointpats divides by n² and by the bounding box, where (3) has n(n - 1) and the window.
    rescale = len(points) / (len(points) - 1) / np.ptp(points, axis=0).prod()
    return lambda: rescale * pointpats.k(points, support=r)[1]


def fit_and_simulate(path, side):
    sg = sgtools()
    from sgtools.inference.contrast import _curves

    def work():
        _curves.cache_clear()
        pattern = sg.Pattern(read_points(path), sg.Box([0, 0], [float(side)] * 2))
        model = sg.fit(sg.GaussDPP, pattern, "K", p=0.5, r_max=2.0).model
        sg.envelope_test(pattern, model, simulations=99, rng=0)
        return [model.alpha]

    return work


def budget(name, factor):
    """Work with no peer, at ``factor`` times its usual size."""
    sg, factor = sgtools(), int(factor)
    roads, heavier = sg.LineCox(5 / np.pi, 15), sg.LineCox(5 / np.pi, 15 * factor)
    clusters, r = sg.MaternCluster(20e-6, 30, 50), np.linspace(0, 200, 1000 * factor)

    def full_fit():
        from sgtools.inference.contrast import _curves

        _curves.cache_clear()
        sites = sg.Ginibre(INTENSITY, 0.91).sample(sg.Box([0, 0], [side_for(119)] * 2), rng=0)
        # compare_models would stop each test as soon as its decision is clear.
        return [
            sg.envelope_test(
                sites, sg.fit(family, sites).model, simulations=200 * factor - 1, rng=0
            )
            for family in (sg.Ginibre, sg.GaussDPP, sg.CauchyDPP)
        ]

    def local():
        sites = sg.Poisson(INTENSITY).sample(sg.Box([0, 0], [side_for(1e5 * factor)] * 2), rng=0)
        return sg.local_repulsion(sites).beta

    work = {
        "cluster-cdf": lambda: clusters.nearest_neighbor().cdf(r),
        "loads": lambda: sg.CellLoad(
            roads, 1, "zero", "simulation", samples=200_000 * factor
        ).var(),
        "pmf": lambda: sg.CellLoad(heavier, 1, "zero").pmf(0),
        "coverage": lambda: sg.rate_coverage(1, heavier, 1),
        "meta": lambda: sg.rate_meta(np.linspace(0.01, 0.99, 50 * factor), 1, roads, 2),
        "full-fit": full_fit,
        "local": local,
    }[name]
    return lambda: [np.size(work())]


def peak_megabytes():
    """Linux's own figure where there is one, since getrusage also counts the parent's memory."""
    status = Path("/proc/self/status")
    if not status.exists():
        return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
    return round(int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10)


def main(name, *arguments):
    """Print the median time and the answers. Fast work is repeated for four seconds."""
    work, times, answers = globals()[name](*arguments), [], []
    while sum(times) < 4 and len(times) < 300:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
        answers.append(np.asarray(answer() if callable(answer) else answer, dtype=float).tolist())
    print(
        json.dumps(
            {"seconds": statistics.median(times), "megabytes": peak_megabytes(), "answers": answers}
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
