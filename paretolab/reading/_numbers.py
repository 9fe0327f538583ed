"""The numbers in a column that is used, once it is clear which mark is the decimal one."""

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import Floats
from ._cells import Column, is_number, number
from ._columns import Table


def read_numbers(column: Column, table: Table) -> Floats:
    """Finite numbers of 0 or more. Anything else is refused, with its row."""
    column.refuse_non_numbers()
    readings = (number(cell, mark) for cell in column.cells for mark in column.marks)
    if len(column.marks) > 1 and not any(map(np.isnan, readings)):
        ambiguous = column.values != column.read(",")
        if ambiguous.any():
            _ask_for_decimal_mark(column, ambiguous, table)
    return column.values


def read_whole_numbers(column: Column, table: Table) -> Floats:
    values = read_numbers(column, table)
    column.refuse_any((values % 1 != 0) | column.marked, "which is not a whole number")
    return values


def _ask_for_decimal_mark(
    column: Column, ambiguous: NDArray[np.bool_], table: Table
) -> None:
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
        table.doubts.append(column.report(place, problem))


def _has_decimal_point(column: Column) -> bool:
    return any(is_number(c) and np.isnan(number(c, ",")) for c in column.cells[:200])
