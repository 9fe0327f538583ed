"""One type for every right-censored sample, and for batches of them."""

import warnings
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from ._core import arrays
from ._core.arguments import (
    FLOAT_ERROR,
    Floats,
    PerReplicate,
    checked_removals,
    refuse_any,
    unboxed,
)


class Sample:
    """Right-censored lifetimes: a time for each unit, and whether it then failed.

    Parameters
    ----------
    time : array_like
        When each unit failed or was last seen working: a list, an array or a pandas
        column. Shape ``(n,)`` is one sample; ``(replicates, n)`` is a batch.
    event : array_like, optional
        1 or True for a failure, 0 or False for a censored unit. By default every
        unit failed.
    entry : array_like or float, optional
        The age at which each unit came under observation, or one age for all. A unit
        that failed before its entry would never have been seen (left truncation). One
        that leaves as it enters adds nothing: it is kept as censored, with a warning.
    count : array_like, optional
        How many units each row stands for. The row is repeated so many times, up to
        a total of 10 million units.

    Attributes
    ----------
    time : ndarray
        A read-only copy of the times, as floats.
    event : ndarray
        A read-only copy of the flags, as booleans.
    removals : ndarray or None
        The scheme of a sample made by :meth:`progressive`.
    source : str or None
        How :func:`read_sample` read the file: the columns used, and those left unused.

    Examples
    --------
    >>> Sample([3, 6, 14, 25, 25], [1, 1, 1, 0, 0])
    Sample of 5 units, 3 failed: 3, 6, 14, 25+, 25+
    >>> Sample([5, 30], [1, 0], entry=[0, 15], count=[1, 2])
    Sample of 3 units, 1 failed, 2 entered late: 5, 30+ from 15, 30+ from 15
    """

    time: Floats
    event: NDArray[np.bool_]
    removals: NDArray[np.int64] | None = None
    source: str | None = None
    _entry: Floats | None = None

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> None:
        if isinstance(time, pd.DataFrame):
            raise ValueError(
                "time must be one column, such as table['time'], not a table."
            )
        self.time = arrays.checked_times(time, "time")
        if self.time.shape[1:] == (1,) and len(self.time) > 1:
            warnings.warn(
                f"time has shape {self.time.shape}, so it is a batch of samples of one "
                "unit; for one sample, flatten it with ravel().",
                stacklevel=2,
            )
        self.event = (
            np.ones(self.time.shape, bool)
            if event is None
            else arrays.checked_flags(event)
        )
        arrays.require_same_length("event", self.event.shape, self.time.shape)
        arrays.require_same_index(time=time, event=event, entry=entry, count=count)
        at_zero = (self.time == 0) & self.event
        refuse_any(at_zero, self.time, "time", "must be above zero for a failure")
        counts = (
            None if count is None else arrays.checked_counts(count, self.time.shape)
        )
        if entry is not None:
            self._entry = arrays.checked_entries(entry, self.time)
            self.event &= self._entry < self.time
        if counts is not None:
            self._repeat_units(counts)
        self.time.flags.writeable = self.event.flags.writeable = False

    def _repeat_units(self, counts: NDArray[np.int64]) -> None:
        self.time = np.repeat(self.time, counts, axis=-1)
        self.event = np.repeat(self.event, counts, axis=-1)
        if self._entry is not None:
            self._entry = np.repeat(self._entry, counts, axis=-1)

    @classmethod
    def progressive(cls, failures: ArrayLike, removals: ArrayLike) -> "Sample":
        """A progressive Type-II sample: ``removals[i]`` units leave at ``failures[i]``.

        In a batch the replicates share one scheme, or each has its own with the
        same total.

        >>> Sample.progressive([1.5, 2, 4], [1, 0, 2])
        Sample of 6 units, 3 failed: 1.5, 1.5+, 2, 4, 4+, 4+
        """
        times, counts = (
            arrays.checked_times(failures, "failures"),
            checked_removals(removals),
        )
        if counts.shape not in (times.shape, times.shape[-1:]):
            raise ValueError(
                "failures and removals must have the same length, but their shapes "
                f"are {times.shape} and {counts.shape}."
            )
        refuse_any(times == 0, times, "failures", "must be times above zero")
        early = np.diff(times, prepend=0) < 0
        refuse_any(early, times, "failures", "must be in increasing order")
        units = np.broadcast_to(counts + 1, times.shape)
        if np.ptp(units.sum(axis=-1)) > 0:
            raise ValueError("removals must have the same total in every replicate.")
        if units.sum() > 5e8:
            raise ValueError("removals must not come to more than 500 million units.")
        # Each stage is its failure, followed by the units that leave with it.
        time = np.repeat(times, units.ravel())
        event = np.zeros(time.size, bool)
        event[units.cumsum() - units.ravel()] = True
        layout = (*times.shape[:-1], -1)
        sample = cls(time.reshape(layout), event.reshape(layout))
        sample.removals = np.broadcast_to(counts, times.shape)
        return sample

    @classmethod
    def from_scipy(cls, data: stats.CensoredData) -> "Sample":
        """Convert right-censored ``scipy.stats.CensoredData``; failures come first."""
        if not isinstance(data, stats.CensoredData):
            raise ValueError(f"data must be a CensoredData, not {type(data).__name__}.")
        # scipy has no public way to read the values back.
        if len(data._left) or len(data._interval):
            raise ValueError(
                "data must be right-censored, not left- or interval-censored."
            )
        time = np.concatenate([data._uncensored, data._right])
        return cls(time, np.arange(time.size) < len(data._uncensored))

    def to_scipy(self) -> stats.CensoredData:
        """The sample as ``scipy.stats.CensoredData``, for ``ecdf`` and ``fit``."""
        require_one_sample(self)
        if self.has_late_entry:
            raise ValueError(
                "sample has late entry, which scipy's CensoredData cannot hold; "
                "for the Kaplan-Meier estimate, use kaplan_meier."
            )
        return stats.CensoredData.right_censored(self.time, ~self.event)

    @property
    def n(self) -> int:
        """The number of units."""
        return self.time.shape[-1]

    @property
    def n_failures(self) -> PerReplicate:
        """The number of failures."""
        return unboxed(np.count_nonzero(self.event, axis=-1))

    @property
    def entry(self) -> Floats:
        """The age at which each unit entered, read-only; 0 if none was given."""
        entry = 0.0 if self._entry is None else self._entry
        return np.broadcast_to(entry, self.time.shape)

    @cached_property
    def has_late_entry(self) -> bool:
        """Whether any unit entered after the age 0."""
        return self._entry is not None and bool(self._entry.any())

    @property
    def first_entry(self) -> PerReplicate:
        """The lowest age at which any unit is at risk."""
        if not self.has_late_entry:
            return unboxed(np.zeros(self.time.shape[:-1]))
        at_risk = self.entry < self.time
        return unboxed(np.min(self.entry, axis=-1, where=at_risk, initial=np.inf))

    def stages(self) -> tuple[Floats, NDArray[np.int64]]:
        """The ordered failure times, and the number at risk just before each.

        Exact methods rest on these, so they are given only for a design that fixes
        the number of failures: a complete sample, a Type-II sample (every censored
        time is the last failure), or one made by :meth:`progressive`. Late entry is
        refused.

        >>> Sample.progressive([1.5, 2, 4], [1, 0, 2]).stages()
        (array([1.5, 2. , 4. ]), array([6, 4, 3]))
        """
        if self.has_late_entry:
            raise ValueError(
                "sample has late entry, but an exact method needs every unit on test "
                "from the start; for an interval, use method='profile'."
            )
        layout = (*self.time.shape[:-1], -1)
        if self.removals is not None:
            at_risk = numbers_at_risk(self.removals)
            return self.time[self.event].reshape(layout), at_risk
        last = np.max(self.time * self.event, axis=-1, keepdims=True)
        at_last = np.abs(self.time - last) <= FLOAT_ERROR * last
        never_tested = self.time == 0
        stopped_at_last = np.all(self.event | at_last | never_tested)
        counts_differ = np.ptp(self.n_failures) > 0  # between the replicates
        if not stopped_at_last or counts_differ or np.any(last == 0):
            raise ValueError(
                "sample must be complete, Type-II or made by Sample.progressive for an "
                "exact method; for an interval, use method='profile'."
            )
        failures = np.sort(self.time[self.event].reshape(layout), axis=-1)
        tested = np.count_nonzero(self.time, axis=-1, keepdims=True)
        return failures, tested - np.arange(failures.shape[-1])

    def __getitem__(self, index: Any) -> "Sample":
        """One replicate of a batch, or a smaller batch."""
        if self.time.ndim == 1 or isinstance(index, tuple):
            raise TypeError("an index picks whole replicates, and only from a batch.")
        part = Sample(self.time[index], self.event[index])
        part._entry = None if self._entry is None else self._entry[index]
        part.removals = None if self.removals is None else self.removals[index]
        return part

    def __eq__(self, other: object) -> bool:
        """Whether the two have the same units in the same order, and the same scheme."""
        return isinstance(other, Sample) and all(
            np.array_equal(getattr(self, name), getattr(other, name))
            for name in ("time", "event", "entry", "removals")
        )

    def __repr__(self) -> str:
        if self.time.ndim == 2:
            return f"Batch of {len(self.time):,} samples of {self.n:,} units"
        first = zip(self.time[:8], self.event[:8], self.entry[:8], strict=True)
        shown = ", ".join(
            f"{time:g}{'' if failed else '+'}{f' from {entry:g}' if entry else ''}"
            for time, failed, entry in first
        )
        text = f"Sample of {self.n:,} units, {self.n_failures:,} failed"
        if self.has_late_entry:
            text += f", {np.count_nonzero(self.entry):,} entered late"
        text += f": {shown}{', ...' if self.n > 8 else ''}"
        return f"{text}\n{self.source}" if self.source else text


def numbers_at_risk(removals: NDArray[np.int64]) -> NDArray[np.int64]:
    """The units on test before each failure: those that fail or leave from then on."""
    return np.cumsum(removals[..., ::-1] + 1, axis=-1)[..., ::-1]


def require_sample(sample: Sample) -> None:
    """Refuse anything but a sample or a batch."""
    if not isinstance(sample, Sample):
        raise ValueError(
            f"sample must be a Sample, not {type(sample).__name__}; "
            "make one with Sample(time, event)."
        )


def require_one_sample(sample: Sample) -> None:
    """Refuse anything but a single sample."""
    require_sample(sample)
    if sample.time.ndim != 1:
        raise ValueError(
            "sample must be one sample, not a batch; pick one with sample[i]."
        )


def require_failures(sample: Sample) -> None:
    """Refuse anything but a batch, or a sample with a failure."""
    require_sample(sample)
    if sample.time.ndim == 1 and not sample.event.any():
        raise ValueError("sample has no failures, so there is no estimate.")
