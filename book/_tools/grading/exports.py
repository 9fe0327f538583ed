"""Grades and feedback in the forms that Moodle, Canvas and Blackboard import."""

import csv
import html
import re
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .class_lists import ClassList
from .course import Assignment
from .destinations import ChosenColumns, Destination, InDoubt, find_destination
from .rows import Row
from .submissions import Submission
from .systems import BLACKBOARD, CANVAS, MOODLE
from .tables import Table, as_number, as_text, is_formula_like


@dataclass(frozen=True)
class Report:
    """All that goes back to one student."""

    submission: Submission
    row: Row
    text: str
    page: str

    @property
    def grade(self) -> str:
        """Empty until the total is complete, and possible."""
        total = as_number(self.row["total"])
        return "" if total is None or self.row["_unusable"] else f"{total:g}"

    @property
    def identifier(self) -> str:
        return self.submission.sender.identifier

    @property
    def comment(self) -> str:
        """The systems take this column as HTML."""
        return "<p>" + html.escape(self.text).replace("\n", "<br>") + "</p>"


def export(
    folder: Path,
    reports: list[Report],
    lists: list[ClassList],
    course: Mapping[str, Assignment],
    chosen: ChosenColumns,
) -> list[str]:
    """Write the files for each system and assignment, and say what they hold.

    A student without a total is left out, so that no import can blank a grade.
    """
    _remove_earlier_exports(folder)
    groups = defaultdict(list)
    for report in reports:
        if system := report.submission.sender.system:
            groups[system, report.submission.assignment].append(report)
    news = []
    for (system, name), group in groups.items():
        if name not in course:
            news.append(f"Not exported to {system}: work of no known assignment.")
            continue
        submissions = [report.submission for report in group]
        try:
            destination = find_destination(submissions, lists, course[name], chosen)
        except InDoubt as doubt:
            news.append(f"Nothing of {name} was exported to {system}. {doubt}")
        else:
            news += _export_to(destination, folder / f"{system.lower()}-{name}", group)
    return news


def _remove_earlier_exports(folder: Path) -> None:
    """One left behind could be imported in the belief that it is up to date."""
    for system in _TABLES:
        for ending in ("grades.csv", "feedback.zip"):
            for stale in folder.glob(f"{system.lower()}-*-{ending}"):
                stale.unlink()


def _export_to(destination: Destination, stem: Path, group: list[Report]) -> list[str]:
    ready, held_back = [], []
    for report in group:
        if doubt := destination.doubt_about(report.submission):
            name = report.submission.name
            held_back.append(
                f"{name!r} is left out: {doubt}. Enter that grade by hand."
            )
        elif report.grade:
            ready.append(report)
    if len(held_back) == len(group):
        outcome = [f"Nothing was exported as {stem.name}."]
    else:
        stem.parent.mkdir(exist_ok=True)
        grades = Path(f"{stem}-grades.csv")
        _write_grades(grades, destination, ready)
        if destination.system != BLACKBOARD:  # it takes no pages in bulk
            _write_pages(Path(f"{stem}-feedback.zip"), ready)
        outcome = [
            f"{grades} has {len(ready)} of {len(group)} students' totals, "
            f"in the column {destination.column.heading!r}.",
            *(f"  {remark}" for remark in destination.remarks),
        ]
    return [*outcome, *(f"  {line}" for line in held_back)]


def _write_grades(path: Path, destination: Destination, ready: list[Report]) -> None:
    is_blackboard = destination.system == BLACKBOARD
    quoting: Any = csv.QUOTE_ALL if is_blackboard else csv.QUOTE_MINIMAL
    table = _TABLES[destination.system](destination, ready)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=quoting).writerows(table)


def _write_pages(path: Path, ready: list[Report]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for report in ready:
            archive.writestr(_name_in_zip(report), report.page)


def _moodle(destination: Destination, ready: list[Report]) -> Table:
    """The worksheet's own headings and lines, with the grade and comment filled in."""
    worksheet = destination.class_list
    assert worksheet, "there is no destination in Moodle without one"
    table = [worksheet.headings]
    for report in ready:
        line = [_inert(cell) for cell in worksheet.students[report.identifier].cells]
        line[worksheet.headings.index(destination.column.heading)] = report.grade
        if worksheet.comments_heading:
            line[worksheet.headings.index(worksheet.comments_heading)] = report.comment
        table.append(line)
    return table


def _inert(cell: str) -> str:
    """A student's online text must not be a formula. A dash is Moodle's "never"."""
    return f"'{cell}" if is_formula_like(cell) and cell != "-" else cell


def _canvas(destination: Destination, ready: list[Report]) -> Table:
    """The gradebook. Canvas finds a student by ID, but wants the other headings too."""
    others = ["SIS User ID", "SIS Login ID", "Section"]
    table = [["Student", "ID", *others, as_text(destination.column.heading)]]
    for report in ready:
        listed = {}
        if gradebook := destination.class_list:
            cells = gradebook.students[report.identifier].cells
            listed = dict(zip(gradebook.headings, cells, strict=True))
        known = [listed.get(heading, "") for heading in others]
        table.append([report.row["student"], report.identifier, *known, report.grade])
    return table


def _blackboard(destination: Destination, ready: list[Report]) -> Table:
    """The Grade Center's file for working offline."""
    heading, class_list = as_text(destination.column.heading), destination.class_list
    if class_list and not class_list.in_english:
        # A heading that Blackboard did not know would become a new column.
        lines = [[report.identifier, report.grade] for report in ready]
        return [[class_list.identifier_heading, heading], *lines]
    notes = ["Grading Notes", "Notes Format", "Feedback to Learner", "Feedback Format"]
    lines = [[one.identifier, one.grade, "", "", one.comment, "HTML"] for one in ready]
    return [["Username", heading, *notes], *lines]


_TABLES = {MOODLE: _moodle, CANVAS: _canvas, BLACKBOARD: _blackboard}


def _name_in_zip(report: Report) -> str:
    """Each system finds the student by the numbers that it put in the file's name."""
    sender = report.submission.sender
    name = re.sub(r"[\W_]+", " ", report.submission.name).strip() or "student"
    if sender.system == MOODLE:
        return f"{name}_{sender.identifier}_assignsubmission_file_/feedback.html"
    letters = re.sub(r"[\d ]", "", name).lower() or "student"
    return f"{letters}_{sender.identifier}_{sender.attempt}_feedback.html"
