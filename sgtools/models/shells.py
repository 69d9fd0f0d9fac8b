"""Satellites scattered on concentric spheres (Talgat, Kishk and Alouini)."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py
from scipy.stats import binom

from sgtools._arguments import (
    Floats,
    Seed,
    choice,
    floats,
    generator,
    integer,
    positive,
    real,
    require_room,
    store,
)
from sgtools._montecarlo import run_batches
from sgtools.geometry.balls import uniform_directions
from sgtools.geometry.pattern import Pattern
from sgtools.geometry.sight import EARTH_RADIUS, nearest_in_view
from sgtools.geometry.windows import Ball
from sgtools.laws.counts import BallCount, add_counts
from sgtools.laws.distance import DistanceLaw

_SATELLITES_PER_BATCH = 30_000


@dataclass(frozen=True, init=False)
class Shells:
    r"""A fixed number of independent satellites on each of several concentric spheres.

    Seen from radius :math:`r_o`, a satellite of shell :math:`k` is within distance :math:`d`
    with probability

    .. math:: p_k(d) = \frac{d^2 - (r_k - r_o)^2}{4 r_k r_o},

    up to the distance at which the Earth hides the shell. The count is a sum of binomials.

    Parameters
    ----------
    altitudes : sequence of float
        :math:`a_k`, in km, so that :math:`r_k = r_e + a_k`.
    counts : sequence of int
        :math:`N_k`, the satellites on each shell.
    earth_radius : float
        :math:`r_e`, in km.
    placement : {"uniform", "polar-angle"}
        ``"uniform"`` is uniform on the sphere. With ``"polar-angle"`` the polar angle is
        uniform, which crowds the poles, and the observer is at the north pole. The theorems
        that :cite:t:`talgat` print describe that case.

    Examples
    --------
    >>> shells = sg.Shells([1400], [100])
    >>> round(shells.contact().median(), 1)
    1824.3
    >>> round(shells.contact(min_elevation=25).defect, 3)
    0.11
    """

    altitudes: tuple[float, ...]
    counts: tuple[int, ...]
    earth_radius: float
    placement: str

    def __init__(
        self,
        altitudes: ArrayLike,
        counts: ArrayLike,
        earth_radius: float = EARTH_RADIUS,
        placement: str = "uniform",
    ) -> None:
        heights = np.atleast_1d(floats("altitudes", altitudes)).tolist()
        sizes = np.atleast_1d(np.asarray(counts, dtype=object)).tolist()
        if len(heights) != len(sizes) or not heights:
            raise ValueError(
                "altitudes and counts must have one value for each shell, "
                f"got {len(heights)} altitudes and {len(sizes)} counts"
            )
        store(
            self,
            altitudes=tuple(positive("each of altitudes", height) for height in heights),
            counts=tuple(integer("each of counts", size, at_least=0) for size in sizes),
            earth_radius=positive("earth_radius", earth_radius),
            placement=choice("placement", placement, ("uniform", "polar-angle")),
        )

    @property
    def radii(self) -> Floats:
        """:math:`r_k`, in km from the Earth's centre."""
        return self.earth_radius + np.array(self.altitudes)

    def contact(self, k: int = 1, *, min_elevation: float = 0.0) -> DistanceLaw:
        """The law of the distance from the ground to the k-th nearest satellite in view.

        ``min_elevation`` is in degrees above the horizon.
        """
        angle = math.radians(_elevation(min_elevation))
        ground = self.earth_radius
        limits = np.sqrt(self.radii**2 - (ground * math.cos(angle)) ** 2) - ground * math.sin(angle)
        return DistanceLaw(_ShellCount(self, ground, self.counts, limits), k)

    def nearest_neighbor(self, shell: int = 0, k: int = 1) -> DistanceLaw:
        """The law of the distance from a satellite to the k-th nearest other one in view.

        ``shell`` indexes ``altitudes``, from 0.
        """
        shell = self._occupied(shell)
        others = tuple(count - (index == shell) for index, count in enumerate(self.counts))
        tangents = np.sqrt(self.radii**2 - self.earth_radius**2)
        limits = tangents + tangents[shell]
        return DistanceLaw(_ShellCount(self, self.radii[shell], others, limits), k)

    def sample(self, *, rng: Seed = None) -> Pattern:
        """One constellation in km from the Earth's centre, with its rows in shell order."""
        return Pattern(self._draw(1, generator(rng))[0], Ball([0, 0, 0], self.radii.max()))

    def simulate_distances(
        self,
        draws: int,
        *,
        shell: int | None = None,
        k: int = 1,
        min_elevation: float = 0.0,
        rng: Seed = None,
    ) -> Floats:
        """Measure the ``k`` nearest distances on independent constellations, from coordinates.

        The observer is on the ground, or is a satellite of ``shell``. The result has shape
        ``(draws, k)``, with ``inf`` where too few satellites are in view.
        """
        draws, k = integer("draws", draws), integer("k", k)
        require_room(draws, k, "rows")
        own = None if shell is None else self._occupied(shell)
        if _elevation(min_elevation) and own is not None:
            raise ValueError("min_elevation applies on the ground, so shell must be None")

        def batch(size: int, stream: np.random.Generator) -> Floats:
            satellites = self._draw(size, stream)
            if own is None:
                observers = self.earth_radius * uniform_directions(size, 3, stream)
            else:
                row = sum(self.counts[:own])
                observers, satellites = satellites[:, row], np.delete(satellites, row, axis=1)
            if self.placement == "polar-angle":
                observers = np.linalg.norm(observers, axis=1, keepdims=True) * [0.0, 0.0, 1.0]
            return nearest_in_view(
                observers,
                satellites,
                k=k,
                earth_radius=self.earth_radius,
                min_elevation=min_elevation if own is None else None,
            )

        size = max(1, _SATELLITES_PER_BATCH // max(1, sum(self.counts)))
        return np.concatenate(run_batches(batch, draws, batch_size=size, rng=rng))

    def _draw(self, constellations: int, rng: np.random.Generator) -> Floats:
        require_room(sum(self.counts), 3, "satellites")
        radii = np.repeat(self.radii, self.counts)
        total = constellations * len(radii)
        if self.placement == "uniform":
            directions = uniform_directions(total, 3, rng)
        else:
            polar, azimuth = np.pi * rng.random(total), 2 * np.pi * rng.random(total)
            across = np.sin(polar)
            directions = np.column_stack(
                [across * np.cos(azimuth), across * np.sin(azimuth), np.cos(polar)]
            )
        return directions.reshape(constellations, len(radii), 3) * radii[:, None]

    def _occupied(self, shell: int) -> int:
        shell = integer("shell", shell, at_least=0, at_most=len(self.counts) - 1)
        if self.counts[shell] == 0:
            raise ValueError(f"shell must hold a satellite, but shell {shell} is empty")
        return shell


def satellites_needed(
    altitude: float,
    distance: float,
    probability: float,
    *,
    k: int = 1,
    min_elevation: float = 0.0,
    earth_radius: float = EARTH_RADIUS,
) -> int:
    """The fewest uniform satellites at ``altitude`` that put ``k`` in view within ``distance``.

    Lengths are in km, ``min_elevation`` is in degrees, and the target is met with at least the
    given ``probability``.

    Examples
    --------
    >>> sg.satellites_needed(550, 1000, 0.99)
    1163
    """
    distance = real("distance", distance, above=positive("altitude", altitude))
    miss = 1 - real("probability", probability, above=0, below=1)
    k = integer("k", k)
    single = Shells([altitude], [1], earth_radius).contact(min_elevation=min_elevation)
    chance = float(single.cdf(distance))
    most = 10**15
    needed = bisect_left(range(most), True, key=lambda n: binom.cdf(k - 1, n, chance) <= miss)
    if needed == most:
        raise ValueError(f"distance is so close to altitude that over {most:.0e} are needed")
    return needed


def _elevation(degrees: float) -> float:
    return real("min_elevation", degrees, at_least=0, below=90)


@dataclass(frozen=True, eq=False)
class _ShellCount(BallCount):
    shells: Shells
    observer_radius: float
    counts: tuple[int, ...]
    #: The farthest that each shell is in view.
    limits: Floats

    @property
    def scale(self) -> float:
        return float(self.limits.min())

    @property
    def reach(self) -> float:
        return float(self.limits.max())

    @property
    def _gaps(self) -> Floats:
        return np.abs(self.shells.radii - self.observer_radius)

    def start(self, k: int) -> float:
        order = np.argsort(self._gaps)
        enough = np.cumsum(np.array(self.counts)[order]) >= k
        return float(self._gaps[order][enough].min(initial=np.inf))

    def _chances(self, r: Floats) -> tuple[Floats, Floats]:
        """One satellite's chance of being within ``r``, and its slope: a row for each shell."""
        gaps, limits = self._gaps[:, None], self.limits[:, None]
        span = 4 * self.observer_radius * self.shells.radii[:, None]
        distance = np.clip(r, gaps, limits)
        cap = (distance - gaps) * (distance + gaps) / span
        slope = np.where((r > gaps) & (r <= limits), 2 * distance / span, 0.0)
        if self.shells.placement == "uniform":
            return cap, slope
        slope /= np.pi * np.sqrt(np.where(cap > 0, cap * (1 - cap), 1))
        return 2 / np.pi * np.arcsin(np.sqrt(cap)), slope

    def log_void(self, r: Floats) -> Floats:
        return xlog1py(np.array(self.counts)[:, None], -self._chances(r)[0]).sum(axis=0)

    def pmf(self, r: Floats, size: int) -> Floats:
        return self._pmf_and_arrivals(r, size)[0]

    def tails(self, r: Floats, k: int) -> tuple[Floats, Floats]:
        if k > sum(self.counts):
            return np.ones_like(r), np.zeros_like(r)
        return super().tails(r, k)

    def density(self, r: Floats, k: int) -> Floats:
        return self._pmf_and_arrivals(r, k)[1][:, -1]

    def _pmf_and_arrivals(self, r: Floats, size: int) -> tuple[Floats, Floats]:
        """The PMF, and the rate at which the count steps from m to m + 1, shell by shell."""
        values = np.arange(size)
        pmf, arrivals = np.tile(values == 0, (len(r), 1)).astype(float), np.zeros((len(r), size))
        for count, chance, slope in zip(self.counts, *self._chances(r), strict=True):
            if count:
                inside = binom.pmf(values, count, chance[:, None])
                entering = count * slope[:, None] * binom.pmf(values, count - 1, chance[:, None])
                arrivals = add_counts(arrivals, inside) + add_counts(pmf, entering)
                pmf = add_counts(pmf, inside)
        return pmf, arrivals
