"""Step 3, first half: tell the header from a title above it and units beneath it."""

import re
from typing import Any, NamedTuple

from . import _names as names
from ._cells import MISSING, code, is_number
from ._rows import Row, count_up

_STARTS_AS_NUMBER = re.compile(r"[-+<>(\[ ]*\.?\d+(?![^\W\d])")  # but not "2nd"
_RULE = re.compile(r"[-=:+ ]*(---|===)[-=:+ ]*")
_NO_UNIT = re.compile(r"[-–—−/]*")
_BRACKETED = re.compile(r"[(\[].*[)\]]")


class Header(NamedTuple):
    place: int  # among the rows
    time: int | None  # the place in it of a column that is named as a time


def find_header(rows: list[Row], time: str | None) -> Header | None:
    """The row that names the time, or failing that the fullest row of words."""
    return _row_naming_time(rows, time) or _fullest_row_of_words(rows)


def _row_naming_time(rows: list[Row], time: str | None) -> Header | None:
    """A title can mention time too, so the header is the last row to do so before a
    number appears beneath the mention."""
    found, beneath = None, slice(0)
    for place, (_, cells) in enumerate(rows):
        if any(map(is_number, cells[beneath])):
            break
        column = _column_of_times(cells, time)
        if column is None:
            continue
        if found is None or _replaces(found, rows, place, column):
            found, beneath = Header(place, column), slice(column, column + 1)
    return found


def _column_of_times(cells: list[Any], time: str | None) -> int | None:
    """The place of the first cell that is the name `time`, or else names any time."""
    for column, cell in enumerate(cells):
        if column and is_number(cells[column - 1]) and names.is_unit(cell):  # 3, days
            continue
        is_it = names.fold(cell) == names.fold(time) if time else names.is_time(cell)
        if is_it:
            return column
    return None


def _replaces(earlier: Header, rows: list[Row], place: int, column: int) -> bool:
    """Whether a later mention of time is the header, and the earlier one a title."""
    cells = rows[place][1]
    has_dash = any(cell and _NO_UNIT.fullmatch(str(cell)) for cell in cells)
    earlier_is_header = has_dash or _names_a_role(rows[earlier.place][1])
    if earlier_is_header and gives_units(rows[place:], earlier):
        return False
    return any(map(is_number, _column(rows[place:], column)))


def _fullest_row_of_words(rows: list[Row]) -> Header | None:
    widths = {
        place: len(cells) - cells.count("")
        for place, (_, cells) in enumerate(rows[:20])
        if not any(_STARTS_AS_NUMBER.match(str(cell)) for cell in cells)
    }
    return Header(max(widths, key=widths.__getitem__), None) if widths else None


def _names_a_role(cells: list[Any]) -> bool:
    """True for a row that names more than the time, as a title would not."""
    tests = names.is_flags, names.is_removals, names.is_count, names.is_entry
    return any(test(cell) for cell in cells for test in tests)


def _column(rows: list[Row], column: int) -> list[Any]:
    """The cells of one column, without its gaps."""
    return [c[column] for _, c in rows if column < len(c) and c[column] != ""]


def is_rule(cells: list[Any]) -> bool:
    """True for a line drawn beneath the header."""
    return bool(_RULE.fullmatch("".join(map(str, cells))))


def gives_units(rows: list[Row], header: Header) -> bool:
    """Whether the first of these rows gives units of measure, as `h,-,°C` does.

    It must not be a row of data whose time is missing or mistyped. So where the time's
    unit is not a known one, no other cell may be of the kind that its column holds.
    """
    cells, body = [str(cell) for cell in rows[0][1]], rows[1:]
    if header.time is None or header.time >= len(cells):
        return False
    if any(map(is_number, cells)) or _names_a_role(cells):
        return False
    unit = cells[header.time]
    others = {k: cell for k, cell in enumerate(cells) if k != header.time}
    if names.is_unit(unit):
        return not any(_recurs(cell, _column(body, k)) for k, cell in others.items())
    return _may_be_unit(unit, others) and all(
        _is_no_datum(cell, _column(body, k)) for k, cell in others.items()
    )


def _may_be_unit(cell: str, others: dict[int, str]) -> bool:
    if _BRACKETED.fullmatch(cell):
        return not re.search(r"\d *[,;–-] *\w|^.[\d.,]+.$", cell)  # (2,5] or (12)
    if not others or re.search(r"\d", cell):
        return False
    return bool(_NO_UNIT.fullmatch(cell)) or code(cell) not in {*MISSING, "inf"}


def _recurs(cell: str, beneath: list[Any]) -> bool:
    return cell in beneath and not _NO_UNIT.fullmatch(cell)


def _is_no_datum(cell: str, beneath: list[Any]) -> bool:
    """True for a dash, for anything in brackets, and for a word above numbers."""
    if _NO_UNIT.fullmatch(cell) or _BRACKETED.fullmatch(cell):
        return True
    return code(cell) not in MISSING and _mostly_numbers(beneath)


def _mostly_numbers(cells: list[Any]) -> bool:
    numbers = [cell for cell in cells if _STARTS_AS_NUMBER.match(str(cell))]
    return len(numbers) > len(cells) / 2


def refuse_title(rows: list[Row], header: Header) -> None:
    """Above rows of numbers, "Relay times" is a title and not two headings.

    They are headings if some column beneath them could not be more of the times.
    """
    (number, headings), body = rows[header.place], rows[header.place + 1 :]
    if header.time is None or "" in headings or _names_a_role(headings):
        return
    times = _column(body, header.time)
    others = [_column(body, k) for k in range(len(headings)) if k != header.time]
    if not any(_is_unlike(column, times) for column in others):
        raise ValueError(
            f"row {number} may be a title, with several times in row {number + 1}; put "
            f"them in one column, or set time={headings[header.time]!r} if it is a "
            "heading."
        )


def _is_unlike(column: list[str], times: list[str]) -> bool:
    """True for words, for the rows' numbers, and for a few levels beside varied times."""
    if len(column) < 3:
        return bool(column) and not _mostly_numbers(column)
    few_levels = len(set(column)) <= len(set(times)) / 2
    return count_up(column) or few_levels or not _mostly_numbers(column)
