"""Monte Carlo tests of a model against a pattern, with the envelopes that show why."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rankdata

from sgtools._arguments import Floats, Seed, choice, integer, radii, real
from sgtools.geometry.pattern import Pattern
from sgtools.inference.simulations import default_range, model_summary, simulate_patterns
from sgtools.inference.summaries import ESTIMATORS, require_pattern
from sgtools.models.base import Model, PointProcess

KINDS = ("rank", "pointwise", "max-deviation")
_RADII = 60


class Envelope(NamedTuple):
    """One summary of the pattern, and the band in which the test accepts it."""

    r: Floats
    observed: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class EnvelopeTest:
    """What :func:`envelope_test` found.

    Attributes
    ----------
    p_value : float
        For ``kind="pointwise"`` this is the least of many p-values, and far too small.
    envelopes : dict
        For each summary, the arrays ``r``, ``observed``, ``lower`` and ``upper``.
    kind, level, simulations
        As they were asked for.

    Examples
    --------
    >>> pattern = sg.Poisson(1.0).sample(sg.Box([0, 0], [10, 10]), rng=0)
    >>> test = sg.envelope_test(pattern, sg.Poisson(1.0), simulations=39, rng=1)
    >>> isinstance(test, sg.EnvelopeTest), list(test.envelopes)
    (True, ['F', 'G', 'K'])
    """

    p_value: float
    envelopes: dict[str, Envelope]
    kind: str
    level: float
    simulations: int

    @property
    def rejected(self) -> bool:
        """Whether the p-value is at most the level."""
        return self.p_value <= self.level + 1e-12


def envelope_test(
    pattern: Pattern,
    model: PointProcess,
    summaries: Sequence[str] = ("F", "G", "K"),
    kind: str = "rank",
    simulations: int = 999,
    *,
    level: float = 0.05,
    r: ArrayLike | None = None,
    rng: Seed = None,
) -> EnvelopeTest:
    """Test whether ``pattern`` could be a sample of ``model``.

    The level is exact for a model fixed in advance. For a model fitted to the same pattern it is
    approximate: close if the summary that was fitted is among those tested, and too high if not.

    Parameters
    ----------
    summaries : sequence of "F", "G", "J", "K"
        The border-corrected summaries, which are tested together.
    kind : str
        ``"rank"`` orders whole curves by extreme rank length :cite:p:`myllymaki`.
        ``"max-deviation"`` is the paper's band of constant width about the theory; several
        summaries are each scaled by their mean deviation. ``"pointwise"`` is the paper's other
        recipe, whose level holds only at a single distance chosen in advance.
    simulations : int
        At least ``1/level - 1``, or ``2/level - 1`` for the pointwise test.
    r : array, optional
        The distances. By default there are 60, over the range that :func:`fit` uses.

    Examples
    --------
    >>> lattice = sg.PerturbedLattice(1.0, 0.2).sample(sg.Box([0, 0], [10, 10]), rng=0)
    >>> sg.envelope_test(lattice, sg.Poisson(1.0), simulations=99, rng=0).p_value
    0.01
    """
    require_pattern(pattern, planar=True, at_least=2)
    require_simulations(simulations, level, choice("kind", kind, KINDS))
    names = [choice("each of summaries", name, ESTIMATORS) for name in summaries]
    if not names:
        raise ValueError("summaries must name at least one of F, G, J and K")
    patterns = simulate_patterns(model, pattern.window, int(simulations), rng)
    return judge_patterns(pattern, model, patterns, names, kind, level, r)


def require_simulations(simulations: int, level: float, kind: str = "rank") -> None:
    """Refuse a test that could never reject."""
    sides = 2 if kind == "pointwise" else 1
    fewest = math.ceil(sides / real("level", level, above=0, below=1) - 1 - 1e-9)
    if integer("simulations", simulations) < fewest:
        raise ValueError(
            f"simulations must be at least {fewest} for a {kind} test at level {level:g}, "
            f"got {simulations}"
        )


def judge_patterns(
    pattern: Pattern,
    model: PointProcess,
    patterns: Sequence[Pattern],
    summaries: Sequence[str] = ("F", "G", "K"),
    kind: str = "rank",
    level: float = 0.05,
    r: ArrayLike | None = None,
) -> EnvelopeTest:
    """The test against ``patterns`` that were already simulated from ``model``."""
    grids = {
        name: default_radii(name, model, pattern) if r is None else np.ravel(radii(r))
        for name in summaries
    }
    curves = {
        name: np.array([ESTIMATORS[name](each, grid) for each in (pattern, *patterns)])
        for name, grid in grids.items()
    }
    theory = None
    if kind == "max-deviation" and isinstance(model, Model):
        theory = [model_summary(model, name, grid) for name, grid in grids.items()]
    p_value, lower, upper = judge_curves(list(curves.values()), kind, level, theory)
    cuts = np.cumsum([len(grid) for grid in grids.values()])[:-1]
    bands = zip(grids, np.split(lower, cuts), np.split(upper, cuts), strict=True)
    envelopes = {name: Envelope(grids[name], curves[name][0], *band) for name, *band in bands}
    return EnvelopeTest(p_value, envelopes, kind, level, len(patterns))


def default_radii(summary: str, model: PointProcess, pattern: Pattern) -> Floats:
    """The distances tested. They follow the model, so that the pattern gets no special role."""
    return np.linspace(0, default_range(summary, model.intensity, pattern.window), _RADII + 1)[1:]


def judge_curves(
    curves: Sequence[Floats], kind: str, level: float, theory: Sequence[Floats] | None = None
) -> tuple[float, Floats, Floats]:
    """The p-value and the joined band, from one array per summary whose row 0 is observed."""
    values = np.hstack(curves)
    defined = np.isfinite(values).any(axis=0)
    if not np.isfinite(values[0]).any():
        raise ValueError("the summaries are undefined at every r; choose shorter distances")
    # An undefined value counts as ordinary. All rows are treated alike, so the level holds.
    values[:, ~defined] = 0
    if not np.isfinite(values).all():
        values = np.where(np.isfinite(values), values, np.nanmedian(values, axis=0))
    extreme = math.floor(level * len(values) + 1e-9)
    if kind == "max-deviation":
        center = values.mean(axis=0) if theory is None else np.concatenate(theory)
        sizes = [part.shape[1] for part in curves]
        p_value, lower, upper = _max_deviation(values, np.where(defined, center, 0), sizes, extreme)
    else:
        judge: Callable[..., tuple[float, Floats, Floats]] = _rank if kind == "rank" else _pointwise
        p_value, lower, upper = judge(values, extreme)
    return p_value, np.where(defined, lower, np.nan), np.where(defined, upper, np.nan)


def _pointwise(values: Floats, extreme: int) -> tuple[float, Floats, Floats]:
    as_far = np.minimum((values <= values[0]).sum(axis=0), (values >= values[0]).sum(axis=0))
    simulated = np.sort(values[1:], axis=0)
    p_value = min(1.0, 2 * int(as_far.min()) / len(values))
    return p_value, simulated[extreme // 2 - 1], simulated[-(extreme // 2)]


def _max_deviation(
    values: Floats, center: Floats, sizes: list[int], extreme: int
) -> tuple[float, Floats, Floats]:
    largest = np.maximum.reduceat(np.abs(values - center), np.cumsum([0, *sizes[:-1]]), axis=1)
    scales = np.maximum(largest.mean(axis=0), 1e-300)
    scores = (largest / scales).max(axis=1)
    half_width = np.sort(scores[1:])[-extreme] * np.repeat(scales, sizes)
    return float((scores >= scores[0]).mean()), center - half_width, center + half_width


def _rank(values: Floats, extreme: int) -> tuple[float, Floats, Floats]:
    ranks = rankdata(values, axis=0)
    # A curve's ranks from either end, most extreme first, are compared like words in a dictionary.
    words = np.sort(np.minimum(ranks, len(values) + 1 - ranks), axis=1)
    order = np.lexsort(words.T[::-1])
    group = np.append(0, np.diff(words[order], axis=0).any(axis=1).cumsum())
    as_extreme = np.empty(len(values), dtype=int)
    as_extreme[order] = np.searchsorted(group, group, "right")
    ordinary = values[as_extreme > extreme]
    return int(as_extreme[0]) / len(values), ordinary.min(axis=0), ordinary.max(axis=0)
