"""Minimum-contrast fitting, with parametric-bootstrap intervals."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from sgtools._arguments import Floats, Seed, choice, integer, positive, real
from sgtools.geometry.pattern import Pattern
from sgtools.inference.families import FAMILIES, Axis
from sgtools.inference.simulations import default_range, model_summary, simulate_patterns
from sgtools.inference.summaries import ESTIMATORS, require_pattern
from sgtools.models.base import Model

FEWEST_POINTS = 10
_RADII = 32


@dataclass(frozen=True, eq=False)
class Fit:
    """What :func:`fit` found.

    Attributes
    ----------
    model : Model
        The fitted model.
    contrast : float
        Its value of the paper's integral (27).
    at_bound : tuple of str
        The parameters that ended at a limit of their range, where the data ask for more or less
        than the family can give.
    intervals : dict
        A bootstrap ``(low, high)`` for each parameter, if it was asked for.
    resamples : int
        How many simulated patterns were large enough to refit, and so make up the intervals.
    summary, p, q, r
        What was compared, at which distances.

    Examples
    --------
    >>> grid = sg.PerturbedLattice(1.0, 0.05).sample(sg.Box([0, 0], [11, 11]), rng=0)
    >>> found = sg.fit(sg.Ginibre, grid)
    >>> isinstance(found, sg.Fit), found.model.beta, found.at_bound
    (True, 1.0, ('beta',))
    """

    model: Model
    contrast: float
    at_bound: tuple[str, ...]
    summary: str
    p: float
    q: float
    r: Floats
    intervals: dict[str, tuple[float, float]]
    resamples: int = 0

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted parameters by name."""
        return _parameters(self.model)

    def with_intervals(self, patterns: Iterable[Pattern], confidence: float = 0.95) -> "Fit":
        """A copy with percentile intervals, from refitting ``patterns`` drawn from the model."""
        tail = (1 - real("confidence", confidence, above=0, below=1)) / 2
        scaled = _scaled(self.r, self.model.intensity)
        refits = [
            _search(type(self.model), pattern, self.summary, scaled, self.p, self.q)
            for pattern in patterns
            if len(pattern) >= FEWEST_POINTS
        ]
        values = [list(_parameters(refit[0]).values()) for refit in refits if refit is not None]
        if (len(values) + 1) * tail < 1 - 1e-9:
            raise ValueError(
                f"a {confidence:.0%} interval needs at least {np.ceil(1 / tail - 1 - 1e-9):.0f} "
                f"bootstrap patterns that can be refitted, got {len(values)}"
            )
        low, high = np.quantile(values, [tail, 1 - tail], axis=0, method="weibull").tolist()
        intervals = dict(zip(self.parameters, zip(low, high, strict=True), strict=True))
        return replace(self, intervals=intervals, resamples=len(values))


def fit(
    family: type[Model],
    pattern: Pattern,
    summary: str = "F",
    *,
    p: float = 1.0,
    q: float = 2.0,
    r_min: float = 0.0,
    r_max: float | None = None,
    bootstrap: int = 0,
    confidence: float = 0.95,
    rng: Seed = None,
) -> Fit:
    r"""Fit a model by minimum contrast :cite:p:`gontier`, at the pattern's own intensity.

    .. math:: \Delta(\theta) = \int_a^b \bigl| \hat S(r)^p - S_\theta(r)^p \bigr|^q dr

    The estimate :math:`\hat S` is border corrected. Distances at which it is undefined are left
    out of the integral.

    Parameters
    ----------
    family : class
        ``Poisson``, ``Ginibre``, ``GaussDPP``, ``CauchyDPP``, ``MaternCluster`` or
        ``ThomasCluster``.
    summary : {"F", "G", "J", "K"}
        The function :math:`S`.
    r_min, r_max : float
        :math:`a` and :math:`b`. By default :math:`b\sqrt\lambda` is 1.25 for F and G, 0.7 for J
        and 2 for K, or less in a narrow window.
    bootstrap : int
        How many patterns to simulate from the fit and refit, for intervals at ``confidence``.

    Examples
    --------
    >>> pattern = sg.Ginibre(1.0, 0.8).sample(sg.Box([0, 0], [20, 20]), rng=0)
    >>> low, high = sg.fit(sg.Ginibre, pattern, bootstrap=39, rng=0).intervals["beta"]
    >>> low < 0.8 < high
    True
    """
    if not isinstance(family, type) or family not in FAMILIES:
        names = ", ".join(known.__name__ for known in FAMILIES)
        raise ValueError(f"family must be one of the classes {names}, got {family!r}")
    require_pattern(pattern, planar=True, at_least=FEWEST_POINTS)
    summary, p, q = choice("summary", summary, ESTIMATORS), positive("p", p), positive("q", q)
    start = real("r_min", r_min, at_least=0)
    end = default_range(summary, pattern.intensity, pattern.window) if r_max is None else r_max
    step = (real("r_max", end, above=start) - start) / _RADII
    r = start + step * (np.arange(_RADII) + 0.5)
    found = _search(family, pattern, summary, _scaled(r, pattern.intensity), p, q)
    if found is None:
        raise ValueError(f"{summary} is undefined from r_min to r_max; choose shorter distances")
    model, at_bound, observed = found
    known = np.isfinite(observed)
    errors = (
        np.abs(observed[known] ** p - model_summary(model, summary, r[known]).clip(0) ** p) ** q
    )
    result = Fit(model, float(step * errors.sum()), at_bound, summary, p, q, r, {})
    if count := integer("bootstrap", bootstrap, at_least=0):
        return result.with_intervals(
            simulate_patterns(model, pattern.window, count, rng), confidence
        )
    return result


def _parameters(model: Model) -> dict[str, float]:
    names = (field.name for field in fields(model))  # type: ignore[arg-type]
    return {name: getattr(model, name) for name in names if name != "dim"}


def _scaled(r: Floats, intensity: float) -> tuple[float, ...]:
    """Distances at unit intensity, rounded so that equal ranges share one table of curves."""
    return tuple(float(f"{value:.10g}") for value in r * intensity**0.5)


def _search(
    family: type[Model],
    pattern: Pattern,
    summary: str,
    scaled: tuple[float, ...],
    p: float,
    q: float,
) -> tuple[Model, tuple[str, ...], Floats] | None:
    """The best model, its parameters at a bound, and the estimate; None if that is undefined."""
    observed = ESTIMATORS[summary](pattern, np.array(scaled) / pattern.intensity**0.5)
    known = np.isfinite(observed)
    if not known.any():
        return None
    target = (observed[known] * (pattern.intensity if summary == "K" else 1)) ** p
    axes, table = FAMILIES[family].axes, _curves(family, summary, scaled)[..., known]
    # A grid over the whole range cannot stop in a local minimum. Finer grids then refine it.
    grids, best = [np.linspace(axis.low, axis.high, 41) for axis in axes], list[float]()
    for _ in range(4 if axes else 0):
        curves = table
        for number, (axis, grid) in enumerate(zip(axes, grids, strict=True)):
            curves = np.moveaxis(np.tensordot(_spline(axis)(grid), curves, (1, number)), 0, number)
        curves = np.exp(curves) if summary == "J" else curves.clip(0)
        contrasts = (np.abs(curves**p - target) ** q).sum(axis=-1)
        where = np.unravel_index(contrasts.argmin(), contrasts.shape)
        best = [float(grid[index]) for grid, index in zip(grids, where, strict=True)]
        grids = [
            np.linspace(max(axis.low, at - 3 * step), min(axis.high, at + 3 * step), 25)
            for axis, at, step in zip(axes, best, (g[1] - g[0] for g in grids), strict=True)
        ]
    at_bound = tuple(
        axis.parameter
        for axis, at in zip(axes, best, strict=True)
        if min(at - axis.low, axis.high - at) < 2e-3 * (axis.high - axis.low)
    )
    return FAMILIES[family].build(pattern.intensity, *best), at_bound, observed


@lru_cache(maxsize=64)
def _curves(family: type[Model], summary: str, scaled: tuple[float, ...]) -> Floats:
    """The summary at unit intensity on the family's nodes; for J, which is steep, its logarithm."""
    axes, build = FAMILIES[family].axes, FAMILIES[family].build
    nodes = itertools.product(*(np.linspace(axis.low, axis.high, axis.nodes) for axis in axes))
    curves = np.array([model_summary(build(1.0, *at), summary, np.array(scaled)) for at in nodes])
    curves = np.log(curves.clip(1e-300, 1e300)) if summary == "J" else curves
    return curves.reshape(*(axis.nodes for axis in axes), len(scaled))


@lru_cache
def _spline(axis: Axis) -> BSpline:
    """Maps coordinates to the weight of each node."""
    return make_interp_spline(np.linspace(axis.low, axis.high, axis.nodes), np.eye(axis.nodes))
