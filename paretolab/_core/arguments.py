"""Checks on arguments, shared so that every refusal reads the same way."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[Any]  # numpy's stubs lose track of float64 in mixed arithmetic
#: One number for one sample, or an array with one entry for each replicate.
PerReplicate = Any
#: Whatever ``numpy.random.default_rng`` takes: None, a seed or a generator.
Seed = Any
#: Times that differ by less than this share of themselves are the same time. It is far
#: above one rounding error, because a duration is often the difference of two large ages.
FLOAT_ERROR = 1e-8


def refuse_any(bad: ArrayLike, values: ArrayLike, name: str, rule: str) -> None:
    """Raise ``ValueError`` at the first bad entry, saying where and what it is."""
    if np.any(bad):
        index = tuple(np.argwhere(bad)[0])
        where = f"{name}[{', '.join(map(str, index))}]" if index else "it"
        raise ValueError(
            f"{name} {rule}, but {where} is {np.asarray(values)[index]:g}."
        )


def checked_numbers(values: Any, name: str) -> Floats:
    """A new array of floats, with nothing missing and nothing reinterpreted."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} must have no missing values, but some are masked.")
    try:
        raw = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length.") from None
    if raw.dtype.kind in "mM":  # numpy's time spans and dates
        raise ValueError(
            f"{name} must hold numbers, not dates or time spans; "
            "divide a span by its unit, such as pandas.Timedelta(days=1)."
        )
    if raw.dtype.kind in "biu":  # booleans and integers, which cannot be missing
        return raw.astype(float)
    if raw.dtype.kind != "f":
        for value in raw.ravel().tolist():
            _require_real(value, name)
    result = raw.astype(float)
    refuse_any(np.isnan(result), result, name, "must have no missing values")
    return result


def _require_real(value: Any, name: str) -> None:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # from pandas
        raise ValueError(f"{name} must have no missing values, but has {value}.")
    if isinstance(value, str | complex) or not hasattr(value, "__float__"):
        raise ValueError(f"{name} must hold real numbers, but has {value!r}.")


def checked_removals(removals: ArrayLike) -> NDArray[np.int64]:
    """A progressive scheme, or one for each replicate, as whole numbers."""
    counts = checked_numbers(removals, "removals")
    if counts.ndim not in (1, 2) or counts.size == 0:
        raise ValueError(
            "removals must list one count for each failure, and not be empty."
        )
    return checked_whole_numbers(counts, "removals")


def checked_whole_numbers(counts: Floats, name: str) -> NDArray[np.int64]:
    """Counts from 0 to 100 million, as integers."""
    refuse_any(counts < 0, counts, name, "must not be negative")
    refuse_any(counts != np.floor(counts), counts, name, "must be whole numbers")
    refuse_any(counts > 1e8, counts, name, "must be at most 100 million")
    return counts.astype(np.int64)


def checked_count(value: Any, name: str, least: int = 1) -> int:
    """One whole number. A float such as 1e4 serves."""
    if not (isinstance(value, Real) and float(value).is_integer()) or value < least:
        raise ValueError(
            f"{name} must be a whole number, {least} or more, not {value!r}."
        )
    return int(float(value))


def checked_positive(value: Any, name: str) -> float:
    """One finite number above zero."""
    if not (isinstance(value, Real) and 0 < float(value) < np.inf):
        raise ValueError(f"{name} must be a positive, finite number, not {value!r}.")
    return float(value)


def checked_tail_area(level: Any) -> float:
    """The probability that a two-sided interval leaves out on each side."""
    if not (isinstance(level, Real) and 0 < float(level) < 1):
        raise ValueError(
            f"level must lie between 0 and 1, such as 0.95, not {level!r}."
        )
    return (1 - float(level)) / 2


def require_one_of(value: Any, name: str, options: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(map(repr, options))
        raise ValueError(f"{name} must be one of {listed}, not {value!r}.")


def require_lifetime_law(law: Any, name: str) -> None:
    """Refuse anything but one continuous scipy distribution of positive numbers."""
    try:
        start = law.support()[0]
    except (AttributeError, TypeError):
        start = np.nan
    if not hasattr(law, "pdf") or np.ndim(start) or np.isnan(start):
        raise ValueError(
            f"{name} must be one continuous scipy distribution with valid parameters, "
            "such as scipy.stats.pareto(2)."
        )
    if start < 0:
        raise ValueError(
            f"{name} must not take negative values, but starts at {start:g}."
        )


def column(values: ArrayLike) -> Floats:
    """A row for each replicate; one row for a single sample."""
    return np.reshape(values, (-1, 1))


def per_row(values: ArrayLike) -> PerReplicate:
    """A column for a batch, and a plain number for a single sample."""
    return column(values) if np.ndim(values) else unboxed(values)


def unboxed(values: ArrayLike) -> PerReplicate:
    """A Python number in place of an array with no axes."""
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array
