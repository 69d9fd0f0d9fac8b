"""Line-of-sight links, caching and sensor networks."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, floats, integer, positive
from sgtools.laws import cells
from sgtools.laws.quadrature import gauss_legendre, panels
from sgtools.models.base import Model

_LARGEST_FUSION_LOAD = 20_000
_METRE_IN_KM = 1e-3
#: Vehicles are closer than 5 km on average, and farther apart than 5 m.
_WIDEST_SPACING_IN_KM = 5.0


def los_coverage(
    blockage: ArrayLike,
    vehicles: Model,
    k: int = 1,
    threshold: float = 10**0.1,
    noise: float = 1e-8,
    path_loss: float = 3.5,
    reference_distance: float = _METRE_IN_KM,
    *,
    reach: float | None = None,
) -> Floats:
    r"""The chance that a station's k-th nearest vehicle is in sight and in range: (48).

    .. math:: \int_0^R e^{-\gamma r} f_{R_k}(r) \, dr, \qquad R = d_0 (\tau N_0)^{-1/\alpha}

    The default :math:`d_0` takes lengths to be **in km**. In any other unit, give
    ``reference_distance`` or ``reach`` in that unit.

    Parameters
    ----------
    blockage : array
        :math:`\gamma`, per unit length: a link of length :math:`r` is clear with probability
        :math:`e^{-\gamma r}`.
    threshold : float
        :math:`\tau`, the SNR needed, as a ratio. The default is 1 dB.
    noise : float
        :math:`N_0`, relative to the power received at ``reference_distance``.
    path_loss : float
        :math:`\alpha`, above 0. Free space has 2.
    reference_distance : float
        :math:`d_0`. The default is one metre in km, which gives a range of 181 m.
    reach : float, optional
        The range :math:`R` itself. The four arguments before it are then not used.

    Warns
    -----
    UserWarning
        If :math:`d_0` has its default value and the vehicles are over 5 units apart on average
        (under 0.04 per unit area), which suggests metres. Giving ``reach`` avoids it.

    Examples
    --------
    >>> sg.los_coverage([0, 10], sg.LineCox(5 / np.pi, 15.0)).round(4)
    array([0.8242, 0.423 ])
    >>> in_metres = sg.LineCox(0.005 / np.pi, 0.015)
    >>> sg.los_coverage([0, 0.01], in_metres, reach=180.8).round(3)
    array([0.824, 0.423])
    """
    rates = floats("blockage", blockage, at_least=0, at_most=1e9)
    law = vehicles.contact(k)
    if reach is None:
        reach = _link_range(threshold, noise, path_loss, reference_distance)
        spacing = vehicles.intensity ** (-1 / vehicles.dim)
        if reference_distance == _METRE_IN_KM and spacing > _WIDEST_SPACING_IN_KM:
            warnings.warn(
                f"reference_distance={_METRE_IN_KM} is one metre if lengths are in km, but the "
                f"vehicles would then be {spacing:.3g} km apart. For lengths in metres pass "
                f"reference_distance=1; if they are in km, pass reach={reach:.6g}",
                stacklevel=2,
            )
    else:
        reach = positive("reach", reach)
    reach = min(reach, float(law.isf(1e-14)))
    # The panels follow the law, and shrink towards 0 to follow any blockage.
    edges = [0, *law.ppf([1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999]), *(reach * 4.0 ** np.arange(-12, 1))]
    r, steps = panels(np.unique(np.minimum(edges, reach)), 14)
    return (np.exp(-rates[..., None] * r) @ (law.pdf(r) * steps)).clip(0, 1)[()]


def _link_range(threshold: float, noise: float, path_loss: float, reference: float) -> float:
    """The distance at which the SNR falls to ``threshold``."""
    # In logarithms, because a small exponent takes the range beyond any float.
    margin = -math.log(positive("threshold", threshold)) - math.log(positive("noise", noise))
    growth = margin / positive("path_loss", path_loss)
    return math.exp(min(math.log(positive("reference_distance", reference)) + growth, 700))


def cache_hit(reach: ArrayLike, vehicles: Model, k: int = 1) -> Floats:
    """The chance that a typical vehicle has at least ``k`` others within ``reach``: (49).

    Examples
    --------
    >>> round(float(sg.cache_hit(0.1, sg.LineCox(5 / np.pi, 15.0), k=3)), 4)
    0.7999
    """
    return vehicles.nearest_neighbor(k).cdf(floats("reach", reach, at_least=0))


def fusion_load(m: ArrayLike, sensors: Model, station_intensity: float, reach: float) -> Floats:
    r"""The chance that a typical fusion centre of limited ``reach`` serves ``m`` sensors.

    The cell is replaced by a disc of equal area, of radius :math:`R_t`. This is the paper's (50)
    with the term :math:`P(S(R_s) = m) P(R_t > R_s)` added, for cells wider than the reach.

    **The mean is up to 26% too high.** The true mean is :math:`\mu/\lambda` times
    :func:`connected_share`, and a disc has more area within reach than the cell it replaces. The
    excess depends only on :math:`R_s\sqrt\lambda`: it is 6% at 0.2, peaks near 0.53, and is 4%
    at 1 and 0.1% at 1.5.

    Examples
    --------
    >>> sensors = sg.LineCox(5 / np.pi, 15.0)
    >>> round(float(sg.fusion_load(np.arange(400), sensors, 1.0, 0.5).sum()), 6)
    1.0
    """
    loads = floats("m", m, at_least=0, at_most=_LARGEST_FUSION_LOAD)
    for load in np.unique(loads):
        integer("m", load, at_least=0)
    unit = positive("station_intensity", station_intensity) ** -0.5
    radius = cells.AREA["typical"].disc_radius()
    widest = min(positive("reach", reach) / unit, radius.bulk()[1])
    size = int(loads.max(initial=0)) + 1
    nodes, steps = gauss_legendre(0, widest, 48 + math.ceil(4 * math.sqrt(size)))
    chances = np.append(radius.pdf(nodes) * steps, 1 - radius.cdf(widest))
    table = chances @ sensors.contact().count.pmf(unit * np.append(nodes, widest), size)
    return table[loads.astype(int)]


def connected_share(reach: ArrayLike, station_intensity: float) -> Floats:
    r"""The share :math:`1 - e^{-\pi\lambda R_s^2}` of sensors with a centre within ``reach``.

    Examples
    --------
    >>> round(float(sg.connected_share(0.5, 1.0)), 4)
    0.5441
    """
    return -np.expm1(
        -np.pi
        * positive("station_intensity", station_intensity)
        * floats("reach", reach, at_least=0) ** 2
    )
