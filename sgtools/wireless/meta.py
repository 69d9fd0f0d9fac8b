"""The meta distribution of the rate: how reliability varies from one vehicle to the next."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc, sici

from sgtools._arguments import Floats, Seed, choice, floats
from sgtools.models.line_cox import LineCox
from sgtools.models.poisson import Poisson
from sgtools.wireless.coverage import complex_moment, over_loads

_THRESHOLD_STEP = 0.06
_FREQUENCY_STEP = 0.035


def rate_meta(
    x: ArrayLike,
    rate: ArrayLike,
    vehicles: LineCox | Poisson,
    station_intensity: ArrayLike,
    bandwidth: float = 20.0,
    path_loss: float = 3.5,
    p_on: float | None = 1.0,
    *,
    inversion: str = "gil-pelaez",
    method: str = "disc",
    rng: Seed = None,
) -> Floats:
    r"""The share of vehicles that get more than ``rate`` with a probability above ``x``.

    .. warning:: ``p_on`` is **1 by default here**, so that every station transmits. In
       :func:`rate_coverage` and :func:`rate_moment` it is ``None``, so that idle stations are
       silent. Pass the same ``p_on`` to compare them: only then is the coverage the integral of
       this function over ``x``.

    This is Theorem 9. With :math:`P` that probability, :math:`-\log P` is positive, so the
    Gil-Pelaez formula becomes

    .. math:: \frac{2}{\pi} \int_0^\infty \operatorname{Re} S_{it} \, \frac{\sin(-t \log x)}{t} dt,

    which is evaluated to an absolute error under 1e-3. ``inversion="beta"`` gives instead the
    beta law with the same first two moments. The other arguments are those of
    :func:`rate_coverage`.

    Examples
    --------
    >>> sg.rate_meta([0.1, 0.5, 0.9], 1.0, sg.LineCox(5 / np.pi, 15.0), 2.0).round(3)
    array([0.43 , 0.215, 0.071])

    With sparse traffic most stations are idle, and the default matters:

    >>> sparse = sg.LineCox(5 / np.pi, 0.5)
    >>> shares = [sg.rate_meta(0.9, 20.0, sparse, 10.0, p_on=p) for p in (1, None)]
    >>> [share.round(2).item() for share in shares]
    [0.12, 0.43]
    """
    inverters = {"gil-pelaez": _gil_pelaez, "beta": _beta}
    invert = inverters[choice("inversion", inversion, inverters)]

    def average(targets: Floats, nats: Floats, chances: Floats, active: float) -> Floats:
        shares, inner = (targets < 1).astype(float), (targets > 0) & (targets < 1)
        certain = complex_moment(1, nats[-1], path_loss, active).real > 1 - 1e-14
        if inner.any() and not certain:
            shares[inner] = invert(targets[inner], nats, chances, path_loss, active)
        return shares

    targets = floats("x", x, at_least=0, at_most=1)
    return over_loads(
        average, targets, rate, vehicles, station_intensity, bandwidth, p_on, method, rng
    )


def _beta(x: Floats, nats: Floats, chances: Floats, path_loss: float, p_on: float) -> Floats:
    first, second = complex_moment([[1], [2]], nats, path_loss, p_on).real @ chances / chances.sum()
    concentration = (first - second) / max(second - first**2, 1e-300)
    return betaincc(first * concentration, (1 - first) * concentration, x)


def _gil_pelaez(x: Floats, nats: Floats, chances: Floats, path_loss: float, p_on: float) -> Floats:
    y = -np.log(x)
    nats, chances = _fewer_thresholds(nats, chances)
    # Markov's inequality bounds what each threshold can add, and most add nothing.
    order = min(1, 1 / y.max())
    most = chances * math.e * complex_moment(order, nats, path_loss, p_on).real
    matters = most > 1e-5 / len(nats)
    t = np.exp(np.arange(np.log(1e-4 / y.max()), np.log(300 / y.min()), _FREQUENCY_STEP))
    moments = np.zeros_like(t)
    for threshold, chance in zip(nats[matters], chances[matters], strict=True):
        moments += chance * complex_moment(1j * t, threshold, path_loss, p_on).real
    # The moments are taken as linear between nodes and constant outside them, and each piece is
    # integrated against sin(ty)/t exactly, so the nodes need not follow the sine.
    slopes, phases = np.diff(moments) / np.diff(t), np.outer(y, t)
    sine_integral = sici(phases)[0]
    inside = np.diff(sine_integral) @ (moments[:-1] - slopes * t[:-1])
    inside -= np.diff(np.cos(phases)) @ slopes / y
    outside = moments[0] * sine_integral[:, 0] + moments[-1] * (np.pi / 2 - sine_integral[:, -1])
    return 2 / np.pi * (inside + outside)


def _fewer_thresholds(nats: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """Share each load's probability between its two neighbours on a grid in log(threshold)."""
    logs = np.log(np.expm1(nats))
    below, share = np.divmod((logs - logs[0]) / _THRESHOLD_STEP, 1)
    nodes = np.concatenate([below, below + 1]).astype(int)
    merged = np.bincount(nodes, np.concatenate([chances * (1 - share), chances * share]))
    return np.logaddexp(0, logs[0] + _THRESHOLD_STEP * np.arange(len(merged))), merged.astype(float)
