"""Gather the returned files into one submission for each student and assignment."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from .attempts import Attempt, read_files
from .class_lists import ClassList
from .course import Assignment
from .notebooks import Work
from .systems import Sender

STRAY = "the rest of its download is another assignment"
UNLISTED = "not in the class list"


@dataclass
class Submission:
    """One row of the marks. Without a learning system, each file is a submission."""

    assignment: str
    attempts: list[Attempt]  # the one that counts comes first
    notes: list[str] = field(default_factory=list)
    listed_name: str = ""  # from the class list

    @property
    def name(self) -> str:
        return self.listed_name or self.sender.name

    @property
    def counted(self) -> Attempt:
        return self.attempts[0]

    @property
    def sender(self) -> Sender:
        return self.counted.sender


@dataclass
class Returned:
    submissions: list[Submission]
    lists: list[ClassList]
    receipts: dict[str, str]

    @property
    def works(self) -> list[Work]:
        """Every notebook, whether it counts or not."""
        attempts = (attempt for one in self.submissions for attempt in one.attempts)
        return [attempt.work for attempt in attempts if attempt.work]


def collect(
    place: Path, course: Mapping[str, Assignment], due: datetime | None = None
) -> Returned:
    contents = read_files(place, course)
    loose = [one for one in contents.attempts if not one.sender.system]
    downloaded = [one for one in contents.attempts if one.sender.system]
    submissions = _by_file(loose) + _by_student(downloaded)
    for one in submissions:
        _look_up(one, contents.lists, due)
    submissions.sort(key=lambda one: (one.assignment, one.name.casefold()))
    return Returned(submissions, contents.lists, contents.receipts)


def _look_up(one: Submission, lists: list[ClassList], due: datetime | None) -> None:
    """Add what the class lists and the deadline tell. The newest list comes last."""
    own_lists = [listed for listed in lists if listed.system == one.sender.system]
    found = (listed.find(one.sender) for listed in reversed(own_lists))
    student = next(filter(None, found), None)
    is_late = one.sender.is_late(due)
    if student:
        one.listed_name = student.name
        is_late |= student.late
    elif own_lists:
        one.notes.append(UNLISTED)
    if is_late:
        one.notes.insert(0, "late")


def _by_file(attempts: list[Attempt]) -> list[Submission]:
    found = [Submission(attempt.assignment, [attempt]) for attempt in attempts]
    copies = Counter((one.sender.name, one.assignment) for one in found)
    for one in found:
        if one.assignment and one.assignment not in one.counted.path.lower():
            one.notes.append("renamed")
        if one.assignment and copies[one.sender.name, one.assignment] > 1:
            one.notes.append("one of several copies")
    return found


def _by_student(attempts: list[Attempt]) -> list[Submission]:
    """One student's files for one assignment go together, from whichever download."""
    notebooks_in: dict[str, Counter[str]] = defaultdict(Counter)  # by download
    handed_in = defaultdict(list)
    for attempt in attempts:
        sender = attempt.sender
        handed_in[sender.system, sender.identifier, sender.download].append(attempt)
        if attempt.work:
            notebooks_in[sender.download][attempt.assignment] += 1

    groups = defaultdict(list)
    for (system, identifier, download), files in handed_in.items():
        default = _assignment_of_other_files(files, notebooks_in[download])
        for attempt in files:
            groups[system, identifier, attempt.assignment or default].append(attempt)

    found = []
    for (_, _, assignment), files in groups.items():
        one = _submission(assignment, files)
        if _is_stray(assignment, notebooks_in[one.sender.download]):
            one.notes.append(STRAY)
        found.append(one)
    return found


def _assignment_of_other_files(files: list[Attempt], download: Counter[str]) -> str:
    """A file that is no assignment goes with the student's notebook, or else the class's."""
    usual = download.most_common(1)[0][0] if download else ""
    own = {file.assignment for file in files if file.work}
    return usual if usual in own or not own else min(own)


def _is_stray(assignment: str, download: Counter[str]) -> bool:
    """Whether another assignment has over twice as many notebooks in the download."""
    return max(download.values(), default=0) > 2 * download[assignment]


def _submission(assignment: str, files: list[Attempt]) -> Submission:
    """The latest notebook with answers counts."""
    files = sorted(files, key=_precedence, reverse=True)
    one = Submission(assignment, _distinct(files))
    if one.sender.is_receipt:
        one.counted.problem = "a receipt, but no file"
    one.notes += _notes_on_notebooks(one.attempts)
    if any(_is_a_later_failure(file, one.counted) for file in files):
        one.notes.append("a later attempt could not be marked")
    return one


def _precedence(file: Attempt) -> tuple[object, ...]:
    """Greatest for the file that counts. A blank copy must never beat the student's work."""
    kind = file.has_answers, bool(file.work), not file.sender.is_receipt
    return *kind, file.sender.attempt, file.saved, file.path


def _distinct(files: list[Attempt]) -> list[Attempt]:
    """Less the files that came again in a second download, and receipts for the rest."""
    distinct: dict[object, Attempt] = {}
    for file in files:
        inside = file.path.removeprefix(file.sender.download).lstrip("/")
        digest = file.work.digest if file.work else None
        if file is files[0] or not file.sender.is_receipt:
            distinct.setdefault((inside, digest), file)
    return list(distinct.values())


def _notes_on_notebooks(attempts: list[Attempt]) -> list[str]:
    senders = [attempt.sender for attempt in attempts if attempt.has_answers]
    notes = []
    if len(senders) > 1:
        first, second = ((one.download, one.attempt) for one in senders[:2])
        if first == second:
            order = " handed in together, so check which counts"
        else:
            order = ", of which the latest counts"
        notes.append(f"{len(senders)} attempts{order}")
    if senders and any(attempt.is_blank_copy for attempt in attempts):
        notes.append("a blank copy was passed over")
    return notes


def _is_a_later_failure(file: Attempt, counted: Attempt) -> bool:
    if file.work or file.sender.attempt <= counted.sender.attempt:
        return False
    # Blackboard times each attempt. Canvas numbers every file, so there a later number
    # may be only an attachment to the same attempt.
    return bool(file.sender.time) or file.path.lower().endswith((".ipynb", ".zip"))
