"""Points together with the window in which they were seen."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, floats, store
from sgtools.geometry.windows import Window


@dataclass(frozen=True, eq=False, init=False)
class Pattern:
    """A point pattern: an ``(n, d)`` array of ``points`` inside a ``window``.

    A point outside the window is an error. :meth:`clipped` drops such points on purpose.

    Examples
    --------
    >>> pattern = sg.Pattern([[1, 1], [3, 1]], sg.Box([0, 0], [4, 2]))
    >>> len(pattern), pattern.intensity
    (2, 0.25)
    """

    points: Floats
    window: Window

    def __init__(self, points: ArrayLike, window: Window) -> None:
        array = _as_points(points, window).copy()
        strays = array[~window.contains(array)]
        if len(strays):
            # Rounding can put a boundary point a few ulps outside.
            box = window.bounding_box()
            slack = 1e-12 * np.abs([box.lower, box.upper]).max()
            outside = int((window.boundary_distance(strays) < -slack).sum())
            if outside:
                raise ValueError(
                    f"points must lie in the window, but {outside} of {len(array)} are outside; "
                    "Pattern.clipped(points, window) keeps those inside"
                )
        array.flags.writeable = False
        store(self, points=array, window=window)

    @classmethod
    def clipped(cls, points: ArrayLike, window: Window) -> "Pattern":
        """The pattern of those ``points`` that lie in ``window``."""
        array = _as_points(points, window)
        return cls(array[window.contains(array)], window)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"Pattern({len(self)} points in {self.window!r})"

    @property
    def intensity(self) -> float:
        r"""The estimate :math:`\hat\lambda`, in points per unit volume."""
        return len(self) / self.window.volume

    @property
    def intensity_error(self) -> float:
        r"""The standard error :math:`\sqrt{\hat\lambda / |W|}`, which assumes Poisson points."""
        return math.sqrt(self.intensity / self.window.volume)


def _as_points(points: ArrayLike, window: Window) -> Floats:
    if not isinstance(window, Window):
        raise ValueError(f"window must be a Box, Ball, Polygon or Region, got {window!r}")
    array = floats("points", points)
    if array.size == 0 or (array.ndim == 1 and window.dim == 1):
        array = array.reshape(-1, window.dim)
    if array.shape[1:] != (window.dim,):
        raise ValueError(f"points must have shape (n, {window.dim}), got {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError("points must be finite")
    return array
