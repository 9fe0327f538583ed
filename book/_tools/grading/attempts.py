"""Tell what each returned file is: somebody's attempt, a receipt, or a class list."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from .archives import File, files_in
from .class_lists import ClassList, read_class_list
from .course import Assignment
from .notebooks import NotAnAssignment, Work, read_work
from .systems import CANVAS, Sender, identify, is_receipt, name_in
from .tables import decode

_NOT_A_LIST = "a table, but not a class list as Moodle, Canvas or Blackboard saves it"
_TABLES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")


@dataclass
class Attempt:
    """One file."""

    path: str
    saved: tuple[float, ...]
    work: Work | None = None
    problem: str = ""  # why there is no work
    is_unreadable: bool = False  # it could not even be opened
    sender: Sender = Sender("")

    @property
    def assignment(self) -> str:
        return self.work.assignment.name if self.work else ""

    @property
    def is_blank_copy(self) -> bool:
        """Whether it is the notebook as it was handed out."""
        return self.work is not None and self.work.is_untouched

    @property
    def has_answers(self) -> bool:
        return self.work is not None and not self.work.is_untouched

    @property
    def is_table(self) -> bool:
        return self.work is None and self.path.lower().endswith(_TABLES)


@dataclass
class Contents:
    attempts: list[Attempt]  # each with its sender
    lists: list[ClassList]  # the lecturer's, with the newest last
    receipts: dict[str, str]  # their text, by path


def read_files(place: Path, course: Mapping[str, Assignment]) -> Contents:
    attempts, lists, receipts = [], {}, {}
    for file in _with_distinct_paths(files_in(place)):
        attempt = _read(file, course)
        attempts.append(attempt)
        if is_receipt(file.path):
            receipts[file.path] = decode(file.content)
        elif not attempt.work and (class_list := read_class_list(file)):
            lists[file.path] = class_list
    own_lists = _lecturers_lists(lists, attempts, receipts)
    attempts = [attempt for attempt in attempts if attempt.path not in own_lists]
    _find_senders(attempts, receipts)
    by_age = sorted(own_lists.values(), key=lambda one: one.file.saved)
    return Contents(attempts, by_age, receipts)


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


def _find_senders(attempts: list[Attempt], receipts: dict[str, str]) -> None:
    """A table that lies in no download was probably meant for the class list."""
    senders = identify([attempt.path for attempt in attempts], receipts)
    canvas_downloads = set()
    for attempt in attempts:
        attempt.sender = senders[attempt.path]
        if attempt.sender.system == CANVAS and not attempt.is_table:
            canvas_downloads.add(attempt.sender.download)
    for table in filter(lambda attempt: attempt.is_table, attempts):
        sender = table.sender
        if sender.system == CANVAS and sender.download not in canvas_downloads:
            table.sender = Sender(name_in(table.path))
        if not table.sender.system:
            table.problem = _NOT_A_LIST


def _read(file: File, course: Mapping[str, Assignment]) -> Attempt:
    attempt = Attempt(file.path, file.saved)
    if file.problem:
        attempt.problem = f"unreadable: {file.problem}"
        attempt.is_unreadable = True
        return attempt
    try:
        attempt.work = read_work(file.content, course)
    except NotAnAssignment as error:
        attempt.problem = str(error)
    except ValueError:
        attempt.problem = "corrupt, or not a notebook"
    return attempt
