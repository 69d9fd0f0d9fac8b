"""The one loop that every simulation runs through."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed

from sgtools._arguments import Seed, generator

Result = TypeVar("Result")


def run_batches(
    task: Callable[[int, np.random.Generator], Result],
    total: int,
    *,
    batch_size: int,
    rng: Seed,
    progress: Callable[[int], object] | None = None,
) -> list[Result]:
    """Call ``task(size, generator)`` on batches whose sizes add up to ``total``.

    Batches and their random streams depend on ``total``, ``batch_size`` and ``rng`` alone, so
    the results are the same for any number of workers. ``joblib.parallel_config`` chooses the
    workers; without it the batches run in this process. ``progress`` receives the size of each
    finished batch.
    """
    sizes = [min(batch_size, total - start) for start in range(0, total, batch_size)]
    entropy = generator(rng).integers(2**63, size=2).tolist()
    seeds = np.random.SeedSequence(entropy).spawn(len(sizes))
    jobs = (
        delayed(task)(size, np.random.default_rng(seed))
        for size, seed in zip(sizes, seeds, strict=True)
    )
    results = []
    for result, size in zip(Parallel(return_as="generator")(jobs), sizes, strict=True):
        results.append(result)
        if progress is not None:
            progress(size)
    return results
