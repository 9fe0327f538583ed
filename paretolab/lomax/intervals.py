"""Where a Lomax interval ends. `tail` is the probability left out on each side.

Rates in the private functions are in the profile's unit: 1 / the longest time.
"""

from collections.abc import Callable

import numpy as np
from scipy import stats
from scipy.optimize import elementwise

from .._core.arguments import Floats, column
from .._core.fit import Curve, Fit
from ..clock import Clock
from ..intervals import Ends, Region, allowed_drop, delta_method, range_over, wald
from .profile import Profile, Rows, derivatives
from .search import grid, last_rate

# Rates beyond these are reported as 0 and infinity.
LEAST, MOST = 1e-13, 1e290


def for_shape(fit: Fit, method: str, tail: float) -> Ends:
    if method == "exact":
        raise ValueError(
            "method 'exact' applies to the Lomax rate, not its shape; use method='profile'."
        )
    if method == "wald":
        return wald(fit.shape, fit.shape * np.sqrt(_covariance(fit)[0, 0]), tail)
    profile = Profile.of(fit.sample)
    if not fit.sample.has_late_entry:
        return _shapes_along_ridge(fit, profile, tail)

    def shape(hazard: Floats, clock: Clock) -> Floats:
        return np.where(np.isinf(clock.scale), np.inf, hazard)

    region = _region(fit, profile, tail)
    low, high = range_over(region, fit, shape)
    return low, np.where(region.low <= np.log(LEAST), np.inf, high)


def for_rate(fit: Fit, method: str, tail: float) -> Ends:
    if method == "wald":
        return wald(1 / fit.scale, np.sqrt(_covariance(fit)[1, 1]) / fit.scale, tail)
    profile = Profile.of(fit.sample)
    if method == "exact":
        low, high = _exact_rates(*fit.sample.stages(), tail)
    else:
        low, high = _rates_above(fit, profile, profile.height, tail)
    return low / profile.longest, high / profile.longest


def for_scale(fit: Fit, method: str, tail: float) -> Ends:
    if method == "wald":
        return wald(fit.scale, fit.scale * np.sqrt(_covariance(fit)[1, 1]), tail)
    low, high = for_rate(fit, method, tail)
    return 1 / high, 1 / low


def for_curve(fit: Fit, curve: Curve, method: str, tail: float) -> Ends:
    if method == "exact":
        raise ValueError(
            "method 'exact' gives survival, hazard and quantiles only for a Pareto fit "
            "with a given scale; use method='profile'."
        )
    if method == "wald":
        return delta_method(fit, curve, _covariance(fit), tail)
    return range_over(_region(fit, Profile.of(fit.sample), tail), fit, curve)


def spacings_pivot(clock: Floats, at_risk: Floats) -> Floats:
    """2 Σ log(last total / earlier total), for the running totals of time on test.

    If the clock makes the lifetimes exponential, at whatever rate, this is chi-squared
    with two degrees of freedom for each total but the last. That is because the ratios
    are distributed as ordered uniforms. Chapter 4 of the book uses it as a test; see
    also Wang (2008).
    """
    totals = np.cumsum(at_risk * np.diff(clock, prepend=0), axis=-1)
    return 2 * np.log(totals[..., -1:] / totals[..., :-1]).sum(axis=-1)


def _covariance(fit: Fit) -> Floats:
    """The observed information in the log shape and the log scale, inverted."""
    profile = Profile.of(fit.sample)
    rate = np.where(fit.exists, profile.longest / fit.scale, np.nan)
    sums = profile.sums(derivatives, np.arange(len(rate)), rate)
    _, d_total, _, d2_total, d2_log_speed = sums
    in_shape = profile.failures
    in_scale = fit.shape * d2_total - d2_log_speed
    mixed = -fit.shape * d_total  # the log scale is minus the log rate
    determinant = in_shape * in_scale - mixed * mixed
    return np.array([[in_scale, -mixed], [-mixed, in_shape]]) / determinant


def _floor(fit: Fit, profile: Profile, tail: float) -> Floats:
    """The least plausible height of the profile."""
    return fit.loglik + profile.failures * np.log(profile.longest) - allowed_drop(tail)


def _region(fit: Fit, profile: Profile, tail: float) -> Region:
    """The likelihood region, with its clocks numbered by the log rate."""
    slow, fast = _rates_above(fit, profile, profile.height, tail)
    low = column(np.log(np.maximum(slow, LEAST)))
    high = column(np.log(np.where(np.isinf(fast), last_rate(profile), fast)))
    floor, longest = column(_floor(fit, profile, tail)), column(profile.longest)

    def along(log_rate: Floats) -> tuple[Clock, Floats, Floats]:
        rate = np.where(log_rate >= high, column(fast), np.exp(log_rate))
        rows = np.broadcast_to(column(np.arange(len(floor))), rate.shape)
        shape, height = np.reshape(
            profile.height(rows.ravel(), rate.ravel()), (2, *rate.shape)
        )
        return Clock(0, longest / rate), shape, height - floor

    return Region(low, high, along)


def _shapes_along_ridge(fit: Fit, profile: Profile, tail: float) -> Ends:
    """The profile interval for the shape, by a short cut that late entry closes.

    For a fixed shape the log-likelihood is concave in the log rate, and its score can
    be solved for the *shape*, which falls as the rate rises. So the shape's profile is
    traced by one sweep of the rate, with no search inside it.
    """

    def ridge(rows: Rows, rate: Floats) -> tuple[Floats, Floats]:
        _, d_total, d_log_speed = profile.sums(derivatives, rows, rate, 3)
        best, height = profile.height(rows, rate)
        # The score is 0 at the shape H' / T'. That is y times this rate's best shape,
        # and so lies r (y - 1 - log y) below the profile.
        y = d_log_speed / d_total / best
        return y * best, height - profile.failures[rows] * (y - 1 - np.log(y))

    slow, fast = _rates_above(fit, profile, ridge, tail)
    everyone = np.arange(len(slow))
    low = np.where(np.isinf(fast), 0, ridge(everyone, fast)[0])
    return low, np.where(slow == 0, np.inf, ridge(everyone, slow)[0])


def _rates_above(
    fit: Fit, profile: Profile, path: Callable[[Rows, Floats], Ends], tail: float
) -> Ends:
    """The least and greatest plausible rate on a path, which gives shapes and heights.

    The path is highest at the estimate. If it has a second plausible peak, the range
    spans both. Grid rates bracket the outermost crossings, and scipy finds them.
    """
    usable, floor = profile.usable, _floor(fit, profile, tail)
    best = np.clip(profile.longest / fit.scale, LEAST, MOST)[usable]
    rows, rates = grid(profile)
    rows = np.concatenate([rows, usable, usable, usable])
    rates = np.concatenate([rates, np.repeat([LEAST, MOST], len(usable)), best])
    order = np.lexsort((rates, rows))
    rows, rates = rows[order], rates[order]
    above = np.flatnonzero(path(rows, rates)[1] >= floor[rows])

    def margin(log_rate: Floats, row: Rows) -> Floats:
        return path(row, np.exp(log_rate))[1] - floor[row]

    ends = np.full((2, len(floor)), np.nan)
    # Each replicate's first and last plausible rate. Its interval is open on a side
    # unless there is a rate beyond, and so a crossing in between.
    first = above[np.diff(rows[above], prepend=-1) > 0]
    last = above[np.diff(rows[above], append=len(floor)) > 0]
    ends[0, rows[first]], ends[1, rows[last]] = 0, np.inf
    left_of_low = first[rates[first] > LEAST] - 1
    left_of_high = last[rates[last] < MOST]
    for side, left in enumerate([left_of_low, left_of_high]):
        bracket = np.log(rates[left]), np.log(rates[left + 1])
        ends[side, rows[left]] = np.exp(_root(margin, bracket, rows[left]))
    return ends[0], ends[1]


def _exact_rates(failures: Floats, at_risk: Floats, tail: float) -> Ends:
    """The rates at which the pivot is plausible; NaN if there are none."""
    failures, at_risk = np.atleast_2d(failures, at_risk)
    x, m = failures / failures[:, -1:], failures.shape[1]
    if m < 2:
        raise ValueError("sample must have two failures or more for an exact interval.")

    def pivot(log_rate: Floats, rows: Rows) -> Floats:
        clock = np.log1p(np.exp(log_rate)[:, None] * x[rows])
        return spacings_pivot(clock, at_risk[rows])

    everyone = np.arange(len(x))
    least, most = (np.full(len(x), np.log(rate)) for rate in (LEAST, MOST))
    at_least, at_most = pivot(least, everyone), pivot(most, everyone)

    def rate_at(target: float) -> Floats:
        """Where the pivot, which falls as the rate rises, comes down to `target`."""
        end = np.where(at_least <= target, 0, np.inf)
        rows = np.flatnonzero((at_least > target) & (at_most < target))
        bracket = least[rows], most[rows]
        end[rows] = np.exp(_root(lambda u, i: pivot(u, i) - target, bracket, rows))
        return end

    low, high = map(rate_at, stats.chi2.ppf([1 - tail, tail], 2 * m - 2))
    empty = high == 0
    return np.where(empty, np.nan, low), np.where(empty, np.nan, high)


def _root(f: Callable[..., Floats], bracket: Ends, rows: Rows) -> Floats:
    if len(rows) == 0:
        return np.empty(0)
    found = elementwise.find_root(f, bracket, args=(rows,), tolerances={"xatol": 1e-11})
    return found.x
