"""Alternatives to maximum likelihood for Pareto I with an unknown scale.

They need a complete, Type-II or progressive sample, with m failures among n units.
The unbiased and regression estimators are those of Seo, Kang and Kim (2018).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ._core.arguments import (
    Floats,
    PerReplicate,
    checked_numbers,
    checked_tail_area,
    refuse_any,
    unboxed,
)
from .pareto import ParetoFit, fit_pareto
from .sample import Sample, require_sample
from .ties import warn_if_coarse


def shape_unbiased(sample: Sample) -> PerReplicate:
    """(m - 2)/m times the maximum-likelihood shape: its unbiased multiple."""
    fit, _, m = _checked_fit(sample, least=3)
    return (m - 2) / m * fit.shape


def shape_min_mse(sample: Sample) -> PerReplicate:
    """(m - 3)/m times the maximum-likelihood shape: its least-MSE multiple."""
    fit, _, m = _checked_fit(sample, least=4)
    return (m - 3) / m * fit.shape


def scale_unbiased(sample: Sample) -> PerReplicate:
    """The first failure, times 1 - m / (n (m - 1) shape); it can be negative."""
    fit, n, m = _checked_fit(sample, least=2)
    return unboxed((1 - m / (n * (m - 1) * fit.shape)) * fit.scale)


def shape_wl1(sample: Sample, weights: ArrayLike | None = None) -> PerReplicate:
    """Regress the expected gaps between log failures on the observed gaps.

    `weights` has one entry for each of the m - 1 gaps. The default is their inverse
    variances, with which the estimate tends to *half* the shape.
    """
    gaps, means = _checked_gaps(sample)
    if weights is None:
        return _slope(means, gaps, means**-2)
    weights = checked_numbers(weights, "weights")
    if weights.shape != gaps.shape[-1:]:
        raise ValueError(
            f"weights must have {gaps.shape[-1]} entries, one for each gap."
        )
    refuse_any(
        (weights <= 0) | np.isinf(weights),
        weights,
        "weights",
        "must be positive and finite",
    )
    return _slope(means, gaps, weights)


def shape_wl2(sample: Sample) -> PerReplicate:
    """Regress expected on observed log(failure / first failure), by inverse variance.

    >>> import paretolab as pl
    >>> round(shape_wl2(pl.load_sample("business")), 4)  # the paper's Table 2
    1.7941
    """
    gaps, means = _checked_gaps(sample)
    variances = np.cumsum(means**2, axis=-1)
    return _slope(means.cumsum(axis=-1), gaps.cumsum(axis=-1), 1 / variances)


@dataclass(frozen=True, eq=False)
class JointRegion:
    """An exact confidence region for shape and scale; see :func:`joint_region`.

    Attributes
    ----------
    shape_range : tuple
        The least and greatest shape in the region.
    """

    shape_range: tuple[PerReplicate, PerReplicate]
    _first_failure: PerReplicate
    # The greatest and least plausible shape * log(first failure / scale).
    _reach: tuple[PerReplicate, PerReplicate]

    def scale_range(self, shape: ArrayLike) -> tuple[PerReplicate, PerReplicate]:
        """The least and greatest scale that go with a shape inside `shape_range`."""
        low, high = (
            self._first_failure * np.exp(-np.divide(r, shape)) for r in self._reach
        )
        return unboxed(low), unboxed(high)

    def contains(self, shape: float, scale: float) -> PerReplicate:
        """Whether the region holds this pair."""
        (left, right), (low, high) = self.shape_range, self.scale_range(shape)
        return (left <= shape) & (shape <= right) & (low <= scale) & (scale <= high)


def joint_region(sample: Sample, level: float = 0.95) -> JointRegion:
    """The region in which two independent chi-squared pivots are both plausible.

    They are ``2 m shape / fitted shape``, with 2m - 2 degrees of freedom, and
    ``2 n shape log(fitted scale / scale)``, with 2. Each is held to the square root
    of `level`.
    """
    each = np.sqrt(1 - 2 * checked_tail_area(level))
    fit, n, _ = _checked_fit(sample, least=2)
    near, far = stats.chi2.interval(each, 2)
    reach = far / (2 * n), near / (2 * n)
    return JointRegion(fit.interval("shape", each, "exact"), fit.scale, reach)


def _checked_fit(sample: Sample, least: int) -> tuple[ParetoFit, PerReplicate, int]:
    """The maximum-likelihood fit, n and m, for a sample with `least` failures or more."""
    fit, at_risk = fit_pareto(sample), sample.stages()[1]
    if at_risk.shape[-1] < least:
        raise ValueError(
            f"sample must have {least} failures or more for this estimator."
        )
    return fit, at_risk[..., 0], at_risk.shape[-1]


def _checked_gaps(sample: Sample) -> tuple[Floats, Floats]:
    """The gaps between successive log failures, and their means when the shape is 1."""
    require_sample(sample)
    failures, at_risk = sample.stages()
    if failures.shape[-1] < 2 or (failures.ndim == 1 and np.ptp(failures) == 0):
        raise ValueError("sample must have failures at two different times or more.")
    warn_if_coarse(sample, estimates_scale=True)
    return np.diff(np.log(failures)), 1 / at_risk[..., 1:]


def _slope(y: Floats, x: Floats, weights: Floats) -> PerReplicate:
    """The weighted least-squares slope of y on x, through the origin."""
    with np.errstate(invalid="ignore"):
        return unboxed(
            np.sum(weights * x * y, axis=-1) / np.sum(weights * x**2, axis=-1)
        )
