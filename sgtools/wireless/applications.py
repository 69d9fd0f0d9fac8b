"""Line-of-sight links, caching and sensor networks. Lengths are in km."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, floats, integer, positive, real
from sgtools.laws import cells
from sgtools.laws.quadrature import gauss_legendre, panels
from sgtools.models.base import Model

_LARGEST_FUSION_LOAD = 20_000


def los_coverage(
    blockage: ArrayLike,
    vehicles: Model,
    k: int = 1,
    threshold: float = 10**0.1,
    noise: float = 1e-8,
    path_loss: float = 3.5,
    reference_distance: float = 1e-3,
) -> Floats:
    r"""The chance that a station's k-th nearest vehicle is in sight and in range: (48).

    Parameters
    ----------
    blockage : array
        :math:`\gamma`, per km: a link of length :math:`r` is clear with probability
        :math:`e^{-\gamma r}`.
    threshold : float
        :math:`\tau`, the SNR needed, as a ratio. The default is 1 dB.
    noise : float
        :math:`N_0`, relative to the power received at ``reference_distance``.
    path_loss : float
        :math:`\alpha`, above 2.
    reference_distance : float
        In km. The default of one metre gives a range of 181 m.

    Examples
    --------
    >>> sg.los_coverage([0, 10], sg.LineCox(5 / np.pi, 15.0)).round(4)
    array([0.8242, 0.423 ])
    """
    rates = floats("blockage", blockage, at_least=0, at_most=1e9)
    least_power = positive("threshold", threshold) * positive("noise", noise)
    reach = least_power ** (-1 / real("path_loss", path_loss, above=2))
    law = vehicles.contact(k)
    reach = min(reach * positive("reference_distance", reference_distance), float(law.isf(1e-14)))
    # The panels follow the law, and shrink towards 0 to follow any blockage.
    edges = [0, *law.ppf([1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999]), *(reach * 4.0 ** np.arange(-12, 1))]
    r, steps = panels(np.unique(np.minimum(edges, reach)), 14)
    return (np.exp(-rates[..., None] * r) @ (law.pdf(r) * steps)).clip(0, 1)[()]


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

    Examples
    --------
    >>> round(float(sg.fusion_load(np.arange(400), sg.LineCox(5 / np.pi, 15.0), 1.0, 0.5).sum()), 6)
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
