"""Step 2: the ways to cut a file into rows: by each delimiter, or sheet by sheet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise
from typing import Any

from ._bytes import require_within_limit
from ._cells import is_number

Row = tuple[int, list[Any]]  # its number in the file, and its cells ("" if empty)

_BLANKS = " \t\r\n\u00a0\u200b\u202f\u3000\ufeff\x1a"
_WORD = re.compile(r'"[^"]*"(?!\S)|[^ \t\r\n]+')
_UNCOMMENTED = re.compile(r"[^# \t\r\n]+")  # numpy writes "# time event"
_PHRASE = re.compile(r"[^ \t\r\n]+(?: [^ \t\r\n]+)*")


@dataclass
class Layout:
    """One way to cut the file. `start` is enough of it to judge it by."""

    start: list[Row]
    rows: Iterable[Row]
    delimiter: str | None  # doubled for a run of spaces or tabs, and None for a sheet


def text_layouts(text: str) -> list[Layout]:
    """Each way to cut the text; only one, if the text shows which program wrote it."""

    def layout(cut: Callable[[str], Iterator[Row]], delimiter: str) -> Layout:
        start = list(islice(_without_blank_rows(cut(text[:100_000])), 200))
        rows = _without_blank_rows(cut(text))
        if _has_row_names(start, text[:100_000], delimiter):
            start[0] = start[0][0], ["", *start[0][1]]
            rows = chain(start[:1], islice(rows, 1, None))
        return Layout(start, rows, delimiter)

    if stated := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text):  # Excel's own hint
        text = text[stated.end() :]
        return [layout(partial(_delimited, delimiter=stated[1]), stated[1])]
    if re.match(r'("[^"]*" ?)+[\r\n]+"[^"]*" [^\s,;|]', text):  # R's quotes and spaces
        return [layout(partial(_spaced, cell=_WORD), " ")]
    return [
        *(layout(partial(_delimited, delimiter=mark), mark) for mark in "\t;|,"),
        layout(partial(_spaced, cell=_PHRASE), "  "),
        layout(partial(_spaced, cell=_WORD), " "),
        layout(partial(_spaced, cell=_UNCOMMENTED), " "),
        layout(_aligned, " "),
    ]


def _without_blank_rows(rows: Iterable[Row]) -> Iterator[Row]:
    for number, cells in rows:
        cells = [cell.strip(_BLANKS) if type(cell) is str else cell for cell in cells]
        if cells.count("") < len(cells):
            yield number, cells


def _delimited(text: str, delimiter: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        problem = f"row {number} has a cell that never ends; is a quote left open?"
        raise ValueError(problem) from None


def _spaced(text: str, cell: re.Pattern[str]) -> Iterator[Row]:
    for number, line in enumerate(io.StringIO(text, newline=""), 1):
        yield number, [found.strip('"') for found in cell.findall(line)]


def _aligned(text: str) -> Iterator[Row]:
    """Cut where every line has a space, so that cells may be empty or hold spaces."""
    lines = [line.expandtabs() for line in io.StringIO(text, newline="")]
    top = 0  # the last line of words alone, so that no title hides the gaps
    for place, line in enumerate(lines[:20]):
        if re.search(r"[^\W\d]", line) and not any(map(is_number, line.split())):
            top = place
    starts = _column_starts(lines[top : top + 1], lines[top + 1 :])
    edges = list(zip([0, *starts], [*starts, None], strict=True))
    for number, line in enumerate(lines, 1):
        yield number, [line[start:end] for start, end in edges]


def _column_starts(header: list[str], body: list[str]) -> list[int]:
    """Where the second and later columns start. A single space may lie within a column:
    between two words of its heading, or between two words of each of its cells."""
    heading, data = _inked(header), _inked(body)
    parts = _runs(heading | data)

    def numeric(part: range) -> bool:
        return any(
            is_number(line[part.start : part.stop].strip()) for line in body[:20]
        )

    def joined(left: range, right: range) -> bool:
        if heading.isdisjoint(left) or heading.isdisjoint(right):
            row_names = left is parts[0] and heading.isdisjoint(left)
            return numeric(left) == numeric(right) and not row_names
        # A spare word of a heading joins the side that the data are set against.
        spare_right = data.isdisjoint(right) and left[-1] not in data
        return spare_right or (data.isdisjoint(left) and right[-1] in data)

    return [
        right.start
        for left, right in pairwise(parts)
        if right.start - left.stop > 1 or not joined(left, right)
    ]


def _runs(positions: set[int]) -> list[range]:
    """The unbroken stretches among some positions in a line."""
    width = max(positions, default=0) + 1
    ink = "".join("x" if k in positions else " " for k in range(width))
    return [range(*found.span()) for found in re.finditer("x+", ink)]


def _inked(lines: list[str]) -> set[int]:
    """The positions at which any of the lines, bar rules, has something printed."""
    printed = (line for line in lines if not re.fullmatch(r"[-=_+\s]*", line))
    spans = {word.span() for line in printed for word in re.finditer(r"\S+", line)}
    return {position for span in spans for position in range(*span)}


def _has_row_names(rows: list[Row], text: str, delimiter: str) -> bool:
    """R's `write.table` numbers the rows, and gives that column no heading."""
    body = [cells for _, cells in rows[1:100]]
    if not body or any(len(cells) != len(rows[0][1]) + 1 for cells in body):
        return False
    line = text.splitlines()[rows[1][0] - 1]
    has_bare_number = bool(re.search(r"\d", re.sub('"[^"]*"', "", line)))
    name_is_quoted = line.startswith('"') and has_bare_number
    numbered = delimiter.isspace() and count_up([cells[0] for cells in body])
    last_is_used = any(cells[-1] for cells in body)  # and not a closing delimiter
    return (name_is_quoted or numbered) and last_is_used


def count_up(cells: list[str]) -> bool:
    """Whether three cells or more run 0, 1, 2, ... or 1, 2, 3, ..."""
    first = 0 if cells[:1] == ["0"] else 1
    return len(cells) > 2 and cells == [str(first + k) for k in range(len(cells))]


def sheet_layouts(data: bytes, sheet: str | None) -> dict[str, Layout]:
    """The layout of each sheet of a workbook, or of the one named."""
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except zipfile.BadZipFile:
        problem = "the workbook is damaged; save it again as .xlsx or CSV."
        raise ValueError(problem) from None
    require_within_limit(sum(part.file_size for part in parts), "bytes once unpacked")
    layouts = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about styles
            typed, computed = _open(data, values=False), _open(data, values=True)
            names = [page.title for page in typed.worksheets]
            for name in names:
                if sheet is None or name.casefold() == str(sheet).casefold():
                    rows = list(
                        _without_blank_rows(_sheet_rows(typed[name], computed[name]))
                    )
                    layouts[name] = Layout(rows[:200], rows, None)
    except Exception as error:  # openpyxl raises a dozen kinds on a damaged file
        problem = f"the file cannot be read as .xlsx ({error}); save it as CSV."
        raise ValueError(problem) from None
    if not layouts:
        raise ValueError(f"there is no sheet {sheet!r}; the sheets are {names}.")
    return layouts


def _open(data: bytes, values: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
    for page in book.worksheets:
        page.reset_dimensions()  # some programs record a wrong size
    return book


def _sheet_rows(typed: Any, computed: Any) -> Iterator[Row]:
    """`typed` is a sheet with its formulas, and `computed` the same with their results."""
    results, size = enumerate(computed.iter_rows(), 1), 0
    for number, row in enumerate(typed.iter_rows(), 1):
        size += len(row) + 1
        require_within_limit(size, "cells")
        if any(cell.data_type == "f" for cell in row):
            stored = next(cells for place, cells in results if place == number)
            # A formula with no stored result stays a formula, and so gets reported.
            row = [
                formula if result.value is None and result.data_type == "n" else result
                for formula, result in zip(row, stored, strict=True)
            ]
        yield number, [_plain(cell.value) for cell in row]


def _plain(value: Any) -> Any:
    if type(value) in (int, float):
        return value
    return "" if value is None else str(value)
