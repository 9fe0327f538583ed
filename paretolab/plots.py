"""Plots of samples and fits. Each takes an optional ``Axes``, and returns it."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ._core.arguments import Floats, checked_tail_area
from ._core.fit import Fit, require_fit
from .intervals import allowed_drop
from .lomax import LomaxFit, lomax_profile
from .nonparametric import kaplan_meier
from .pareto import ParetoFit
from .sample import Sample, require_one_sample


def plot_units(sample: Sample, *, ax: Axes | None = None) -> Axes:
    """Draw each unit from its entry to a cross (failed) or an arrow (censored)."""
    require_one_sample(sample)
    ax = ax or plt.subplots()[1]
    unit, time, failed = np.arange(1, sample.n + 1), sample.time, sample.event
    ax.hlines(unit, sample.entry, time, color="0.6", linewidth=1.2)
    ax.plot(time[failed], unit[failed], "x", color="C1", mew=2, label="failed")
    ax.plot(
        time[~failed], unit[~failed], ">", color="C0", mfc="white", label="censored"
    )
    ax.set(xlabel="time", ylabel="unit", xlim=(0, None), ylim=(sample.n + 0.7, 0.3))
    ax.locator_params(axis="y", integer=True)
    ax.grid(False)
    return ax


def plot_survival(
    data: Sample | ParetoFit | LomaxFit, *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """Kaplan-Meier for a sample; for a fit, the fitted curve over it.

    The band is pointwise, at confidence `level`: Greenwood's for a sample, and the
    profile likelihood's for a fit. With late entry, both curves are those of the
    units that reach the first entry.
    """
    fit = data if isinstance(data, Fit) else None
    sample = data.sample if isinstance(data, Fit) else data
    steps = kaplan_meier(sample, level)
    ax = ax or plt.subplots()[1]
    given = sample.first_entry
    start = max(given, 0.9 * fit.clock.start if fit else 0)
    t = np.union1d([start], sample.time[sample.time >= start])
    lost = sample.time[~sample.event & (sample.time >= start)]

    def observed(name: str, t: Floats) -> Floats:
        return np.append(1, steps[name])[np.searchsorted(steps["time"], t, "right")]

    ax.step(
        t, observed("survival", t), "0.15", where="post", lw=1.3, label="Kaplan–Meier"
    )
    ax.plot(lost, observed("survival", lost), "|", color="0.15", markersize=7)
    band: dict[str, Any] = {
        "alpha": 0.2,
        "linewidth": 0,
        "label": f"{100 * level:g}% band",
    }
    if fit is None:
        low, high = observed("low", t), observed("high", t)
        ax.fill_between(t, low, high, step="post", color="0.4", **band)
    else:
        # Points evenly spaced on both a plain and a log axis, for the user may set either.
        first = sample.time[sample.event].min()
        t = np.union1d(np.linspace(start, t[-1], 20), np.geomspace(first, t[-1], 40))
        ax.plot(t, fit.survival(t, given=given), color="C0", label=_name(fit))
        low, high = fit.interval("survival", level, at=t, given=given)
        ax.fill_between(t, low, high, color="C0", **band)
    ax.set(xlabel="time", ylabel=f"survival from {given:g}" if given else "survival")
    ax.legend()
    return ax


def plot_probability(fit: ParetoFit | LomaxFit, *, ax: Axes | None = None) -> Axes:
    """The observed against the fitted cumulative hazard, at each failure time.

    The observed one is minus the log of Kaplan-Meier, halfway down each step. If the
    model is right the points follow the diagonal, more loosely to the right. With late
    entry, both hazards are counted from the first entry.
    """
    require_fit(fit)
    ax = ax or plt.subplots()[1]
    steps = kaplan_meier(fit.sample)
    fitted = fit.survival(steps["time"], given=fit.sample.first_entry)
    after = steps["survival"].to_numpy()
    middle = (after + np.concatenate([[1], after[:-1]])) / 2
    ax.axline((0, 0), slope=1, color="0.4", linestyle="--", linewidth=1)
    with np.errstate(divide="ignore"):
        ax.plot(-np.log(fitted), -np.log(middle), "o", markersize=3.5)
    ax.set(
        xlabel=f"cumulative hazard, {_name(fit)}", ylabel="cumulative hazard, observed"
    )
    return ax


def plot_profile(fit: LomaxFit, *, level: float = 0.95, ax: Axes | None = None) -> Axes:
    """The Lomax profile log-likelihood against the rate, less its exponential limit.

    Rates where the curve is above the dotted line form the interval at `level`.
    """
    if not isinstance(fit, LomaxFit):
        raise ValueError("fit must be the result of fit_lomax.")
    require_fit(fit)
    ax = ax or plt.subplots()[1]
    sample, drop = fit.sample, allowed_drop(checked_tail_area(level))
    first, last = sample.time[sample.event].min(), sample.time.max()
    far = 1e3 / sample.first_entry if sample.first_entry else 1e6 / first
    high = min(3 * fit.interval("rate", level)[1], far)
    rates = np.geomspace(min(0.03 / last, high / 1000), high, 200)
    limit = lomax_profile(sample, 0)
    ax.semilogx(rates, lomax_profile(sample, rates) - limit)
    ax.axhline(0, color="0.4", linestyle="--", linewidth=1, label="exponential limit")
    if sample.first_entry:
        pareto = lomax_profile(sample, np.inf) - limit
        ax.axhline(pareto, color="0.4", linestyle="-.", lw=1, label="Pareto limit")
    cut = fit.loglik - limit - drop
    ax.axhline(
        cut, color="0.4", linestyle=":", linewidth=1, label=f"{100 * level:g}% cut"
    )
    if fit.exists:
        ax.plot(fit.rate, fit.loglik - limit, "o", color="C1", label="maximum")
    ax.set(xlabel="rate", ylabel="log-likelihood above the limit")
    ax.legend(frameon=True, edgecolor="none")
    return ax


def _name(fit: ParetoFit | LomaxFit) -> str:
    if isinstance(fit, LomaxFit) and fit.limit:
        return f"{fit.limit} limit"
    return f"fitted {fit.model}"
