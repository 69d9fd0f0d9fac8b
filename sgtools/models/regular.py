"""Two regular processes that have samplers but no distance laws here."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from sgtools._arguments import Floats, choice, integer, positive, real, require_room, store
from sgtools.geometry.windows import Window
from sgtools.models.base import PointProcess
from sgtools.models.poisson import Poisson


@dataclass(frozen=True)
class PerturbedLattice(PointProcess):
    """A randomly shifted lattice whose points are moved by independent Gaussian offsets.

    Parameters
    ----------
    intensity : float
        Points per unit area.
    sigma : float
        The standard deviation of each coordinate of an offset; 0 leaves a perfect lattice.
    lattice : {"hexagonal", "square"}
        The shape of the cells.

    Examples
    --------
    >>> lattice = sg.PerturbedLattice(1.0, 0.0, "square")
    >>> len(lattice.sample(sg.Box([0, 0], [5, 4]), rng=0))
    20
    """

    intensity: float
    sigma: float
    lattice: str = "hexagonal"

    def __post_init__(self) -> None:
        store(
            self,
            intensity=positive("intensity", self.intensity),
            sigma=real("sigma", self.sigma, at_least=0),
            lattice=choice("lattice", self.lattice, ("hexagonal", "square")),
        )

    def _draw(self, window: Window, rng: np.random.Generator) -> Floats:
        stagger, height = (0.5, math.sqrt(3) / 2) if self.lattice == "hexagonal" else (0.0, 1.0)
        steps = np.array([1, height]) / math.sqrt(self.intensity * height)
        region = window.bounding_box().grown(8.5 * self.sigma + 2 * steps[0])
        require_room(self.intensity * region.volume, 2, "points, those beyond the edge included")
        column, row = np.indices(np.ceil(region.sides / steps).astype(int)).reshape(2, -1)
        nodes = np.column_stack([column + stagger * (row % 2), row]) + rng.random(2) * [1, 2]
        return region.lower + steps * nodes + rng.normal(0, self.sigma, nodes.shape)


@dataclass(frozen=True)
class MaternHardCore(PointProcess):
    """Poisson points, thinned so that no two are within ``radius``.

    Parameters
    ----------
    parent_intensity : float
        Points per unit area before thinning.
    radius : float
        The least distance between two points.
    kind : {1, 2}
        Of two points too close, Matérn's type 1 removes both and type 2 the younger.

    Examples
    --------
    >>> round(sg.MaternHardCore(2.0, 0.5).intensity, 4)
    1.0086
    """

    parent_intensity: float
    radius: float
    kind: int = 2

    def __post_init__(self) -> None:
        store(
            self,
            parent_intensity=positive("parent_intensity", self.parent_intensity),
            radius=positive("radius", self.radius),
            kind=integer("kind", self.kind, at_most=2),
        )

    @property
    def intensity(self) -> float:
        """Points per unit area after thinning."""
        rivals = self._rivals
        survival = math.exp(-rivals) if self.kind == 1 else -math.expm1(-rivals) / rivals
        return self.parent_intensity * survival

    @property
    def _rivals(self) -> float:
        return self.parent_intensity * math.pi * self.radius**2

    def _draw(self, window: Window, rng: np.random.Generator) -> Floats:
        region = window.bounding_box().grown(self.radius)
        require_room(self.parent_intensity * region.volume * self._rivals, 2, "close pairs")
        points = Poisson(self.parent_intensity).sample(region, rng=rng).points
        pairs = KDTree(points).query_pairs(self.radius, output_type="ndarray")
        # The points are in random order, so the later of a pair serves as the younger.
        return np.delete(points, pairs.ravel() if self.kind == 1 else pairs[:, 1], axis=0)
