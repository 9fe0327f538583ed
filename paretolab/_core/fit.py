"""What every fit is: a clock, a constant hazard on it, and the curves that follow."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..clock import Clock
from ..sample import Sample, require_one_sample
from .arguments import (
    Floats,
    PerReplicate,
    checked_numbers,
    column,
    refuse_any,
    unboxed,
)
from .warn import warn

CURVES = ("survival", "hazard", "quantile")


class Interval(tuple[PerReplicate, PerReplicate]):
    """A pair ``(low, high)``, whose ``method`` says how it was made."""

    method: str


@dataclass(frozen=True, eq=False, repr=False)
class Fit(ABC):
    """The base of :class:`ParetoFit` and :class:`LomaxFit`, which document its fields."""

    sample: Sample
    shape: PerReplicate
    scale: PerReplicate
    loglik: PerReplicate
    exists: PerReplicate

    model: ClassVar[str]

    @property
    @abstractmethod
    def clock(self) -> Clock:
        """The clock on which the fitted lifetime is exponential."""

    @property
    @abstractmethod
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that were estimated."""

    @abstractmethod
    def interval(
        self, name: str, level: float = 0.95, *, at: ArrayLike | None = None
    ) -> Interval:
        """A two-sided confidence interval for a parameter, or for a curve."""

    @cached_property
    def clock_hazard(self) -> PerReplicate:
        """Failures over time on test: the shape, or 1 / mean in an exponential limit."""
        with np.errstate(all="ignore"):
            total = self.clock.time_on_test(self.sample)
            hazard = np.divide(self.sample.n_failures, total)
        return unboxed(np.where(np.isnan(self.shape), np.nan, hazard))

    def survival(self, t: ArrayLike, *, given: ArrayLike | None = None) -> PerReplicate:
        """The probability of outliving `t`, for a unit that reaches the age `given`.

        A batch gives a row for each replicate.
        """
        return Curve.of(self, "survival", t, given, "t").estimate(self)

    def hazard(self, t: ArrayLike) -> PerReplicate:
        """The failure rate at `t`, among units that have lasted that long."""
        return Curve.of(self, "hazard", t, None, "t").estimate(self)

    def quantile(self, q: ArrayLike, *, given: ArrayLike | None = None) -> PerReplicate:
        """The age by which a fraction `q` fail, of the units that reach `given`."""
        return Curve.of(self, "quantile", q, given, "q").estimate(self)


@dataclass(frozen=True, eq=False)
class Curve:
    """Some points of a curve, as a function of the shape and the clock."""

    name: str
    at: Floats
    given: Floats
    layout: tuple[int, ...]  # of the result: the replicates, and then the points

    @classmethod
    def of(
        cls, fit: Fit, name: str, at: ArrayLike, given: ArrayLike | None, argument: str
    ) -> "Curve":
        """Check the points, which the caller knows as `argument`."""
        points = checked_numbers(at, argument)
        if name == "quantile":
            outside = (points < 0) | (points > 1)
            refuse_any(outside, points, argument, "must lie between 0 and 1")
        refuse_any(points < 0, points, argument, "must not be negative")
        if given is None:
            ages = column(_default_age(fit, name))
        else:
            ages = checked_numbers(given, "given")
            impossible = (ages < 0) | np.isinf(ages)
            refuse_any(impossible, ages, "given", "must be finite and not negative")
            points, ages = np.broadcast_arrays(points, ages)
            ages = ages.ravel()
        return cls(name, points.ravel(), ages, np.shape(fit.shape) + points.shape)

    def __call__(self, shape: Floats, clock: Clock) -> Floats:
        """Every curve follows from the cumulative hazard, shape * clock's reading."""
        clock = clock.after(self.given)
        if self.name == "quantile":
            return clock.inverse(-np.log1p(-self.at) / shape)
        if self.name == "hazard":
            return shape * clock.speed(self.at)
        cumulative = shape * clock.reading(self.at)
        return np.exp(-cumulative) if self.name == "survival" else cumulative

    def estimate(self, fit: Fit) -> PerReplicate:
        """The curve at the fitted parameters, laid out for the caller."""
        with np.errstate(all="ignore"):
            return unboxed(
                self(column(fit.clock_hazard), fit.clock).reshape(self.layout)
            )


def _default_age(fit: Fit, curve: str) -> float:
    """The one age from which a curve is counted, if the caller gives none.

    In its Pareto limit a Lomax describes only the units that reach an entry. The rows
    of a batch must all answer the same question, so there the age is always 0.
    """
    at_limit = np.count_nonzero(fit.scale == 0)
    if np.ndim(fit.scale) == 0:
        return fit.sample.first_entry if at_limit else 0.0
    if at_limit and curve != "hazard":  # which does not depend on that age
        warn(
            f"{at_limit:,} of the {len(fit.scale):,} fits are at the Pareto limit, where "
            "survival and quantiles counted from the age 0 are 0. Pass given= an age of "
            "entry for the units that reach it, or given=0 if you do mean all units."
        )
    return 0.0


def require_fit(fit: Fit) -> None:
    """Refuse anything but the fit to a single sample."""
    if not isinstance(fit, Fit):
        raise ValueError("fit must be the result of fit_pareto or fit_lomax.")
    require_one_sample(fit.sample)
