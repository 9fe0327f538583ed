"""Step 1: the bytes of a file, and the text that they spell."""

import codecs
import re
from pathlib import Path

MAX_BYTES = 200_000_000
MAX_ROWS = 5_000_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    "cp1252 cp1250 cp1251 cp1253 cp1254 cp932 gb18030 cp949 big5 mac_roman cp850"
)


def require_within_limit(size: int, unit: str) -> None:
    limit = {"rows": MAX_ROWS, "cells": 10 * MAX_ROWS}.get(unit, MAX_BYTES)
    if size > limit:
        raise ValueError(f"the file is too large: the limit is {limit:,} {unit}.")


def read_bytes(path: Path) -> bytes:
    require_within_limit(path.stat().st_size, "bytes")
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)  # a pipe has no size to ask for
    require_within_limit(len(data), "bytes")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "this is an old or password-protected workbook; save it as .xlsx or CSV."
        )
    return data


def decode(data: bytes, encoding: str | None, names: list[str]) -> str:
    """The file's text. `names` are words that the caller expects to find in it."""
    encoding = encoding or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            problem = f"the file is not {encoding} text; set encoding=."
            raise ValueError(problem) from None
        page = _code_page(data[:100_000], names)
        text = data.removeprefix(codecs.BOM_UTF8).decode(page, "replace")
    if re.search("[\x00-\x08]", text):
        raise ValueError(
            "this is not a CSV, TSV or .xlsx file; if it is text, set encoding=."
        )
    require_within_limit(max(text.count("\n"), text.count("\r")) - 1, "rows")
    return text.lstrip("\ufeff")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the pattern of zero bytes shows it."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    for half, encoding in (data[0:400:2], "utf-16-be"), (data[1:400:2], "utf-16-le"):
        if half.count(0) > len(half) / 3:
            return encoding
    return None


def _code_page(start: bytes, names: list[str]) -> str:
    """Old code pages agree on digits and English, so only the names can tell them apart."""

    def names_found(page: str) -> int:
        text = start.decode(page, "replace").casefold()
        return sum(name.casefold() in text for name in names)

    return max(_CODE_PAGES.split(), key=names_found)
