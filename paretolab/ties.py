"""Tied times, and the one judgement of whether they are coarse enough to matter.

A continuous law gives no ties, so ties show how coarsely the times were recorded,
whatever their unit and whether or not they lie on a grid. The measure is the number of
other failures with which the average failure shares its time.

Ties are *common* once that number reaches 1. The tests then allow for rounding, which
costs them little. The times are *coarse* once it also reaches a quarter of √r, for r
failures. Rounding up moves an estimate in proportion to the share of failures in one
step, and its standard error is proportional to 1 / √r; at this bound the one is about
half of the other. The lesson named below measures that.

A *heap* is a tie far larger than those beside it, such as claims of exactly 1,000 among
claims in cents. Its ties count half towards coarseness: a round figure is usually the
nearest one, which moves a fit much less than rounding up does.
"""

from collections.abc import Iterator

import numpy as np

from ._core.arguments import FLOAT_ERROR, Floats, PerReplicate, unboxed
from ._core.warn import warn
from .sample import Sample

_LESSON = 'the lesson "Times known only to an interval", in chapter 6 of the book'
_MOST_JUDGED = 100  # replicates of a batch; sorting all would cost more than their fits
# Once so many first failures tie, the rounding is as wide as the scale's interval.
_TIED_AT_SCALE = 3


class CoarseTimesWarning(UserWarning):
    """The times were recorded so coarsely that taking them as exact may mislead.

    A fit or a comparison gives it if the average failure shares its time with at least
    one other, and with at least √r / 4 others, where r is the number of failures. Ties in
    a heap among finer times count half. An estimate of a Pareto scale gives it also if
    the first three failures tie. A batch is judged on at most 100 of its replicates,
    evenly spaced through it. The tests allow for rounding, and give it only for a heap.
    """


def ties_are_common(sample: Sample) -> PerReplicate:
    """Whether the average failure shares its time with another, in each replicate."""
    common = np.zeros(sample.time.shape[:-1], bool)
    for row, counts in _tie_counts(sample.time, sample.event):
        common.flat[row] = _ties_per_failure(counts) >= 1
    return unboxed(common)


def is_coarse(sample: Sample) -> bool:
    """Whether one sample's times are too coarse to be taken as exact."""
    return any(
        _is_coarse(counts) for _, counts in _tie_counts(sample.time, sample.event)
    )


def warn_if_coarse(sample: Sample, *, estimates_scale: bool = False) -> None:
    """Say that a result takes coarse times as exact, and name the remedy.

    `estimates_scale` is for Pareto I, whose scale is read from the first failure. Its
    error is of the order of one gap between failures, so far finer rounding spoils it.
    """
    time, event = sample.time, sample.event
    if time.ndim == 2 and len(time) > _MOST_JUDGED:
        judged = np.linspace(0, len(time) - 1, _MOST_JUDGED).astype(int)
        time, event = time[judged], event[judged]
    where = " in some replicates" if time.ndim == 2 else ""
    for _, counts in _tie_counts(time, event):
        if _is_coarse(counts):
            cause = (
                f"The times are coarse{where}: the average failure shares its time with "
                f"{_ties_per_failure(counts):,.1f} others. They are taken as exact, so "
                "estimates, intervals and comparisons may be wrong."
            )
        elif estimates_scale and counts[0] >= _TIED_AT_SCALE:
            cause = (
                f"The first {counts[0]:,} failures tie{where}. They are taken as exact, so "
                "the Pareto scale and its interval may be wrong."
            )
        else:
            continue
        warn(
            f"{cause} Fit each time as an interval: see {_LESSON}.", CoarseTimesWarning
        )
        return


def warn_if_heaped(sample: Sample) -> None:
    """Say that a test of one sample cannot allow for a heap, if one could sway it.

    The gaps beside a heap do not show how far its times were rounded. Kolmogorov's
    statistic varies by less than √r / 2 failures, so a heap of that size decides it.
    """
    for _, counts in _tie_counts(sample.time, sample.event):
        sizes = counts * _heaps(counts)
        if sizes.max() >= np.sqrt(counts.sum()) / 2:
            time = np.sort(sample.time[sample.event])[counts[: sizes.argmax()].sum()]
            warn(
                f"The times are heaped: {sizes.max():,} failures are at {time:g}, and far "
                "fewer beside it. The test does not allow for that, and may reject on "
                "account of it. Group all the times more coarsely than the heaps: see "
                f"{_LESSON}.",
                CoarseTimesWarning,
            )


def merge_near_ties(sample: Sample) -> Sample:
    """One sample, with times and entries that differ by floating-point error made equal.

    Each takes the least value of its group. Units never at risk may be left out.

    >>> merge_near_ties(Sample([0.4 - 0.1, 0.5 - 0.2, 1])).time.tolist()
    [0.3, 0.3, 1.0]
    """
    values = np.union1d(sample.time, sample.entry)
    repeats = _same_as_previous(values)
    if not repeats.any():
        return sample
    least = values[np.append(True, ~repeats)]
    time, entry = (
        least[np.searchsorted(least, ages, "right") - 1]
        for ages in (sample.time, sample.entry)
    )
    if sample.removals is not None:
        return Sample.progressive(time[sample.event], sample.removals)
    # A unit that was at risk stays so, however briefly.
    entry, seen = np.minimum(entry, np.nextafter(time, 0)), sample.entry < sample.time
    return Sample(time[seen], sample.event[seen], entry=entry[seen])


def _same_as_previous(ordered: Floats) -> Floats:
    return ordered[..., 1:] * (1 - FLOAT_ERROR) <= ordered[..., :-1]


def _tie_counts(time: Floats, event: Floats) -> Iterator[tuple[int, Floats]]:
    """Each replicate that has a tie: its number, and the failures at each of its times."""
    failures = time[event][None] if time.ndim == 1 else np.where(event, time, np.nan)
    failures.sort()  # NaN goes last, and ties with nothing
    repeats = _same_as_previous(failures)
    for row in np.flatnonzero(repeats.any(axis=-1)):
        r = np.searchsorted(failures[row], np.inf)
        last_at_its_time = np.flatnonzero(~repeats[row, : r - 1])
        yield int(row), np.diff(last_at_its_time, prepend=-1, append=r - 1)


def _ties_per_failure(counts: Floats) -> float:
    """Σ d (d - 1) / r, where d failures share each time and there are r in all."""
    return float(counts @ counts / counts.sum() - 1)


def _is_coarse(counts: Floats) -> bool:
    r, ties = counts.sum(), _ties_per_failure(counts)
    bound = max(np.sqrt(r) / 4, 1)
    if ties < bound:
        return False
    heaps = counts[_heaps(counts)]
    return bool(ties - heaps @ (heaps - 1) / r / 2 >= bound)


def _heaps(counts: Floats) -> Floats:
    """Which times have twice the failures of both neighbours, and not by chance."""
    inner, beside = counts[1:-1], np.maximum(counts[:-2], counts[2:])
    by_chance = 3 * np.sqrt(inner + beside)  # three standard errors of their difference
    is_heap = np.zeros(len(counts), bool)
    is_heap[1:-1] = inner - beside >= np.maximum(beside, by_chance)
    return is_heap
