"""SIR and rate coverage with Poisson stations, Rayleigh fading and the nearest station serving."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import loggamma, roots_jacobi, roots_laguerre

from sgtools._arguments import Complexes, Floats, Seed, floats, generator, positive, real
from sgtools.models.line_cox import LineCox
from sgtools.models.poisson import Poisson
from sgtools.wireless.load import CellLoad

#: log(1 + threshold) is capped here, where coverage is nil and nothing overflows yet.
_MOST_NATS = 600.0
_LAGUERRE, _SHORT_LAGUERRE = roots_laguerre(14), roots_laguerre(4)


def sir_moment(
    order: ArrayLike, threshold: ArrayLike, path_loss: float = 3.5, p_on: float = 1.0
) -> Floats:
    r"""The moment :math:`M_q` of the coverage probability given the stations (Theorem 8).

    .. math:: 1 / M_q = 1 + 2 p_{on} \int_0^1 \bigl(1 - (1 + \tau z^\alpha)^{-q}\bigr) z^{-3} dz

    Parameters
    ----------
    order : array
        :math:`q \ge 0`.
    threshold : array
        :math:`\tau`, as a ratio and not in dB.
    path_loss : float
        :math:`\alpha`, above 2.
    p_on : float
        The probability that an interfering station transmits.

    Examples
    --------
    >>> sg.sir_moment([1, 2], 1.0, path_loss=4).round(4)
    array([0.5601, 0.4118])
    """
    orders = floats("order", order, at_least=0, at_most=1e6)
    nats = np.log1p(floats("threshold", threshold, at_least=0))
    return complex_moment(orders, nats, path_loss, p_on).real[()]


def sir_coverage(threshold: ArrayLike, path_loss: float = 3.5, p_on: float = 1.0) -> Floats:
    """The probability that the SIR exceeds ``threshold``, a ratio: the paper's (41).

    Examples
    --------
    >>> round(float(sg.sir_coverage(1.0, path_loss=4)), 4)  # 1 / (1 + π/4)
    0.5601
    """
    return sir_moment(1, threshold, path_loss, p_on)


def rate_moment(
    order: ArrayLike,
    rate: ArrayLike,
    vehicles: LineCox | Poisson,
    station_intensity: ArrayLike,
    bandwidth: float = 20.0,
    path_loss: float = 3.5,
    p_on: float | None = None,
    *,
    method: str = "disc",
    rng: Seed = None,
) -> Floats:
    r"""The moment :math:`S_q` of the rate coverage given the stations and the load (Theorem 8).

    The other arguments are those of :func:`rate_coverage`. So is the default ``p_on=None``, which
    silences the idle stations, whereas :func:`rate_meta` has every station on.

    The assumptions are those of :func:`rate_coverage`, whose error grows as roads per cell become
    few. At the worst target rate, :math:`S_1` is within 0.02 of whole networks for
    :math:`\lambda_L/\sqrt\lambda \ge 1`, but 0.08 too high at 0.2 and 0.27 too high at 0.05.
    The error of the other orders has not been mapped.

    Examples
    --------
    >>> sg.rate_moment([1, 2], 1.0, sg.LineCox(5 / np.pi, 15.0), 2.0).round(4)
    array([0.2408, 0.1623])
    """

    def average(orders: Floats, nats: Floats, chances: Floats, active: float) -> Floats:
        return complex_moment(orders[:, None], nats, path_loss, active).real @ chances

    orders = floats("order", order, at_least=0, at_most=1e6)
    return over_loads(
        average, orders, rate, vehicles, station_intensity, bandwidth, p_on, method, rng
    )


def rate_coverage(
    rate: ArrayLike,
    vehicles: LineCox | Poisson,
    station_intensity: ArrayLike,
    bandwidth: float = 20.0,
    path_loss: float = 3.5,
    p_on: float | None = None,
    *,
    method: str = "disc",
    rng: Seed = None,
) -> Floats:
    r"""The probability that a typical vehicle gets more than ``rate`` (Theorem 7).

    A station with :math:`m` other vehicles gives it :math:`B \log_2(1 + \text{SIR}) / (m + 1)`.
    As in the paper, the load is taken as independent of the SIR, which costs little, and idle
    stations as a random subset of all stations, which can cost much.

    .. warning:: The result is too high where few roads cross a cell, since the stations along a
       vehicle's own road are more often active than the rest. Compute
       :math:`\ell = \lambda_L/\sqrt\lambda`, which is
       ``vehicles.line_intensity / station_intensity**0.5``, and see the table in the notes.

    Parameters
    ----------
    rate : array
        :math:`\tau`, in Mbit/s.
    vehicles : LineCox or Poisson
        The users.
    station_intensity : array
        :math:`\lambda`, stations per km².
    bandwidth : float
        :math:`B`, in MHz.
    path_loss : float
        :math:`\alpha`, above 2.
    p_on : float, optional
        The share of stations that transmit. The default, ``None``, is the share that have a
        vehicle to serve, 1 - P(typical load = 0). Pass 1 for every station on, which is the
        default of :func:`rate_meta` and :func:`sir_coverage`.
    method, rng
        How the loads are found, as in :class:`CellLoad`.

    Notes
    -----
    The table gives the result less the coverage of whole networks, at the worst target rate, for
    ``p_on=None``, the disc method, α = 3.5 and 0.3 to 100 vehicles per cell, whose number hardly
    matters. The measurements are in ``book/vehicles/rate_error.csv``.

    ============  =========================
    :math:`\ell`  Error
    ============  =========================
    1 to 5        under 0.02, either sign
    0.5           +0.02 to +0.03
    0.2           +0.07 to +0.08
    0.1           +0.13 to +0.16
    0.05          +0.23 to +0.27
    ============  =========================

    Below 0.5, use :func:`simulate_network`. ``method="simulation"`` is no cure, since it keeps
    the model of idle stations.

    Examples
    --------
    >>> sg.rate_coverage(1.0, sg.LineCox(5 / np.pi, 15.0), [1, 2, 5]).round(4)
    array([0.1088, 0.2408, 0.4698])
    """
    return rate_moment(
        1, rate, vehicles, station_intensity, bandwidth, path_loss, p_on, method=method, rng=rng
    )


def over_loads(
    average: Callable[[Floats, Floats, Floats, float], Floats],
    points: Floats,
    rate: ArrayLike,
    vehicles: LineCox | Poisson,
    station_intensity: ArrayLike,
    bandwidth: float,
    p_on: float | None,
    method: str,
    rng: Seed,
) -> Floats:
    """Broadcast, and call ``average(points, nats, chances, p_on)`` for each rate and intensity.

    ``nats`` is log(1 + SIR threshold) for each load, and ``chances`` is the zero cell's PMF.
    """
    per_vehicle = math.log(2) / positive("bandwidth", bandwidth)
    points, rates, intensities = np.broadcast_arrays(
        points, floats("rate", rate, at_least=0), floats("station_intensity", station_intensity)
    )
    result, stream = np.empty(points.shape), generator(rng)
    for intensity in np.unique(intensities):
        chances = CellLoad(vehicles, intensity, "zero", method, rng=stream).probabilities
        typical = CellLoad(vehicles, intensity, "typical", method, rng=stream)
        active = max(0.0, 1 - float(typical.pgf(0.0))) if p_on is None else p_on
        for target in np.unique(rates[intensities == intensity]):
            chosen = (intensities == intensity) & (rates == target)
            nats = np.minimum(np.arange(1, len(chances) + 1) * target * per_vehicle, _MOST_NATS)
            result[chosen] = average(points[chosen], nats, chances, active)
    return result.clip(0, 1)[()]


def complex_moment(order: ArrayLike, nats: ArrayLike, path_loss: float, p_on: float) -> Complexes:
    r""":math:`M_q` for any :math:`q` with a non-negative real part, at ``nats`` = log(1 + τ).

    With δ = 2/α and U = ``nats``, integrating Theorem 8 by parts leaves
    :math:`\int_0^U e^{-qu} (e^u - 1)^{-\delta} du`. Where its integrand oscillates or decays
    fast, it is a beta function less a tail, which is taken along the path of steepest descent.
    """
    delta = 2 / real("path_loss", path_loss, above=2)
    active = real("p_on", p_on, at_least=0, at_most=1)
    q, end = np.broadcast_arrays(np.asarray(order, complex), np.clip(nats, 1e-300, _MOST_NATS))
    decay, integral = q + delta, np.empty(q.shape, dtype=complex)
    slow = np.abs(decay) * end <= 10

    nodes, weights = _jacobi(delta)
    u = end[slow][:, None] * nodes
    smooth = np.exp(-decay[slow][:, None] * u) * (u / -np.expm1(-u)) ** delta
    integral[slow] = end[slow] ** (1 - delta) * (smooth @ weights)

    fast, start = decay[~slow], end[~slow]
    whole = np.exp(loggamma(1 - delta) + loggamma(fast) - loggamma(fast + 1 - delta))
    # Far from the singularity at 0 the integrand is nearly constant, and a few nodes are enough.
    far, tail = np.abs(fast) * start > 60, np.exp(-fast * start) / fast
    for part, (nodes, weights) in [(~far, _LAGUERRE), (far, _SHORT_LAGUERRE)]:
        path = start[part, None] + nodes / fast[part, None]
        tail[part] *= (-np.expm1(-path)) ** -delta @ weights
    integral[~slow] = whole - tail

    interference = np.expm1(-q * end) + q * np.expm1(end) ** delta * integral
    return np.asarray(1 / (1 + active * interference))


@lru_cache(maxsize=16)
def _jacobi(delta: float) -> tuple[Floats, Floats]:
    """A rule on [0, 1] for the weight u^(-delta)."""
    nodes, weights = roots_jacobi(20, 0, -delta)
    return (nodes + 1) / 2, weights / 2 ** (1 - delta)
