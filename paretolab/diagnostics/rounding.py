"""Turn rounded failure times back into a sample that a test can take as exact.

A tie stands for failures somewhere in a *cell* about the recorded time. The cell ends
there if times were rounded up, and begins there if they were rounded down. A file seldom
says which. For the Lomax and the exponential the rule hardly matters beyond the first
cell, since it only shifts the clock; but the first cell may be one step long, or two.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from .._core.arguments import FLOAT_ERROR, Floats, PerReplicate
from .._core.fit import Fit
from ..sample import Sample
from ..ties import ties_are_common

#: For each rule of rounding, the share of a step by which a cell passes its recorded time.
RULES = {"up": 0.0, "nearest": 0.5, "down": 1.0}
#: A rule, True for an unknown rule, False for exact times, or None to judge by the ties.
Rounded = str | bool | None


class Cells(NamedTuple):
    """Stretches of time ``(low, high]``, in order."""

    low: Floats
    high: Floats

    def around(self, t: Floats) -> tuple[Floats, Floats]:
        """The ends of each time's cell, or the time itself if it is in none."""
        cell = np.searchsorted(self.high, t)
        low, high = (np.append(end, np.inf)[cell] for end in self)
        inside = low * (1 + FLOAT_ERROR) < t
        return np.where(inside, low, t), np.where(inside, high, t)


NO_CELLS = Cells(np.empty(0), np.empty(0))


def allows_for_rounding(sample: Sample, rounded: Rounded) -> PerReplicate:
    """Whether a test is to allow for rounding, in each replicate."""
    if rounded not in (None, True, False, *RULES):
        raise ValueError(
            "rounded must be 'up', 'nearest', 'down', True, False or None, "
            f"not {rounded!r}."
        )
    if rounded is None:
        return ties_are_common(sample)
    return np.full(sample.time.shape[:-1], bool(rounded))


def possible_rules(rounded: Rounded) -> list[str]:
    """The rule that was given, or else every rule, with rounding up first."""
    return [rounded] if isinstance(rounded, str) else list(RULES)


def unround(
    sample: Sample,
    refit: Callable[[Sample], Fit],
    start: float,
    rule: str,
    *,
    skip_first_cell: bool = False,
) -> tuple[Fit, Cells]:
    """The fit to the sample with each tie spread over its cell, and those cells.

    The model allows no failure before `start`. Failures recorded at `start` itself are
    set aside, and the other units enter as their cell ends. `skip_first_cell` does the
    same for a cell that reaches back to `start`. An empty stretch before the first
    failure is never set aside, for no rule of rounding can explain it.
    """
    time, event, entry = sample.time, sample.event, np.maximum(sample.entry, start)
    if len(np.unique(time[event])) < 2:
        raise ValueError("sample must have failures at two different times or more.")
    time = _without_nominal_zero(time, event, start)
    times, counts = np.unique(time[event], return_counts=True)
    steps = _steps(times, start)
    low = times - (1 - RULES[rule]) * steps[:-1]
    high = times + RULES[rule] * steps[1:]
    at_start = times[0] <= start * (1 + FLOAT_ERROR)
    if times[0] - start <= steps[0] * (1 + FLOAT_ERROR):  # no cell before it is empty
        low[0] = start
        if at_start or skip_first_cell:
            entry = np.maximum(entry, times[0])
    time, event = _without_unfinished_cell(time, event, times)
    kept = time > entry
    if np.count_nonzero(kept) < 2:
        raise ValueError("sample must have two units or more after its first time.")

    # Censored times and entries were recorded by the same rule, so they move too.
    moved = (counts > 1) & (times > start)
    knots = np.append(start, times[moved])
    shift_at_start = high[0] - times[0] if at_start else 0.0
    shifts = np.append(shift_at_start, (high - times)[moved])
    time, entry = (t[kept] + np.interp(t[kept], knots, shifts) for t in (time, entry))
    cells = Cells(low[moved], (knots + shifts)[1:])
    return _spread_ties(Sample(time, event[kept], entry=entry), cells, refit), cells


def _without_nominal_zero(time: Floats, event: Floats, start: float) -> Floats:
    """Join the first two failure times, if together they span no more than one step.

    The first then stands for zero, such as half a day, with no cell of its own.
    """
    times = np.unique(time[event])[:4]
    if len(times) < 4 or times[0] <= start * (1 + FLOAT_ERROR):
        return time
    if times[1] - start > np.diff(times)[1:].min() * (1 + FLOAT_ERROR):
        return time
    return np.where(event & (time == times[0]), times[1], time)


def _steps(times: Floats, start: float) -> Floats:
    """The step of rounding before each failure time, and after the last.

    It is the gap between neighbours, which may grow, as with significant figures. But a
    gap wider than those on both sides of it holds empty cells, and is cut to their size.
    """
    gaps = np.diff(times, prepend=start).clip(min=0)
    beside = np.maximum(np.append(0, gaps[:-1]), np.append(gaps[1:], np.inf))
    steps = np.minimum(gaps, beside)
    return np.append(steps, steps[-1])


def _without_unfinished_cell(
    time: Floats, event: Floats, times: Floats
) -> tuple[Floats, Floats]:
    """End the test a cell early, if it may have stopped part of the way through one."""
    last = times[-1]
    if len(times) > 2 and last == time.max() and not event[time == last].all():
        return np.minimum(time, times[-2]), event & (time < last)
    return time, event


def _spread_ties(sample: Sample, cells: Cells, refit: Callable[[Sample], Fit]) -> Fit:
    """Put each tie's failures at evenly spaced quantiles of the model within its cell.

    The model spreads the ties, and is fitted to the result, in turn, as in EM. The
    failures of a tie are at the end of its cell to begin with.
    """
    time, event, entry = sample.time.copy(), sample.event, sample.entry
    tied = event & np.isin(time, cells.high)
    high = time[tied]
    low = np.maximum(cells.around(high)[0], entry[tied])
    rank = stats.rankdata(high, "ordinal")
    first, last = stats.rankdata(high, "min"), stats.rankdata(high, "max")
    place = (rank - first + 0.5) / (last - first + 1)  # within its tie, from 0 to 1
    time[tied] = low + place * (high - low)
    fit = refit(Sample(time, event, entry=entry))
    for _ in range(5):
        clock, hazard = fit.clock.after(low), fit.clock_hazard
        share = -np.expm1(-hazard * clock.reading(high))  # that fail within the cell
        quantiles = clock.inverse(-np.log1p(-place * share) / hazard)
        if np.all(np.abs(quantiles - time[tied]) <= 0.01 * (high - low)):
            break
        time[tied] = quantiles
        fit = refit(Sample(time, event, entry=entry))
    return fit
