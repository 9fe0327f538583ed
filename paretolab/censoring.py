"""Draw samples under each censoring scheme.

`lifetime` is any continuous scipy distribution on the positive numbers, with its
parameters set: ``scipy.stats.pareto(2)``, say. With `replicates`, a sampler returns a
batch of that many samples. `rng` is a seed or a ``numpy.random.Generator``.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._core.arguments import (
    Floats,
    Seed,
    checked_count,
    checked_positive,
    checked_removals,
    require_lifetime_law,
)
from .sample import Sample, numbers_at_risk


def draw_complete(
    lifetime: Any, n: int, *, replicates: int | None = None, rng: Seed = None
) -> Sample:
    """Test `n` units until all have failed."""
    return Sample(_draw(lifetime, "lifetime", n, replicates, rng))


def draw_type1(
    lifetime: Any,
    n: int,
    cutoff: float,
    *,
    replicates: int | None = None,
    rng: Seed = None,
) -> Sample:
    """Test `n` units and stop at the time `cutoff`."""
    cutoff = checked_positive(cutoff, "cutoff")
    life = _draw(lifetime, "lifetime", n, replicates, rng)
    return Sample(np.minimum(life, cutoff), life <= cutoff)


def draw_type2(
    lifetime: Any,
    n: int,
    failures: int,
    *,
    replicates: int | None = None,
    rng: Seed = None,
) -> Sample:
    """Test `n` units and stop when `failures` of them have failed.

    >>> from scipy import stats
    >>> draw_type2(stats.pareto(2), 10, 4, rng=1).n_failures
    4
    """
    n, failures = checked_count(n, "n"), checked_count(failures, "failures")
    if failures > n:
        raise ValueError(f"failures must be at most n = {n}, not {failures}.")
    removals = [0] * (failures - 1) + [n - failures]
    return draw_progressive(lifetime, removals, replicates=replicates, rng=rng)


def draw_random(
    lifetime: Any,
    n: int,
    censor: Any,
    *,
    replicates: int | None = None,
    rng: Seed = None,
) -> Sample:
    """Test `n` units, each with its own independent censoring time from `censor`."""
    rng = np.random.default_rng(rng)
    life = _draw(lifetime, "lifetime", n, replicates, rng)
    leaves = _draw(censor, "censor", n, replicates, rng)
    failed = life <= leaves
    return Sample(np.minimum(life, leaves, out=life), failed)


def draw_progressive(
    lifetime: Any,
    removals: ArrayLike,
    *,
    replicates: int | None = None,
    rng: Seed = None,
) -> Sample:
    """Withdraw ``removals[i]`` working units, chosen at random, at failure ``i``.

    `removals` is one scheme, or has a row for each replicate. The cumulative hazard
    between failures is exponential with rate equal to the number at risk (Viveros and
    Balakrishnan 1994), so only the failures need to be drawn.
    """
    require_lifetime_law(lifetime, "lifetime")
    scheme = checked_removals(removals)
    size = scheme.shape if replicates is None else _size(scheme.shape[-1], replicates)
    if scheme.ndim == 2 and size != scheme.shape:
        raise ValueError(f"replicates must equal the {len(scheme)} rows of removals.")
    at_risk = numbers_at_risk(scheme)
    spacings = np.random.default_rng(rng).standard_exponential(size)
    survival = np.exp(-np.cumsum(spacings / at_risk, axis=-1))
    # scipy's two kinds of distribution name the inverse of survival differently.
    invert = lifetime.isf if hasattr(lifetime, "isf") else lifetime.iccdf
    return Sample.progressive(invert(survival), scheme)


def _size(n: int, replicates: int | None) -> tuple[int, ...]:
    n = checked_count(n, "n")
    return (n,) if replicates is None else (checked_count(replicates, "replicates"), n)


def _draw(law: Any, name: str, n: int, replicates: int | None, rng: Seed) -> Floats:
    require_lifetime_law(law, name)
    size, rng = _size(n, replicates), np.random.default_rng(rng)
    if hasattr(law, "rvs"):
        return law.rvs(size=size, random_state=rng)
    return law.sample(size, rng=rng)
