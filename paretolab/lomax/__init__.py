"""Lomax lifetimes: S(x) = (1 + rate * x) ** -shape.

For a given rate the best shape has a closed form, so only the rate is searched:

1. ``profile`` turns a sample into the log-likelihood of the rate alone.
2. ``search`` finds its global maximum, which may be a limit at 0 or infinity.
3. `fit_lomax` returns that as a `LomaxFit`, in the sample's own unit of time.
4. ``intervals`` goes back to the profile when the fit is asked for an interval.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core import report
from .._core.arguments import (
    PerReplicate,
    checked_numbers,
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
from .profile import Profile
from .search import maximum


class NoMaximumWarning(UserWarning):
    """The likelihood is highest in a limit, and has no finite maximum."""


def fit_lomax(sample: Sample) -> "LomaxFit":
    """Find the global maximum of the Lomax likelihood, or report that it has none.

    Where the data are no heavier-tailed than an exponential, the likelihood keeps
    rising as the rate falls to 0 and the shape grows. Where every unit entered late,
    it may instead keep rising as the rate grows, towards Pareto I. Then ``exists`` is
    false, the fit is that limit, and ``limit`` names it. A single fit also gives a
    :class:`NoMaximumWarning`. Times are taken as exact; if they are too coarse for
    that, there is a :class:`CoarseTimesWarning`.

    Parameters
    ----------
    sample : Sample
        One sample or a batch. A single sample with no failures is refused. In a batch
        such a replicate has ``exists`` false, and NaN for its estimates.

    Examples
    --------
    >>> fit_lomax(Sample([1, 2, 100, 120]))
    Lomax fit: shape 0.4458, rate 0.47058, scale 2.125
    """
    require_failures(sample)
    warn_if_coarse(sample)
    profile = Profile.of(sample)
    rate, shape, height = maximum(profile)
    with np.errstate(divide="ignore"):
        fields = {
            "shape": np.where(rate == 0, np.inf, shape),
            "scale": profile.longest / rate,
            "loglik": height - profile.failures * np.log(profile.longest),
            "exists": (rate > 0) & (rate < np.inf),
            "rate": rate / profile.longest,
        }
    if sample.time.ndim == 2:
        return LomaxFit(sample, **fields)
    fit = LomaxFit(sample, **{name: value.item() for name, value in fields.items()})
    if not fit.exists:
        warnings.warn(_describe_limit(fit), NoMaximumWarning, stacklevel=2)
    return fit


def _describe_limit(fit: "LomaxFit") -> str:
    detail = f"mean {1 / fit.clock_hazard:.6g}"
    if fit.limit == "Pareto":
        detail = (
            f"shape {fit.shape:.6g}. Its curves are those of the units that reach "
            f"the first entry, {fit.sample.first_entry:g}"
        )
    return (
        "The Lomax likelihood has no finite maximum, so the fit is its "
        f"{fit.limit} limit, with {detail}."
    )


def lomax_profile(sample: Sample, rate: ArrayLike) -> PerReplicate:
    """The highest log-likelihood that any shape reaches at each `rate`.

    A rate of 0 gives the exponential limit. An infinite rate gives the Pareto limit,
    which needs every unit to have entered late. A batch gives a row for each replicate.

    >>> round(lomax_profile(Sample([1, 2, 3, 4, 5]), 0), 6)
    -10.493061
    """
    require_failures(sample)
    profile, rates = Profile.of(sample), checked_numbers(rate, "rate")
    refuse_any(rates < 0, rates, "rate", "must not be negative")
    no_limit = np.isinf(rates) & np.any(sample.first_entry == 0)
    refuse_any(no_limit, rates, "rate", "must be finite unless every unit entered late")
    rows = np.repeat(np.arange(len(profile.longest)), rates.size)
    with np.errstate(all="ignore"):
        _, height = profile.height(rows, np.outer(profile.longest, rates).ravel())
    loglik = height - (profile.failures * np.log(profile.longest))[rows]
    return unboxed(loglik.reshape(sample.time.shape[:-1] + rates.shape))


@dataclass(frozen=True, eq=False, repr=False)
class LomaxFit(Fit):
    """The result of :func:`fit_lomax`. In a batch, each estimate is an array.

    Its curves and summary are those of :class:`ParetoFit`. They are counted from the age
    0, even with late entry, unless `given` says otherwise. In the Pareto limit survival
    from 0 is nil. So a single fit in that limit counts from the first entry, as its
    warning says. A batch counts every replicate from 0, and warns if some are nil.

    Attributes
    ----------
    shape : float
        The estimated shape; infinite in the exponential limit.
    rate : float
        The estimated rate; 0 in the exponential limit, and infinite in the Pareto one.
    scale : float
        ``1 / rate``.
    loglik : float
        Log density summed over failures, plus log survival over censored units, less
        log survival at the entries.
    exists : bool
        Whether the likelihood has a finite maximum.
    sample : Sample
        The data.
    """

    rate: PerReplicate

    model = "Lomax"
    parameters = ("shape", "rate", "scale")
    summary = report.summary
    __repr__ = report.as_text
    _repr_markdown_ = report.as_markdown
    _repr_html_ = report.as_html

    @property
    def clock(self) -> Clock:
        """The clock ``log(1 + rate * t)``; in the exponential limit, ``t`` itself."""
        return Clock(start=0, scale=per_row(self.scale))

    @property
    def limit(self) -> PerReplicate:
        """``"exponential"`` or ``"Pareto"`` if the fit is that limit; otherwise ``""``."""
        at_limit = [self.rate == 0, self.rate == np.inf]
        return unboxed(np.select(at_limit, ["exponential", "Pareto"], ""))

    def interval(
        self,
        name: str,
        level: float = 0.95,
        method: str | None = "profile",
        *,
        at: ArrayLike | None = None,
        given: ArrayLike | None = None,
    ) -> Interval:
        """A two-sided confidence interval, as in :meth:`ParetoFit.interval`.

        The default is ``"profile"``, which reaches 0 or infinity where a limit is
        plausible. ``"wald"`` needs a finite maximum. ``"exact"`` is for the rate and
        the scale, in a complete, Type-II or progressive sample with no late entry; it
        is empty, with both ends NaN, if the sample is too light-tailed for every Lomax.
        """
        method = "profile" if method is None else method
        curve, tail = (
            checked_curve(self, name, method, at, given),
            checked_tail_area(level),
        )
        if method == "wald" and np.ndim(self.exists) == 0 and not self.exists:
            raise ValueError(
                "method 'wald' needs a finite maximum; use method='profile'."
            )
        with np.errstate(all="ignore"):
            if curve:
                ends = intervals.for_curve(self, curve, method, tail)
            elif name == "shape":
                ends = intervals.for_shape(self, method, tail)
            elif name == "rate":
                ends = intervals.for_rate(self, method, tail)
            else:
                ends = intervals.for_scale(self, method, tail)
        return as_interval(self, curve, ends, method)
