"""The marks file, which both the grader and the lecturer write to.

What the grader last wrote is kept beside it. A cell that differs from that was typed,
in whichever column, and is never replaced.
"""

import csv
import json
import re
import shutil
from collections.abc import Mapping
from itertools import zip_longest
from pathlib import Path

from .matching import Rows, earlier_rows
from .rows import Row
from .tables import as_number, read_cells

_BEFORE_QUESTIONS = "student identifier system assignment file status".split()
_AFTER_QUESTIONS = (
    "automatic automatic_max written written_max total comment "
    "page feedback written_answer other_files"
).split()
_SECOND_EDITION = re.compile(r"identifier|system|page|other_files|Q\d+")

CHANGED = "the written answer changed"
REPLACED = "the notebook changed since you typed a mark"
UNUSABLE = "check the mark that you entered"
GONE = "file no longer in the folder"
SPARE = "not counted: this student has another row"
SEE_SPARE = "you also typed in another row of this student"


def read(path: Path) -> Rows:
    """The file as the lecturer's spreadsheet saved it."""
    if not path.exists():
        return {}
    names, *lines = read_cells(path.read_bytes()) or [[]]
    if (
        "file" not in names
        or len(set(names)) < len(names)
        or any(len(line) > len(names) for line in lines)
    ):
        raise ValueError(
            f"{path} needs its 'file' column, and a heading of its own on each column."
        )
    rows = [dict(zip_longest(names, line, fillvalue="")) for line in lines]
    by_file = {row["file"] or f"(no file {k})": row for k, row in enumerate(rows)}
    if len(by_file) < len(rows):
        raise ValueError(f"{path} has two rows for one file; remove one.")
    return by_file


def write(path: Path, graded: Rows, receipts: Mapping[str, str]) -> Rows:
    """Merge the grader's rows into the file, and return them as they now stand."""
    memory = path.with_name(".last-written.json")
    before: Rows = json.loads(memory.read_text("utf-8")) if memory.exists() else {}
    current = _own_columns_set_apart(read(path), before)
    typed = {key: _typed(row, before.get(key, {})) for key, row in current.items()}
    known = {key: before.get(key, row) for key, row in current.items()}
    merged, remembered, left = {}, {}, dict.fromkeys(current, GONE)

    for key, olds in earlier_rows(graded, known, receipts).items():
        row = dict(graded[key])
        # The row with typing in it goes on. Any second one stays, for the lecturer.
        olds.sort(key=lambda old: _claim(old, key, typed[old], known[old]))
        by_hand = typed[olds[0]] if olds else {}
        for old in olds:
            del left[old]
            if old != olds[0] and typed[old]:
                left[old] = SPARE
        if any(old in left for old in olds):
            row["status"] += f"; {SEE_SPARE}"
        if olds and olds[0] in before:
            _note_changes(row, current[olds[0]], before[olds[0]], by_hand)
        _add_up(row, by_hand)
        merged[key] = row | by_hand
        # A typed mark stays typed, even if the grader comes to agree with it.
        remembered[key] = row | dict.fromkeys(_overruled(row, by_hand), "")

    kept: Rows = {}
    for key, status in left.items():
        place = key
        while place in merged or place in kept or (place != key and place in left):
            place += " (earlier)"
        kept[place] = current[key] | ({"file": place} if place != key else {})
        if key in before:
            kept[place] |= {} if "status" in typed[key] else {"status": status}
            remembered[place] = before[key] | {"status": status}
    own = [column for row in current.values() for column in row]
    _save(path, [*merged.values(), *kept.values()], own)
    draft = memory.with_suffix(".tmp")
    draft.write_text(json.dumps(remembered), "utf-8")
    draft.replace(memory)
    return merged


def _claim(old: str, new: str, typed: Row, known: Row) -> tuple[bool, bool, bool]:
    """Least for the earlier row that has the best claim to go on as the new one."""
    another_file = old.rpartition("/")[2] != new.rpartition("/")[2]
    return not typed, known.get("status") == SPARE, another_file


def _own_columns_set_apart(current: Rows, before: Rows) -> Rows:
    """A column that a lecturer added to the first edition may have a name now in use."""
    if not before or any("identifier" in row for row in before.values()):
        return current
    return {
        key: {
            f"{column} (yours)" if _SECOND_EDITION.fullmatch(column) else column: value
            for column, value in row.items()
        }
        for key, row in current.items()
    }


def _typed(row: Row, written: Row) -> Row:
    return {
        column: value
        for column, value in row.items()
        if column != "file"
        and value.strip()
        and not _same(value, written.get(column, ""))
    }


def _same(a: str, b: str) -> bool:
    """Equal, but for what a spreadsheet does to spaces, apostrophes and numbers."""
    a, b = a.removeprefix("'"), b.removeprefix("'")
    same_number = as_number(a) is not None and as_number(a) == as_number(b)
    return same_number or a.split() == b.split()


def _note_changes(row: Row, current: Row, before: Row, by_hand: Row) -> None:
    """Each note stays until the lecturer takes it out."""
    essay = before.get("written_answer", "")
    was_read = essay or "written" in by_hand
    is_new = before.get("_digest", row["_digest"]) != row["_digest"]
    changes = {
        CHANGED: was_read and essay != row["written_answer"],
        REPLACED: is_new and _overruled(row, by_hand),
    }
    for note, is_so in changes.items():
        if is_so or note in current.get("status", ""):
            row["status"] += f"; {note}"


def _overruled(row: Row, by_hand: Row) -> set[str]:
    """The grader's marks that the lecturer has typed over."""
    return by_hand.keys() & {"automatic", "total", *_questions(row)}


def _add_up(row: Row, by_hand: Row) -> None:
    """Fill in the sums. The total is empty while a mark is missing or impossible."""
    questions = _questions(row)
    cells = row | by_hand
    most = {name: as_number(row[f"_{name}_max"]) for name in questions}
    sums = {k: as_number(cells.get(f"{k}_max", "")) for k in ("automatic", "written")}
    most |= sums | {"total": sum(filter(None, sums.values())) or None}
    marks = {name: as_number(cells.get(name, "")) for name in most}
    unusable = [k for k in most if k in by_hand and not _within(marks[k], most[k])]
    if unusable:
        row["status"] += f"; {UNUSABLE} under {', '.join(unusable)}"
    known = [mark for name in questions if (mark := marks[name]) is not None]
    row["automatic"] = f"{sum(known):g}" if known else ""
    automatic = marks["automatic"]
    if "automatic" not in by_hand and questions and len(known) == len(questions):
        automatic = sum(known)
    row["total"] = ""
    row["_unusable"] = " ".join(unusable)
    if automatic is not None and marks["written"] is not None and not unusable:
        row["total"] = f"{automatic + marks['written']:g}"


def _within(mark: float | None, most: float | None) -> bool:
    return mark is not None and mark >= 0 and (most is None or mark <= most)


def _questions(row: Row) -> list[str]:
    return [column for column in row if f"_{column}_max" in row]


def _save(path: Path, rows: list[Row], own: list[str]) -> None:
    present = dict.fromkeys([*own, *(column for row in rows for column in row)])
    questions = sorted(
        (column for column in present if re.fullmatch(r"Q\d+", column)),
        key=lambda column: int(column[1:]),
    )
    columns = dict.fromkeys([*_BEFORE_QUESTIONS, *questions, *_AFTER_QUESTIONS, *own])
    draft = path.with_name(".marks.tmp")
    with draft.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, list(columns), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    if path.exists():
        shutil.copyfile(path, path.with_name("marks-previous.csv"))
    draft.replace(path)
