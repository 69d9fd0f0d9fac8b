"""The distance to the k-th nearest point, from the count in a ball."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, floats, integer, store
from sgtools.laws.counts import BallCount

#: The count laws take time of order k² for each radius.
MAX_ORDER = 100_000
_RADII_PER_BLOCK = 256


@dataclass(frozen=True)
class DistanceLaw:
    r"""The law of the distance :math:`R_k` to the k-th nearest point.

    Models return it from ``contact`` and ``nearest_neighbor``. Everything follows from

    .. math:: P(R_k > r) = P(N(r) < k),

    where :math:`N(r)` counts the points in a ball of radius :math:`r`. If fewer than ``k``
    points may be in view, :math:`R_k` is infinite with probability :attr:`defect`: then
    ``cdf`` stays below 1, at ``inf`` too, and ``ppf`` returns ``inf`` above that level.

    Examples
    --------
    >>> law = sg.Poisson(1.0).contact(k=2)
    >>> law.cdf([0.5, 1.0]).round(4)
    array([0.186, 0.821])
    >>> round(law.median(), 4)
    0.7309
    """

    count: BallCount
    k: int = 1

    def __post_init__(self) -> None:
        store(self, k=integer("k", self.k, at_most=MAX_ORDER))

    @property
    def defect(self) -> float:
        """The probability that there is no k-th point at any distance."""
        return float(self.sf(np.inf))

    def cdf(self, r: ArrayLike) -> Floats:
        r""":math:`P(R_k \le r)`. For ``k > 1``, values under about 1e-14 are rounding noise."""
        return self._evaluate(lambda x: self.count.tails(x, self.k)[1], r, 0.0, 1.0)

    def sf(self, r: ArrayLike) -> Floats:
        """:math:`P(R_k > r)`, with its relative accuracy kept in the far tail."""
        return self._evaluate(lambda x: self.count.tails(x, self.k)[0], r, 1.0, 0.0)

    def pdf(self, r: ArrayLike) -> Floats:
        """The density of :math:`R_k`. At ``r = 0`` it is the limit from the right."""
        radii = floats("r", r)
        nudged = np.where(radii == 0, 1e-30 * self.count.scale, radii)
        density = self._evaluate(lambda x: self.count.density(x, self.k), nudged, 0.0, 0.0)
        vanishing = (radii == 0) & (density * self.count.scale < 1e-20)
        return np.where(vanishing | (radii > self.count.reach), 0.0, density)[()]

    def ppf(self, q: ArrayLike) -> Floats:
        """The smallest distance at which ``cdf`` reaches ``q``, or ``inf`` if it never does."""
        levels = floats("q", q, at_least=0, at_most=1)
        return self._invert(levels, 1 - levels)

    def isf(self, q: ArrayLike) -> Floats:
        """The smallest distance at which ``sf`` falls to ``q``, or ``inf`` if it never does."""
        levels = floats("q", q, at_least=0, at_most=1)
        return self._invert(1 - levels, levels)

    def median(self) -> float:
        """``ppf(0.5)``."""
        return float(self.ppf(0.5))

    def _evaluate(
        self, function: Callable[[Floats], Floats], r: ArrayLike, at_zero: float, at_inf: float
    ) -> Floats:
        radii = np.minimum(floats("r", r), self.count.reach)
        values = np.where(radii > 0, at_inf, at_zero)
        # So far out every law has reached its limit, and powers of the radius could overflow.
        inside = (radii > 0) & (radii < 1e14 * self.count.scale)
        if inside.any():
            chosen = np.maximum(radii[inside], 1e-150 * self.count.scale)
            blocks = np.split(chosen, range(_RADII_PER_BLOCK, len(chosen), _RADII_PER_BLOCK))
            values[inside] = np.concatenate([function(block) for block in blocks])
        return values[()]

    def _invert(self, below: Floats, above: Floats) -> Floats:
        """Bisect for ``cdf = below``, or for ``sf = above`` where that is the smaller tail."""
        shape, below, above = np.shape(below), np.ravel(below), np.ravel(above)

        def reached(r: Floats, which: np.ndarray) -> np.ndarray:
            fewer, enough = self.count.tails(r, self.k)
            level, rest = below[which], above[which]
            return np.where(level <= 0.5, enough >= level, fewer <= rest)

        reach = self.count.reach
        solvable = (below > 0) & (above > 0)
        if np.isfinite(reach) and solvable.any():
            solvable[solvable] = reached(np.full(solvable.sum(), reach), solvable)
        low = np.zeros(below.shape)
        high = np.full(below.shape, min(self.count.scale, reach))
        short = solvable.copy()
        while short.any():
            short[short] = ~reached(high[short], short)
            low[short] = high[short]
            high[short] = np.minimum(1.5 * high[short], reach)
        # Bisection, because a CDF with flat stretches has many roots and ppf wants the first.
        floor = 1e-100 * self.count.scale
        while (wide := solvable & (high - low > 1e-13 * high) & (high > floor)).any():
            middle = (low[wide] + high[wide]) / 2
            done = reached(middle, wide)
            high[wide] = np.where(done, middle, high[wide])
            low[wide] = np.where(done, low[wide], middle)
        quantiles = np.where(solvable, np.where(high > floor, high, 0.0), np.inf)
        quantiles[below == 0] = self.count.start(self.k)
        return quantiles.reshape(shape)[()]
