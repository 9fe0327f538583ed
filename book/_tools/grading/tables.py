"""Text and CSV files as spreadsheets save them, and cells that they will not alter."""

import csv
import io
import re
from collections.abc import Iterator

Table = list[list[str]]


def decode(data: bytes) -> str:
    is_utf16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeError:
        return data.decode("cp1252", "replace")


def read_cells(data: bytes) -> Table:
    """The lines that are not empty. The delimiter is what best splits the first."""
    text = re.sub(r"\Asep=.\r?\n", "", decode(data))  # a hint that some give to Excel

    def lines(delimiter: str) -> Iterator[list[str]]:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        return filter(any, reader)

    return list(lines(max(",;\t", key=lambda mark: len(next(lines(mark), [])))))


def as_text(value: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula or a date."""
    number_like = re.fullmatch(r"[\d.,/:eE -]+", value) and re.search(r"\d", value)
    survives = re.fullmatch(r"[1-9]\d{0,10}", value)
    is_altered = is_formula_like(value) or (number_like and not survives)
    return f"'{value}" if is_altered else value


def is_formula_like(value: str) -> bool:
    return value.lstrip().startswith(("=", "+", "-", "@"))


def as_number(text: str) -> float | None:
    """With a decimal point or a decimal comma."""
    if re.fullmatch(r"-?(\d+([.,]\d*)?|[.,]\d+)", text.strip()):
        return float(text.replace(",", "."))
    return None
