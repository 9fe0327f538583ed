"""Whether a column that is used holds numbers, and which mark is their decimal one.

Once these questions have passed, the column's ``values`` can be trusted.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ._cells import Column, is_number, number
from ._columns import Table


def about_numbers(column: Column, table: Table) -> Iterator[str]:
    """Refuse anything but finite numbers of 0 or more, and ask about the decimal mark."""
    column.refuse_non_numbers()
    readings = (number(cell, mark) for cell in column.cells for mark in column.marks)
    if len(column.marks) > 1 and not any(map(np.isnan, readings)):
        ambiguous = column.values != column.read(",")
        if ambiguous.any():
            yield from _about_decimal_mark(column, ambiguous, table)


def about_whole_numbers(column: Column, table: Table) -> Iterator[str]:
    yield from about_numbers(column, table)
    not_whole = (column.values % 1 != 0) | column.marked
    column.refuse_any(not_whole, "which is not a whole number")


def _about_decimal_mark(
    column: Column, ambiguous: NDArray[np.bool_], table: Table
) -> Iterator[str]:
    """Refuse 1.250 or 1,250, warn of it, or let the rest of the file settle it."""
    values, cells = column.values, column.only(ambiguous).cells
    place = int(ambiguous.argmax())
    problem = "which is ambiguous; set decimal='.' or decimal=','"
    # In a workbook such a cell is text, because the spreadsheet took it for no number.
    if table.delimiter in (";", None) or "," in "".join(cells):
        column.refuse(place, problem)
    if any(map(_has_decimal_point, table.columns)):
        return
    # Whoever writes 1.250 and 980 does not mean that 980 is far the greater.
    padded = any(cell.endswith("0") for cell in cells)
    grouped = padded and np.any(values[~ambiguous] > 10 * values[ambiguous].max())
    if grouped and table.delimiter != ",":
        column.refuse(place, problem)
    if grouped or table.delimiter != ",":
        problem = f"read as {values[place]:g}, {problem}"
        yield column.report(place, problem)


def _has_decimal_point(column: Column) -> bool:
    return any(is_number(c) and np.isnan(number(c, ",")) for c in column.cells[:200])
