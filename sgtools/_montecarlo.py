"""The one loop that every simulation runs through, and the tally of what it counts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from sgtools._arguments import Floats, Seed, generator

Result = TypeVar("Result")


def run_batches(
    task: Callable[[int, np.random.Generator], Result],
    total: int,
    *,
    batch_size: int,
    rng: Seed,
) -> list[Result]:
    """Call ``task(size, generator)`` on batches whose sizes add up to ``total``.

    Batches and their random streams depend on ``total``, ``batch_size`` and ``rng`` alone, so
    the results are the same for any number of workers. ``joblib.parallel_config`` chooses the
    workers; without it the batches run in this process.
    """
    sizes = [min(batch_size, total - start) for start in range(0, total, batch_size)]
    entropy = generator(rng).integers(2**63, size=2).tolist()
    seeds = np.random.SeedSequence(entropy).spawn(len(sizes))
    jobs = (
        delayed(task)(size, np.random.default_rng(seed))
        for size, seed in zip(sizes, seeds, strict=True)
    )
    return Parallel()(jobs)


@dataclass(frozen=True, eq=False)
class Tally:
    """An average over all points of several patterns, with an honest standard error.

    Points of one pattern are dependent, so the error comes from the spread between patterns.
    Indexing a tally selects among its quantities.

    Attributes
    ----------
    sums : array of shape (patterns, ...)
        For each pattern, each quantity summed over its points.
    totals : array of shape (patterns,)
        For each pattern, its number of points.

    Examples
    --------
    >>> tally = sg.Tally(np.array([[1.0], [5.0]]), np.array([4.0, 8.0]))
    >>> tally.mean, tally.error.round(3)
    (array([0.5]), array([0.167]))
    """

    sums: Floats
    totals: Floats

    def __post_init__(self) -> None:
        if not self.totals.any():
            raise ValueError("no pattern held a point to examine; simulate more or larger ones")

    def __getitem__(self, index: int) -> "Tally":
        return Tally(self.sums[:, index], self.totals)

    @property
    def mean(self) -> Floats:
        """The average over all points."""
        return self.sums.sum(axis=0) / self.totals.sum()

    @property
    def error(self) -> Floats:
        """The standard error of :attr:`mean`."""
        return self.residuals(self.mean).std(axis=0, ddof=1) / np.sqrt(len(self.totals))

    def residuals(self, expected: ArrayLike) -> Floats:
        """One independent row for each pattern, with mean 0 if the average is ``expected``."""
        totals = self.totals.reshape(-1, *[1] * (self.sums.ndim - 1))
        return (self.sums - totals * np.asarray(expected)) / self.totals.mean()
