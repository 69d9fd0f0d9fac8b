"""What every stationary model gets from its sampler and its two count laws."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, Seed, generator, radii, require_room
from sgtools.geometry.balls import unit_ball_volume
from sgtools.geometry.pattern import Pattern
from sgtools.geometry.windows import Window
from sgtools.laws.counts import BallCount
from sgtools.laws.distance import DistanceLaw


class PointProcess(ABC):
    """A stationary point process that can be sampled. It has an ``intensity`` and a ``dim``.

    Examples
    --------
    >>> model = sg.Poisson(50.0)
    >>> pattern = model.sample(sg.Ball([0, 0], 1), rng=0)
    >>> isinstance(model, sg.PointProcess), len(pattern)
    (True, 162)
    """

    if TYPE_CHECKING:
        # A subclass supplies each as a field or as a property.
        @property
        def intensity(self) -> float: ...

        @property
        def dim(self) -> int: ...

    else:
        dim = 2

    def sample(self, window: Window, *, rng: Seed = None) -> Pattern:
        """Draw the points that fall in ``window``."""
        self._require_window(window)
        require_room(self.intensity * window.volume, self.dim)
        return Pattern.clipped(self._draw(window, generator(rng)), window)

    @abstractmethod
    def _draw(self, window: Window, rng: np.random.Generator) -> Floats:
        """Draw points on any region that covers ``window``."""

    def _require_window(self, window: Window) -> None:
        if not isinstance(window, Window) or window.dim != self.dim:
            raise ValueError(
                f"window must be a Box, Ball, Polygon or Region in {self.dim} dimensions, "
                f"got {window!r}"
            )

    def _spacing(self) -> float:
        """The radius of the ball that holds one point on average."""
        return (self.intensity * unit_ball_volume(self.dim)) ** (-1 / self.dim)


class Model(PointProcess):
    """A :class:`PointProcess` with theory: k-th distances and the summaries K, F, G and J.

    A subclass defines ``_draw``, ``_count``, ``_palm_count`` and ``_k_function``.

    Examples
    --------
    >>> model = sg.Poisson(1.0)
    >>> isinstance(model, sg.Model), float(model.j_function(0.7))
    (True, 1.0)
    """

    @abstractmethod
    def _count(self) -> BallCount:
        """The count in a ball around a fixed place."""

    @abstractmethod
    def _palm_count(self) -> BallCount:
        """The count of the other points in a ball around a typical point."""

    @abstractmethod
    def _k_function(self, r: Floats) -> Floats:
        """Ripley's K at finite, non-negative radii of any shape."""

    def contact(self, k: int = 1) -> DistanceLaw:
        """The law of the distance from a fixed place to its k-th nearest point."""
        return DistanceLaw(self._count(), k)

    def nearest_neighbor(self, k: int = 1) -> DistanceLaw:
        """The law of the distance from a typical point to its k-th nearest neighbour."""
        return DistanceLaw(self._palm_count(), k)

    def k_function(self, r: ArrayLike) -> Floats:
        """Ripley's K: the mean number of neighbours within ``r``, divided by the intensity."""
        return np.asarray(self._k_function(radii(r)))[()]

    def pair_correlation(self, r: ArrayLike) -> Floats:
        """The density of pairs at distance ``r``, over that of Poisson points."""
        return np.asarray(self._pair_correlation(radii(r)))[()]

    def _pair_correlation(self, r: Floats) -> Floats:
        """The slope of K, for a model that gives no closed form."""
        step = 1e-4 * self._spacing()
        inner, outer = np.maximum(r - step, 0), r + step
        shell = unit_ball_volume(self.dim) * (outer**self.dim - inner**self.dim)
        return (self._k_function(outer) - self._k_function(inner)) / shell

    def f_function(self, r: ArrayLike) -> Floats:
        """The empty-space function F, which is the CDF of the contact distance."""
        return self.contact().cdf(radii(r))

    def g_function(self, r: ArrayLike) -> Floats:
        """The function G, which is the CDF of the nearest-neighbour distance."""
        return self.nearest_neighbor().cdf(radii(r))

    def j_function(self, r: ArrayLike) -> Floats:
        """:math:`J = (1 - G) / (1 - F)`: above 1 for regular points, below 1 for clustered."""
        distances = radii(r)
        log_j = np.zeros(distances.shape)
        if (inside := distances > 0).any():
            chosen = distances[inside]
            log_j[inside] = self._palm_count().log_void(chosen) - self._count().log_void(chosen)
        return np.exp(log_j)[()]
