"""Gather the returned files into one submission for each student and assignment."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from .archives import File, files_in
from .class_lists import ClassList, read_class_list
from .course import Assignment
from .notebooks import NotAnAssignment, Work, read_work
from .systems import CANVAS, Sender, identify, is_receipt, name_in
from .tables import decode

TOGETHER = " handed in together, so check which counts"
STRAY = "the rest of its download is another assignment"
UNLISTED = "not in the class list"
NOT_A_LIST = "a table, but not a class list as Moodle, Canvas or Blackboard saves it"
_TABLES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")


@dataclass
class Attempt:
    """One file."""

    path: str
    saved: tuple[float, ...]
    work: Work | None = None
    problem: str = ""  # why there is no work
    sender: Sender = Sender("")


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


def collect(
    place: Path, course: Mapping[str, Assignment], due: datetime | None = None
) -> Returned:
    attempts, lists, receipts = [], {}, {}
    for file in _with_distinct_paths(files_in(place)):
        attempts.append(_read(file, course))
        if is_receipt(file.path):
            receipts[file.path] = decode(file.content)
        elif not attempts[-1].work and (class_list := read_class_list(file)):
            lists[file.path] = class_list
    own_lists = _lecturers_lists(lists, attempts, receipts)
    attempts = [attempt for attempt in attempts if attempt.path not in own_lists]
    senders = identify([attempt.path for attempt in attempts], receipts)
    class_lists = sorted(own_lists.values(), key=lambda one: one.file.saved)
    for attempt in attempts:
        attempt.sender = senders[attempt.path]
    _set_loose_tables_apart(attempts)
    submissions = _by_file([a for a in attempts if not a.sender.system])
    submissions += _by_student([a for a in attempts if a.sender.system])
    for one in submissions:
        _complete(one, class_lists, due)
    submissions.sort(key=lambda s: (s.assignment, s.name.casefold()))
    return Returned(submissions, class_lists, receipts)


def _with_distinct_paths(files: Iterable[File]) -> Iterator[File]:
    """A zip can hold two files of one name."""
    seen: Counter[str] = Counter()
    for file in files:
        seen[file.path] += 1
        count = seen[file.path]
        yield replace(file, path=f"{file.path} ({count})") if count > 1 else file


def _lecturers_lists(
    lists: dict[str, ClassList], attempts: list[Attempt], receipts: dict[str, str]
) -> dict[str, ClassList]:
    """The class lists, less any that a student handed in.

    Two numbers make a name look like one of Canvas's, and the systems put a course's
    code and year into a list's name. So such a list is a student's only if that student
    exists: they sent another file, or the gradebook has them.
    """
    others = [attempt.path for attempt in attempts if attempt.path not in lists]
    own = {}
    for path, class_list in lists.items():
        senders = identify([*others, path], receipts)
        sender = senders.pop(path)
        is_handed_in = bool(sender.system)
        if sender.system == CANVAS:
            known = {(s.name, s.identifier) for s in senders.values()}
            is_listed = any(one.find(sender) for one in lists.values())
            is_handed_in = is_listed or (sender.name, sender.identifier) in known
        if not is_handed_in:
            own[path] = class_list
    return own


def _set_loose_tables_apart(attempts: list[Attempt]) -> None:
    """A table that lies in no download was probably meant for the class list."""
    tables = [a for a in attempts if not a.work and a.path.lower().endswith(_TABLES)]
    paths = {table.path for table in tables}
    downloads = {
        a.sender.download
        for a in attempts
        if a.sender.system == CANVAS and a.path not in paths
    }
    for table in tables:
        if table.sender.system == CANVAS and table.sender.download not in downloads:
            table.sender = Sender(name_in(table.path))
        if not table.sender.system:
            table.problem = NOT_A_LIST


def _read(file: File, course: Mapping[str, Assignment]) -> Attempt:
    attempt = Attempt(file.path, file.saved)
    if file.problem:
        attempt.problem = f"unreadable: {file.problem}"
        return attempt
    try:
        attempt.work = read_work(file.content, course)
    except NotAnAssignment as error:
        attempt.problem = str(error)
    except ValueError:
        attempt.problem = "corrupt, or not a notebook"
    return attempt


def _complete(one: Submission, lists: list[ClassList], due: datetime | None) -> None:
    """Add what the class lists and the deadline tell. The newest list comes last."""
    sender = one.sender
    own_lists = [listed for listed in lists if listed.system == sender.system]
    found = [student for listed in own_lists if (student := listed.find(sender))]
    is_late = sender.late or bool(due and sender.time and sender.time > due)
    if found:
        one.listed_name = found[-1].name
        is_late |= found[-1].late
    if is_late:
        one.notes.insert(0, "late")
    if own_lists and not found:
        one.notes.append(UNLISTED)


def _by_file(attempts: list[Attempt]) -> list[Submission]:
    found = [Submission(_assignment(attempt), [attempt]) for attempt in attempts]
    copies = Counter((one.sender.name, one.assignment) for one in found)
    for one in found:
        if one.assignment and one.assignment not in one.counted.path.lower():
            one.notes.append("renamed")
        if one.assignment and copies[one.sender.name, one.assignment] > 1:
            one.notes.append("one of several copies")
    return found


def _by_student(attempts: list[Attempt]) -> list[Submission]:
    """A file that is no assignment goes with the student's notebook, if there is one."""
    downloads: dict[str, Counter[str]] = defaultdict(Counter)
    students = defaultdict(list)
    for attempt in attempts:
        sender = attempt.sender
        students[sender.system, sender.identifier, sender.download].append(attempt)
        if attempt.work:
            downloads[sender.download][_assignment(attempt)] += 1
    groups = defaultdict(list)
    for (system, identifier, download), files in students.items():
        usual = next(iter(downloads[download].most_common(1)), ("", 0))[0]
        own = {_assignment(attempt) for attempt in files if attempt.work}
        home = usual if usual in own or not own else min(own)
        for attempt in files:
            groups[system, identifier, _assignment(attempt) or home].append(attempt)
    found = [_submission(key[2], files) for key, files in groups.items()]
    for one in found:
        counts = downloads[one.sender.download]
        if 2 * counts[one.assignment] < max(counts.values(), default=0):
            one.notes.append(STRAY)
    return found


def _submission(assignment: str, files: list[Attempt]) -> Submission:
    """The latest notebook counts. One that came again in a second download is dropped."""
    files.sort(key=_precedence, reverse=True)
    distinct: dict[object, Attempt] = {}
    for file in files:
        inside = file.path.removeprefix(file.sender.download).lstrip("/")
        if not file.sender.is_receipt or file is files[0]:
            distinct.setdefault((inside, file.work and file.work.digest), file)
    one = Submission(assignment, list(distinct.values()))
    notebooks = [attempt for attempt in one.attempts if _has_answers(attempt)]
    if one.sender.is_receipt:
        one.counted.problem = "a receipt, but no file"
    if len(notebooks) > 1:
        times = {(a.sender.download, a.sender.attempt) for a in notebooks[:2]}
        order = ", of which the latest counts" if len(times) > 1 else TOGETHER
        one.notes.append(f"{len(notebooks)} attempts{order}")
    if notebooks and any(a.work and a.work.is_untouched for a in one.attempts):
        one.notes.append("a blank copy was passed over")
    # Canvas numbers every file, so there a later number need not be a later attempt.
    if any(
        file.sender.attempt > one.sender.attempt
        and not file.work
        and (file.sender.time or file.path.lower().endswith((".ipynb", ".zip")))
        for file in files
    ):
        one.notes.append("a later attempt could not be marked")
    return one


def _precedence(file: Attempt) -> tuple[object, ...]:
    sender = file.sender
    kind = _has_answers(file), bool(file.work), not sender.is_receipt
    return *kind, sender.attempt, file.saved, file.path


def _has_answers(file: Attempt) -> bool:
    """A student may hand in the blank notebook too, and it must not be the one to count."""
    return file.work is not None and not file.work.is_untouched


def _assignment(attempt: Attempt) -> str:
    return attempt.work.assignment.name if attempt.work else ""
