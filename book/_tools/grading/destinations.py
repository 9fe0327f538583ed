"""Settle whose grades go into which column. Whatever is in doubt is held back."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .class_lists import ClassList, Column, letters
from .course import Assignment
from .submissions import STRAY, Submission
from .systems import BLACKBOARD, CANVAS, MOODLE, Sender

ChosenColumns = Mapping[str, str]  # the lecturer's number of a column, by assignment


class InDoubt(Exception):
    """No grade of this assignment can be exported. The message says what to do."""


@dataclass(frozen=True)
class Destination:
    """Where one assignment's grades go in one system."""

    system: str
    column: Column
    class_list: ClassList | None
    title: str  # under which the work was handed in; only Blackboard tells
    remarks: list[str] = field(default_factory=list)  # for the lecturer

    def doubt_about(self, one: Submission) -> str:
        """Why this submission's grade must not go there; empty if it may."""
        sender = one.sender
        if STRAY in one.notes:
            return STRAY
        if sender.title != self.title:
            return f"it was handed in under {sender.title!r}"
        if self.class_list:
            return _doubt_in_list(sender, self.class_list)
        if self.system == BLACKBOARD and not sender.has_receipt:
            return "no receipt or class list confirms the username"
        return ""


def find_destination(
    submissions: list[Submission],
    lists: list[ClassList],
    assignment: Assignment,
    chosen: ChosenColumns,
) -> Destination:
    """For the submissions of one assignment to one system. Raises InDoubt."""
    senders = [one.sender for one in submissions]
    system = senders[0].system
    title = Counter(sender.title for sender in senders).most_common(1)[0][0]
    class_list = _best_list(senders, [one for one in lists if one.system == system])
    if not class_list:
        return _without_a_list(system, title, assignment, chosen)
    if system == MOODLE:
        (column,) = class_list.columns
    elif assignment.name in chosen:
        column = _chosen_column(class_list, assignment, chosen[assignment.name])
    elif system == CANVAS:
        column = _canvas_column(class_list, assignment)
    else:
        column = _blackboard_column(class_list, assignment, title)
    remarks = _remarks(class_list, column, assignment)
    return Destination(system, column, class_list, title, remarks)


def _best_list(senders: list[Sender], lists: list[ClassList]) -> ClassList | None:
    """The list that has most of these students, and the newest if several do.

    A class may be listed a section at a time, so lists with its headings join it.
    """
    if not lists:
        return None
    found = [sum(bool(one.find(sender)) for sender in senders) for one in lists]
    ranks = sorted(range(len(lists)), key=lambda k: (found[k], lists[k].file.saved))
    best = lists[ranks[-1]]
    students = {}
    for k in ranks:
        if lists[k].headings == best.headings:
            students.update(lists[k].students)
    return replace(best, students=students)


def _without_a_list(
    system: str, title: str, assignment: Assignment, chosen: ChosenColumns
) -> Destination:
    """Canvas and Blackboard can be given a heading that overwrites no column."""
    if system == MOODLE:
        raise InDoubt(
            "Put this assignment's grading worksheet, as a CSV with grades in points, "
            "beside the download. Only it tells a student's number from a group's, and "
            "has the headings in your Moodle's language."
        )
    if assignment.name in chosen:
        raise InDoubt(f"COLUMN needs {system}'s list of the class beside the download.")
    if system == CANVAS:
        heading = f"Pareto Lab {assignment.name}"
        remark = "Canvas will ask which of your assignments that is."
    else:
        heading = title
        remark = "Blackboard will make a new column of that name."
    remarks = [f"No class list was found, so {remark}"]
    return Destination(system, Column(heading), None, title, remarks)


def _chosen_column(
    class_list: ClassList, assignment: Assignment, number: str
) -> Column:
    for column in class_list.columns:
        if column.number == number:
            return column
    question = _question(class_list, assignment)
    raise InDoubt(f"No column has the number {number}. {question}")


def _canvas_column(class_list: ClassList, assignment: Assignment) -> Column:
    """Canvas's download does not name its column, so the gradebook must leave no choice.

    A column with the book's full title is the one. A plain "Assignment 1" could be
    anyone's, and serves only if no column with a title of another kind could.
    """
    columns = class_list.columns
    named = _titled(columns, assignment.title)
    if len(named) == 1:
        return named[0]
    possible = [c for c in columns if c.maximum in (None, assignment.total_marks)]
    numbered = _titled(possible, assignment.name)
    rivals = [
        c for c in possible if letters(c.title).rstrip("0123456789") != "assignment"
    ]
    if len(numbered) == 1 and not rivals:
        return numbered[0]
    raise InDoubt(_question(class_list, assignment))


def _blackboard_column(
    class_list: ClassList, assignment: Assignment, title: str
) -> Column:
    """Blackboard puts the column's title into each file's name."""
    exact = [column for column in class_list.columns if column.title == title]
    named = exact or _titled(class_list.columns, title)
    if len(named) != 1:
        raise InDoubt(_question(class_list, assignment))
    return named[0]


def _titled(columns: list[Column], title: str) -> list[Column]:
    return [column for column in columns if letters(column.title) == letters(title)]


def _question(class_list: ClassList, assignment: Assignment) -> str:
    path = class_list.file.path
    if not class_list.columns:
        return (
            f"{path} has no column for grades. Make one, and download the list again."
        )
    choices = [
        f"\n    COLUMN={assignment.name}={column.number} for {column.heading!r}"
        for column in class_list.columns
    ]
    return f"Which column of {path} gets the grades? Run again with{''.join(choices)}"


def _doubt_in_list(sender: Sender, class_list: ClassList) -> str:
    if class_list.find(sender):
        return ""
    number, path = sender.identifier, class_list.file.path
    if number in class_list.students:
        return f"{number} has another name in {path}, so this may be a group"
    return f"{number} is not in {path}, which may be the wrong list, or this a group"


def _remarks(
    class_list: ClassList, column: Column, assignment: Assignment
) -> list[str]:
    remarks = []
    if column.maximum not in (None, assignment.total_marks):
        remarks.append(
            f"That column is out of {column.maximum:g}, but the marks are out of "
            f"{assignment.total_marks:g}. Change its maximum before you import them."
        )
    if class_list.system == MOODLE and not class_list.comments_heading:
        remarks.append("The worksheet has no column for comments, so none are in it.")
    if class_list.system == MOODLE and not class_list.in_english:
        remarks.append("Lateness is read only in English, so look for it in Moodle.")
    if class_list.system == BLACKBOARD and not class_list.in_english:
        remarks.append(
            "The headings for feedback are known only in English: none goes."
        )
    return remarks
