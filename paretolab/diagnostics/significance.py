"""Tests with a p-value."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
from scipy import stats

from .._core.arguments import (
    FLOAT_ERROR,
    Floats,
    PerReplicate,
    Seed,
    checked_count,
    per_row,
    require_one_of,
    unboxed,
)
from .._core.fit import Fit, require_fit
from .._core.warn import warn
from ..lomax import LomaxFit, NoMaximumWarning, fit_lomax, lomax_profile
from ..lomax.intervals import spacings_pivot
from ..nonparametric import risk_sets, warn_if_emptied
from ..pareto import fit_pareto
from ..sample import Sample, require_failures, require_one_sample, require_sample
from ..study import proportion, simulate
from ..ties import CoarseTimesWarning, merge_near_ties, warn_if_heaped
from .bootstrap import resample
from .rounding import (
    NO_CELLS,
    Cells,
    Rounded,
    allows_for_rounding,
    possible_rules,
    unround,
)

AnyFit = TypeVar("AnyFit", bound=Fit)


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """The outcome of a test.

    Attributes
    ----------
    statistic : float
        The test statistic; an array, for a batch.
    pvalue : float
        Its p-value; an array, for a batch.
    pvalue_se : float
        The Monte Carlo error of a simulated p-value; otherwise 0.
    rounded : bool
        Whether the test allowed for rounded times; an array, for a batch.
    set_aside : int
        How many failures it left out in order to do so; an array, for a batch.
    assumed_rule : str
        The rule of rounding that :func:`fit_test` chose, if it was not given one.
    """

    statistic: PerReplicate
    pvalue: PerReplicate
    pvalue_se: float = 0.0
    rounded: PerReplicate = False
    set_aside: PerReplicate = 0
    assumed_rule: str = ""

    def __repr__(self) -> str:
        if np.ndim(self.pvalue):
            text = f"Tests of {len(self.pvalue):,} samples"
        else:
            error = f" ± {self.pvalue_se:.1g}" if self.pvalue_se else ""
            text = f"statistic {self.statistic:.3f}, p-value {self.pvalue:.2g}{error}"
        if np.any(self.rounded):
            text += ", allowing for rounding"
        if self.assumed_rule:
            text += (
                f" (no rule was given, and {self.assumed_rule!r} suits the model best)"
            )
        if left_out := np.sum(self.set_aside):
            text += (
                f", with {left_out:,} failure{'s' if left_out > 1 else ''} set aside"
            )
        return text


def pareto_test(sample: Sample, *, rounded: Rounded = None) -> Evidence:
    """An exact two-sided test of Pareto I, whatever its parameters.

    It needs a complete, Type-II or progressive sample with m failures, and no late
    entry. With S the running totals of log time on test from the first failure onward,
    the statistic 2 Σ log(last S / S) is chi-squared with 2m - 4 degrees of freedom.
    `rounded` is as in :func:`fit_test`, and a tie at the first failure sets it too. The
    failures at the first time are then set aside, and the test is approximate, and
    cautious. If no rule is given, the times are read as rounded up.
    """
    require_sample(sample)
    failures, at_risk = np.atleast_2d(*sample.stages())
    if failures.shape[1] < 3:
        raise ValueError("sample must have three failures or more.")
    tied = failures[:, 1] * (1 - FLOAT_ERROR) <= failures[:, 0]
    if rounded is False and tied.any():
        raise ValueError(
            "sample must have its first two failures not tied, or rounded."
        )
    with np.errstate(all="ignore"):
        clock = np.log(failures[:, 1:] / failures[:, :1])
        statistic = spacings_pivot(clock, at_risk[:, 1:])
    totals = np.full(len(clock), clock.shape[1])  # how many, in each replicate
    allowed = allows_for_rounding(sample, rounded) | tied
    for k in np.flatnonzero(allowed):
        statistic[k], totals[k] = _unrounded_pivot(
            _replicate(sample, k), at_risk[k], possible_rules(rounded)[0]
        )
    if totals.min() < 2:
        raise ValueError("sample must have two failures or more after its first time.")
    law = stats.chi2(2 * totals - 2)
    pvalue = 2 * np.minimum(law.cdf(statistic), law.sf(statistic))
    set_aside = allowed * (failures.shape[1] - totals)
    statistic, pvalue, allowed, set_aside = (
        unboxed(values.reshape(sample.time.shape[:-1]))
        for values in (statistic, pvalue, allowed, set_aside)
    )
    return Evidence(statistic, pvalue, rounded=allowed, set_aside=set_aside)


def _unrounded_pivot(sample: Sample, at_risk: Floats, rule: str) -> tuple[Floats, int]:
    """The statistic of `pareto_test` for one rounded sample, and how many totals it has."""
    warn_if_heaped(sample)
    times = np.sort(sample.time[sample.event])
    fit, _ = unround(sample, _pareto_from_entry, times[0], rule)
    clock = fit.clock.reading(np.sort(fit.sample.time[fit.sample.event]))
    later = at_risk[times > times[0]]
    return spacings_pivot(clock, later[: len(clock)]), len(clock)


def tail_test(
    sample: Sample,
    *,
    method: str = "bootstrap",
    replicates: int = 1999,
    rng: Seed = None,
    rounded: Rounded = None,
) -> Evidence:
    """Test the exponential against the Lomax, by twice the log-likelihood ratio.

    The exponential lies on the edge of the Lomax family, so in large samples the
    statistic is 0 half of the time and chi-squared(1) otherwise. ``"mixture"`` takes
    the p-value from that law; it is cautious in small samples, and takes a batch.
    ``"bootstrap"`` simulates from the fitted exponential. Entries, censoring and
    `rounded` are treated as in :func:`fit_test`, with one difference. If the rule of
    rounding is not given, the failures within the first step of time are set aside: their
    number depends on that rule, and too many would pass for a heavy tail.
    """
    require_one_of(method, "method", ("bootstrap", "mixture"))
    require_failures(sample)
    allowed = allows_for_rounding(sample, rounded)
    if method == "mixture":
        return _mixture_test(sample, allowed, rounded)
    require_one_sample(sample)
    one = merge_near_ties(sample)
    null = _unrounded_exponential(one, rounded) if allowed else _exponential(one)
    evidence = _bootstrap(null, _likelihood_ratio, replicates, rng)
    set_aside = sample.n_failures - null.sample.n_failures
    return replace(evidence, rounded=bool(allowed), set_aside=set_aside)


def _mixture_test(sample: Sample, allowed: PerReplicate, rounded: Rounded) -> Evidence:
    """`allowed` says in which replicates to allow for rounding."""
    statistic = _likelihood_ratio(sample)
    left_out = np.zeros(statistic.shape, int)
    for k in np.flatnonzero(allowed):
        one = _replicate(sample, k)
        unrounded = _unrounded_exponential(one, rounded).sample
        statistic.flat[k] = _likelihood_ratio(unrounded)
        left_out.flat[k] = one.n_failures - unrounded.n_failures
    pvalue = np.where(statistic > 0, stats.chi2.sf(statistic, 1) / 2, 1)
    return Evidence(
        unboxed(statistic),
        unboxed(pvalue),
        rounded=unboxed(allowed),
        set_aside=unboxed(left_out),
    )


def fit_test(
    fit: Fit, *, replicates: int = 999, rng: Seed = None, rounded: Rounded = None
) -> Evidence:
    """Test a fit by the largest gap between its survival curve and Kaplan-Meier's.

    The p-value comes from samples drawn from the fit, and each fitted afresh. A
    progressive sample keeps its scheme, and a Type-II sample its number of failures.
    Otherwise every unit keeps its entry, a censored unit keeps its censoring time, and a
    failed unit draws a later one from the Kaplan-Meier estimate of the censoring law.

    If few units are at risk at the earliest ages, the test has little power, and warns.

    `rounded` says whether to allow for times recorded coarsely, as in whole days. By
    default that is done if the average failure shares its time with another. Each tie is
    then spread over the step between recorded times, and the curves are compared only at
    the ends of steps. Give the rule if you know it: ``"up"``, ``"nearest"`` or
    ``"down"``. Otherwise the rule that suits the model best is taken, which costs power.
    Failures at a Pareto scale are set aside, and so are those of a last step that the test
    may not have finished; the result counts them. A heap of ties among finer times cannot
    be allowed for, and gets a :class:`CoarseTimesWarning`.
    """
    require_fit(fit)
    sample = merge_near_ties(fit.sample)
    allowed = bool(allows_for_rounding(sample, rounded))
    scale = None if "scale" in fit.parameters else fit.scale

    def refit(sample: Sample) -> Fit:
        if isinstance(fit, LomaxFit):
            return _quietly(fit_lomax, sample)
        if allowed:
            return _pareto_from_entry(sample)
        return _quietly(partial(fit_pareto, scale=scale), sample)

    if rounded is not False:
        warn_if_heaped(sample)
    null, cells, rule = replace(fit, sample=sample), NO_CELLS, ""
    if allowed:
        start = max(sample.first_entry, fit.clock.start)
        readings = {
            r: unround(sample, refit, start, r) for r in possible_rules(rounded)
        }
        rule = min(readings, key=lambda r: _largest_gap(*readings[r]).item())
        null, cells = readings[rule]
    evidence = _bootstrap(
        null, lambda s: _largest_gap(refit(s), cells), replicates, rng
    )
    if sample.has_late_entry and not warn_if_emptied(sample):
        _warn_of_a_thin_start(null, evidence.statistic)
    set_aside = sample.n_failures - null.sample.n_failures
    assumed = "" if rule == rounded else rule
    return replace(evidence, rounded=allowed, set_aside=set_aside, assumed_rule=assumed)


def _warn_of_a_thin_start(fit: Fit, gap: float) -> None:
    """Warn if one early failure, among few at risk, could open a gap as wide as `gap`.

    Where the fit gives such a failure a chance of 5%, no misfit can reach that level.
    """
    entries, exits = np.sort(fit.sample.entry), np.sort(fit.sample.time)
    ages = np.union1d(entries, exits)
    entered = np.searchsorted(entries, ages, "right")
    at_risk = entered - np.searchsorted(exits, ages, "right")
    few = 1 / max(gap, 4 / at_risk.max())  # and at most a quarter of the most at risk
    enough = np.argmax(at_risk > few)
    time_on_test = at_risk[:enough] @ np.diff(fit.clock.reading(ages[: enough + 1]))
    if -np.expm1(-fit.clock_hazard * time_on_test) > 0.05:
        warn(
            f"Few units are at risk before {ages[enough]:g}, so Kaplan-Meier is erratic "
            "and the test has little power; start the sample at a later age."
        )


def _replicate(sample: Sample, k: np.integer) -> Sample:
    """Replicate k of a batch, or the single sample, with its near ties made exact."""
    return merge_near_ties(sample if sample.time.ndim == 1 else sample[k])


def _quietly(fitter: Callable[[Sample], AnyFit], sample: Sample) -> AnyFit:
    """A fit inside a test, which deals with limits and with ties in its own way."""
    with warnings.catch_warnings(action="ignore", category=NoMaximumWarning):
        warnings.simplefilter("ignore", CoarseTimesWarning)
        return fitter(sample)


def _unrounded_exponential(sample: Sample, rounded: Rounded) -> Fit:
    warn_if_heaped(sample)
    rule, *others = possible_rules(rounded)
    start = sample.first_entry
    return unround(sample, _exponential, start, rule, skip_first_cell=bool(others))[0]


def _exponential(sample: Sample) -> LomaxFit:
    """The exponential fit, as the limit of a Lomax."""
    loglik = lomax_profile(sample, 0)
    return LomaxFit(sample, np.inf, np.inf, loglik, exists=False, rate=0.0)


def _pareto_from_entry(sample: Sample) -> Fit:
    """The Pareto fit to an unrounded sample, whose first entry serves as the scale."""
    return _quietly(partial(fit_pareto, scale=sample.entry.min()), sample)


def _likelihood_ratio(sample: Sample) -> Floats:
    """Twice the log-likelihood that the Lomax gains over the exponential."""
    fit = _quietly(fit_lomax, sample)
    gain = np.maximum(fit.loglik - lomax_profile(sample, 0), 0)
    return np.where(fit.rate > 0, 2 * gain, 0)


def _largest_gap(fit: Fit, cells: Cells) -> Floats:
    """Kolmogorov's distance between Kaplan-Meier and the fit, in each replicate.

    It is reached just before a step or just after one. A step within a cell is set against
    the fit at the cell's start and at its end, so rounding alone opens no gap.
    """
    time, event, at_risk = risk_sets(fit.sample)
    after = np.cumprod(1 - event / at_risk, axis=-1)
    before = np.insert(after[:, :-1], 0, 1, axis=-1)
    clock = fit.clock.after(per_row(fit.sample.first_entry))
    with np.errstate(all="ignore"):
        hazard = per_row(fit.clock_hazard)
        early, late = (np.exp(-hazard * clock.reading(t)) for t in cells.around(time))
    return np.maximum(before - early, late - after).max(axis=-1)


def _bootstrap(
    null: Fit, statistic: Callable[[Sample], Floats], replicates: int, rng: Seed
) -> Evidence:
    """The share of samples from the `null` fit whose statistic is as large as its own."""
    observed = statistic(null.sample).item()

    def trial(size: int, rng: np.random.Generator) -> dict[str, Floats]:
        return {"statistic": statistic(resample(null, size, rng))}

    chunk = max(1, 200_000 // null.sample.n)
    simulated = simulate(
        trial, checked_count(replicates, "replicates"), rng=rng, chunk=chunk
    )
    # The data count as one more replicate, and one with no fit counts as extreme.
    extreme = proportion([True, *~(simulated["statistic"] < observed)])
    return Evidence(observed, float(extreme["share"]), float(extreme["share_se"]))
