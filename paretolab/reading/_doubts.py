"""Step 5: ask about anything that could change the answer.

Where the plain reading is surely unsafe, the question is a refusal. Where it may well
be right, the question is yielded, and becomes a warning.
"""

import re
from collections.abc import Iterator

import numpy as np

from .._core.arguments import Floats
from . import _names as names
from ._cells import MOST_CODES, RIGHT_ONLY, SUBTRACT_DATES, Column
from ._outcomes import about_outcomes
from ._roles import Roles, Told

_SHORT = 100  # a table of counts seldom has so many rows


def about_unused(roles: Roles, told: Told) -> Iterator[str]:
    """Ask about each unused column that could fill a role which was left open."""
    still_open = _open_roles(roles, told)
    columns = [column for column in roles.unused if not column.is_index]
    if "removals" in still_open:
        for column in columns:
            _refuse_possible_removals(column, beside_flags=roles.event is not None)
    for column in columns:
        if column.numeric:
            yield from _about_numeric_column(column, roles, still_open)
    if "event" in still_open and not roles.has_flags:
        yield from about_outcomes(columns, roles)
    _refuse_times_in_rows(roles)


def _open_roles(roles: Roles, told: Told) -> set[str]:
    """Those that the caller left open and no column filled. A time that was found by
    its heading alone is open too."""
    untold = {role for role in told if told[role] is None}
    return {role for role in untold if role == "time" or getattr(roles, role) is None}


def _about_numeric_column(
    column: Column, roles: Roles, still_open: set[str]
) -> Iterator[str]:
    if "entry" in still_open:
        yield from _about_entry(column, roles.time)
    if "count" in still_open:
        yield from _about_count(column, roles)
    if "time" in still_open:
        yield from _about_second_time(column, roles.time)


def _refuse_times_in_rows(roles: Roles) -> None:
    """Beside a lone heading, columns of numbers may be more of the times."""
    if any([roles.event, roles.removals, roles.entry, roles.count]):
        return
    if not all(re.fullmatch(r"#\d+", column.name) for column in roles.unused):
        return
    for column in roles.unused:
        if column.numeric and column.name != "#1":
            raise ValueError(
                f"column {column.name} holds numbers but has no heading; give each "
                "column one, and put all the times in one column."
            )


def _refuse_possible_removals(column: Column, beside_flags: bool) -> None:
    if not names.may_be_removals(column.name):
        return
    name, counts = column.name, set(column.codes.values()) - {""}
    if not beside_flags:
        raise ValueError(
            f"column {name!r} may hold removals or flags; set removals={name!r} or "
            f"event={name!r}, or removals=False if it does not."
        )
    if counts - {"0", "1"} and all(count.isdigit() for count in counts):
        raise ValueError(
            f"column {name!r} may hold removals; set removals={name!r}, "
            "or removals=False if it does not."
        )


def _about_entry(column: Column, time: Column) -> Iterator[str]:
    name = column.name
    if not np.any(column.values > 0):
        return
    if names.is_bound(name) and names.is_bound(time.name):
        raise ValueError(
            f"the columns {[name, time.name]} look like the ends of intervals, but "
            f"{RIGHT_ONLY}; if they are not, set entry={name!r} or entry=False."
        )
    twin = names.words(name) == names.words(time.name)  # time1 beside time2
    if twin or names.may_be_entry(name):
        earlier = np.mean(column.values < time.values) > 0.9
        could_be = earlier or names.is_entry(name, time.name)
    else:
        could_be = _keeps_below(column, time)
    if could_be:
        yield (
            f"column {name!r} may hold the times at which units came under observation, "
            f"but was not used; set entry={name!r} if it does, on the same clock as "
            f"{time.name!r}, or entry=False."
        )


def _keeps_below(column: Column, time: Column) -> bool:
    """Whether it is below the time in every row, with no other reason to be."""
    if not np.all(column.values < time.values):
        return False
    if names.shares_a_clock(column.name, time.name):
        return True
    if column.numbers_rows or _rises_with(column.values, time.values):
        return False
    # So many of its values would reach the time, if the rows were shuffled.
    by_chance = np.searchsorted(np.sort(time.values), column.values, "right").mean()
    return bool(by_chance > 5)


def _rises_with(values: Floats, time: Floats) -> bool:
    """True for the time's logarithm or rank, or the rows' names in a sorted file."""
    order = np.lexsort((values, time))
    later = np.diff(time[order]) > 0
    return bool(np.all(np.diff(values[order])[later] > 0))


def _about_count(column: Column, roles: Roles) -> Iterator[str]:
    values = np.nan_to_num(column.values)
    whole = np.any(values > 1) and np.all((values % 1 == 0) & (values >= 0))
    if not whole or column.is_serial:
        return
    if (
        names.may_be_count(column.name)
        or _may_count_units(column.name, values, roles.has_flags)
        or _is_shaped_like_counts(values, roles)
    ):
        yield (
            f"column {column.name!r} may say how many units a row stands for, but each "
            f"row is one unit here; set count={column.name!r} if it does, or count=False."
        )


def _may_count_units(name: str, values: Floats, has_flags: bool) -> bool:
    """Whether a count of something may be of units, as "claim count" is, and not a fact
    about one unit, as "cell count" and "number of children" are."""
    if not names.counts_something(name):
        return False
    # Nobody lists many rows that stand for no units.
    if np.mean(values == 0) > (0.25 if values.max() >= 10 else 0):
        return False
    if names.says_count(name) and not has_flags:
        return True
    # Counts of units are uneven: survivors come in crowds, and failures do not.
    if len(values) < _SHORT:
        return bool(values.max() >= 2 * values.min())
    return names.says_count(name) and bool(values.min() == 1 and np.median(values) < 10)


def _is_shaped_like_counts(values: Floats, roles: Roles) -> bool:
    """Whether the numbers alone, under any heading, look like a table's counts."""
    time = roles.time.values
    if not 2 < len(values) < _SHORT or values.min() == 0:
        return False
    # The survivors often outnumber all the rest, who fail in ones and twos.
    share = values[time.argmax()] / values.sum()
    if share > (0.75 if values.min() == 1 else 0.9):
        return True
    # A frequency table lists each time once, in order.
    return not roles.has_flags and all(np.diff(time) > 0) and _dwindles(values)


def _dwindles(counts: Floats) -> bool:
    """Whether they fall steadily and far from an early peak, as a tail's counts do."""
    tail = counts[counts.argmax() :]
    peaks_early = len(counts) >= 4 and len(tail) >= max(3, len(counts) / 2)
    if not peaks_early or tail[0] < 5 * tail[-1]:
        return False
    return bool(np.corrcoef(np.arange(len(tail)), np.log(tail))[0, 1] < -0.8)


def _about_second_time(column: Column, time: Column) -> Iterator[str]:
    name = column.name
    could_be = names.may_be_time(name, time.name) or _varies_more(column, time)
    if could_be and not names.may_be_entry(name):
        yield (
            f"the times were taken from column {time.name!r}, but {name!r} could "
            f"hold them too; set time={time.name!r} or time={name!r}."
        )


def _varies_more(column: Column, time: Column) -> bool:
    """Whether a time called "T" is set to a few levels, as a temperature would be,
    beside a column that is as varied as lifetimes are."""
    if names.says_time(time.name) or column.numbers_rows or np.any(column.values < 0):
        return False
    rows, levels = len(time.cells), np.unique(time.values)
    if len(levels) > min(MOST_CODES, rows / 2) or levels[0] < 10:  # 1, 2, 3 are coarse
        return False
    return len(column.codes) > rows * 2 / 3


def about_times(roles: Roles) -> Iterator[str]:
    """Ask about times that are really dates, or the ends of a life table's intervals."""
    time = roles.time
    day = re.compile(r"(19|20)\d\d(0[1-9]|1[012])([012]\d|3[01])")
    if all(day.fullmatch(str(cell)) for cell in time.cells):
        yield time.report(0, f"which looks like a date; if it is, {SUBTRACT_DATES}")
    if roles.entry and (roles.count or not roles.event):
        if _are_adjoining_intervals(roles.entry.values, time.values):
            yield (
                f"the columns {[roles.entry.name, time.name]} were read as entries and "
                f"exits, but may be the ends of a life table's intervals: {RIGHT_ONLY}."
            )


def _are_adjoining_intervals(entry: Floats, time: Floats) -> bool:
    """Whether each row is one step of a ladder, with three steps or more and no gap."""
    ends = np.union1d(entry, time)
    start, stop = np.searchsorted(ends, [entry, time])
    steps = len(ends) - 1
    unbroken = len(np.unique(stop)) >= steps
    return steps > 2 and unbroken and bool(np.all(stop - start <= 1))
