"""Slow, plain routes to the right answers. They share no code with paretolab."""

import json
from pathlib import Path

import numpy as np
from scipy import optimize

# Fits confirmed in 40-digit arithmetic and in R; Kaplan-Meier from R's survfit.
REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())


def loglik(law, sample):
    """The censored log-likelihood of a scipy distribution."""
    time, event = sample.time, sample.event
    seen = law.logpdf(time[event]).sum() + law.logsf(time[~event]).sum()
    return seen - law.logsf(sample.entry).sum()


def maximum(f, low, high, points=400):
    """The greatest value of f: a grid, then Brent's method beside the best point."""
    grid = np.linspace(low, high, points)
    best = int(np.argmax([f(x) for x in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    found = optimize.minimize_scalar(
        lambda x: -f(x), bounds=bounds, options={"xatol": 1e-11}
    )
    return max(-found.fun, f(grid[best]))


def lomax_loglik(sample, shape, rate):
    z, before = np.log1p(rate * sample.time), np.log1p(rate * sample.entry)
    return np.sum(sample.event * (np.log(shape * rate) - z) - shape * (z - before))


def dense_lomax_search(batch, points=1200):
    """Each replicate's highest profile value on a fine grid, or at the limit."""
    time, event, entry = batch.time, batch.event, batch.entry
    r = event.sum(axis=1)
    best = r * np.log(r / (time - entry).sum(axis=1)) - r
    low, high = 1e-5 / time.max(axis=1), 1e3 / np.where(event, time, np.inf).min(axis=1)
    if entry.any():
        high = 1e12 / np.where(entry > 0, entry, time).min(axis=1)
    for rate in np.geomspace(low, high, points):
        z = np.log1p(rate[:, None] * time)
        total = (z - np.log1p(rate[:, None] * entry) if entry.any() else z).sum(axis=1)
        best = np.maximum(
            best, r * np.log(r * rate / total) - r - (z * event).sum(axis=1)
        )
    return best


def near(share, target, replicates):
    """Whether a simulated proportion is within 4 standard errors of its target."""
    return abs(share - target) < 4 * np.sqrt(target * (1 - target) / replicates)
