"""Step 6: turn the chosen columns into a sample, and say what was read."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import Floats
from ..sample import Sample
from . import _names as names
from ._cells import INTERVALS_LESSON, Column
from ._columns import Table
from ._flags import are_yes_or_no, read_flags
from ._limits import at_limit
from ._numbers import read_numbers, read_whole_numbers
from ._roles import Roles

_AT_ZERO = (
    "but a failure must come after time 0. If it was rounded down, it lies in an "
    f"interval: {INTERVALS_LESSON}, or if such rows are few, enter half the unit of "
    "rounding (0.5 for whole days). If the unit never worked, delete the row and report "
    "it separately"
)


def check_times(times: Column, table: Table) -> None:
    """Refuse a column of times that holds anything but plain numbers."""
    if table.delimiter and len(table.columns) == 1 and len(times.marks) > 1:
        if all(re.fullmatch(r"\d+,[012]", cell) for cell in times.cells):
            problem = (
                "which may be a time and a flag; name both columns, or set decimal=','"
            )
            times.refuse(0, problem)
    read_numbers(times, table)


def read_events(
    table: Table, roles: Roles, failed: list[Any], censored: list[Any]
) -> NDArray[np.bool_]:
    """True for each row that its flag, or the lack of a plus sign, calls a failure."""
    times, flags, told = roles.time, roles.event, bool(failed or censored)
    if not flags:
        if told:
            raise ValueError(
                "failed= and censored= need a column of flags; name it with event=."
            )
        return ~times.marked
    event = read_flags(flags, failed, censored)
    times.refuse_any(
        event & times.marked, f"but column {flags.name!r} calls it a failure"
    )
    if not told and _may_be_backward(flags, event, times.values):
        table.doubts.append(
            f"{_failures(flags, event)}, but that may mark the survivors; "
            "say which with failed= or censored=."
        )
    return event


def _may_be_backward(flags: Column, event: NDArray[np.bool_], time: Floats) -> bool:
    if names.is_flags(flags.name):
        return False
    if names.hints_at_censoring(flags.name) and are_yes_or_no(flags):
        return True
    # Units that share the longest time are usually those left when a test ended.
    longest = time == time.max()
    return 1 < longest.sum() < len(event) and np.array_equal(event, longest)


def build(table: Table, roles: Roles, event: NDArray[np.bool_]) -> Sample:
    times, fails = roles.time, event
    if roles.limit is not None:
        fails = fails & ~at_limit(roles.limit, times, table)
    with _offering_to_leave_out("count"):
        count = read_whole_numbers(roles.count, table) if roles.count else None
    if count is not None:
        fails = fails & (count > 0)
    times.refuse_any(fails & (times.values == 0), _AT_ZERO)
    if roles.removals:
        sample = _progressive(times, event, read_whole_numbers(roles.removals, table))
    else:
        with _offering_to_leave_out("entry"):
            entry = _entries(roles.entry, times, table) if roles.entry else None
        with warnings.catch_warnings(action="ignore"):  # ours name the row
            sample = Sample(times.values, fails, entry=entry, count=count)
    sample.source = _describe(table, roles, event)
    return sample


@contextmanager
def _offering_to_leave_out(role: str) -> Iterator[None]:
    """A column that was taken for its name alone may be a covariate after all."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{error} To leave it unused, set {role}=False.") from None


def _progressive(times: Column, event: NDArray[np.bool_], removals: Floats) -> Sample:
    problem = "which is censored, but beside removals every row is a failure"
    times.refuse_any(~event, problem)
    early = np.diff(times.values, prepend=0) < 0
    times.refuse_any(early, "but progressive failures must be in order")
    return Sample.progressive(times.values, removals)


def _entries(column: Column, times: Column, table: Table) -> Floats:
    column.refuse_any(
        column.values > times.values,
        f"which is after its exit in column {times.name!r}; both must count from the "
        "unit's time zero",
    )
    entry = read_numbers(column, table)
    idle = (entry == times.values) & (entry > 0)
    if idle.any():
        problem = (
            "so the unit leaves as it enters and adds nothing, not even a failure "
            f"(such rows: {idle.sum():,})"
        )
        table.doubts.append(column.report(int(idle.argmax()), problem))
    return entry


def _failures(flags: Column, event: NDArray[np.bool_]) -> str:
    """What counted as a failure, in the file's own words."""
    meaning = dict(zip(flags.cells, event, strict=True))
    failed = [repr(str(cell)[:40]) for cell in meaning if meaning[cell]]
    others = [repr(str(cell)[:40]) for cell in meaning if not meaning[cell]]
    if not failed or 0 < len(others) < len(failed) > 4:  # the shorter way to say it
        return f"a unit failed unless {flags.name!r} is {' or '.join(others)}"
    shown = " or ".join(failed[:8]) + (" or ..." if failed[8:] else "")
    return f"a unit failed if {flags.name!r} is {shown}"


def _describe(table: Table, roles: Roles, event: NDArray[np.bool_]) -> str:
    lines = [f"times are from {roles.time.name!r}", *_describe_censoring(roles, event)]
    extras = {"removals": roles.removals, "entries": roles.entry, "counts": roles.count}
    lines += [f"{role} are from {c.name!r}" for role, c in extras.items() if c]
    if table.units_row:
        lines.append(f"row {table.units_row} gives the units of measure")
    unused = ", ".join(repr(column.name) for column in roles.unused)
    lines.append(f"unused columns: {unused or 'none'}")
    return "\n".join(f"  {line}" for line in lines)


def _describe_censoring(roles: Roles, event: NDArray[np.bool_]) -> Iterator[str]:
    if roles.event:
        yield _failures(roles.event, event)
    elif not event.all():
        yield "a unit failed unless its time ends in +"
    elif roles.limit is None:
        yield "every row is a failure"
    if isinstance(roles.limit, Column):
        yield f"a time at its limit in {roles.limit.name!r} is censored"
    elif roles.limit is not None:
        yield f"a time at the limit of {roles.limit:.15g} is censored"
