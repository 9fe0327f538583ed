"""New samples from a fit, observed in the way that its own sample was."""

import numpy as np

from .._core.arguments import Floats
from .._core.fit import Fit
from ..nonparametric import risk_sets
from ..sample import Sample


def resample(fit: Fit, size: int, rng: np.random.Generator) -> Sample:
    """A batch of lifetimes from the fit, entering and censored as its sample did."""
    try:
        at_risk = fit.sample.stages()[1]
    except ValueError:  # the design does not fix the number of failures
        return _resample_units(fit, size, rng)
    return _resample_stages(fit, at_risk, size, rng)


def _resample_stages(
    fit: Fit, at_risk: Floats, size: int, rng: np.random.Generator
) -> Sample:
    """Keep the scheme, and draw the failures as ``draw_progressive`` does."""
    hazard = np.cumsum(rng.standard_exponential((size, len(at_risk))) / at_risk, axis=1)
    removals = -np.diff(at_risk, append=0) - 1
    return Sample.progressive(fit.clock.inverse(hazard / fit.clock_hazard), removals)


def _resample_units(fit: Fit, size: int, rng: np.random.Generator) -> Sample:
    """Keep each unit's entry, and draw its life beyond that and its censoring time."""
    sample = fit.sample
    seen = sample.entry < sample.time
    time, event, entry = sample.time[seen], sample.event[seen], sample.entry[seen]
    hazard = -np.log1p(-rng.random((size, len(time))))
    life = fit.clock.after(entry).inverse(hazard / fit.clock_hazard)
    limit = _censoring_times(Sample(time, ~event, entry=entry), size, rng)
    return Sample(np.minimum(life, limit), life <= limit, entry=entry)


def _censoring_times(leaving: Sample, size: int, rng: np.random.Generator) -> Floats:
    """Each unit's censoring time, from a sample in which being censored is the event.

    Where that time was not seen, a later one is drawn from its Kaplan-Meier estimate.
    """
    time, event, at_risk = (table[0] for table in risk_sets(leaving))
    stays = np.maximum(1 - event / at_risk, 1e-20)  # others may enter after it is 0
    hazard = np.append(0, np.cumsum(-np.log(stays)))
    so_far = hazard[np.searchsorted(time, leaving.time)]
    # The unit leaves once the cumulative hazard has grown by a standard exponential.
    drawn = np.searchsorted(hazard, so_far - np.log(rng.random((size, leaving.n))))
    return np.where(leaving.event, leaving.time, np.append(time, np.inf)[drawn - 1])
