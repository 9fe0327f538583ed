"""Merge the grader's new rows with the marks that the lecturer has been typing in.

This is a three-way merge, as in version control. Its base is what the grader last
wrote: a cell that now differs from that was typed. The rules are:

1. A typed cell is never replaced, in whichever column. An empty cell is not typed.
2. Typed cells follow the student and assignment, though the file's path may change.
3. An earlier row that no new row continues is kept, and says why it does not count.
   Only a student's second row with nothing typed in it is dropped.

Nothing here reads or writes a file; `marks` does.
"""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .matching import earlier_rows
from .rows import Row, Rows, questions_in
from .tables import as_number
from .totals import with_totals

CHANGED = "the written answer changed"
REPLACED = "the notebook changed since you typed a mark"
GONE = "file no longer in the folder"
SPARE = "not counted: this student has another row"
SEE_SPARE = "you also typed in another row of this student"


@dataclass(frozen=True)
class EarlierRow:
    """A row of the marks file, before this run."""

    key: str  # its "file" cell
    cells: Row  # as the lecturer saved it
    base: Row  # as the grader wrote it; empty if the grader did not

    @cached_property
    def typed(self) -> Row:
        """The cells that are the lecturer's."""
        filled = {column: text for column, text in self.cells.items() if text.strip()}
        filled.pop("file", None)
        return {
            column: text
            for column, text in filled.items()
            if not _is_same(text, self.base.get(column, ""))
        }

    @property
    def identity(self) -> Row:
        """Where to read whose row this is. The lecturer may have typed over a name."""
        return self.base or self.cells


@dataclass
class Merged:
    counted: Rows = field(default_factory=dict)  # one for each of the grader's rows
    set_aside: Rows = field(default_factory=dict)  # those of rule 3
    base: Rows = field(default_factory=dict)  # for the next merge


def merge(
    graded: Rows, earlier: Mapping[str, EarlierRow], receipts: Mapping[str, str]
) -> Merged:
    identities = {key: row.identity for key, row in earlier.items()}
    merged = Merged()
    unclaimed = dict.fromkeys(earlier, GONE)  # with the status that each would get

    for key, old_keys in earlier_rows(graded, identities, receipts).items():
        continued, spares = _choose([earlier[old] for old in old_keys], key)
        for old in old_keys:
            del unclaimed[old]
        for spare in spares:
            unclaimed[spare.key] = SPARE
        row, base = _continue(graded[key], continued, has_spare=bool(spares))
        merged.counted[key], merged.base[key] = row, base

    for key, status in unclaimed.items():
        taken = {*merged.counted, *merged.set_aside, *unclaimed.keys() - {key}}
        _set_aside(earlier[key], _free_key(key, taken), status, merged)
    return merged


def _choose(rows: list[EarlierRow], key: str) -> tuple[EarlierRow, list[EarlierRow]]:
    """Of one student's earlier rows: the one that goes on, and the others to keep."""
    if not rows:
        return EarlierRow(key, cells={}, base={}), []

    def claim(row: EarlierRow) -> tuple[bool, bool, bool]:
        counted_last_time = row.identity.get("status") != SPARE
        has_same_name = _file_name(row.key) == _file_name(key)
        return bool(row.typed), counted_last_time, has_same_name

    best, *others = sorted(rows, key=claim, reverse=True)
    return best, [row for row in others if row.typed]


def _continue(new: Row, old: EarlierRow, *, has_spare: bool) -> tuple[Row, Row]:
    """The row as it will stand, and its base for the next merge."""
    notes = [SEE_SPARE] if has_spare else []
    notes += _changes_to_look_at(new, old)
    noted = new | {"status": "; ".join([new["status"], *notes])}
    graders = with_totals(noted, old.typed)
    # A mark that was typed over gets an empty base. So it stays the lecturer's, even if
    # the grader comes to agree with it for a while.
    base = graders | dict.fromkeys(_overruled(new, old), "")
    return graders | old.typed, base


def _changes_to_look_at(new: Row, old: EarlierRow) -> list[str]:
    """Notes that a typed mark may be out of date. Each stays until it is taken out."""
    if not old.base:
        return []
    status = old.cells.get("status", "")
    notes = []
    if CHANGED in status or _written_answer_changed(new, old):
        notes.append(CHANGED)
    if REPLACED in status or (_notebook_changed(new, old) and _overruled(new, old)):
        notes.append(REPLACED)
    return notes


def _written_answer_changed(new: Row, old: EarlierRow) -> bool:
    before = old.base.get("written_answer", "")
    may_have_been_read = bool(before) or "written" in old.typed
    return may_have_been_read and before != new["written_answer"]


def _notebook_changed(new: Row, old: EarlierRow) -> bool:
    """The first edition recorded no digest."""
    return "_digest" in old.base and old.base["_digest"] != new["_digest"]


def _overruled(new: Row, old: EarlierRow) -> set[str]:
    """The grader's marks that the lecturer has typed over."""
    return old.typed.keys() & {"automatic", "total", *questions_in(new)}


def _set_aside(old: EarlierRow, key: str, status: str, merged: Merged) -> None:
    """A row that the lecturer added is all theirs, so its status is left alone."""
    row = dict(old.cells)
    if key != old.key:
        row["file"] = key
    if old.base:
        row["status"] = old.typed.get("status", status)
        merged.base[key] = old.base | {"status": status}
    merged.set_aside[key] = row


def _free_key(key: str, taken: Container[str]) -> str:
    """A path that held one assignment may now hold the next."""
    while key in taken:
        key += " (earlier)"
    return key


def _file_name(path: str) -> str:
    return path.rpartition("/")[2]


def _is_same(a: str, b: str) -> bool:
    """Equal, but for what a spreadsheet does to spaces, apostrophes and numbers."""
    a, b = a.removeprefix("'"), b.removeprefix("'")
    is_same_number = as_number(a) is not None and as_number(a) == as_number(b)
    return is_same_number or a.split() == b.split()
