"""A system's own list of the class, which the lecturer puts beside the download.

It knows what the files' names do not: whose number is whose, Moodle's lateness, and
the headings under which grades must go back. It is known by its content, whatever its
name. Moodle and Blackboard translate their headings, so their lists are also known by
their layout.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass, replace

from .archives import File
from .systems import BLACKBOARD, CANVAS, MOODLE, Sender
from .tables import Table, as_number, read_cells

_MAX_BYTES = 10_000_000  # a larger file is somebody's data
_PARTICIPANT = re.compile(r"(?P<word>\D+)(?P<id>\d+)")  # "Teilnehmer/in17"
_MOODLE_DATE = re.compile(r"'?-|.*\d[:.h]\d\d.*")  # a dash stands for never
_CANVAS_COLUMN = re.compile(r"(?P<title>.*) \((?P<number>\d+)\)")  # "Essay (111)"
_BLACKBOARD_COLUMN = re.compile(  # "Essay [Total Pts: 20 Score] |111"
    r"(?P<title>.*?)( *\[(?P<points>[^\[\]]*)\])? *\|(?P<number>\d+)"
)


@dataclass(frozen=True)
class Column:
    """A column that takes grades."""

    heading: str
    title: str = ""  # the assignment's name in the system
    number: str = ""  # the system's number for it
    maximum: float | None = None


@dataclass(frozen=True)
class Student:
    name: str
    cells: list[str]  # their line of the list
    late: bool = False


@dataclass(frozen=True)
class ClassList:
    system: str
    file: File
    headings: list[str]
    students: dict[str, Student]  # by identifier
    columns: list[Column]
    identifier_heading: str
    comments_heading: str = ""  # Moodle's column of feedback comments, if it has one
    in_english: bool = True

    def find(self, sender: Sender) -> Student | None:
        """The student who sent a file, if both the number and the name are theirs.

        A number alone proves nothing. Moodle names a group's folder just as it names a
        student's, with the group's number; Canvas gives a group one member's number.
        """
        student = self.students.get(sender.identifier)
        if sender.system != self.system or not student:
            return None
        if self.system == BLACKBOARD or _is_same_name(sender.name, student.name):
            return student
        if self.system == MOODLE and self._is_anonymous(sender, student):
            return replace(student, name=sender.name)
        return None

    def _is_anonymous(self, sender: Sender, student: Student) -> bool:
        """Moodle's folder is then "Participant_17", or "Participant 17_17"."""
        named = letters(sender.name).removesuffix(sender.identifier)
        participant = student.cells[self.headings.index(self.identifier_heading)]
        return named + sender.identifier == letters(participant)


def letters(text: str) -> str:
    """Less the case, accents, spaces and punctuation, which a file's name may lose."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _is_same_name(in_path: str, listed: str) -> bool:
    """In either order, or after a prefix: older Moodles write "Group A-Ann Lee"."""
    in_path, listed = letters(in_path), letters(listed)
    if not listed:
        return False
    return sorted(in_path) == sorted(listed) or in_path.endswith(listed)


def read_class_list(file: File) -> ClassList | None:
    if len(file.content) > _MAX_BYTES:
        return None
    try:
        table = read_cells(file.content)
    except csv.Error:
        return None
    if len(table) < 2:
        return None
    headings, *lines = table
    lines = [(line + [""] * len(headings))[: len(headings)] for line in lines]
    for read in (_canvas, _blackboard, _moodle):
        if class_list := read(file, headings, lines):
            return class_list
    return None


def _canvas(file: File, headings: list[str], lines: Table) -> ClassList | None:
    """The gradebook's export. Its headings are English in every language."""
    if "ID" not in headings or "Section" not in headings:
        return None
    key = headings.index("ID")
    if headings[:key] not in (["Student"], ["LastName", "FirstName"]):
        return None
    students = {
        line[key]: Student(", ".join(line[:key]), line) for line in lines if line[key]
    }
    columns = _canvas_columns(headings, lines)
    return ClassList(CANVAS, file, headings, students, columns, "ID")


def _canvas_columns(headings: list[str], lines: Table) -> list[Column]:
    """A column of totals has "(read only)" in place of its points."""
    points = [""] * len(headings)
    for line in lines:
        if line[0].strip() == "Points Possible":
            points = line
    columns = []
    for heading, possible in zip(headings, points, strict=True):
        found = _CANVAS_COLUMN.fullmatch(heading)
        maximum = as_number(possible)
        is_read_only = bool(possible) and maximum is None
        if found and not is_read_only:
            columns.append(Column(heading, found["title"], found["number"], maximum))
    return columns


def _blackboard(file: File, headings: list[str], lines: Table) -> ClassList | None:
    """The Grade Center's download: last name, first name, username, and the rest."""
    matches = filter(None, map(_BLACKBOARD_COLUMN.fullmatch, headings))
    columns = [_blackboard_column(found) for found in matches]
    in_english = {"Last Name", "First Name", "Username"} <= set(headings)
    if in_english:
        last, first, key = map(headings.index, ("Last Name", "First Name", "Username"))
    elif columns and headings.index(columns[0].heading) >= 3:
        last, first, key = 0, 1, 2
    else:
        return None
    students = {
        line[key]: Student(f"{line[first]} {line[last]}".strip(), line)
        for line in lines
    }
    return ClassList(
        BLACKBOARD, file, headings, students, columns, headings[key], "", in_english
    )


def _blackboard_column(found: re.Match[str]) -> Column:
    points = re.search(r"\d[\d.,]*", found["points"] or "")
    maximum = as_number(points[0]) if points else None
    return Column(found[0], found["title"], found["number"], maximum)


def _moodle(file: File, headings: list[str], lines: Table) -> ClassList | None:
    """The grading worksheet. In every language, its columns come in this order:

    identifier, [name, ...], status, [group, ...], grade, maximum, ...,
    when the grade was last changed, [feedback comments]
    """
    in_english = "Identifier" in headings and "Grade" in headings
    key = headings.index("Identifier") if in_english else 0
    identifiers = _participants([line[key] for line in lines])
    columns = [list(column) for column in zip(*lines, strict=True)]
    grade = headings.index("Grade") if in_english else _moodle_grade_place(columns)
    if not identifiers or grade is None:
        return None
    students = {
        identifier: _moodle_student(headings, line, in_english)
        for identifier, line in zip(identifiers, lines, strict=True)
    }
    maximum = as_number(columns[grade + 1][0]) if grade + 1 < len(columns) else None
    column = Column(headings[grade], maximum=maximum)
    comments = _moodle_comments_heading(headings, columns)
    return ClassList(
        MOODLE, file, headings, students, [column], headings[key], comments, in_english
    )


def _participants(cells: list[str]) -> list[str]:
    """The numbers, if each cell is one and the same word followed by a number."""
    matches = [found for cell in cells if (found := _PARTICIPANT.fullmatch(cell))]
    if len(matches) < len(cells) or len({found["word"] for found in matches}) > 1:
        return []
    return [found["id"] for found in matches]


def _moodle_student(headings: list[str], line: list[str], in_english: bool) -> Student:
    if not in_english:
        return Student(line[1], line)
    cells = dict(zip(headings, line, strict=True))
    is_late = re.search(r"\blate\b", cells.get("Status", ""))
    return Student(cells.get("Full name", ""), line, bool(is_late))


def _moodle_grade_place(columns: Table) -> int | None:
    """The grade stands before its maximum, which words and then dates follow."""
    if not any(map(_holds_dates, columns[-2:])):
        return None
    places = [
        place
        for place in range(2, len(columns) - 3)
        if _holds_grades(columns[place])
        and _holds_one_number(columns[place + 1])
        and _holds_words(columns[place + 2])
    ]
    return places[0] if len(places) == 1 else None


def _moodle_comments_heading(headings: list[str], columns: Table) -> str:
    if "Feedback comments" in headings:
        return "Feedback comments"
    follows_the_dates = _holds_dates(columns[-2]) and not _holds_dates(columns[-1])
    return headings[-1] if follows_the_dates else ""


def _holds_grades(column: list[str]) -> bool:
    return all(cell in ("", "-") or as_number(cell) is not None for cell in column)


def _holds_one_number(column: list[str]) -> bool:
    return len(set(column)) == 1 and as_number(column[0]) is not None


def _holds_words(column: list[str]) -> bool:
    return all(any(map(str.isalpha, cell)) for cell in column)


def _holds_dates(column: list[str]) -> bool:
    return all(_MOODLE_DATE.fullmatch(cell) for cell in column)
