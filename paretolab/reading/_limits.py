"""Limits, such as a policy's, at which a time is censored: reading them, and asking."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import Floats
from . import _names as names
from ._cells import MISSING, Column
from ._columns import Table
from ._numbers import about_numbers
from ._roles import Roles

_UNLIMITED = {"inf", "infinity", "∞", "unlimited", "no limit", "none"}


def at_limit(
    limit: Column | float, times: Column, table: Table
) -> tuple[NDArray[np.bool_], list[str]]:
    """Which times have reached their limits, and any doubts about those limits.

    A time beyond its limit is refused.
    """
    if isinstance(limit, Column):
        limits, doubts = _read_limits(limit, table)
        where = f"its limit in {limit.name!r}"
    else:
        limits, doubts = np.array(limit), []
        where = f"the limit of {limit:.15g}"
    reached = _equal(times.values, limits)
    times.refuse_any(
        (times.values > limits) & ~reached,
        f"which is above {where}; correct the one that is wrong",
    )
    return reached, doubts


def _equal(time: Floats, limit: Floats) -> NDArray[np.bool_]:
    """Equal but for floating-point error, as a spreadsheet's formulas leave them."""
    return np.isclose(time, limit, rtol=1e-12, atol=0)


def _read_limits(column: Column, table: Table) -> tuple[Floats, list[str]]:
    """The limits, with infinity where a row has none; and the doubts."""
    unlimited = column.among(_UNLIMITED)
    unstated = (column.among({*MISSING, ""}) | (column.values == 0)) & ~unlimited
    doubts = []
    if unstated.any():
        doubts.append(
            f"row {column.rows[unstated.argmax()]}, column {column.name!r}, states no "
            f"limit, and was taken to have none (such rows: {unstated.sum():,}); "
            "write 'unlimited' there if that is right."
        )
    stated = ~(unlimited | unstated)
    numbers = column.only(stated)
    doubts += about_numbers(numbers, table)
    limits = np.full(len(stated), np.inf)
    limits[stated] = numbers.values
    return limits, doubts


def could_be_limit(column: Column, time: Column) -> bool:
    """Whether the times reach this column's values, but hardly ever pass them.

    Two unrelated columns can agree by chance, but then the time is often the greater.
    """
    if not column.numeric or column.numbers_rows or column.is_index:
        return False
    stated = column.values > 0
    reached = np.sum(stated & _equal(time.values, column.values))
    passed = np.sum(stated & (time.values > column.values))
    if names.may_be_limit(column.name):
        return bool(reached > passed)
    is_copy = reached == stated.sum() and stated.mean() > 0.9
    seldom_passed = passed <= min(reached / 10, len(stated) / 100)
    return bool(reached >= 2 and seldom_passed and not is_copy)


def about_limits(roles: Roles, failed: NDArray[np.bool_]) -> Iterator[str]:
    """Ask about failures that lie on what may be a limit."""
    time = roles.time
    columns = [column for column in roles.unused if could_be_limit(column, time)]
    for column in columns:
        yield from _about_column(column, time, failed, roles.has_flags)
    if not (columns or roles.has_flags):
        yield from _about_longest(time)


def _about_column(
    column: Column, time: Column, failed: NDArray[np.bool_], has_flags: bool
) -> Iterator[str]:
    reached, named = _equal(time.values, column.values), names.may_be_limit(column.name)
    if failed[reached].mean() <= 0.5:
        return  # the flags already allow for it
    # Limits come in a few sizes. A later time of the same unit (its death, say) does not.
    if has_flags and not named and len(column.codes) > len(column.cells) / 2:
        return
    question = (
        f"the time equals column {column.name!r} in {reached.sum():,} of "
        f"{len(reached):,} rows; set limit={column.name!r} if a time is cut off there, "
        "and so censored, or limit=False if it is not."
    )
    if named and not has_flags and reached.sum() > 1:  # one could be chance
        raise ValueError(question)
    yield question


def _about_longest(time: Column) -> Iterator[str]:
    """Lifetimes thin out towards the longest, unless something stops them there."""
    values, ties = np.unique(time.values, return_counts=True)
    if len(values) > 1 and ties[-1] >= 3 * ties[-2]:
        yield (
            f"{ties[-1]:,} rows share the longest time, and were read as failures; set "
            f"limit={values[-1]:.15g} if a limit or the end of a test cut them off "
            "there, or limit=False if they did fail."
        )
