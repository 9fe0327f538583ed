"""The Lomax beside its usual rivals."""

import warnings

import numpy as np
import pandas as pd
from scipy import optimize, special

from .._core.arguments import Floats
from ..lomax import NoMaximumWarning, fit_lomax, lomax_profile
from ..sample import Sample, require_one_sample


def compare_models(sample: Sample) -> pd.DataFrame:
    """Exponential, Lomax, Weibull and lognormal fits, best first by AIC.

    The columns are ``parameters``, ``loglik``, ``aic`` and ``excess``, the AIC above
    the best. A Lomax with no finite maximum has its limit's log-likelihood. If every
    unit entered late, the Weibull and lognormal can tend to Pareto I too. Then they have
    its log-likelihood, with a warning; so does a search that stops short. Times are
    taken as exact; if they are too coarse for that, there is a
    :class:`CoarseTimesWarning`.
    """
    require_one_sample(sample)
    with warnings.catch_warnings(action="ignore", category=NoMaximumWarning):
        lomax = fit_lomax(sample)  # it warns of coarse times for all four
    last_seen = sample.time[sample.entry < sample.time].max()
    if sample.time[sample.event].min() == last_seen:
        raise ValueError("sample must have a time later than its first failure.")
    rows = {"exponential": (1, lomax_profile(sample, 0)), "Lomax": (2, lomax.loglik)}
    pareto = lomax_profile(sample, np.inf) if sample.first_entry else -np.inf
    for name, found in _rivals(sample).items():
        # The density of a time is that of its log, divided by the time.
        loglik = -found.fun - np.log(sample.time[sample.event]).sum()
        if loglik < pareto + 1e-7:
            message = "has no finite maximum; its row is that of its Pareto limit."
            warnings.warn(f"The {name} likelihood {message}", NoMaximumWarning, 2)
        elif not found.success:
            message = "stopped short of the maximum, so its AIC may be too high."
            warnings.warn(f"The search for the {name} fit {message}", stacklevel=2)
        rows[name] = 2, max(loglik, pareto)
    result = pd.DataFrame.from_dict(rows, "index", columns=["parameters", "loglik"])
    result["aic"] = 2 * (result["parameters"] - result["loglik"])
    result["excess"] = result["aic"] - result["aic"].min()
    return result.sort_values("aic")


def _rivals(sample: Sample) -> dict[str, optimize.OptimizeResult]:
    """Minimise minus the log-likelihood of the log times, for each model.

    The Weibull is exponential on the clock t ** k, and its profile is concave in k. It
    also tells the lognormal's search how widely the log times vary.
    """
    seen, r = sample.entry < sample.time, sample.n_failures
    event, longest = sample.event[seen], sample.time[seen].max()
    with np.errstate(divide="ignore"):
        exits, entries = np.log([sample.time[seen], sample.entry[seen]] / longest)
    failed, censored, late = exits[event], exits[~event], entries[entries > -np.inf]

    def weibull(log_k: float) -> float:
        k = np.exp(log_k)
        total = np.sum(np.exp(k * exits) * -np.expm1(k * (entries - exits)))
        return -(r * np.log(r * k / total) - r + k * failed.sum())

    def lognormal(point: Floats) -> float:
        slope, shift = np.exp(point[0]), point[1]  # 1 / sigma, and the z of the centre
        z, z_censored, z_late = (
            slope * (u - failed.mean()) + shift for u in (failed, censored, late)
        )
        density = np.sum(np.log(slope / np.sqrt(2 * np.pi)) - z**2 / 2)
        survival = special.log_ndtr(-z_censored).sum() - special.log_ndtr(-z_late).sum()
        return -(density + survival)

    best_weibull = optimize.minimize_scalar(
        weibull, bounds=(-25, 40), options={"xatol": 1e-9}
    )
    start = [
        max(best_weibull.x, -np.log(np.ptp(exits))),
        special.ndtri(r / len(exits) / 2),
    ]
    best_lognormal = optimize.minimize(
        lognormal,
        start,
        method="Nelder-Mead",
        bounds=[(None, None), (-100, 100)],  # beyond these it is Pareto's, or rounding
        options={
            "initial_simplex": start + np.array([[0, 0], [0.5, 0], [0, 0.5]]),
            "xatol": 1e-6,
            "fatol": 1e-10 * r,
            "maxiter": 2000,
        },
    )
    return {"Weibull": best_weibull, "lognormal": best_lognormal}
