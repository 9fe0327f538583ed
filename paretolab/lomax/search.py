"""The global maximum of the Lomax profile.

The profile can have several peaks, and can fall at first and still peak higher. So the
search brackets every peak on a grid of rates, polishes each, and compares them with the
limits at the two ends. A large sample is searched through a small stand-in, and its own
units are visited only to finish the peaks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core.arguments import Floats
from .profile import Profile, Rows, Units

# The grid starts at FIRST_RATE, and rises by STEP in the log. Each unit's term has its
# curvature within about 4 in the log rate, and below FIRST_RATE the profile is nearly
# a parabola.
FIRST_RATE, STEP = 0.03, 0.6
LARGE = 2000  # from so many units on, a stand-in saves time


class _Scan(NamedTuple):
    """The steps of every replicate's grid, end to end. A replicate's first is from 0.

    The slopes at a step's two ends are in the rate itself, so that one exists at 0.
    """

    rows: Rows  # the replicate that each step belongs to
    low: Floats
    high: Floats
    slope_at_low: Floats
    slope_at_high: Floats


def maximum(profile: Profile) -> tuple[Floats, Floats, Floats]:
    """The best rate (0 or infinity if a limit is best), its shape, and the height."""
    rough = stand_in(profile)
    # A stand-in has no entries, and so cannot say how far a grid must go for them.
    scan = _scan(rough, *grid(rough if profile.units.entry is None else profile))
    peak_rows, peaks = _peaks(rough, scan)
    if rough is not profile:
        peaks = _polish(profile, peak_rows, peaks / 2, peaks * 2, peaks)
    limit_rows, limits = _limits(scan)
    rows = np.concatenate([limit_rows, peak_rows])
    return _highest(profile, rows, np.concatenate([limits, peaks]))


def _scan(profile: Profile, rows: Rows, rates: Floats) -> _Scan:
    is_first, previous = rates == FIRST_RATE, np.arange(len(rates)) - 1
    slope_at_high = profile.score(rows, rates) / rates
    slope_at_low = slope_at_high[previous]
    slope_at_low[is_first] = profile.slope_at_zero()
    low = np.where(is_first, 0, rates[previous])
    return _Scan(rows, low, rates, slope_at_low, slope_at_high)


def _peaks(profile: Profile, scan: _Scan) -> tuple[Rows, Floats]:
    """The replicate and the rate of each peak: where the slope turns from up to down."""
    turns = (scan.slope_at_low > 0) & (scan.slope_at_high <= 0)
    rows, low, high, up, down = (values[turns] for values in scan)
    # Start from where the score would be 0, were it linear in the log rate. In the
    # step from 0, which has no log, take the slope to be linear in the rate.
    share = up / (up - down * np.exp(STEP))
    guess = np.where(low > 0, low * np.exp(STEP * share), high * up / (up - down))
    return rows, _polish(profile, rows, low, high, guess)


def _limits(scan: _Scan) -> tuple[Rows, Floats]:
    """The replicate and the rate of each limit towards which the profile rises."""
    first = np.flatnonzero(scan.low == 0)
    last = first - 1  # of the replicate before; -1 is the last of all
    to_zero = scan.rows[first[scan.slope_at_low[first] <= 0]]
    to_infinity = scan.rows[last[scan.slope_at_high[last] > 0]]
    rates = [np.zeros(len(to_zero)), np.full(len(to_infinity), np.inf)]
    return np.concatenate([to_zero, to_infinity]), np.concatenate(rates)


def _highest(
    profile: Profile, rows: Rows, rates: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each replicate's best candidate: its rate, shape and height. NaN if it has none."""
    shapes, heights = profile.height(rows, rates)
    order = np.lexsort((-heights, rows))  # by replicate, and the highest first
    best = order[np.diff(rows[order], prepend=-1) > 0]
    result = np.full((3, len(profile.failures)), np.nan)
    result[:, rows[best]] = rates[best], shapes[best], heights[best]
    return result[0], result[1], result[2]


def grid(profile: Profile) -> tuple[Rows, Floats]:
    """Every usable replicate's grid of rates, end to end."""
    rows = profile.usable
    lengths = 1 + np.ceil(np.log(last_rate(profile)[rows] / FIRST_RATE) / STEP)
    lengths = lengths.astype(int)
    steps = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    return np.repeat(rows, lengths), FIRST_RATE * np.exp(STEP * steps)


def last_rate(profile: Profile) -> Floats:
    """For each replicate, a rate beyond which the profile has no peak.

    With no late entry, and x the failures' harmonic mean, the score is at most
    r / (1 + rate * x) - r / (1 + log(1 + rate)): negative if rate * x > log(1 + rate).

    With late entry, let x be the least positive time or entry. If one of the n units is
    at risk from 0, the score is negative once rate * x > 2 n log(1 + rate). If none is,
    then beyond 1e7 / x the clock is Pareto's, and a peak could gain only rounding error.
    """
    time, entry, _, failed = profile.units
    if entry is None:
        failed = np.ones_like(time) if failed is None else failed
        inverses = np.sum(failed / np.maximum(time, 1e-200), axis=-1)
        least = np.maximum(profile.failures, 1) / np.maximum(inverses, 1)
    else:
        least = np.where(entry > 0, entry, np.where(time > 0, time, 1)).min(axis=-1)
    if least.min() < 1e-100:
        raise ValueError(
            "sample has a time more than 1e100 times its first failure or entry."
        )
    if entry is not None:
        return max(1e7, 1e3 * time.shape[1]) / least
    return np.log1p(2 * np.log1p(2 / least) / least) / least


def stand_in(profile: Profile) -> Profile:
    """A profile with few units, whose peaks are those of a large sample to about 1e-6.

    An entry takes back the time on test up to it, so it counts as an exit of weight -1.
    If the units leave soon after they enter, too few digits would survive that.
    """
    time, entry, weight, failed = profile.units
    if time.shape[1] < LARGE or (entry is not None and _seen_briefly(time, entry)):
        return profile
    exits, weight = _binned(time, weight)
    failures, failed = _binned(time, failed)
    if entry is not None:
        entries, entered = _binned(entry, None)
        exits, weight = np.hstack([exits, entries]), np.hstack([weight, -entered])
    # The exits carry only time on test, and the failures only their count.
    time = np.hstack([exits, failures])
    weight, failed = np.hstack([weight, 0 * failed]), np.hstack([0 * weight, failed])
    used = np.any(weight + failed, axis=0)
    units = Units(time[:, used], weight=weight[:, used], failed=failed[:, used])
    return replace(profile, units=units)


def _seen_briefly(time: Floats, entry: Floats) -> bool:
    """Whether under 2% of life was seen, by the average unit or in total."""
    unseen = entry / np.maximum(time, 1e-300) + (time == 0)
    in_total = entry.sum(axis=-1) > 0.98 * time.sum(axis=-1)
    return bool(np.any(in_total | (unseen.mean(axis=-1) > 0.98)))


def _binned(time: Floats, weight: Floats | None) -> tuple[Floats, Floats]:
    """Fewer times, and their weights.

    Times are put in bins, 16 to each doubling. Two points replace a bin, with its
    count, mean and variance.
    """
    bins = time.view(np.int64) >> 48  # a float's exponent, and its next four bits
    bins -= bins.min()
    width = bins.max() + 1
    bins += width * np.arange(len(time))[:, None]  # each replicate has its own

    def by_bin(values: Floats) -> Floats:
        totals = np.bincount(bins.ravel(), values.ravel(), minlength=width * len(time))
        return totals.reshape(-1, width)

    weight = np.ones_like(time) if weight is None else weight
    size, total, squares = map(by_bin, (weight, weight * time, weight * time**2))
    mean = total / np.maximum(size, 1)
    sd = np.sqrt(np.maximum(squares / np.maximum(size, 1) - mean**2, 0))
    return np.hstack([mean - sd, mean + sd]), np.hstack([size, size]) / 2


def _polish(
    profile: Profile, rows: Rows, low: Floats, high: Floats, rate: Floats
) -> Floats:
    """Newton's method, halving the bracket when a step would leave it.

    scipy's root finders cost more to set up than a whole fit takes.
    """
    result, pending = rate.copy(), np.arange(len(rows))
    for _ in range(100):
        score, curvature = profile.score_and_curvature(rows[pending], rate)
        low, high = np.where(score > 0, rate, low), np.where(score > 0, high, rate)
        with np.errstate(all="ignore"):
            # Newton's step in the rate itself, as a share of the rate.
            step = score / (score - curvature)
        ahead = rate * (1 + step)
        inside = (low <= ahead) & (ahead <= high) & (ahead > 0)
        result[pending] = ahead = np.where(inside, ahead, (low + high) / 2)
        # Newton's method squares its error, so a step of 1e-6 leaves about 1e-12.
        more = ~(inside & (np.abs(step) < 1e-6)) & (high - low > 1e-13 * high)
        if not more.any():
            break
        pending, low, high, rate = pending[more], low[more], high[more], ahead[more]
    return result
