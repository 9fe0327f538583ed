"""The Lomax log-likelihood, with the shape maximised out.

With r failures and T the time on test, read on the clock log(1 + rate * x), the best
shape is r / T. That leaves the profile

    r log(r * rate / T) - r - (sum over failures of log(1 + rate * x)).

As the rate falls to 0 this tends to the exponential's log-likelihood. As it grows, the
profile falls for ever, unless every unit entered late: then it tends to that of Pareto I.

Times are divided by the longest one, so nothing here depends on their unit. The
profile's value in that unit is its *height*: the log-likelihood plus r log(longest).

In names, ``d_`` and ``d2_`` are the first and second derivatives in the log rate.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import Floats
from ..sample import Sample

Rows = NDArray[np.intp]
_BLOCK = 2**14  # numbers worked on at once: few enough to stay in the processor's cache


class Units(NamedTuple):
    """Tables with a row for each replicate. None stands for the plain case."""

    time: Floats
    entry: Floats | None = None  # None: all entered at 0
    weight: Floats | None = None  # how many units share each time; None: one
    failed: Floats | None = None  # how many of them failed; None: one


@dataclass(frozen=True, eq=False)
class Profile:
    """The profiles of a batch. Methods take replicate numbers and a rate for each."""

    units: Units
    failures: Floats  # how many, in each replicate
    longest: Floats  # each replicate's unit of time

    @classmethod
    def of(cls, sample: Sample) -> "Profile":
        time, event = np.atleast_2d(sample.time), np.atleast_2d(sample.event)
        failures = np.count_nonzero(event, axis=-1).astype(float)
        longest = np.where(failures > 0, time.max(axis=-1), 1)
        unit = longest[:, None]
        if sample.removals is not None:  # one column for each stage is enough
            time = time[event].reshape(len(time), -1)
            units = Units(time / unit, weight=np.atleast_2d(sample.removals) + 1.0)
        else:
            entry = sample.entry / unit if sample.has_late_entry else None
            failed = None if event.all() else event.astype(float)
            units = Units(time / unit, entry, failed=failed)
        return cls(units, failures, longest)

    @property
    def usable(self) -> Rows:
        """The replicates that have a failure."""
        return np.flatnonzero(self.failures)

    def height(self, rows: Rows, rate: Floats) -> tuple[Floats, Floats]:
        """The best shape for each rate, and the profile there."""
        rate = np.where(rate == np.inf, 1e150, np.maximum(rate, 1e-100))  # the limits
        total, at_failures = self.sums(_readings, rows, rate)
        r = self.failures[rows]
        return r / total, r * (np.log(r * rate / total) - 1) - at_failures

    def score(self, rows: Rows, rate: Floats) -> Floats:
        """The profile's derivative in the log rate: H' - r T' / T; see `derivatives`."""
        total, d_total, d_log_speed = self.sums(derivatives, rows, rate, 3)
        return d_log_speed - self.failures[rows] * d_total / total

    def score_and_curvature(self, rows: Rows, rate: Floats) -> tuple[Floats, Floats]:
        """The profile's first and second derivatives in the log rate."""
        sums = self.sums(derivatives, rows, rate)
        total, d_total, d_log_speed, d2_total, d2_log_speed = sums
        r, d_log_total = self.failures[rows], d_total / total
        score = d_log_speed - r * d_log_total
        curvature = d2_log_speed - r * (d2_total / total - d_log_total**2)
        return score, curvature

    def slope_at_zero(self) -> Floats:
        """Each usable replicate's derivative in the rate itself, at the rate 0.

        Since log(1 + y) = y - y² / 2 + ..., it is r Σ x² / (2 Σ x), less the sum of
        the failure times.
        """
        rows = self.usable
        total, squares, failed = self.sums(_moments, rows, np.ones(len(rows)))
        slope = self.failures[rows] * squares / (2 * total) - failed
        return np.where(np.abs(slope) > 1e-12 * failed, slope, 0)  # or it is rounding

    def sums(
        self,
        terms: Callable[[Units, Floats], Iterator[Floats]],
        rows: Rows,
        rate: Floats,
        first: int | None = None,
    ) -> Floats:
        """The sums that `terms` yields, or the `first` few, taken block by block."""
        n = self.units.time.shape[1]
        size, blocks = max(1, _BLOCK // n), []
        for top in range(0, max(len(rows), 1), size):
            part, rates = rows[top : top + size], rate[top : top + size, None]
            total: Any = 0
            for left in range(0, n, _BLOCK):
                units = Units(*(_block(table, part, left) for table in self.units))
                total += np.array(list(islice(terms(units, rates), first)))
            blocks.append(total)
        return np.concatenate(blocks, axis=-1)


def derivatives(units: Units, rate: Floats) -> Iterator[Floats]:
    """What the score and the information are made of.

    The log-likelihood is r log(shape) - shape * T + H, where H adds the log of the
    clock's speed over the failures. These are T, T', H', T'' and H'', in the log rate.
    """
    y, at_entry = _spans(units, rate)
    stretch = 1 + y
    # log is twice as fast as log1p, and as good unless every y is small.
    safe = units.entry is None and rate.min(initial=1) > 0.01
    yield _total(np.log(stretch) if safe else np.log1p(y), units.weight)  # T
    at_exit = at_entry / stretch  # 1 / (1 + rate * time)
    d_reading = y * at_exit  # this is at_entry - at_exit, with no digits lost
    yield _total(d_reading, units.weight)  # T'
    yield _total(at_exit, units.failed)  # H'
    yield _total(d_reading * (at_entry - 1 + at_exit), units.weight)  # T''
    yield -_total(rate * units.time * at_exit * at_exit, units.failed)  # H''


def _readings(units: Units, rate: Floats) -> Iterator[Floats]:
    """The time on test, and the sum of the clock's readings at the failures."""
    reading = np.log1p(_spans(units, rate)[0])
    yield _total(reading, units.weight)
    if units.entry is not None:
        reading = np.log1p(rate * units.time)
    yield _total(reading, units.failed)


def _moments(units: Units, rate: Floats) -> Iterator[Floats]:
    """The time on test on the clocks x and x ** 2, and the sum of the failure times."""
    time, entry = units.time, 0 if units.entry is None else units.entry
    yield _total(time - entry, units.weight)
    yield _total((time - entry) * (time + entry), units.weight)
    yield _total(time, units.failed)


def _spans(units: Units, rate: Floats) -> tuple[Floats, Any]:
    """y, where a unit's time on test is log(1 + y); and 1 / (1 + rate * entry)."""
    if units.entry is None:
        return rate * units.time, 1
    at_entry = 1 / (1 + rate * units.entry)
    return rate * (units.time - units.entry) * at_entry, at_entry


def _block(table: Floats | None, rows: Rows, left: int) -> Any:
    """Part of a table; a single sample's one row is shared, not copied."""
    if table is None:
        return None
    columns = slice(left, left + _BLOCK)
    return table[:, columns] if len(table) == 1 else table[rows, columns]


def _total(terms: Floats, weights: Floats | None) -> Floats:
    """Each row's weighted sum. On short rows einsum is faster than ``sum``."""
    if weights is None:
        return np.einsum("ij->i", terms)
    return np.einsum("ij,ij->i", terms, weights)
