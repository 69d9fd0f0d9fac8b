"""The estimate of the pair correlation."""

import numpy as np
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, choice, positive, radii
from sgtools.geometry.pattern import Pattern
from sgtools.inference.summaries import k_function, require_pattern

#: The ends of the rings into which the smoothing kernel is cut, in bandwidths from its middle.
_RINGS = np.linspace(-1, 1, 41)


def pair_correlation(
    pattern: Pattern,
    r: ArrayLike,
    correction: str = "translation",
    *,
    bandwidth: float | None = None,
) -> Floats:
    r"""The pair correlation :math:`g` of a planar pattern: below 1 where pairs are scarce.

    .. math:: \hat g(r) = \int_0^\infty k(s - r) \, d\hat K(s) \Big/
              \int_0^\infty k(s - r) \, 2\pi s \, ds

    Dividing by the same average for Poisson points keeps the estimate finite and centred at
    :math:`r = 0` too. It is NaN where :func:`k_function` is undefined at ``r + bandwidth``.

    Parameters
    ----------
    correction : {"translation", "isotropic", "toroidal", "none"}
        As for :func:`k_function`.
    bandwidth : float, optional
        The half-width of the Epanechnikov kernel :math:`k`; by default :math:`0.15/\sqrt\lambda`.

    Examples
    --------
    >>> pattern = sg.Ginibre(1.0, 1.0).sample(sg.Box([0, 0], [25, 25]), rng=0)
    >>> sg.pair_correlation(pattern, [0.1, 2.0]).round().tolist()
    [0.0, 1.0]
    """
    require_pattern(pattern, planar=True, at_least=2)
    choice("correction", correction, ("translation", "isotropic", "toroidal", "none"))
    width = 0.15 / pattern.intensity**0.5 if bandwidth is None else positive("bandwidth", bandwidth)
    ends = np.maximum(radii(r)[..., None] + width * _RINGS, 0)
    weights = 1 - ((_RINGS[1:] + _RINGS[:-1]) / 2) ** 2
    pairs = np.diff(k_function(pattern, ends, correction))
    return (pairs @ weights / (np.diff(np.pi * ends**2) @ weights))[()]
