"""The whole method of Gontier et al.: test stationarity, fit each model, test it, and rank."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from joblib import Parallel, delayed

from sgtools._arguments import Seed, generator
from sgtools.geometry.pattern import Pattern
from sgtools.inference.contrast import Fit, fit
from sgtools.inference.envelopes import EnvelopeTest, judge_patterns, require_simulations
from sgtools.inference.families import FAMILIES
from sgtools.inference.simulations import simulate_patterns
from sgtools.inference.stationarity import StationarityTest, stationarity_test
from sgtools.models.base import Model


class Candidate(NamedTuple):
    """One fitted model and its test."""

    name: str
    fit: Fit
    test: EnvelopeTest


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """What :func:`compare_models` found.

    Attributes
    ----------
    stationarity : StationarityTest
        If this rejects, no stationary model should be trusted.
    candidates : tuple
        A ``(name, fit, test)`` for each model: those not rejected first, then by contrast.

    Examples
    --------
    >>> grid = sg.PerturbedLattice(1.0, 0.0).sample(sg.Box([0, 0], [10, 10]), rng=0)
    >>> result = sg.compare_models(grid, [sg.Poisson], simulations=39, rng=0)
    >>> isinstance(result, sg.ModelComparison), result.best
    (True, None)
    """

    stationarity: StationarityTest
    candidates: tuple[Candidate, ...]

    @property
    def best(self) -> Candidate | None:
        """The model of least contrast among those not rejected, or None if all are."""
        return None if self.candidates[0].test.rejected else self.candidates[0]


def compare_models(
    pattern: Pattern,
    families: Sequence[type[Model]] | None = None,
    *,
    simulations: int = 199,
    level: float = 0.05,
    rng: Seed = None,
    progress: Callable[[], object] | None = None,
    **contrast: Any,
) -> ModelComparison:
    """Fit each family, test it with the rank envelope over F, G and K, and rank them.

    By default all six families of :func:`fit` compete.
    The same ``simulations`` patterns of each fit give its test and its 95% intervals, so at
    least 39 are needed. ``progress`` is called after each family. Other keywords, such as
    ``summary`` and ``r_max``, go to :func:`fit`.

    Examples
    --------
    >>> pattern = sg.Ginibre(1.0, 1.0).sample(sg.Box([0, 0], [12, 12]), rng=0)
    >>> sg.compare_models(pattern, [sg.Poisson, sg.Ginibre], simulations=39, rng=0).best.name
    'β-Ginibre'
    """
    require_simulations(simulations, level)
    families = tuple(FAMILIES) if families is None else families
    if not families:
        raise ValueError("families must hold at least one model class")
    stationarity = stationarity_test(pattern)
    # One stream for each known family, so that leaving one out does not change the others.
    streams = dict(zip(FAMILIES, generator(rng).spawn(len(FAMILIES)), strict=True))
    jobs = (
        delayed(_candidate)(family, pattern, int(simulations), level, streams.get(family), contrast)
        for family in dict.fromkeys(families)
    )
    candidates = []
    for candidate in Parallel(return_as="generator", batch_size=1)(jobs):
        candidates.append(candidate)
        if progress is not None:
            progress()
    candidates.sort(key=lambda candidate: (candidate.test.rejected, candidate.fit.contrast))
    return ModelComparison(stationarity, tuple(candidates))


def _candidate(
    family: type[Model],
    pattern: Pattern,
    simulations: int,
    level: float,
    rng: Seed,
    contrast: dict[str, Any],
) -> Candidate:
    found = fit(family, pattern, **contrast)
    patterns = simulate_patterns(found.model, pattern.window, simulations, rng)
    test = judge_patterns(pattern, found.model, patterns, level=level)
    return Candidate(FAMILIES[family].name, found.with_intervals(patterns), test)
