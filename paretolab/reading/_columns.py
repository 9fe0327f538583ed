"""Step 3, second half: choose a layout, and gather its rows into named columns."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from ._cells import Column, is_number
from ._header import Header, find_header, gives_units, is_rule, refuse_title
from ._rows import Layout, Row, count_up
from ._tabs import without_padding

#: The delimiters that may be repeated, so that an empty cell leaves no trace.
_PADDING = (" ", "  ", "\t\t")


@dataclass
class Table:
    delimiter: str | None
    columns: list[Column] = field(default_factory=list)
    units_row: int | None = None  # the row that was passed over as units of measure
    short_row: int | None = None  # the first row in which a gap may have closed up


class _Merit(NamedTuple):
    """How much like a table a layout looks, most telling point first."""

    names_time: bool
    several_columns: bool
    sound_rows: int  # as wide as the header, and with a number for the time
    even_rows: int


def from_sheets(sheets: dict[str, Layout], time: str | None, marks: str) -> Table:
    """The table on the one sheet that names a time, or else on the one in use."""
    in_use = [name for name, layout in sheets.items() if layout.start]
    likely = [name for name in in_use if _merit(sheets[name], time).names_time]
    likely = likely or in_use
    if len(likely) > 1:
        raise ValueError(
            f"the data could be on any of the sheets {likely}; set sheet=."
        )
    return _table(sheets[(likely or [*sheets])[0]], time, marks)


def from_text(layouts: list[Layout], time: str | None, marks: str) -> Table:
    """The table in whichever layout looks most like one."""
    layouts = [_closed_up(layout, time) for layout in layouts]
    delimited = [one for one in layouts if one.delimiter not in (" ", "  ")]
    spaced = [one for one in layouts if one.delimiter in (" ", "  ")]
    layout = max(delimited or spaced, key=lambda one: _merit(one, time))
    if spaced:
        layout = _spaced_if_better(layout, spaced, time)
    return _table(layout, time, marks)


def _spaced_if_better(layout: Layout, spaced: list[Layout], time: str | None) -> Layout:
    """A space can also group digits or part words, so it is the last resort."""
    merit = _merit(layout, time)
    if merit.names_time and merit.sound_rows:
        return layout
    split = [one for one in spaced if _merit(one, time).several_columns] or spaced
    rival = max(split, key=lambda one: (_merit(one, time), not _slipped(one, time)))
    rival_merit = _merit(rival, time)
    if all(rival_merit):  # it is like a table on every point
        return rival
    no_table = not (merit.names_time or merit.several_columns)
    if no_table and rival_merit.several_columns and rival_merit.even_rows:
        return rival
    return layout


def _slipped(layout: Layout, time: str | None) -> bool:
    """Whether the rows' numbers stand beneath the time, as they do when they have no
    heading and "Lifetime (h)" has been cut into two."""
    header = find_header(layout.start, time)
    if not header or header.time != 0:
        return False
    return count_up([cells[0] for _, cells in layout.start[header.place + 1 :]])


def _closed_up(layout: Layout, time: str | None) -> Layout:
    header = find_header(layout.start, time) if layout.delimiter == "\t" else None
    return without_padding(layout, header.place) if header else layout


def _merit(layout: Layout, time: str | None) -> _Merit:
    if not (header := find_header(layout.start, time)):
        widest = max((len(cells) for _, cells in layout.start), default=0)
        return _Merit(False, False, 0, widest)
    width = len(layout.start[header.place][1])
    even = [c for _, c in layout.start[header.place + 1 :] if len(c) == width]
    timed = even if header.time is None else [[c[header.time]] for c in even]
    sound = sum(any(map(is_number, cells)) for cells in timed)
    return _Merit(header.time is not None, width > 1, sound, len(even))


def _table(layout: Layout, time: str | None, marks: str) -> Table:
    table, start = Table(layout.delimiter), layout.start
    if not start:
        raise ValueError("the file is empty.")
    header = find_header(start, time)
    time_is_named = time is not None or (header and header.time is not None)
    if not time_is_named and _is_list(start):
        _gather(table, layout.rows, ["time"], 0, marks)
        return table
    if not header:
        raise ValueError("there is no header row; add one that names each column.")
    _refuse_data_above(start, header)
    if layout.delimiter == " " and time is None:
        refuse_title(start, header)
    rows = islice(layout.rows, _first_row_of_data(table, start, header), None)
    _gather(table, rows, start[header.place][1], header.time or 0, marks)
    return table


def _is_list(rows: list[Row]) -> bool:
    """True for times alone, one to a row, with no header."""
    first = rows[0][1][0]
    narrow = all(len(cells) == 1 for _, cells in rows)
    return narrow and is_number(first) and not re.search(r"\d \d", str(first))


def _refuse_data_above(rows: list[Row], header: Header) -> None:
    if header.time is None:
        return
    headings = rows[header.place][1]
    for number, cells in rows[: header.place]:
        full = len(cells) - cells.count("") >= len(headings) - headings.count("")
        if full and any(map(is_number, cells[header.time :][:1])):
            raise ValueError(
                f"row {number} looks like data, but lies above the header."
            )


def _first_row_of_data(table: Table, rows: list[Row], header: Header) -> int:
    """Its place among the rows: past the header, any rules, and one row of units."""
    for place in range(header.place + 1, len(rows)):
        number, cells = rows[place]
        if is_rule(cells):
            continue
        if table.units_row or not gives_units(rows[place:], header):
            return place
        table.units_row = number
    return len(rows)


def _gather(
    table: Table, rows: Iterable[Row], headings: list[Any], time: int, marks: str
) -> None:
    """Fill the table's columns. `time` is the likely place of the time in a row."""
    numbers, columns = array("l"), [list[Any]() for _ in headings]
    for number, cells in rows:
        if table.delimiter:
            _refuse_extra_cells(number, cells, len(headings), table.delimiter)
            _refuse_open_quote(number, cells, len(headings), time, table.delimiter[0])
        if table.delimiter in _PADDING and len(cells) < len(headings):
            table.short_row = table.short_row or number
        while len(columns) < len(cells):
            columns.append([""] * len(numbers))
        for kept, cell in zip(columns, cells + [""] * len(columns), strict=False):
            kept.append(cell)
        numbers.append(number)
    if not numbers:
        raise ValueError("the file has a header but no rows of data.")
    table.columns = list(_named_columns(headings, columns, numbers, marks))


def _named_columns(
    headings: list[Any], columns: list[list[Any]], rows: Sequence[int], marks: str
) -> Iterator[Column]:
    """Every column that has a heading or a value."""
    for k, cells in enumerate(columns):
        name = str(headings[k]) if k < len(headings) else ""
        if name or cells.count("") < len(cells):
            yield Column(name or f"#{k + 1}", rows, cells, marks)


def about_short_rows(table: Table) -> Iterator[str]:
    """Where spaces part the cells, those after a gap slide to the left."""
    if table.short_row:
        yield (
            f"row {table.short_row} has fewer cells than the header, and was read from "
            "the left; write NA in each gap."
        )


def _refuse_extra_cells(row: int, cells: list[str], width: int, delimiter: str) -> None:
    if any(cells[width:]):
        raise ValueError(
            f"row {row} has more cells than the header; "
            f"is there a {delimiter!r} inside a value that is not in quotes?"
        )


def _refuse_open_quote(
    row: int, cells: list[str], width: int, time: int, delimiter: str
) -> None:
    """Look for a cell whose later lines are really rows of data."""
    for cell in cells:
        if "\n" not in cell and "\r" not in cell:
            continue
        for line in cell.splitlines()[1:]:
            parts = line.split(delimiter)
            long_enough = len(parts) >= max(width - 1, time + 1)
            if long_enough and is_number(parts[time].strip()):
                raise ValueError(f"row {row} opens a quote that takes in later rows.")
