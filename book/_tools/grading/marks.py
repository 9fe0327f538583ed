"""The marks file, which both the grader and the lecturer write to.

What the grader last wrote is kept beside it, so that `merging` can tell what was typed.
Each file is written under another name and then moved, so none is left half written.
"""

import csv
import json
import re
import shutil
from collections.abc import Mapping
from itertools import zip_longest
from pathlib import Path

from .merging import EarlierRow, merge
from .rows import Row, Rows
from .tables import read_cells

_BEFORE_QUESTIONS = "student identifier system assignment file status".split()
_AFTER_QUESTIONS = (
    "automatic automatic_max written written_max total comment "
    "page feedback written_answer other_files"
).split()
_QUESTION = re.compile(r"Q\d+")
_NEW_IN_SECOND_EDITION = re.compile(r"identifier|system|page|other_files|Q\d+")


def read(path: Path) -> Rows:
    """The file as the lecturer's spreadsheet saved it. Raises ValueError if damaged."""
    if not path.exists():
        return {}
    headings, *lines = read_cells(path.read_bytes()) or [[]]
    repeats_a_heading = len(set(headings)) < len(headings)
    lacks_a_heading = any(len(line) > len(headings) for line in lines)
    if "file" not in headings or repeats_a_heading or lacks_a_heading:
        raise ValueError(
            f"{path} needs its 'file' column, and a heading of its own on each column."
        )
    rows: Rows = {}
    for place, line in enumerate(lines):
        row = dict(zip_longest(headings, line, fillvalue=""))
        key = row["file"] or f"(no file {place})"
        if key in rows:
            raise ValueError(f"{path} has two rows for one file; remove one.")
        rows[key] = row
    return rows


def write(path: Path, graded: Rows, receipts: Mapping[str, str]) -> Rows:
    """Merge the grader's rows into the file, and return them as they now stand."""
    base_path = path.with_name(".last-written.json")
    base: Rows = json.loads(base_path.read_text("utf-8")) if base_path.exists() else {}
    saved = read(path)
    if _is_first_edition(base):
        saved = {key: _own_columns_set_apart(row) for key, row in saved.items()}
    earlier = {
        key: EarlierRow(key, cells, base.get(key, {})) for key, cells in saved.items()
    }

    merged = merge(graded, earlier, receipts)

    rows = [*merged.counted.values(), *merged.set_aside.values()]
    _save_marks(path, _columns(rows, saved), rows)
    _save_base(base_path, merged.base)
    return merged.counted


def _is_first_edition(base: Rows) -> bool:
    return bool(base) and not any("identifier" in row for row in base.values())


def _own_columns_set_apart(row: Row) -> Row:
    """A column that a lecturer added to the first edition may have a name now in use."""
    return {
        f"{name} (yours)" if _NEW_IN_SECOND_EDITION.fullmatch(name) else name: text
        for name, text in row.items()
    }


def _columns(rows: list[Row], saved: Rows) -> list[str]:
    """Ours in their usual order, and then the lecturer's own in theirs."""
    in_the_file = [column for row in saved.values() for column in row]
    present = {*in_the_file, *(column for row in rows for column in row)}
    questions = sorted(
        filter(_QUESTION.fullmatch, present), key=lambda q: (int(q[1:]), q)
    )
    ours = [*_BEFORE_QUESTIONS, *questions, *_AFTER_QUESTIONS]
    return list(dict.fromkeys([*ours, *in_the_file]))


def _save_marks(path: Path, columns: list[str], rows: list[Row]) -> None:
    draft = path.with_name(".marks.tmp")
    # Without the byte-order mark, Excel misreads accented names.
    with draft.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    if path.exists():
        shutil.copyfile(path, path.with_name("marks-previous.csv"))
    draft.replace(path)


def _save_base(path: Path, base: Rows) -> None:
    draft = path.with_suffix(".tmp")
    draft.write_text(json.dumps(base), "utf-8")
    draft.replace(path)
