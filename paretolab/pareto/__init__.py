"""Pareto I lifetimes: S(x) = (scale / x) ** shape, for x above the scale.

`fit_pareto` reads a sample on the clock log(x / scale), where the estimates have a
closed form, and returns a `ParetoFit`. That asks ``intervals`` for an interval's ends.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core import report
from .._core.arguments import (
    FLOAT_ERROR,
    Floats,
    PerReplicate,
    checked_positive,
    checked_tail_area,
    per_row,
    refuse_any,
    unboxed,
)
from .._core.fit import Fit, Interval
from ..clock import Clock
from ..intervals import as_interval, checked_curve
from ..sample import Sample, require_failures
from ..ties import warn_if_coarse
from . import intervals


def fit_pareto(sample: Sample, *, scale: float | None = None) -> "ParetoFit":
    """Fit Pareto I by maximum likelihood.

    The scale estimate is the first failure. The shape estimate is the number of
    failures over the total time on test, read on the clock ``log(time / scale)``.
    A unit's clock starts at the scale, or at its entry if that is later. Times are
    taken as exact; if they are too coarse for that, there is a
    :class:`CoarseTimesWarning`.

    Parameters
    ----------
    sample : Sample
        One sample or a batch. A single sample with no estimate is refused. In a batch
        such a replicate has ``exists`` false, and NaN for its estimates.
    scale : float, optional
        The scale, if it is known. The data cannot tell apart scales that are below
        every entry, so any of those gives the same shape.

    Examples
    --------
    >>> fit_pareto(Sample([1, 2, 3, 5, 8], [0, 1, 1, 1, 0]))
    Pareto fit: shape 1.1078, scale 2
    """
    require_failures(sample)
    failures, given = sample.n_failures, scale is not None
    start = _checked_scale(sample, scale)
    with np.errstate(all="ignore"):
        clock = Clock(per_row(start), per_row(start))
        total, at_failures = _totals(sample, clock)
        exists = (failures > 0) & (total > 0)
        shape = np.where(exists, np.divide(failures, total), np.nan)
        # The log-likelihood is r log(shape) - shape * total - Σ log(failure time),
        # for r failures. At the estimate, shape * total is r.
        log_failures = at_failures + failures * np.log(start)
        loglik = failures * (np.log(shape) - 1) - log_failures
    if sample.time.ndim == 1 and not exists:
        raise ValueError(
            f"sample has all its failures at the scale, {start:g}, and no later time, "
            "so the shape has no finite estimate."
        )
    if np.any(np.isinf(total)):
        raise ValueError("sample has times more than 1e308 times the scale.")
    scales = np.where(exists | given, start, np.nan)
    warn_if_coarse(sample, estimates_scale=not given)
    return ParetoFit(
        sample, unboxed(shape), unboxed(scales), unboxed(loglik), unboxed(exists), given
    )


def _checked_scale(sample: Sample, scale: float | None) -> PerReplicate:
    """The one scale that was given, or else each replicate's first failure."""
    time, event = sample.time, sample.event
    if scale is None:
        return np.min(np.where(event, time, np.inf), axis=-1)
    start = checked_positive(scale, "scale")
    rule = f"must not be below scale = {scale:g} for a failure"
    refuse_any((time < scale * (1 - FLOAT_ERROR)) & event, time, "time", rule)
    return start


def _totals(sample: Sample, clock: Clock) -> tuple[Floats, Floats]:
    """The time on test, and the sum of the clock's readings at the failures."""
    readings = clock.reading(sample.time)
    # einsum adds each row's products as it goes, with no second array of that size.
    at_failures = np.einsum("...i,...i", readings, sample.event)
    if sample.has_late_entry:
        return clock.time_on_test(sample), at_failures
    return readings.sum(axis=-1), at_failures


@dataclass(frozen=True, eq=False, repr=False)
class ParetoFit(Fit):
    """The result of :func:`fit_pareto`. In a batch, each estimate is an array.

    Attributes
    ----------
    shape : float
        The estimated shape.
    scale : float
        The estimated scale, or the given one if ``scale_given``.
    loglik : float
        Log density summed over failures, plus log survival over censored units, less
        log survival at the entries.
    exists : bool
        Whether the replicate has an estimate.
    sample : Sample
        The data.
    """

    scale_given: bool

    model = "Pareto"
    summary = report.summary
    __repr__ = report.as_text
    _repr_markdown_ = report.as_markdown
    _repr_html_ = report.as_html

    @property
    def clock(self) -> Clock:
        """The clock ``log(t / scale)``."""
        return Clock(start=per_row(self.scale), scale=per_row(self.scale))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that were estimated."""
        return ("shape",) if self.scale_given else ("shape", "scale")

    def interval(
        self,
        name: str,
        level: float = 0.95,
        method: str | None = None,
        *,
        at: ArrayLike | None = None,
        given: ArrayLike | None = None,
    ) -> Interval:
        """A two-sided confidence interval, as ``(low, high)``.

        The pair's ``method`` attribute says which method made it. Both ends are NaN
        for a replicate that has no interval.

        Parameters
        ----------
        name : str
            A parameter, or ``"survival"``, ``"hazard"`` or ``"quantile"``.
        level : float, optional
            The confidence level.
        method : {"exact", "profile", "wald"}, optional
            By default a parameter has its exact interval if there is one, and all
            else has the profile interval.

            ``"exact"`` uses a pivot. It needs a complete, Type-II or progressive
            sample with no late entry, and for a curve it needs a given scale. The
            scale's lies just below the estimate, as the true scale must.
            ``"profile"`` spans the values whose likelihood is close enough to the
            maximum. With m failures, the scale's interval ends where the
            log-likelihood has dropped by ``-log(1 - level) * m / (m - 1)``; it reaches
            0 if the first entry is plausible. ``"wald"`` is the estimate plus and minus
            a multiple of its standard error, and may go below 0; for a curve it is
            made on a log scale, which keeps it in range. The scale has none.
        at : array_like, optional
            The times for survival or hazard, or the fractions for quantiles.
        given : array_like, optional
            Makes the curve that of the units which reach this age.
        """
        if name == "scale" and self.scale_given:
            raise ValueError(
                "name 'scale' has no interval, because the scale was given."
            )
        if method is None:
            exact = at is None and intervals.has_exact(self)
            method = "exact" if exact else "profile"
        curve, tail = (
            checked_curve(self, name, method, at, given),
            checked_tail_area(level),
        )
        with np.errstate(all="ignore"):
            if curve:
                ends = intervals.for_curve(self, curve, method, tail)
            elif name == "shape":
                ends = intervals.for_shape(self, method, tail)
            else:
                ends = intervals.for_scale(self, method, tail)
        return as_interval(self, curve, ends, method)
