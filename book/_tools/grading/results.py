"""What marking a notebook gives, and the store of results that need no second run."""

import hashlib
import json
import sys
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path

import paretolab

from .notebooks import Work

# What can become of a part of a question.
RIGHT = "right"
WRONG = "wrong"
UNANSWERED = "unanswered"
FAILED = "failed"  # the answer raised an error
STOPPED = "stopped"  # undecided: the lecturer must type the mark
MISSING = (UNANSWERED, FAILED)


@dataclass(frozen=True)
class Stop:
    """Why code was cut short. Both wordings go on from "the cell"."""

    brief: str  # for the lecturer's status column
    in_full: str  # for the student

    def __str__(self) -> str:
        return self.in_full


@dataclass
class Part:
    """One thing that a question asks for, and what became of it."""

    name: str
    marks: float
    outcome: str
    why: str = ""  # for the student
    given: str = ""  # the input
    expected: str = ""
    gave: str = ""
    formula: str = ""  # the answer as it was read, in LaTeX
    error_type: str = ""  # such as "NameError", if it raised one
    doubt: str = "was stopped"  # for the lecturer, if it is undecided

    def leave_undecided(self, doubt: str, why: str) -> None:
        self.outcome, self.doubt, self.why = STOPPED, doubt, why

    @property
    def earned(self) -> float:
        return self.marks if self.outcome == RIGHT else 0


@dataclass
class Shown:
    """What a cell showed when it was run for marking."""

    outputs: list[dict[str, str]] = field(default_factory=list)
    error: str = ""  # such as "NameError: ..."
    error_type: str = ""
    stopped: Stop | None = None  # never stored, since it raises a doubt


@dataclass
class Result:
    questions: dict[str, list[Part]] = field(default_factory=dict)
    cells: list[Shown] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # why it is not to be kept

    @property
    def parts(self) -> list[Part]:
        return [part for parts in self.questions.values() for part in parts]

    @property
    def earned(self) -> float:
        return sum(part.earned for part in self.parts)

    @property
    def is_blank(self) -> bool:
        return {part.outcome for part in self.parts} == {UNANSWERED}


def is_decided(parts: list[Part]) -> bool:
    return all(part.outcome != STOPPED for part in parts)


def recall(store: Path, work: Work) -> Result | None:
    try:
        saved = json.loads(_place(store, work).read_text("utf-8"))
        questions = {
            name: [Part(**part) for part in parts]
            for name, parts in saved["questions"].items()
        }
        return Result(questions, [Shown(**cell) for cell in saved["cells"]])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def keep(store: Path, work: Work, result: Result) -> None:
    if not result.doubts:
        store.mkdir(parents=True, exist_ok=True)
        _place(store, work).write_text(json.dumps(asdict(result)), "utf-8")


def _place(store: Path, work: Work) -> Path:
    """A change in the notebook, the questions or the marking code gives a new name."""
    assignment = work.assignment
    tests = [assignment.setup, assignment.preparation, repr(assignment.questions)]
    key = json.dumps([work.digest, tests, _marking_code()])
    return store / hashlib.sha256(key.encode()).hexdigest()


@cache
def _marking_code() -> list[str]:
    digest = hashlib.sha256()
    for folder in (Path(__file__).parent, Path(paretolab.__file__).parent):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    libraries = [version(name) for name in ("numpy", "scipy", "sympy", "pandas")]
    return [digest.hexdigest(), sys.version, *libraries]
