"""The models that can be fitted, and the range over which each is searched."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from sgtools.models.base import Model
from sgtools.models.ginibre import Ginibre
from sgtools.models.matern import MaternCluster
from sgtools.models.poisson import Poisson
from sgtools.models.stationary_dpp import CauchyDPP, GaussDPP
from sgtools.models.thomas import ThomasCluster


@dataclass(frozen=True)
class Axis:
    """One coordinate of a search. It has no unit, so one table of curves serves every pattern."""

    #: The model's field that this coordinate moves.
    parameter: str
    low: float
    high: float
    #: At how many values the theory is computed; a spline fills in between.
    nodes: int
    #: For a logarithmic axis, the power of a length with which its parameter grows.
    power: int = 0

    def stretched(self, factor: float) -> "Axis":
        """The axis on which to search for structures that are ``factor`` times wider."""
        shift = self.power * math.log10(factor)
        return replace(self, low=self.low + shift, high=self.high + shift)

    def at_bound(self, at: float) -> bool:
        """Whether a coordinate is at either end."""
        return min(at - self.low, self.high - at) < 2e-3 * (self.high - self.low)


@dataclass(frozen=True)
class Family:
    """A model's display name, its search axes, and ``build(intensity, *coordinates)``."""

    name: str
    axes: tuple[Axis, ...]
    build: Callable[..., Model]


def _gauss(intensity: float, share: float) -> Model:
    return GaussDPP(intensity, share / math.sqrt(math.pi * intensity))


def _cauchy(intensity: float, share: float, log_nu: float) -> Model:
    return CauchyDPP(intensity, share * math.sqrt(10**log_nu / (math.pi * intensity)), 10**log_nu)


def _clusters(name: str, kind: Callable[..., Model], scale: str, spread: float) -> Family:
    def build(intensity: float, log_size: float, log_radius: float) -> Model:
        size = 10**log_size
        return kind(intensity / size, size, spread * 10**log_radius / math.sqrt(intensity))

    axes = Axis("mean_size", -2, 2.5, 19, power=2), Axis(scale, -1.5, 0.7, 19, power=1)
    return Family(name, axes, build)


FAMILIES: dict[type[Model], Family] = {
    Poisson: Family("Poisson", (), Poisson),
    Ginibre: Family("β-Ginibre", (Axis("beta", 0.01, 1, 21),), Ginibre),
    GaussDPP: Family("Gauss", (Axis("alpha", 0.1, 1, 13),), _gauss),
    CauchyDPP: Family("Cauchy", (Axis("alpha", 0.1, 1, 7), Axis("nu", -0.3, 1.7, 6)), _cauchy),
    MaternCluster: _clusters("Matérn cluster", MaternCluster, "radius", 1.0),
    ThomasCluster: _clusters("Thomas cluster", ThomasCluster, "sigma", 0.5),
}
