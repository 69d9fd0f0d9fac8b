"""Choose a model: test stationarity and Poisson, fit each family, test it, and rank."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from joblib import Parallel, delayed

from sgtools._arguments import Seed, choice, generator
from sgtools.geometry.pattern import Pattern
from sgtools.inference.envelopes import FIRST_LOOK, EnvelopeTest, Trial, require_simulations
from sgtools.inference.families import FAMILIES
from sgtools.inference.fitting import METHODS, Fit, fit
from sgtools.inference.interaction import Interaction, close_pair_test
from sgtools.inference.janossy import Determinantal
from sgtools.inference.simulations import simulate_patterns
from sgtools.inference.stationarity import StationarityTest, stationarity_test
from sgtools.models.base import Model
from sgtools.models.poisson import Poisson

#: Models tie if their log-likelihoods, less one for each parameter, are this close.
_TIE = 2.0
#: Bootstrap intervals rest on at least this many patterns, if as many are allowed.
_RESAMPLES = 99
#: From this many points a sample is slow, so a test first looks after fewer of them.
_MANY_POINTS, _EARLY_LOOK = 300, 19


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
        A ``(name, fit, test)`` for each model: those not rejected first, and then from best to
        worst.
    interaction : tuple
        The ``kind`` of pattern: ``"random"`` unless Poisson is rejected, and else ``"regular"`` or
        ``"clustered"``. With it come ``close_pairs``, as a share of what random placement gives,
        and their ``p_value``, which needs no simulation. Under ``rule="contrast"`` the close pairs
        alone decide the kind.

    Examples
    --------
    >>> grid = sg.PerturbedLattice(1.0, 0.0).sample(sg.Box([0, 0], [10, 10]), rng=0)
    >>> result = sg.compare_models(grid, [sg.Poisson], simulations=39, rng=0)
    >>> isinstance(result, sg.ModelComparison), result.interaction.kind, result.best
    (True, 'regular', None)
    """

    stationarity: StationarityTest
    candidates: tuple[Candidate, ...]
    interaction: Interaction | None = None

    @property
    def best(self) -> Candidate | None:
        """The first candidate, or None if all are rejected."""
        return None if self.candidates[0].test.rejected else self.candidates[0]

    @property
    def ties(self) -> tuple[Candidate, ...]:
        """The other models that pass, unless they have collapsed or are clearly less likely."""
        least = _support(self.candidates[0].fit) - _TIE
        return tuple(
            each
            for each in self.candidates[1:]
            if not (each.test.rejected or each.fit.collapsed)
            and (each.fit.log_likelihood is None or _support(each.fit) >= least)
        )


def compare_models(
    pattern: Pattern,
    families: Sequence[type[Model]] | None = None,
    *,
    simulations: int = 199,
    level: float = 0.05,
    rng: Seed = None,
    progress: Callable[[], object] | None = None,
    rule: str = "evidence",
    method: str = "contrast",
    **contrast: Any,
) -> ModelComparison:
    """Fit each family, test it over F, G and K by the integral test, and rank them.

    Parameters
    ----------
    families : sequence of classes, optional
        By default all six of :func:`fit`.
    simulations : int
        The most for each model, and at least 39. A test stops once its decision is clear. The same
        patterns give the 95% intervals of a fit by contrast.
    progress : callable, optional
        Called after each family.
    rule : {"evidence", "contrast"}
        With ``"evidence"``, Poisson is best unless the data reject it, and if best it is listed
        even if it was not asked for. It is tested by its curves and by the close pairs, each at
        half the level. A fit that has collapsed to Poisson shares that test, and a model on the
        wrong side of Poisson is rejected with it. Those that pass are ranked by likelihood, less
        one for each parameter, or else by contrast.
        ``"contrast"`` is the rule of :cite:t:`gontier`: the least contrast among those that pass.
        Every family holds Poisson as a limit, so that rule hardly ever names it.
    method : {"contrast", "likelihood"}
        How the determinantal families are fitted. Cluster families are always fitted by contrast.
    **contrast
        Keywords such as ``summary`` and ``r_max``, which go to :func:`fit`.

    Examples
    --------
    >>> pattern = sg.Ginibre(1.0, 1.0).sample(sg.Box([0, 0], [12, 12]), rng=0)
    >>> families = [sg.Poisson, sg.Ginibre]
    >>> sg.compare_models(pattern, families, simulations=39, rng=0).best.name
    'β-Ginibre'
    """
    require_simulations(simulations, level)
    choice("method", method, METHODS)
    by_evidence = choice("rule", rule, ("evidence", "contrast")) == "evidence"
    families = tuple(FAMILIES if families is None else dict.fromkeys(families))
    if not families:
        raise ValueError("families must hold at least one model class")
    stationarity = stationarity_test(pattern)
    # One stream for each known family, so that leaving one out does not change the others.
    streams = dict(zip(FAMILIES, generator(rng).spawn(len(FAMILIES)), strict=True))
    contest = _Contest(pattern, int(simulations), level, method, contrast)
    interaction = close_pair_test(pattern, level)
    if by_evidence:
        contest = contest.after_poisson(interaction, streams[Poisson])
    jobs = (delayed(contest.candidate)(family, streams.get(family)) for family in families)
    candidates = []
    for candidate in Parallel(return_as="generator", batch_size=1)(jobs):
        candidates.append(candidate)
        if progress is not None:
            progress()
    if not by_evidence:
        candidates.sort(key=lambda each: (each.test.rejected, each.fit.contrast))
        return ModelComparison(stationarity, tuple(candidates), interaction)
    if contest.kind == "random" and Poisson not in families:
        candidates.append(contest.candidate(Poisson, streams[Poisson]))
    candidates.sort(
        key=lambda each: (
            each.test.rejected,
            contest.kind == "random" and not isinstance(each.fit.model, Poisson),
            each.fit.collapsed,
            -_support(each.fit),
            each.fit.contrast,
        )
    )
    return ModelComparison(stationarity, tuple(candidates), interaction._replace(kind=contest.kind))


def _support(found: Fit) -> float:
    if found.log_likelihood is None:
        return -math.inf
    return found.log_likelihood - len(FAMILIES[type(found.model)].axes)


@dataclass(frozen=True)
class _Contest:
    """The terms on which every family is fitted and tested."""

    pattern: Pattern
    most: int
    level: float
    method: str
    contrast: dict[str, Any]
    poisson: EnvelopeTest | None = None
    kind: str = "random"

    def after_poisson(self, pairs: Interaction, rng: Seed) -> "_Contest":
        """The same terms, with Poisson's test and the kind of pattern that follows from it."""
        half, first = self.level / 2, min(FIRST_LOOK, self.most)
        decided = pairs.p_value <= half
        trial = Trial(self.pattern, Poisson(self.pattern.intensity))
        curves = trial.run(first, first if decided else self.most, half, rng)
        p_value = min(1.0, 2 * curves.p_value, 2 * pairs.p_value)
        test = replace(
            curves, p_value=p_value, level=self.level, close=curves.close and not decided
        )
        kind = pairs.kind if test.rejected else "random"
        if test.rejected and kind == "random":
            kind = "clustered" if trial.excess("K") > 0 else "regular"
        return replace(self, poisson=test, kind=kind)

    def candidate(self, family: type[Model], rng: Seed) -> Candidate:
        """One family's fit and test."""
        repulsive = isinstance(family, type) and issubclass(family, Determinantal)
        method = self.method if repulsive or family is Poisson else "contrast"
        found = fit(family, self.pattern, method=method, **self.contrast)
        name, first = FAMILIES[family].name, min(FIRST_LOOK, self.most)
        if found.intervals and len(self.pattern) >= _MANY_POINTS:
            first = min(first, _EARLY_LOOK)
        resamples = first if found.intervals else min(_RESAMPLES, self.most)
        if self.poisson and (family is Poisson or found.collapsed):
            if not found.intervals:
                count = resamples if family is Poisson else first
                null = Poisson(self.pattern.intensity)
                found = found.with_intervals(
                    simulate_patterns(null, self.pattern.window, count, rng)
                )
            return Candidate(name, found, self.poisson)
        trial = Trial(self.pattern, found.model)
        if self.poisson and self.kind == ("clustered" if repulsive else "regular"):
            test = trial.run(first, first, self.level, rng)
            p_value = min(test.p_value, self.poisson.p_value)
            test = replace(test, p_value=p_value, close=self.poisson.close)
        else:
            test = trial.run(resamples, self.most, self.level, rng)
        return Candidate(
            name, found if found.intervals else found.with_intervals(trial.patterns), test
        )
