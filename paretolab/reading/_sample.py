"""Step 6: check the cells of the chosen columns, make the sample, and say what was read."""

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
from ._numbers import about_numbers, about_whole_numbers
from ._roles import Roles

_AT_ZERO = (
    "but a failure must come after time 0. If it was rounded down, it lies in an "
    f"interval: {INTERVALS_LESSON}, or if such rows are few, enter half the unit of "
    "rounding (0.5 for whole days). If the unit never worked, delete the row and report "
    "it separately"
)


def about_time_cells(times: Column, table: Table) -> Iterator[str]:
    """Refuse a column of times that holds anything but plain numbers."""
    is_alone = table.delimiter and len(table.columns) == 1
    if is_alone and len(times.marks) > 1:
        if all(re.fullmatch(r"\d+,[012]", cell) for cell in times.cells):
            problem = (
                "which may be a time and a flag; name both columns, or set decimal=','"
            )
            times.refuse(0, problem)
    yield from about_numbers(times, table)


def read_events(
    roles: Roles, failed: list[Any], censored: list[Any]
) -> NDArray[np.bool_]:
    """True for each row that its flag, or the lack of a plus sign, calls a failure."""
    times, flags = roles.time, roles.event
    if not flags:
        if failed or censored:
            raise ValueError(
                "failed= and censored= need a column of flags; name it with event=."
            )
        return ~times.marked
    event = read_flags(flags, failed, censored)
    times.refuse_any(
        event & times.marked, f"but column {flags.name!r} calls it a failure"
    )
    return event


def about_flags(roles: Roles, event: NDArray[np.bool_]) -> Iterator[str]:
    """Ask whether flags that were read unaided mean the reverse."""
    if roles.event and _may_be_backward(roles.event, event, roles.time.values):
        yield (
            f"{_failures(roles.event, event)}, but that may mark the survivors; "
            "say which with failed= or censored=."
        )


def _may_be_backward(flags: Column, event: NDArray[np.bool_], time: Floats) -> bool:
    if names.is_flags(flags.name):
        return False
    if names.hints_at_censoring(flags.name) and are_yes_or_no(flags):
        return True
    # Units that share the longest time are usually those left when a test ended.
    longest = time == time.max()
    return 1 < longest.sum() < len(event) and np.array_equal(event, longest)


def about_other_roles(
    table: Table, roles: Roles, event: NDArray[np.bool_]
) -> Iterator[str]:
    """Refuse counts, removals or entries that a sample cannot take, with their row."""
    times = roles.time
    if roles.count:
        with _offering_to_leave_out("count"):
            yield from about_whole_numbers(roles.count, table)
    times.refuse_any(_with_units(event, roles) & (times.values == 0), _AT_ZERO)
    if roles.removals:
        yield from about_whole_numbers(roles.removals, table)
        _require_ordered_failures(times, event)
    if roles.entry:
        with _offering_to_leave_out("entry"):
            yield from _about_entries(roles.entry, times, table)


def build(
    table: Table, roles: Roles, event: NDArray[np.bool_], flagged: NDArray[np.bool_]
) -> Sample:
    """`flagged` is the rows that the file calls failures; `event`, those below a limit."""
    time = roles.time.values
    if roles.removals:
        sample = Sample.progressive(time, roles.removals.values)
    else:
        entry = roles.entry.values if roles.entry else None
        count = roles.count.values if roles.count else None
        with warnings.catch_warnings(action="ignore"):  # ours name the row
            sample = Sample(time, _with_units(event, roles), entry=entry, count=count)
    sample.source = _describe(table, roles, flagged)
    return sample


def _with_units(event: NDArray[np.bool_], roles: Roles) -> NDArray[np.bool_]:
    """The failures, less any row whose count is 0."""
    return event & (roles.count.values > 0) if roles.count else event


@contextmanager
def _offering_to_leave_out(role: str) -> Iterator[None]:
    """A column that was taken for its name alone may be a covariate after all."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{error} To leave it unused, set {role}=False.") from None


def _require_ordered_failures(times: Column, event: NDArray[np.bool_]) -> None:
    problem = "which is censored, but beside removals every row is a failure"
    times.refuse_any(~event, problem)
    early = np.diff(times.values, prepend=0) < 0
    times.refuse_any(early, "but progressive failures must be in order")


def _about_entries(column: Column, times: Column, table: Table) -> Iterator[str]:
    column.refuse_any(
        column.values > times.values,
        f"which is after its exit in column {times.name!r}; both must count from the "
        "unit's time zero",
    )
    yield from about_numbers(column, table)
    idle = (column.values == times.values) & (column.values > 0)
    if idle.any():
        problem = (
            "so the unit leaves as it enters and adds nothing, not even a failure "
            f"(such rows: {idle.sum():,})"
        )
        yield column.report(int(idle.argmax()), problem)


def _failures(flags: Column, event: NDArray[np.bool_]) -> str:
    """What counted as a failure, in the file's own words."""
    meaning = dict(zip(flags.cells, event, strict=True))
    failed = [repr(str(cell)[:40]) for cell in meaning if meaning[cell]]
    others = [repr(str(cell)[:40]) for cell in meaning if not meaning[cell]]
    others_are_shorter = len(failed) > 4 and 0 < len(others) < len(failed)
    if not failed or others_are_shorter:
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
