"""Read a sample from a text file or a workbook, as people really save them.

A file goes one way through the steps:

1. ``_bytes`` decodes it.
2. ``_rows`` cuts it into cells, in each way that might be right.
3. ``_header``, ``_tabs`` and ``_columns`` choose one way, and make a table.
4. ``_roles`` says which column is the time, which the flags, and so on.
5. ``_unsupported``, ``_totals``, ``_doubts``, ``_outcomes`` and ``_limits`` ask about
   whatever else in the table could change the answer.
6. ``_sample`` makes the sample.

They look up what headings, cells and flags mean in ``_names``, ``_cells``, ``_numbers``
and ``_flags``.

Any step may stop with a ``ValueError`` that names the row and the remedy. A function
named ``about_...`` asks a question of the table. Where the plain reading is surely
unsafe, it raises. Where that reading may well be right, it yields a *doubt*, a sentence
which `read_sample` gives as a warning.

To teach the reader a heading, add its word to ``_names``; a flag, to ``_flags``. For a
new question, write an ``about_...`` function, and call it from `_to_sample`.
"""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .._core.arguments import checked_positive, require_one_of
from ..sample import Sample
from ._bytes import decode, read_bytes
from ._columns import Table, about_short_rows, from_sheets, from_text
from ._doubts import about_times, about_unused
from ._limits import about_limits, at_limit
from ._roles import Told, assign
from ._rows import sheet_layouts, text_layouts
from ._sample import (
    about_flags,
    about_other_roles,
    about_time_cells,
    build,
    read_events,
)
from ._totals import about_totals
from ._unsupported import about_other_schemes

__all__ = ["read_sample"]


def read_sample(
    path: str | PathLike[str],
    *,
    time: str | None = None,
    event: str | Literal[False] | None = None,
    removals: str | Literal[False] | None = None,
    entry: str | Literal[False] | None = None,
    count: str | Literal[False] | None = None,
    limit: str | float | Literal[False] | None = None,
    failed: Any = None,
    censored: Any = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """Read one sample from a CSV, TSV, space-separated or .xlsx file.

    The sample shows which columns were used, what counted as a failure, and which
    columns were left unused. Read that before you fit anything.

    Encodings, delimiters, decimal commas, a title above the header, empty rows, R's
    row names, covariates and letter case need no option. Where the file could be read
    in two ways, the message names the column and the option that settles it. That is
    a warning if the plain reading may well be right, and otherwise a ``ValueError``.

    Parameters
    ----------
    path : str or path
        The file, of at most 200 MB (unpacked, for a workbook) and 5 million rows.
    time : str, optional
        The column of times. Names such as *time*, *duration*, *lifetime* and
        *hours* are found unaided. ``12+`` is a time censored at 12.
    event : str or False, optional
        The column of flags, or False if there is none. *event*, *status* and *failed*
        are found unaided, and so is *censored*, in which 1 means the reverse. It may
        hold 0/1, true/false, yes/no, or words such as *failed* and *censored*.
    removals : str or False, optional
        The column that makes the sample progressive, or False if there is none.
        *removals* is found unaided. Each row is then a failure.
    entry : str or False, optional
        The column of times at which units came under observation, counted from the
        same zero as `time`, or False if there is none. *entry* is found unaided, as
        are *start* beside *stop*, and *age at entry* beside another age.
    count : str or False, optional
        The column that says how many units each row stands for, or False if there is
        none. *count*, *quantity*, *qty* and *frequency* are found unaided, unless
        the last looks like hertz. Counts are whole numbers, at most 10 million in all.
    limit : str, float or False, optional
        The column of limits, such as each policy's, or one limit for every row, or
        False if there is none. A time at its limit is censored, whatever its flag, and
        one above it is refused. A row with no limit says *unlimited* or *inf*. No limit
        is used unaided, but the reader asks when times pile up on what may be one.
    failed, censored : value or list of values, optional
        The flags that mean each; ``""`` is an empty cell. For a column of two values,
        one of them is enough. For a column of failure modes or dates, `censored` is.
    decimal : {".", ","}, optional
        The decimal mark, where ``1,234`` or ``1.234`` could be read both ways.
    sheet : str, optional
        The workbook's sheet, where more than one could hold the data.
    encoding : str, optional
        The encoding of a text file, if it is an unusual one.

    Raises
    ------
    ValueError
        With the row and a remedy, for a bad or missing value, a row of totals, an
        entry after its exit, a failure at time 0, or a date or a time span in place of
        a number. Right truncation is not supported. Nor are interval and left
        censoring, for which see "Times known only to an interval" in chapter 6.

    Examples
    --------
    >>> import paretolab as pl
    >>> read_sample(pl.data_path("stanford_heart"))
    Sample of 103 units, 75 failed: 50, 6, 16, 39, 18, 3, 675, 40, ...
      times are from 'time'
      a unit failed if 'event' is '1'
      unused columns: none
    """
    if not isinstance(path, str | PathLike):
        raise ValueError(f"path must name a file, not be a {type(path).__name__}.")
    if decimal is not None:
        require_one_of(decimal, "decimal", (".", ","))
    path, marks = Path(path).expanduser(), decimal or ".,"
    failed, censored = _listed(failed), _listed(censored)
    limit_column, common_limit = _column_or_number(limit)
    told: Told = {
        "time": time,
        "event": event,
        "removals": removals,
        "entry": entry,
        "count": count,
        "limit": limit_column,
    }
    expected = [str(word) for word in (*told.values(), *failed, *censored) if word]
    try:
        data = read_bytes(path)
        if data.startswith(b"PK\x03\x04"):  # a zip file, as every .xlsx is
            table = from_sheets(sheet_layouts(data, sheet), time, marks)
        else:
            layouts = text_layouts(decode(data, encoding, expected))
            table = from_text(layouts, time, marks)
        with np.errstate(all="ignore"):  # an unused column may hold anything
            sample, doubts = _to_sample(table, told, common_limit, failed, censored)
    except ValueError as error:
        raise ValueError(f"In {path.name}, {error}") from None
    for doubt in doubts:
        warnings.warn(f"In {path.name}, {doubt}", stacklevel=2)
    return sample


def _to_sample(
    table: Table,
    told: Told,
    common_limit: float | None,
    failed: list[Any],
    censored: list[Any],
) -> tuple[Sample, list[str]]:
    """Steps 4 to 6: the sample, and the doubts about it."""
    roles = assign(table, told, common_limit)
    doubts = [
        *about_short_rows(table),
        *about_other_schemes(roles, entry_is_settled=told["entry"] is False),
        *about_totals(roles),
        *about_times(roles),
        *about_unused(roles, told),
        *about_time_cells(roles.time, table),
    ]
    flagged = read_events(roles, failed, censored)
    if not (failed or censored):
        doubts += about_flags(roles, flagged)
    if told["limit"] is None and not roles.removals:
        doubts += about_limits(roles, flagged)
    event = flagged
    if roles.limit is not None:
        reached, doubts_of_limits = at_limit(roles.limit, roles.time, table)
        event = flagged & ~reached
        doubts += doubts_of_limits
    doubts += about_other_roles(table, roles, event)
    return build(table, roles, event, flagged), doubts


def _column_or_number(limit: Any) -> tuple[str | Literal[False] | None, float | None]:
    """The limit as a column's role, and as a number. A number leaves no column for it."""
    if limit is None or limit is False or isinstance(limit, str):
        return limit, None
    if limit is True:
        raise ValueError("limit must be a column's name, a number or False, not True.")
    return False, checked_positive(limit, "limit")


def _listed(values: Any) -> list[Any]:
    if values is None:
        return []
    return list(values) if isinstance(values, list | tuple | set) else [values]
