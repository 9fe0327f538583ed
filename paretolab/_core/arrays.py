"""The arrays that a sample is made of, each checked and copied."""

import warnings
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .arguments import Floats, checked_numbers, checked_whole_numbers, refuse_any

MOST_UNITS = 10_000_000  # that counts may come to


def require_same_length(
    name: str, shape: tuple[int, ...], wanted: tuple[int, ...]
) -> None:
    if shape != wanted:
        raise ValueError(
            f"time and {name} must have the same length, but their shapes are "
            f"{wanted} and {shape}."
        )


def require_same_index(**columns: Any) -> None:
    """Refuse pandas columns that would be paired by position against their labels."""
    indexes = [(k, v.index) for k, v in columns.items() if isinstance(v, pd.Series)]
    for (first, index), (second, other) in pairwise(indexes):
        if not index.equals(other):
            raise ValueError(
                f"{first} and {second} must have the same index, in the same order."
            )


def checked_entries(entry: ArrayLike, time: Floats) -> Floats:
    """An age of entry for each entry of `time`, from 0 up to that time."""
    ages = checked_numbers(entry, "entry")
    if ages.shape not in ((), time.shape[-1:]):  # these serve every replicate
        require_same_length("entry", ages.shape, time.shape)
    refuse_any(ages < 0, ages, "entry", "must not be negative")
    ages = np.broadcast_to(ages, time.shape)
    refuse_any(ages > time, ages, "entry", "must not be after the unit's time")
    if idle := np.count_nonzero((ages == time) & (time > 0)):
        warnings.warn(
            f"In {idle:,} of the {time.size:,} rows the time equals the entry. Such a "
            "unit was never at risk and adds nothing, so it is not counted as a failure.",
            stacklevel=3,
        )
    return ages


def checked_counts(count: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.int64]:
    """How many units each row stands for. The replicates of a batch share them."""
    result = checked_whole_numbers(checked_numbers(count, "count"), "count")
    require_same_length("count", result.shape, shape[-1:])
    if not 0 < result.sum() <= MOST_UNITS:
        raise ValueError(
            f"count must come to between 1 and {MOST_UNITS:,} units, "
            f"not {result.sum():,}."
        )
    return result


def checked_times(values: ArrayLike, name: str) -> Floats:
    """Finite times of 0 or more, for one sample or a batch."""
    result = checked_numbers(values, name)
    if result.ndim not in (1, 2):
        raise ValueError(
            f"{name} must have shape (n,) or (replicates, n), not {result.shape}."
        )
    if result.size == 0:
        raise ValueError(f"{name} is empty, and a sample needs at least one unit.")
    refuse_any(result < 0, result, name, "must not be negative")
    refuse_any(result == np.inf, result, name, "must be finite")
    return result


def checked_flags(event: ArrayLike) -> NDArray[np.bool_]:
    """True for a failure, from booleans or from 0s and 1s."""
    if type(event) is np.ndarray and event.dtype == bool:
        return event.copy()
    result = checked_numbers(event, "event")
    if np.any(result == 2) and np.isin(result, (1, 2)).all():
        raise ValueError(
            "event must be 0 or 1 but holds 2, which looks like R's coding "
            "(1 censored, 2 failed); if it is, pass event == 2."
        )
    refuse_any(
        (result != 0) & (result != 1),
        result,
        "event",
        "must be 1 (failed) or 0 (censored)",
    )
    return result == 1
