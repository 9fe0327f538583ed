"""The estimate of Kaplan and Meier (1958). scipy's takes neither late entry nor a batch.

With d failures among n at risk at each time, survival is S = Π (1 - d / n), and its
variance is S² Σ d / (n (n - d)) (Greenwood 1926).
"""

import numpy as np
import pandas as pd

from ._core.arguments import Floats, checked_tail_area
from ._core.warn import warn
from .intervals import wald
from .sample import Sample, require_one_sample
from .ties import merge_near_ties


def kaplan_meier(sample: Sample, level: float = 0.95) -> pd.DataFrame:
    """The Kaplan-Meier estimate, with a row for each time at which a unit failed.

    The columns are ``time``, ``at_risk``, ``failures``, ``survival``, and the ends
    ``low`` and ``high`` of Greenwood's pointwise interval. A unit is at risk after its
    entry and up to its time. So with late entry this is the survival of the units that
    reach the first entry, and it is erratic while few are at risk. Times that differ only
    by floating-point error, one part in 100 million, are tied.

    >>> kaplan_meier(Sample([2, 4, 5], [1, 1, 0], entry=[0, 0, 3])).survival.tolist()
    [0.5, 0.25]
    """
    require_one_sample(sample)
    sample = merge_near_ties(sample)
    time, event, at_risk = (table[0] for table in risk_sets(sample))
    time, first, failures = np.unique(
        time[event], return_index=True, return_counts=True
    )
    at_risk = at_risk[event][first]
    survival = np.cumprod(1 - failures / at_risk)
    warn_if_emptied(sample)
    with np.errstate(all="ignore"):  # there is no interval once the curve is 0
        error = survival * np.sqrt(np.cumsum(failures / at_risk / (at_risk - failures)))
    low, high = np.clip(wald(survival, error, checked_tail_area(level)), 0, 1)
    counts = {"time": time, "at_risk": at_risk, "failures": failures}
    return pd.DataFrame(counts | {"survival": survival, "low": low, "high": high})


def warn_if_emptied(sample: Sample) -> bool:
    """Warn, and say so, if Kaplan-Meier falls to 0 before some units have entered."""
    if not sample.has_late_entry:
        return False
    time, event, at_risk = (table[0] for table in risk_sets(sample))
    emptied = time[event & (at_risk == 1)].min(initial=np.inf)
    too_soon = bool(np.any(sample.time > np.maximum(sample.entry, emptied)))
    if too_soon:
        warn(
            f"Every unit at risk failed at {emptied:g}, before others had entered, "
            "so Kaplan-Meier is 0 from there on; start the sample at a later age."
        )
    return too_soon


def risk_sets(sample: Sample) -> tuple[Floats, Floats, Floats]:
    """Times in order, their flags, and the number at risk as each unit leaves.

    There is a row for each replicate. At a tie the failures leave first, one by one.
    """
    time, event = np.atleast_2d(sample.time, sample.event)
    order = np.lexsort((~event, time))
    time, event = (np.take_along_axis(a, order, axis=-1) for a in (time, event))
    entered = np.full(time.shape, sample.n)
    if sample.has_late_entry:
        entries = np.sort(np.atleast_2d(sample.entry))
        entered = np.array(list(map(np.searchsorted, entries, time)))
    return time, event, np.maximum(entered - np.arange(sample.n), 1)
