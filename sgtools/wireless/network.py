"""Whole networks from coordinates: stations, roads, vehicles, idle stations and fading."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from sgtools._arguments import Floats, Integers, Seed, integer, positive, real
from sgtools._montecarlo import Tally, run_batches
from sgtools.geometry.windows import Ball
from sgtools.models.line_cox import LineCox
from sgtools.models.poisson import Poisson
from sgtools.wireless.load import CellLoad, require_users

# Radii in units of 1/√λ. Vehicles are examined in the first disc and stations interfere from the
# second. The third gives the outermost of those stations their whole cells.
_EXAMINED, _INTERFERING, _SAMPLED = 5.0, 8.5, 10.5
_VEHICLES_EXAMINED = 400
_DIRECTIONS = np.linspace(0, 2 * np.pi, 24, endpoint=False)


@dataclass(frozen=True, eq=False)
class NetworkSample:
    """What :func:`simulate_network` saw. The arrays have one entry for each vehicle examined.

    Attributes
    ----------
    network : array
        Which network the vehicle is in.
    distance : array
        To its station, in km.
    load : array
        How many other vehicles share that station.
    sir : array
        Its SIR under one draw of the fading.
    rate : array
        The rate that this gives, in Mbit/s.
    reliability : array
        The probability over fading that it exceeds the target rate.
    active : Tally
        The share of stations that have a vehicle to serve.

    Examples
    --------
    >>> sample = sg.simulate_network(1.0, sg.Poisson(10.0), 1.0, networks=30, rng=0)
    >>> round(float(sample.tally(sample.load).mean))  # 1.28 times 10
    13
    """

    network: Integers
    distance: Floats
    load: Integers
    sir: Floats
    rate: Floats
    reliability: Floats
    active: Tally

    def tally(self, values: ArrayLike) -> Tally:
        """Average ``values``, whose first axis runs over the vehicles."""
        array, networks = np.asarray(values, dtype=np.float64), len(self.active.totals)
        sums = np.zeros((networks, *array.shape[1:]))
        np.add.at(sums, self.network, array)
        return Tally(sums, np.bincount(self.network, minlength=networks).astype(float))

    def adjusted(
        self, values: ArrayLike, vehicles: LineCox | Poisson, station_intensity: float
    ) -> Floats:
        """Each network's estimate of the mean of ``values``, with less noise than :meth:`tally`.

        The load and the distance have exactly known means, and serve as control variates, so
        ``vehicles`` and ``station_intensity`` must be those that were simulated. The rows'
        mean is the estimate. Two slopes are fitted as well, so its standard error is
        ``scipy.stats.sem(rows, ddof=3)``.

        Examples
        --------
        >>> users = sg.Poisson(10.0)
        >>> sample = sg.simulate_network(1.0, users, 1.0, networks=30, rng=0)
        >>> round(float(sample.adjusted(sample.rate > 1.0, users, 1.0).mean()), 1)
        0.6
        """
        if len(self.active.totals) < 4:
            raise ValueError("control variates need at least 4 networks")
        if not len(self.load):
            raise ValueError("no network held a vehicle; raise networks or the traffic")
        known = [CellLoad(vehicles, station_intensity, "zero").mean(), 0.5 / station_intensity**0.5]
        controls = self.tally(np.column_stack([self.load, self.distance])).residuals(known)
        tally = self.tally(values)
        noise = tally.residuals(tally.mean)
        slopes = np.linalg.lstsq(controls - controls.mean(axis=0), noise)[0]
        return tally.mean + noise - controls @ slopes


def simulate_network(
    rate: float,
    vehicles: LineCox | Poisson,
    station_intensity: float,
    bandwidth: float = 20.0,
    path_loss: float = 3.5,
    *,
    networks: int = 100,
    idle_silent: bool = True,
    rng: Seed = None,
) -> NetworkSample:
    r"""Simulate independent networks, with none of the independence that Theorem 7 assumes.

    The arguments are those of :func:`rate_coverage`. Each network has about 230 interfering
    stations, and those farther out enter through their mean power.

    There is no ``p_on``. By default the stations that really have no vehicle are silent, which
    ``p_on=None``, the default of :func:`rate_coverage`, approximates. With ``idle_silent=False``
    all transmit, as with ``p_on=1``, the default of :func:`rate_meta`.

    Prefer this to :func:`rate_coverage` when idle stations are silent and
    :math:`\lambda_L/\sqrt\lambda` is below 0.5. At its worst target rate that formula is within
    0.02 for a ratio of 1 or more, but too high by up to 0.03 at 0.5, 0.08 at 0.2, 0.16 at 0.1 and
    0.27 at 0.05. Few roads also make networks differ more, so take several hundred of them, and
    read the standard error from :meth:`NetworkSample.tally`.

    Examples
    --------
    >>> vehicles = sg.LineCox(5 / np.pi, 15.0)
    >>> sample = sg.simulate_network(1.0, vehicles, 5.0, networks=40, rng=0)
    >>> round(float(sample.tally(sample.rate > 1.0).mean), 1)
    0.5
    """
    require_users(vehicles)
    efficiency = real("rate", rate, at_least=0) / positive("bandwidth", bandwidth)
    alpha = real("path_loss", path_loss, above=2)
    unit = positive("station_intensity", station_intensity) ** -0.5
    examined, window = Ball([0, 0], _EXAMINED), Ball([0, 0], _SAMPLED * unit)
    chance = _VEHICLES_EXAMINED / (vehicles.intensity * unit**2 * examined.volume)

    def one_network(_: int, stream: np.random.Generator) -> tuple[Floats, ...]:
        stations = Poisson(station_intensity).sample(window, rng=stream).points / unit
        users = vehicles.sample(window, rng=stream).points / unit
        distance, serving = KDTree(stations, leafsize=32).query(users)
        loads, from_center = np.bincount(serving, minlength=len(stations)), np.hypot(*stations.T)
        near = from_center < _INTERFERING
        transmitting = np.flatnonzero(near & ((loads > 0) | (not idle_silent)))
        chosen = examined.contains(users) & (stream.random(len(users)) < chance)
        users, distance, serving = users[chosen], distance[chosen], serving[chosen]

        # Powers are relative to the serving station's mean power.
        squared = cdist(users, stations[transmitting], "sqeuclidean")
        powers = (distance[:, None] ** 2 / squared) ** (alpha / 2)
        powers[serving[:, None] == transmitting] = 0
        far = len(transmitting) / near.sum() * _far_power(users, distance, alpha)
        faded = (powers * stream.exponential(size=powers.shape)).sum(axis=1) + far
        sir = stream.exponential(size=len(users)) / faded
        needed = np.exp2(np.minimum(efficiency * loads[serving], 500)) - 1
        reliability = np.exp(-np.log1p(needed[:, None] * powers).sum(axis=1) - needed * far)
        achieved = bandwidth * np.log2(1 + sir) / loads[serving]
        busy = np.array([[(loads[near] > 0).sum(), near.sum()]], dtype=float)
        return distance * unit, loads[serving] - 1, sir, achieved, reliability, busy

    parts = run_batches(
        one_network, integer("networks", networks, at_least=2), batch_size=1, rng=rng
    )
    network = np.repeat(np.arange(len(parts)), [len(part[0]) for part in parts])
    distance, load, sir, achieved, reliability, busy = map(np.concatenate, zip(*parts, strict=True))
    return NetworkSample(network, distance, load, sir, achieved, reliability, Tally(*busy.T))


def _far_power(users: Floats, distance: Floats, alpha: float) -> Floats:
    """The mean power from unit-intensity stations beyond the interfering disc."""
    out = np.hypot(*users.T)[:, None]
    to_rim = np.sqrt(_INTERFERING**2 - (out * np.sin(_DIRECTIONS)) ** 2) - out * np.cos(_DIRECTIONS)
    return (
        2 * np.pi / (alpha - 2) * (to_rim**2 * (distance[:, None] / to_rim) ** alpha).mean(axis=1)
    )
