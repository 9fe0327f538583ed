"""The exact interval for a Pareto failure that has not happened yet.

On the log clock, the time to that failure and the total time on test so far are
independent, and both are in units of 1 / shape. So the law of their ratio is known.
"""

import numpy as np
from scipy import optimize, special, stats

from .._core.arguments import (
    Floats,
    PerReplicate,
    checked_count,
    checked_tail_area,
    unboxed,
)
from ..pareto import fit_pareto
from ..sample import Sample, require_sample

# A mean over any smooth law is a weighted sum over its quantiles at these normal scores.
_SCORES = np.linspace(-10, 10, 401)
_WEIGHTS = special.softmax(-(_SCORES**2) / 2)


def predict_failure(
    sample: Sample, k: int = 1, level: float = 0.95, scale: float | None = None
) -> tuple[PerReplicate, PerReplicate]:
    """An exact interval for the time of the `k`-th further failure, under Pareto I.

    The failure is among the units that were still on test at the last one; units
    withdrawn earlier do not count. The interval allows for the error in the fitted
    shape, and misses on each side with chance ``(1 - level) / 2``.

    Parameters
    ----------
    sample : Sample
        A Type-II or progressive sample, or a batch of them. In a batch, a replicate
        with no estimate or with fewer than `k` units left gets NaN.
    k : int, optional
        1 for the next failure, up to the number of units left for the last.
    level : float, optional
        The chance that the interval holds the failure.
    scale : float, optional
        The Pareto scale, if it is known.

    Examples
    --------
    >>> import paretolab as pl
    >>> low, high = predict_failure(pl.load_sample("business"), k=3)
    >>> print(f"{low:.2f} to {high:.2f}")
    1.75 to 6.02
    """
    k, tail = checked_count(k, "k"), checked_tail_area(level)
    failures, left = _checked_stages(sample)
    if k > left.max():
        raise ValueError(
            f"k must be at most the number of units still on test at the last failure, "
            f"which is {left.max()}, but k is {k}."
        )
    m = failures.shape[-1]
    spacings = m - 1 if scale is None else m  # an estimated scale uses up the first
    if spacings == 0:
        raise ValueError(
            "sample must have two failures or more, unless scale is given."
        )
    ratios = np.full((*left.shape, 2), np.nan)
    for units in np.unique(left[left >= k]):
        ratios[left == units] = _ratio_interval(k, units, spacings, tail)
    on_test = m / fit_pareto(sample, scale=scale).shape
    with np.errstate(over="ignore"):
        low, high = failures[..., -1] * np.exp(ratios.T * on_test)
    return unboxed(low), unboxed(high)


def _checked_stages(sample: Sample) -> tuple[Floats, Floats]:
    """The failure times, and the number of units left after the last of them."""
    require_sample(sample)
    if not sample.event.any():
        raise ValueError("sample has no failures, so there is nothing to predict from.")
    if sample.has_late_entry:
        raise ValueError(
            "sample has units that entered late, so there is no exact prediction."
        )
    try:
        failures, at_risk = sample.stages()
    except ValueError:
        raise ValueError(
            "sample has no exact prediction: its test must have stopped at a set "
            "failure, as in a Type-II sample (every censored time is the last "
            "failure) or one made by Sample.progressive."
        ) from None
    return failures, np.asarray(at_risk[..., -1] - 1)


def _ratio_interval(k: int, left: int, spacings: int, tail: float) -> list[float]:
    """Both `tail` points of (time to the failure) / (time on test), when the shape is 1.

    The time on test is gamma. The time to the failure is the k-th order statistic of
    `left` exponential lives. The closed form alternates in sign and fails for large k.
    Instead, average the exact tail of the more variable of the two over the other,
    which gives a smooth integrand.
    """
    total = stats.gamma(spacings)
    odds = stats.betaprime(k, left - k + 1)  # the law of exp(order statistic) - 1
    means = 1 / (left - np.arange(k))  # of the spacings that add up to it
    # Compare squared coefficients of variation; the gamma's is 1 / spacings.
    total_is_steadier = spacings * np.sum(means**2) > np.sum(means) ** 2
    chances = special.ndtr(-np.abs(_SCORES))
    totals = np.where(_SCORES < 0, total.ppf(chances), total.isf(chances))
    inverse = stats.betaprime(left - k + 1, k)  # of 1 / odds, for the upper quantiles
    future = np.log1p(
        np.where(_SCORES < 0, odds.ppf(chances), 1 / inverse.ppf(chances))
    )

    def excess(log_ratio: float, upper: bool) -> float:
        if total_is_steadier:
            bound = np.expm1(np.minimum(np.exp(log_ratio) * totals, 700))
            beyond = odds.sf(bound) if upper else odds.cdf(bound)
        else:
            bound = future / np.exp(log_ratio)
            beyond = total.cdf(bound) if upper else total.sf(bound)
        return _WEIGHTS @ beyond - tail

    ends = np.log([future[0] / totals[-1], future[-1] / totals[0]])
    return [np.exp(optimize.brentq(excess, *ends, (upper,))) for upper in (False, True)]
