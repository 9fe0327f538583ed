"""Step 5, continued: where no flags were found, ask which column holds them.

A column of 0s and 1s is as likely to give the sex as the outcome, and nothing in the
file can tell which. So the question shows all of them, in the file's order.
"""

from collections.abc import Iterator

import numpy as np

from . import _names as names
from ._cells import DATE, MISSING, MOST_CODES, Column, choices
from ._flags import SURVIVING, look_like_flags
from ._limits import could_be_limit
from ._roles import Roles

_GAPS = {*MISSING, ""}


def about_outcomes(unused: list[Column], roles: Roles) -> Iterator[str]:
    """Refuse if some column looks like flags, and warn if one only hints at them."""
    time = roles.time
    columns = [column for column in unused if not _is_a_limit(column, time)]
    likely = list(filter(_is_likely, columns))
    hinting = [c for c in columns if c in likely or _hints_at_survivors(c, time)]
    if not hinting:
        return
    question = _question([c for c in columns if c in hinting or _holds_codes(c)])
    if likely and roles.limit is None:  # a limit may be all the censoring there is
        raise ValueError(question)
    yield question


def _question(columns: list[Column]) -> str:
    if len(columns) > 1:
        return (
            "any of these columns may say which units failed. Name the right one "
            "(adding censored= with the value that marks a survivor), or set "
            f"event=False if none of them does.{choices('event', columns)}"
        )
    (column,) = columns
    gaps = _GAPS.intersection(column.codes.values())
    marker = min(_words_for_survivors(column) or gaps, default=None)
    example = "= with the value that" if marker is None else f"={marker!r} if that"
    return (
        f"column {column.name!r} may say which units failed, as it holds "
        f"{column.summary()}; set event={column.name!r} (adding censored{example} "
        "marks a survivor), or event=False if it does not."
    )


def _is_a_limit(column: Column, time: Column) -> bool:
    """Two sizes of limit are no flags, and have a question of their own."""
    return could_be_limit(column, time) and bool(np.any(column.values > 2))


def _is_likely(column: Column) -> bool:
    return look_like_flags(column) or (
        _is_named_outcome(column) and bool(_words_for_survivors(column))
    )


def _is_named_outcome(column: Column) -> bool:
    return names.may_be_outcome(column.name) and len(column.codes) > 1


def _words_for_survivors(column: Column) -> set[str]:
    return {c for c in column.codes.values() if len(c) < 40 and SURVIVING.search(c)}


def _holds_codes(column: Column) -> bool:
    """True for a few values that recur, as causes of failure would."""
    different = len(set(column.codes.values()))
    return 1 < different <= MOST_CODES and different < len(column.cells)


def _hints_at_survivors(column: Column, time: Column) -> bool:
    if _is_named_outcome(column) or _words_for_survivors(column):
        return True
    # Causes of failure are often numbered, with 0 for none.
    if _holds_codes(column) and column.among({"0"}).sum() > 1:
        return True
    return _is_telling_text(column) or _marks_the_longest(column, time)


def _is_telling_text(column: Column) -> bool:
    """True for remarks, and for words or dates that only some units have."""
    present = set(column.codes.values())
    if len({bool(DATE.match(cell)) for cell in present}) > 1:
        return True
    if column.numeric or len(present) == 1:
        return False
    return names.is_remark(column.name) or bool(present & _GAPS and present - _GAPS)


def _marks_the_longest(column: Column, time: Column) -> bool:
    """Whether the longest-lived units, and no others, share a value or lack a number."""
    longest = time.values == time.values.max()
    if column.numeric and 0 < np.isnan(column.values).mean() < 1:
        longest = time.values > time.values[~np.isnan(column.values)].max()
    shared = set(column.only(longest).cells)
    if len(shared) > 1 or not 1 < longest.sum() < len(longest):
        return False
    return column.cells.count(shared.pop()) == longest.sum()
