"""Simulated links, and checks on the rows that NetworkSample.adjusted returns."""

import numpy as np
from scipy import stats

from sgtools.publish import check


def relative_powers(count, p_on, alpha, rng):
    """Mean powers of 400 thinned Poisson interferers, and of all those beyond them.

    The server's power is 1. The discs that reach successive stations have areas
    that grow by independent exponential steps.
    """
    areas = rng.exponential(size=(count, 401)).cumsum(axis=1)
    powers = (areas[:, :1] / areas[:, 1:]) ** (alpha / 2)
    beyond = p_on * powers[:, -1] * areas[:, -1] / (alpha / 2 - 1)
    return powers * (rng.random(powers.shape) < p_on), beyond


def reliability(threshold, powers, beyond):
    """The chance over the fading that each link's SIR exceeds its threshold."""
    near = np.log1p(np.reshape(threshold, (-1, 1)) * powers).sum(axis=1)
    return np.exp(-near - threshold * beyond)


def summary(rows):
    """The rows' mean and its standard error. Two slopes were fitted too."""
    return rows.mean(axis=0), stats.sem(rows, ddof=3)


def within(label, rows, theory, bound, reject=False):
    """Check that the true mean of the rows can lie within bound of the theory."""
    nearest = np.clip(rows.mean(axis=0), theory - bound, theory + bound)
    return check.mean(label, rows, nearest, reject=reject)


def worst(label, rows, theory):
    """Report the largest error of the theory, with its standard error."""
    found, error = map(np.ravel, summary(rows))
    gaps = np.ravel(theory) - found
    at = np.abs(gaps).argmax()
    return check.measured(label, gaps[at], f"± {error[at]:.3f}", digits=2)
