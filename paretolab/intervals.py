"""The parts of a confidence interval that do not depend on the model.

A fit's ``interval`` checks its arguments with `checked_curve`, asks its model's own
``intervals`` module for the two ends, and returns them through `as_interval`. Those
modules build on Wald's interval and the likelihood region, which are here. For both,
see Pawitan (2001).

Arrays have a row for each replicate, and a column for each point of a curve.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._core.arguments import Floats, column, require_one_of, unboxed
from ._core.fit import CURVES, Curve, Fit, Interval
from .clock import Clock

Ends = tuple[Any, Any]


def checked_curve(
    fit: Fit, name: str, method: str, at: ArrayLike | None, given: ArrayLike | None
) -> Curve | None:
    """Check the arguments of `interval`; the result is None for a parameter."""
    require_one_of(name, "name", (*fit.parameters, *CURVES))
    require_one_of(method, "method", ("profile", "wald", "exact"))
    if (at is None) == (name in CURVES):
        raise ValueError(
            "at must be given for survival, hazard and quantile, and only then."
        )
    if at is None and given is not None:
        raise ValueError(f"given applies to a curve, and not to the {name}.")
    return None if at is None else Curve.of(fit, name, at, given, "at")


def as_interval(fit: Fit, curve: Curve | None, ends: Ends, method: str) -> Interval:
    """The two ends, each laid out like the estimate."""
    layout = curve.layout if curve else np.shape(fit.shape)
    result = Interval(unboxed(np.reshape(end, layout)) for end in ends)
    result.method = method
    return result


def wald(estimate: ArrayLike, error: ArrayLike, tail: float) -> Ends:
    """The estimate, plus and minus a normal quantile times its standard error."""
    half_width = -special.ndtri(tail) * np.asarray(error)
    return estimate - half_width, estimate + half_width


def delta_method(fit: Fit, curve: Curve, covariance: Floats, tail: float) -> Ends:
    """Wald's interval for a log curve; `covariance` is of log shape and log scale."""
    if curve.name == "survival":
        cumulative = replace(curve, name="cumulative hazard")
        low, high = delta_method(fit, cumulative, covariance, tail)
        return np.exp(-high), np.exp(-low)

    def moved(by_shape: float, by_scale: float) -> Floats:
        clock = replace(fit.clock, scale=fit.clock.scale * np.exp(by_scale))
        return curve(column(fit.shape) * np.exp(by_shape), clock)

    step = 1e-5  # of the central differences that give the gradient
    ratios = [moved(step, 0) / moved(-step, 0), moved(0, step) / moved(0, -step)]
    gradient = np.nan_to_num(np.log(ratios) / (2 * step), posinf=0, neginf=0)
    # gradient' * covariance * gradient, for each replicate r and point k
    variance = np.einsum("irk,ijr,jrk->rk", gradient, covariance, gradient)
    low, high = wald(0, np.sqrt(variance), tail)
    return moved(0, 0) * np.exp(low), moved(0, 0) * np.exp(high)


def allowed_drop(tail: float) -> float:
    """How far below its maximum the log-likelihood is at an interval's ends.

    At the truth, twice the drop is asymptotically chi-squared with one degree of freedom.
    """
    return special.chdtri(1, 2 * tail) / 2


def rate_ratios(failures: ArrayLike, drop: ArrayLike) -> Ends:
    """The ends of the likelihood interval for an exponential rate, over its estimate.

    With r failures, a rate y times the estimate loses r (y - 1 - log y) of
    log-likelihood. Both roots are values of Lambert's W; Newton's method on log y
    finds them faster than scipy's, which works in complex numbers.
    """
    loss = np.maximum(np.divide(drop, failures), 1e-30)
    guess = np.sqrt(2 * loss)  # near y = 1, the loss is (log y)² / 2
    log_y = np.stack([-guess - loss, np.log1p(guess + loss)])
    for _ in range(4):  # enough for every digit
        slope = np.expm1(log_y)  # y - 1, the derivative of the loss in log y
        log_y = log_y - (slope - log_y - loss) / slope
    return np.exp(log_y[0]), np.exp(log_y[1])


@dataclass(frozen=True, eq=False)
class Region:
    """The parameters whose log-likelihood is close enough to the maximum.

    Its clocks are numbered from `low` to `high`. For such a number, `along` gives the
    clock, the best shape on it, and how much log-likelihood that leaves to spare.
    """

    low: Floats
    high: Floats
    along: Callable[[Floats], tuple[Clock, Floats, Floats]]


def range_over(
    region: Region, fit: Fit, curve: Callable[[Floats, Clock], Floats]
) -> Ends:
    """The least and greatest value of a curve over the likelihood region.

    On each clock the plausible shapes form an interval, and every curve is monotone in
    the shape, so only the clock has to be searched.
    """
    failures = column(fit.sample.n_failures)

    def signed(number: Floats, sign: int) -> Floats:
        clock, shape, spare = region.along(number)
        a, b = (sign * curve(shape * y, clock) for y in rate_ratios(failures, spare))
        return np.where(spare > -1e-12, np.maximum(a, b), np.nan)  # 0, but for rounding

    least = -largest(lambda number: signed(number, -1), region.low, region.high)
    most = largest(lambda number: signed(number, 1), region.low, region.high)
    # The estimate itself lies in the region, however narrow that is.
    value = curve(column(fit.clock_hazard), fit.clock)
    return np.minimum(least, value), np.maximum(most, value)


def largest(height: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The maximum of a function between `low` and `high`, for each entry of those.

    A grid finds the best region, whatever the number of peaks, and finer grids close
    in on it. `height` receives points with one more axis, at the front.
    """
    for points in (65, 17, 17, 17, 17):
        grid = np.linspace(low, high, points)
        heights = height(grid)
        heights[np.isnan(heights)] = -np.inf
        best = np.argmax(heights, axis=0, keepdims=True)
        neighbours = np.clip(np.concatenate([best - 1, best + 1]), 0, points - 1)
        low, high = np.take_along_axis(grid, neighbours, axis=0)
    return heights.max(axis=0)
