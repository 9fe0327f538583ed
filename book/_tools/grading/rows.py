"""A submission's row of the marks, before anything that the lecturer typed."""

import hashlib
import re
from collections.abc import Mapping

from .attempts import Attempt
from .course import Assignment
from .results import RIGHT, WRONG, Part, Result, is_decided
from .submissions import Submission
from .tables import as_text

CELL_LIMIT = 30_000  # a little under what a spreadsheet cell holds
_ROOM_FOR_A_NOTE = 99  # that says where a long answer goes on

# A key that starts with an underscore is remembered, but gets no column.
Row = dict[str, str]
Rows = dict[str, Row]  # by the "file" cell
Results = Mapping[str, Result]  # by the digest of the work


def result_of(attempt: Attempt, results: Results) -> Result:
    return results[attempt.work.digest] if attempt.work else Result()


def make_row(one: Submission, results: Results, assignment: Assignment | None) -> Row:
    result = result_of(one.counted, results)
    row = {
        column: as_text(text[: CELL_LIMIT + _ROOM_FOR_A_NOTE])
        for column, text in _words(one, results).items()
    }
    row["_digest"] = one.counted.work.digest if one.counted.work else ""
    if assignment:
        row |= _marks(result, assignment)
    return row


def questions_in(row: Row) -> list[str]:
    """The columns that hold the marks of the automatic questions."""
    return [column for column in row if f"_{column}_max" in row]


def _words(one: Submission, results: Results) -> Row:
    work, result = one.counted.work, result_of(one.counted, results)
    written = work.written if work else ""
    if len(written) > CELL_LIMIT:
        written = written[:CELL_LIMIT] + " [continued in the notebook]"
    outcome = "marked" if result.questions else "not marked"
    return {
        "student": one.name,
        "identifier": one.sender.identifier,
        "system": one.sender.system,
        "assignment": one.assignment,
        "file": one.counted.path,
        "status": "; ".join([outcome, *_notes(one, result)]),
        "page": f"feedback/{page_name(one)}.html",
        "feedback": summary(result) if work else f"Not marked: {one.counted.problem}.",
        "written_answer": written,
        "other_files": "\n".join(_other(file, results) for file in one.attempts[1:]),
    }


def _marks(result: Result, assignment: Assignment) -> Row:
    """An undecided question's cell is empty, which holds back the total."""
    row = {
        "automatic_max": f"{assignment.automatic_marks:g}",
        "written_max": f"{assignment.written_marks:g}",
    }
    for question in assignment.questions:
        parts = result.questions.get(question.name)
        row[question.name] = _earned(parts) if parts and is_decided(parts) else ""
        row[f"_{question.name}_max"] = f"{question.marks:g}"
    return row


def page_name(one: Submission) -> str:
    """It stays the same from one download to the next."""
    sender = one.sender
    name = re.sub(r"[^\w-]+", "_", f"{one.name}-{one.assignment}")[:60].strip("_-")
    key = f"{sender.system} {sender.identifier} {one.assignment}"
    key = key if sender.system else as_text(one.counted.path)
    return f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:6]}"


def summary(result: Result) -> str:
    """A line for each question, with the reason for any lost mark."""
    lines = []
    for name, parts in result.questions.items():
        earned = _earned(parts) if is_decided(parts) else "?"
        lost = " ".join(_reason(part) for part in parts if part.outcome != RIGHT)
        line = f"{name}: {earned}/{sum(part.marks for part in parts):g}"
        lines.append(f"{line} ({lost})" if lost else line)
    return "\n".join(lines)


def _reason(part: Part) -> str:
    if part.outcome == WRONG and part.expected:
        return f"{part.name}: expected {part.expected}, but got {part.gave}."
    return f"{part.name}: {part.why}"


def _earned(parts: list[Part]) -> str:
    return f"{sum(part.earned for part in parts):g}"


def _notes(one: Submission, result: Result) -> list[str]:
    work = one.counted.work
    if not work:
        return [one.counted.problem, *one.notes]
    blank = ["blank"] if result.is_blank and not work.written else []
    deleted = ["cells were deleted"] if work.lacks_cells else []
    unread = [
        f"a formula in {name} could not be read"
        for name, parts in result.questions.items()
        if any(part.error_type == "Unreadable" for part in parts)
    ]
    return [*blank, *one.notes, *deleted, *unread, *result.doubts]


def _other(attempt: Attempt, results: Results) -> str:
    if attempt.work:
        return f"{attempt.path} (automatic {result_of(attempt, results).earned:g})"
    if attempt.path.lower().endswith(".ipynb") or attempt.is_unreadable:
        return f"{attempt.path} ({attempt.problem})"
    return attempt.path
