"""Step 5, first: stop at data that a sample cannot hold, where a spare column says so."""

import re
from collections.abc import Iterator

import numpy as np

from . import _names as names
from ._cells import MISSING, RIGHT_ONLY, Column
from ._flags import NO
from ._roles import Roles

_NO_RIGHT_TRUNCATION = (
    "right truncation, where a unit is listed only because it failed by some time, is "
    "not supported. If you know how many units had not failed by then, add them as "
    "censored rows and delete the column"
)
_RIGHT_TRUNCATED = re.compile(
    r"(right|interval|doubl[ey]|upper|^r)[-_. ]?trun(?!k)|trun(?!k)[a-z]*[-_. (]*(right|upper)"
)
_OTHERWISE_CENSORED = re.compile(r"(left|interval)[-_. ]?cens(?!us)")
_NOTHING = {*NO, *MISSING, "", "inf"}


def about_other_schemes(roles: Roles, entry_is_settled: bool) -> Iterator[str]:
    """Refuse right truncation, and left or interval censoring."""
    columns = [*roles.unused, roles.entry] if roles.entry else roles.unused
    for column in columns:
        if _says(column, _RIGHT_TRUNCATED) or _gives_side_of_truncation(column):
            raise ValueError(_holds(column, _NO_RIGHT_TRUNCATION))
        if _says(column, _OTHERWISE_CENSORED):
            raise ValueError(_holds(column, RIGHT_ONLY))
        if _gives_side_of_censoring(column):  # though "left" may be "left the study"
            yield _holds(column, RIGHT_ONLY)
    for column in columns:
        if not entry_is_settled and _truncates_from_above(column, roles.time):
            raise ValueError(
                f"column {column.name!r} seems to truncate the times from above, but "
                f"{_NO_RIGHT_TRUNCATION}. If it truncates nothing, set entry=False."
            )


def _holds(column: Column, problem: str) -> str:
    return f"column {column.name!r} holds {column.summary()}, but {problem}."


def _says(column: Column, scheme: re.Pattern[str]) -> bool:
    """Whether a cell names the scheme, or the heading does and some row has a value."""
    if scheme.search(names.fold(column.name)):
        return not _NOTHING.issuperset(column.codes.values())
    return not column.numeric and any(map(scheme.match, column.codes.values()))


def _gives_side_of_truncation(column: Column) -> bool:
    """True for "right" beneath a heading such as "TrunType"."""
    if not names.mentions_truncation(column.name):
        return False
    return not {"right", "r", "interval"}.isdisjoint(column.codes.values())


def _gives_side_of_censoring(column: Column) -> bool:
    if not names.hints_at_censoring(column.name):
        return False
    return not {"left", "interval"}.isdisjoint(column.codes.values())


def _truncates_from_above(column: Column, time: Column) -> bool:
    """An entry comes before the time, so a later truncation is of the other kind."""
    # SurPyval's names for the two kinds are tl and tr.
    if not (names.mentions_truncation(column.name) or column.name == "tr"):
        return False
    stated = column.values > 0
    bounds, times = column.values[stated], time.values[stated]
    if np.all(bounds == 1):  # flags, which do not say which kind
        return False
    return bool(np.all(bounds >= times) and np.any(bounds > times))
