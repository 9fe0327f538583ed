"""Step 4: give columns their roles: time, event, removals, entry, count and limit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NoReturn

import numpy as np

from . import _names as names
from ._cells import DATE, RIGHT_ONLY, SUBTRACT_DATES, Column, choices, is_number
from ._columns import Table

#: For each role, the name of a column, False for none, or None to look for one.
Told = dict[str, str | Literal[False] | None]


@dataclass
class Roles:
    """The column that fills each role, or None; and the columns that fill none."""

    time: Column
    unused: list[Column]
    event: Column | None = None
    removals: Column | None = None
    entry: Column | None = None
    count: Column | None = None
    limit: Column | float | None = None

    @property
    def has_flags(self) -> bool:
        """Whether the file says of each unit whether it failed."""
        return bool(self.event or self.removals or self.time.marked.any())


def assign(table: Table, told: Told, limit: float | None) -> Roles:
    """Take the columns that the caller named, then those that are plainly named.

    `limit` is the one limit for every row, if the caller gave a number.
    """
    unused = list(table.columns)
    chosen = {
        role: _take_or_refuse(unused, role, _checked_matches(unused, role, str(name)))
        for role, name in told.items()
        if name is not None and (name is not False or role == "time")
    }
    time = chosen.pop("time", None) or _take_or_refuse(
        unused, "time", _checked_times(unused)
    )
    roles = Roles(time, unused, limit=chosen.pop("limit", limit), **chosen)
    _look_for_the_rest(roles, told)
    if roles.removals and any([roles.entry, roles.count, roles.limit]):
        raise ValueError(
            "a progressive sample has no entries, counts or limits; leave them out, or "
            "set removals=False."
        )
    return roles


def _look_for_the_rest(roles: Roles, told: Told) -> None:
    """A limit is never taken unasked, since it changes what the flags say."""

    def look_for(role: str, test: Callable[[Column], bool]) -> None:
        if told[role] is None and (found := list(filter(test, roles.unused))):
            setattr(roles, role, _take_or_refuse(roles.unused, role, found))

    look_for("removals", lambda column: names.is_removals(column.name))
    look_for("event", lambda column: names.is_flags(column.name))
    if roles.removals:
        return
    # Beside an unused column of exits, the time is probably exit minus entry.
    if not any(names.is_exit(c.name) and c.numeric for c in roles.unused):
        look_for("entry", lambda column: _is_entry(column, roles.time))
    look_for("count", _is_count)


def _take_or_refuse(unused: list[Column], role: str, found: list[Column]) -> Column:
    """Remove the one column that was found from those unused, or ask which it is."""
    if len(found) > 1:
        distinct = len({column.name for column in found}) > 1
        advice = f"choose one with {role}=" if distinct else "rename one"
        raise ValueError(
            f"any of these columns could be the {role}; {advice}.{choices(role, found)}"
        )
    unused.remove(found[0])
    return found[0]


def _checked_matches(columns: list[Column], role: str, name: str) -> list[Column]:
    found = [c for c in columns if c.name == name]
    found = found or [c for c in columns if names.fold(c.name) == names.fold(name)]
    if not found:
        raise ValueError(f"{role}={name!r} is not among {_listed(columns)}.")
    return found


def _listed(columns: list[Column]) -> list[str]:
    return [column.name[:40] for column in columns[:30]]


def _checked_times(columns: list[Column]) -> list[Column]:
    """The columns that could be the time, provided that one of them plainly is."""
    plain = [column for column in columns if names.is_time(column.name)]
    numeric = [
        column
        for column in columns
        if names.mentions_time(column.name)
        and not names.is_entry(column.name)
        and not names.may_be_limit(column.name)
        and any(map(is_number, column.cells[:200]))
    ]
    if not plain:
        _refuse_for_want_of_times(columns)
    return numeric if set(plain) & set(numeric) else plain


def _refuse_for_want_of_times(columns: list[Column]) -> NoReturn:
    bounds = [c.name for c in columns if c.numeric and names.is_bound(c.name)]
    if len(bounds) > 1:
        raise ValueError(
            f"the columns {bounds} look like the ends of intervals, but {RIGHT_ONLY}; "
            "if they are not, name the column of times with time=."
        )
    problem = (
        f"no column among {_listed(columns)} is plainly a time; name one with time="
    )
    possible = list(filter(_could_be_times, columns))
    if len(possible) == 1:
        problem += f", such as time={possible[0].name!r}"
    if dates := [column.name for column in filter(_holds_dates, columns)]:
        problem += f". The columns {dates} hold dates: to use them, {SUBTRACT_DATES}"
    if len(possible) > 1:
        raise ValueError(f"{problem}. These could be times:{choices('time', possible)}")
    raise ValueError(f"{problem}.")


def _could_be_times(column: Column) -> bool:
    """True for numbers that are not negative, and neither flags nor the rows' numbers."""
    if not column.numeric or column.is_serial or np.any(column.values < 0):
        return False
    return bool(np.any(~np.isin(column.values, (0, 1, 2)) & (column.values > 0)))


def _holds_dates(column: Column) -> bool:
    return any(DATE.match(str(cell)) for cell in column.cells[:200])


def _is_entry(column: Column, time: Column) -> bool:
    if not (names.is_entry(column.name, time.name) and column.numeric):
        return False
    # A few entries after their exits are slips, and are refused. Many mean another clock.
    late = int(np.sum(column.values > time.values))
    return not column.is_serial and late < max(3, len(column.cells) / 4)


def _is_count(column: Column) -> bool:
    if not (names.is_count(column.name) and column.numeric):
        return False
    # A frequency may be in hertz: fractional, or set to a few high levels.
    values = column.values
    levels = values.min() >= 10 and len(column.codes) <= 2 / 3 * len(values)
    in_hertz = levels or np.any(values % 1 > 0)
    return not ("freq" in names.fold(column.name) and in_hertz)
