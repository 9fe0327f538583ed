"""How long a progressively censored test lasts.

The cumulative hazard at the last failure is hypoexponential, and its rates are the
numbers at risk. The duration is that hazard, turned back into time.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from .._core.arguments import (
    Floats,
    checked_numbers,
    checked_removals,
    refuse_any,
    require_lifetime_law,
    unboxed,
)
from ..sample import numbers_at_risk
from .hypoexponential import log_odds, quantile


def duration(lifetime: Any, removals: ArrayLike) -> "Duration":
    """The law of the time of the last failure, at which a progressive test ends.

    Parameters
    ----------
    lifetime : scipy distribution
        Any continuous law on the positive numbers, with its parameters set.
    removals : array_like
        How many working units leave at each failure. A Type-II test of n units and
        m failures is ``[0] * (m - 1) + [n - m]``.

    Examples
    --------
    >>> from scipy import stats
    >>> length = duration(stats.lomax(1.5), [0, 0, 0, 0, 10])
    >>> print(f"{length.mean():.4f} {length.ppf(0.95):.4f} {length.cdf(0.5):.4f}")
    0.3055 0.6106 0.8882
    >>> duration(stats.lomax(1), [10, 0, 0, 0, 0]).mean()
    inf
    """
    require_lifetime_law(lifetime, "lifetime")
    scheme = checked_removals(removals)
    if scheme.ndim != 1:
        raise ValueError(
            f"removals must be one scheme, not {len(scheme)} rows; pass each in turn."
        )
    return Duration(lifetime, numbers_at_risk(scheme))


@dataclass(frozen=True, eq=False, repr=False)
class Duration:
    """The result of :func:`duration`. Its methods are named as in ``scipy.stats``.

    Attributes
    ----------
    lifetime : scipy distribution
        The law of one unit's life.
    at_risk : ndarray
        The number of units on test just before each failure.
    """

    lifetime: Any
    at_risk: Floats

    def cdf(self, t: ArrayLike) -> Any:
        """The chance that the test is over by time `t`."""
        hazard = self._cumulative_hazard(checked_numbers(t, "t"))
        return unboxed(special.expit(log_odds(hazard, self.at_risk)))

    def sf(self, t: ArrayLike) -> Any:
        """The chance that it is still running at time `t`.

        However small, it keeps as many digits as the lifetime's own survival does.
        """
        hazard = self._cumulative_hazard(checked_numbers(t, "t"))
        return unboxed(special.expit(-log_odds(hazard, self.at_risk)))

    def ppf(self, q: ArrayLike) -> Any:
        """The time by which the test is over with chance `q`."""
        q = checked_numbers(q, "q")
        refuse_any((q < 0) | (q > 1), q, "q", "must lie between 0 and 1")
        inside = (q > 0) & (q < 1)
        hazard = np.where(q == 1, np.inf, 0.0)
        hazard[inside] = quantile(q[inside], self.at_risk)
        with np.errstate(all="ignore"):
            early = self._method("ppf", "icdf")(-np.expm1(-hazard))
            late = self._method("isf", "iccdf")(np.exp(-hazard))
        return unboxed(np.where(hazard < 1, early, late))

    def median(self) -> float:
        """The time that the test is as likely as not to outlast."""
        return self.ppf(0.5)

    def mean(self) -> float:
        """The mean duration, which is the area under :meth:`sf`.

        If survival falls like ``t ** -a`` and g units are at risk before the last
        failure, the mean is ``inf`` unless ``a * g > 1``. The power is read from the
        lifetime's density, and a product within 1e-9 of 1 counts as 1.
        """
        power, onset = _power_tail(self.lifetime)
        margin = power * self.at_risk[-1] - 1
        if margin <= 1e-9:
            return np.inf

        def area(log_t: float) -> float:
            # A power tail is continued by hand, for it can matter beyond any float.
            hazard = self._cumulative_hazard(np.exp(min(log_t, onset)))
            if log_t > onset:
                hazard += power * (log_t - onset)
            return np.exp(log_t + special.log_expit(-log_odds(hazard, self.at_risk)))

        # The quantiles show the integrator where the fall is, however sudden.
        marks = self.ppf([1e-12, 0.01, 0.5, 0.99, 1 - 1e-12]).clip(1e-300, 1e300)
        edges = list(np.log(marks))
        if margin < 1:  # the area comes in slowly, over a range of 1 / margin
            edges.extend(edges[-1] + np.geomspace(1, 40 / margin, 6))
        edges.append(np.log(self.lifetime.support()[1]))
        with np.errstate(all="ignore"):
            return float(marks[0]) + sum(
                integrate.quad(area, *ends, epsabs=1e-9 * marks[2], limit=200)[0]
                for ends in pairwise(edges)
            )

    def __repr__(self) -> str:
        n, m = self.at_risk[0], len(self.at_risk)
        return f"Duration of a test of {n:,} units, to failure {m:,}"

    def _cumulative_hazard(self, t: Floats) -> Floats:
        """The cumulative hazard, from whichever tail keeps its digits."""
        with np.errstate(all="ignore"):
            failed = self.lifetime.cdf(t)
            log_survival = self._method("logsf", "logccdf")(t)
            return np.where(failed < 0.5, -np.log1p(-failed), -log_survival)

    def _method(self, classic: str, new: str) -> Any:
        """scipy's two kinds of distribution name their methods differently."""
        return getattr(self.lifetime, classic, None) or getattr(self.lifetime, new)


def _power_tail(lifetime: Any) -> tuple[float, float]:
    """The power at which survival finally falls, and the log time it settles there.

    A tail that ends has an infinite power; one that never settles, an infinite time.
    """
    with np.errstate(all="ignore"):
        log_t = np.arange(np.log(lifetime.median()), 700)
        log_density = lifetime.logpdf(np.exp(log_t))
        no_underflow = np.logical_and.accumulate(log_density > log_density[0] - 600)
    # Where survival falls like t ** -a, the log density has the slope -(a + 1) in log t.
    powers = -np.diff(log_density[no_underflow]) - 1
    if len(powers) < 3 or np.isfinite(lifetime.support()[1]):
        return np.inf, np.inf
    is_final = np.abs(powers - powers[-1]) < 1e-9
    settled = np.logical_and.accumulate(is_final[::-1]).sum()  # so many, at the end
    onset = log_t[len(powers) - settled] if settled > 2 else np.inf
    return powers[-1], onset
