"""Tell whose file it is, from the name that a learning system gave it."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

MOODLE, CANVAS, BLACKBOARD = "Moodle", "Canvas", "Blackboard"

# Each is matched against one step of a path: a folder, a zip or the file itself.
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(_.*)?")
_CANVAS = re.compile(
    r"(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<id>\d+)_"
    r"((?P<file>\d+)_.+|text\.html|link\.html)"
)
_BLACKBOARD = re.compile(
    r"(?P<stem>.+?_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(?P<rest>_.*|\.\w+)?"
)
_DATED = re.compile(r"\D*_20\d\d_\d\d_\d\d_")  # a date, not two of Canvas's numbers
_RECEIPT = re.compile(r"[^:\n]+: *(?P<name>.*) \((?P<id>[^()\n]+)\)\s*$", re.MULTILINE)


@dataclass(frozen=True)
class Sender:
    """What a path says. Without a learning system, it gives only a name."""

    name: str
    system: str = ""
    identifier: str = ""
    download: str = ""  # the folder or zip that holds the whole class
    attempt: int = 0  # larger for a later one, where the system tells
    time: datetime | None = None
    late: bool = False
    title: str = ""  # the assignment's name in the system
    is_receipt: bool = False
    has_receipt: bool = False  # one that confirms the username

    def is_late(self, due: datetime | None) -> bool:
        """Canvas says so in a file's name, and Blackboard gives the time."""
        if due and self.time:
            return self.time > due
        return self.late


def is_receipt(path: str) -> bool:
    """Blackboard puts a text file beside each attempt."""
    found = _BLACKBOARD.fullmatch(path.rpartition("/")[2])
    return bool(found and found["rest"] == ".txt")


def identify(paths: Iterable[str], receipts: Mapping[str, str]) -> dict[str, Sender]:
    """The sender of each path. `receipts` has the text of Blackboard's, by path."""
    paths = list(paths)
    senders = _blackboard(paths, receipts) | _moodle(paths)
    senders |= _canvas([path for path in paths if path not in senders])
    return {path: senders.get(path) or Sender(name_in(path)) for path in paths}


def name_in(path: str) -> str:
    """The path, less its endings and the assignment's name."""
    path = re.sub(r"(?i)(\.(ipynb|zip|txt|json))+(?=/|$)", "", path)
    parts = re.sub(r"(?i)assignment[ _-]?\d+( \(\d+\))?", "", path).split("/")
    return "/".join(filter(None, (part.strip(" _-") for part in parts))) or path


def _matches(
    pattern: re.Pattern[str], paths: list[str], skipped: Container[str] = ()
) -> dict[str, tuple[str, re.Match[str]]]:
    """For each path, its first step that fits, and what lies above that step."""
    found = {}
    for path in paths:
        steps = path.split("/")
        for k, step in enumerate(steps):
            match = pattern.fullmatch(step)
            if match and "/".join(steps[: k + 1]) not in skipped:
                found[path] = "/".join(steps[:k]), match
                break
    return found


def _moodle(paths: list[str]) -> dict[str, Sender]:
    return {
        path: Sender(match["name"], MOODLE, match["id"], download)
        for path, (download, match) in _matches(_MOODLE, paths).items()
    }


def _canvas(paths: list[str]) -> dict[str, Sender]:
    """If a folder only looks like a student's, the students may be a step further in."""
    skipped: set[str] = set()
    found = _matches(_CANVAS, paths)
    while by_chance := _not_from_canvas(found):
        skipped |= by_chance
        found = _matches(_CANVAS, paths, skipped)
    return {
        path: Sender(
            match["name"] or match["id"],
            CANVAS,
            match["id"],
            download,
            attempt=int(match["file"] or 0),
            late=bool(match["late"]),
        )
        for path, (download, match) in found.items()
    }


@dataclass
class _CanvasStep:
    """A file, folder or zip whose name looks like one of Canvas's."""

    match: re.Match[str]
    download: str
    held: list[str] = field(default_factory=list)  # the paths inside it


def _not_from_canvas(found: dict[str, tuple[str, re.Match[str]]]) -> set[str]:
    """The files and folders whose names hold two numbers by chance."""
    steps: dict[str, _CanvasStep] = {}
    for path, (download, match) in found.items():
        place = f"{download}/{match[0]}" if download else match[0]
        step = steps.setdefault(place, _CanvasStep(match, download))
        step.held.append(path.removeprefix(place))
    by_student = defaultdict(list)
    for step in steps.values():
        by_student[step.download, step.match["id"]].append(step.match)
    students_in = Counter(download for download, _ in by_student)
    return {
        place
        for place, step in steps.items()
        if _reuses_a_number(by_student[step.download, step.match["id"]])
        or _holds_a_class(step, is_alone=students_in[step.download] == 1)
        or _DATED.match(step.match[0])
    }


def _reuses_a_number(one_students: list[re.Match[str]]) -> bool:
    """Canvas never gives one number to two students or two files, as hw_1_2_ann and
    hw_1_2_bob would need.
    """
    names = {match["name"] for match in one_students}
    files = [match["file"] for match in one_students if match["file"]]
    return len(names) > 1 or len(set(files)) < len(files)


def _holds_a_class(step: _CanvasStep, *, is_alone: bool) -> bool:
    """Then a name such as stat_301_2026_all.zip is no student's."""
    students = {match["id"] for _, match in _matches(_CANVAS, step.held).values()}
    notebooks = sum(path.endswith(".ipynb") for path in step.held)
    return len(students) > 1 or (is_alone and notebooks > 1)


def _blackboard(paths: list[str], receipts: Mapping[str, str]) -> dict[str, Sender]:
    found = _matches(_BLACKBOARD, paths)
    stems, people = defaultdict(set), {}
    for path, (download, match) in found.items():
        stems[download].add(match["stem"])
        person = _RECEIPT.match(receipts.get(path, ""))
        if person and match["stem"].endswith(f"_{person['id']}"):
            people[match["stem"]] = person["name"], person["id"]
    senders = {}
    for path, (download, match) in found.items():
        stem = match["stem"]
        name, username = people.get(stem) or ("", _username(stem, stems[download]))
        try:
            time = datetime.strptime(match["time"], "%Y-%m-%d-%H-%M-%S")
        except ValueError:
            continue
        senders[path] = Sender(
            name or username,
            BLACKBOARD,
            username,
            download,
            attempt=int(match["time"].replace("-", "")),
            time=time,
            title=stem.removesuffix(f"_{username}"),
            is_receipt=path in receipts,
            has_receipt=stem in people,
        )
    return senders


def _username(stem: str, stems: set[str]) -> str:
    """Title and username may both hold underscores; the title is what all share."""
    shared = os.path.commonprefix(sorted(stems))
    title = (shared if "_" in shared else stem).rpartition("_")[0]
    return stem[len(title) + 1 :]
