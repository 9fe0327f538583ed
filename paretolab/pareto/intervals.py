"""Where a Pareto interval ends. `tail` is the probability left out on each side.

With m failures among n units, the exact intervals rest on two independent pivots
(Balakrishnan and Aggarwala 2000; chapter 4 of the book derives them):

- 2 m shape / fitted shape is chi-squared with 2m - 2 degrees of freedom, or with 2m if
  the scale is given.
- 2 n shape log(fitted scale / scale) is chi-squared with 2.

The shape cancels from their ratio, which so gives the scale an F pivot.
"""

from collections.abc import Callable

import numpy as np
from scipy import stats

from .._core.arguments import Floats, PerReplicate, column
from .._core.fit import Curve, Fit
from ..clock import Clock
from ..intervals import (
    Ends,
    Region,
    allowed_drop,
    delta_method,
    range_over,
    rate_ratios,
    wald,
)

_BOTTOM = 1500  # so far down in the log that any scale has become 0


def has_exact(fit: Fit) -> bool:
    """Whether the parameters have exact intervals; in a batch, for every replicate."""
    try:
        _checked_degrees(fit)
    except ValueError:
        return False
    return True


def for_shape(fit: Fit, method: str, tail: float) -> Ends:
    failures = fit.sample.n_failures
    if method == "wald":
        return wald(fit.shape, fit.shape / np.sqrt(failures), tail)
    if method == "exact":
        quantiles = stats.chi2.ppf([tail, 1 - tail], _checked_degrees(fit))
        low, high = (quantile / (2 * failures) for quantile in quantiles)
    else:
        low, high = rate_ratios(failures, allowed_drop(tail))
    return fit.shape * low, fit.shape * high


def for_scale(fit: Fit, method: str, tail: float) -> Ends:
    m = fit.sample.n_failures
    if method == "wald":
        raise ValueError(
            "method 'wald' does not apply to the scale, a boundary estimate; "
            "use method='exact' or 'profile'."
        )
    if method == "exact":
        quantiles = stats.f.ppf([1 - tail, tail], 2, _checked_degrees(fit))
        n = fit.sample.stages()[1][..., 0]
        low, high = (np.exp(-f * m / (n * (m - 1) * fit.shape)) for f in quantiles)
        return fit.scale * low, fit.scale * high
    # The drop at the true scale is exponential, with mean m / (m - 1).
    drop = -np.log(2 * tail) * np.divide(m, m - 1)
    most, scale_for = _lower_scales(fit, drop)
    return scale_for(most[None]), fit.scale


def for_curve(fit: Fit, curve: Curve, method: str, tail: float) -> Ends:
    failures = column(fit.sample.n_failures)
    if method == "wald":
        # The scale's error is of order 1/n, and negligible beside the shape's.
        covariance = np.multiply.outer(np.diag([1, 0]), 1 / failures[:, 0])
        return delta_method(fit, curve, covariance, tail)
    if "scale" not in fit.parameters:
        a, b = (curve(column(end), fit.clock) for end in for_shape(fit, method, tail))
        return np.minimum(a, b), np.maximum(a, b)
    if method == "exact":
        raise ValueError(
            "method 'exact' gives survival, hazard and quantiles only for a Pareto fit "
            "with a given scale; use method='profile'."
        )
    drop, total = allowed_drop(tail), failures / column(fit.shape)
    most, scale_for = _lower_scales(fit, drop)

    def along(extra: Floats) -> tuple[Clock, Floats, Floats]:
        scale, loss = scale_for(extra), failures * np.log1p(extra / total)
        return Clock(scale, scale), failures / (total + extra), drop - loss

    return range_over(Region(0 * most, most, along), fit, curve)


def _checked_degrees(fit: Fit) -> int:
    """The degrees of freedom of the shape's pivot. A design that has none is refused."""
    m = fit.sample.stages()[1].shape[-1]
    if "scale" in fit.parameters and m < 2:
        raise ValueError("sample must have two failures or more for an exact interval.")
    return 2 * m - 2 if "scale" in fit.parameters else 2 * m


def _lower_scales(
    fit: Fit, drop: PerReplicate
) -> tuple[Floats, Callable[[Floats], Floats]]:
    """How much time on test a lower scale may add, and the scale that adds so much.

    Going down from the estimate, each step in the log scale adds that step for every
    unit at risk. A unit starts to count at its time, and stops at its entry.
    """
    sample, scale = fit.sample, column(fit.scale)
    ages = np.hstack([np.atleast_2d(sample.time), np.atleast_2d(sample.entry)])
    # How far below the estimate each exit and each entry lies, in the log.
    depth = np.clip(np.log(scale) - np.log(ages), 0, _BOTTOM)
    order = np.argsort(depth)
    is_exit = order < sample.n
    at_risk = np.cumsum(np.where(is_exit, 1, -1), axis=-1)
    depth = np.take_along_axis(depth, order, axis=-1)
    depth = np.pad(depth, [(0, 0), (0, 1)], constant_values=_BOTTOM)
    added = np.pad(np.cumsum(at_risk * np.diff(depth), axis=-1), [(0, 0), (1, 0)])

    def scale_for(extra: Floats) -> Floats:
        rows = zip(extra.swapaxes(0, 1), added, depth, strict=True)
        return scale * np.exp(-np.stack([np.interp(*row) for row in rows], axis=1))

    # Extra time on test costs r log(1 + extra / total) of log-likelihood.
    failures = sample.n_failures
    allowed = column(failures / fit.shape * np.expm1(drop / failures))
    return np.minimum(allowed, added[:, -1:]), scale_for
