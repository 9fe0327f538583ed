"""A column of cells, and the numbers that it holds."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import Floats

MISSING = set("na n/a n.a. #n/a nan nat null none ? - -- – — . unknown missing".split())
MOST_CODES = 8  # a column with more different values is a measurement or a name
DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}\b|\d{4}[-/.]\d\d?[-/.]\d|\d{4}[-/](0\d|1[012])$"
    r"|(\d\d?[-. ]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-., ]*\d\d",
    re.IGNORECASE,
)
SUBTRACT_DATES = (
    "subtract the start date from the end date in pandas, and pass the days to "
    "Sample(time, event), as chapter 6 shows"
)
INTERVALS_LESSON = 'see "Times known only to an interval" in chapter 6'
RIGHT_ONLY = (
    "interval censoring and left censoring are not supported by Sample: "
    f"{INTERVALS_LESSON}, which fits such data with scipy"
)
#: Why a cell is no number. The first pattern that matches is used; the last always does.
_NOT_NUMBERS = {
    DATE.pattern: f"which is a date; {SUBTRACT_DATES}",
    r"(\d+ days?,? )?\d+:\d\d|PT?\d": (
        "which is a time span or a time of day; spans must be numbers in one unit "
        "(in a spreadsheet, multiply by 24 for hours and format the cells as numbers)"
    ),
    r"[<≤] ?[\d.]|[(\[]?[\d.]+ ?([-–,;]|to) ?[\d.]+[)\]]$|[\d.]+ ?([-–]|to) ?[\d.]+$": (
        f"which is a range; {RIGHT_ONLY}"
    ),
    r"[>≥]|[\d.,]+ ?\*$": "which is not a number; write a censored time as 12+",
    r"[$£€¥] ?[\d.]|[\d., ]+[$£€¥]": (
        "which has a currency sign; move the sign to the heading"
    ),
    r"[\d.,]+ ?[^\W\d]+": (
        "which is a number with words; spans must be numbers in one unit, "
        "so move the unit to the heading"
    ),
    "": "which is not a number written like the rest",
}


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    """A number has an exponent or groups of digits, never both: 6.100E+03 is clear."""
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’\u00a0\u202f]\d{{3}})+(?:[{mark}]\d*)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped})")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_SPACES = dict.fromkeys(" '’\u00a0\u202f")
_PLAIN = {
    ".": str.maketrans(_SPACES | {",": None}),
    ",": str.maketrans(_SPACES | {".": None, ",": "."}),
}


def number(cell: Any, mark: str) -> float:
    """The cell's value under one decimal mark, or NaN."""
    if not isinstance(cell, str):
        return cell
    text = cell.replace("−", "-").replace("．", ".").removesuffix("+").rstrip()
    if not _NUMBER[mark].fullmatch(text):
        return np.nan
    return float(text.translate(_PLAIN[mark]))


def is_number(cell: Any) -> bool:
    return any(not np.isnan(number(cell, mark)) for mark in ".,")


def code(cell: Any) -> str:
    """A cell in a standard spelling: 1, 1.0, "1,00" and 1.0e+00 are all "1"."""
    text = " ".join(str(cell).casefold().split())
    return re.sub(r"^(\d+)[.,]0*(e\+00)?$", r"\1", text)


@dataclass(eq=False)
class Column:
    """A heading and its cells, with the number in the file of the row of each."""

    name: str  # "#3" for a third column that has no heading
    rows: Sequence[int]
    cells: list[Any]
    marks: str  # the decimal marks that it may use

    @cached_property
    def codes(self) -> dict[Any, str]:
        """The standard spelling of each different cell, in order of appearance."""
        return {cell: code(cell) for cell in dict.fromkeys(self.cells)}

    @cached_property
    def numeric(self) -> bool:
        """Whether its first cells, gaps aside, are mostly numbers."""
        start = [c for c in self.cells[:200] if code(c) not in {*MISSING, "", "inf"}]
        return sum(map(is_number, start)) > len(start) / 2

    @cached_property
    def values(self) -> Floats:
        """Its numbers under the decimal mark that suits most cells, and NaN elsewhere."""
        readings = [self.read(self.marks[0])]
        if np.isnan(readings[0]).any():
            readings += map(self.read, self.marks[1:])
        return min(readings, key=lambda reading: np.isnan(reading).sum())

    @cached_property
    def marked(self) -> NDArray[np.bool_]:
        """Which cells end in a plus sign."""
        return np.array([isinstance(c, str) and c.endswith("+") for c in self.cells])

    @property
    def is_serial(self) -> bool:
        """Whether it only numbers the rows."""
        return len(self.cells) > 4 and bool(np.all(np.diff(self.values) == 1))

    @property
    def is_index(self) -> bool:
        """Whether it comes first, has no heading and numbers the rows, however few."""
        return self.name == "#1" and bool(np.all(np.diff(self.values) == 1))

    @property
    def numbers_rows(self) -> bool:
        """Whether it counts upwards as the rows' numbers do, though some rows may have
        been dropped, and the count may begin again in each group."""
        counts_up = np.isin(np.diff(self.values), (1, 2))
        return len(self.cells) > 4 and bool(counts_up.mean() > 0.6)

    def among(self, spellings: Set[str]) -> NDArray[np.bool_]:
        """Which cells have one of these standard spellings."""
        return np.array([self.codes[cell] in spellings for cell in self.cells])

    def only(self, kept: NDArray[np.bool_]) -> "Column":
        """The column with some of its rows."""
        rows, cells = list(compress(self.rows, kept)), list(compress(self.cells, kept))
        return Column(self.name, rows, cells, self.marks)

    def summary(self) -> str:
        """Its commonest values and how often each occurs, or else its range."""
        tally = Counter(str(cell)[:40] for cell in self.cells)
        all_differ = len(self.cells) > 2 and len(tally) == len(self.cells)
        varied = len(tally) > MOST_CODES or all_differ
        if varied and self.numeric and not np.isnan(self.values).all():
            low, high = np.nanmin(self.values), np.nanmax(self.values)
            return f"numbers from {low:.8g} to {high:.8g}"
        shown = [
            f"{cell!r} in {rows:,} {'row' if rows == 1 else 'rows'}"
            for cell, rows in tally.most_common(MOST_CODES)
        ]
        return ", ".join(shown) + (", and others" if len(tally) > MOST_CODES else "")

    def read(self, mark: str) -> Floats:
        """Its numbers under one decimal mark, and NaN elsewhere."""
        return np.fromiter((number(cell, mark) for cell in self.cells), float)

    def refuse_non_numbers(self) -> None:
        """Stop, with the cause, unless every cell is a finite number of 0 or more."""
        unread = np.isnan(self.values)
        if unread.any():
            place = int(unread.argmax())
            for pattern, problem in _NOT_NUMBERS.items():
                if re.match(pattern, self.cells[place], re.IGNORECASE):
                    self.refuse(place, problem)
        self.refuse_any(self.values < 0, "which is negative")
        self.refuse_any(np.isinf(self.values), "which is not finite")

    def report(self, place: int, problem: str) -> str:
        """A sentence about one cell: where it is, what it holds, and the problem."""
        cell = self.cells[place]
        what = "is empty" if cell == "" else f"holds {str(cell)[:40]!r}, {problem}"
        return f"row {self.rows[place]}, column {self.name!r}, {what}."

    def refuse(self, place: int, problem: str) -> NoReturn:
        raise ValueError(self.report(place, problem))

    def refuse_any(self, bad: NDArray[np.bool_], problem: str) -> None:
        if bad.any():
            self.refuse(int(bad.argmax()), problem)


def choices(role: str, columns: list[Column]) -> str:
    """A line for each column, to end a question about which of them has a role."""
    return "".join(f"\n  {role}={c.name!r}: {c.summary()}" for c in columns)
