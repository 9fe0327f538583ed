"""Read a returned notebook, and tell which assignment it is by its cells."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .course import DOTS, Assignment, Question

_PLACEHOLDER = "YOUR ANSWER HERE"
_INSTALLER = "def install_paretolab("
_HELPERS = "def _as_given("  # the first edition's cell of checking machinery
_IMAGES = ("image/png", "image/jpeg")


class NotAnAssignment(Exception):
    """A notebook, but of something else."""


@dataclass(frozen=True)
class Cell:
    key: str  # as handed out; empty if the student added the cell
    is_code: bool
    source: str
    ran_for_student: bool = False  # it was saved with a count and no error
    pictures: list[dict[str, str]] = field(default_factory=list)  # pasted into text

    @property
    def is_added(self) -> bool:
        """Whether the student made this cell, and put something in it."""
        is_ours = any(sign in self.source for sign in (_INSTALLER, _HELPERS))
        return bool(self.source.strip()) and not self.key and not is_ours


@dataclass(frozen=True)
class Work:
    assignment: Assignment
    cells: list[Cell]
    edition: int  # 1 has a cell of helpers, and asks for one thing in each question

    @property
    def digest(self) -> str:
        content = [[c.key, c.is_code, c.source, c.ran_for_student] for c in self.cells]
        return hashlib.sha256(json.dumps([self.edition, content]).encode()).hexdigest()

    @property
    def lacks_cells(self) -> bool:
        """Whether an answer cell or a check is missing."""
        needed = {key for q in self.assignment.questions for key in q.cells[-2:]}
        needed.add(self.assignment.written)
        return not needed.issubset(cell.key for cell in self.cells)

    @property
    def is_untouched(self) -> bool:
        """Whether this is still the notebook that was handed out."""
        answers = {key for q in self.assignment.questions for key in q.cells[-2:-1]}
        return not self.written and all(
            cell.source.rstrip().endswith(DOTS)
            for cell in self.cells
            if cell.key in answers or (cell.is_code and cell.is_added)
        )

    def has_answer_cell_as_text(self, question: Question) -> bool:
        """Whether its answer cell was changed to Markdown or raw, and so never runs."""
        return any(c.key == question.cells[-2] and not c.is_code for c in self.cells)

    def may_answer_in_text(self, question: Question, name: str) -> bool:
        """Whether the student added text to a question, or defined `name` in text."""
        definition = re.compile(rf"\b{re.escape(name)} *=|def {re.escape(name)}\b")
        follows = ""  # the last cell above that was handed out
        for cell in self.cells:
            follows = cell.key or follows
            is_ours = cell.source.strip() in self.assignment.texts
            if cell.is_code or is_ours or not cell.is_added:
                continue
            if follows in question.cells or definition.search(cell.source):
                return True
        return False

    @property
    def written(self) -> str:
        """The written answer, with the text cells added since the last check."""
        parts = [
            source.strip().removeprefix(_PLACEHOLDER).strip()
            for source in self._writing()
        ]
        return "\n\n".join(p for p in parts if p and p not in self.assignment.texts)

    def _writing(self) -> list[str]:
        last_question = self.assignment.questions[-1].cells
        parts: list[str] = []
        begun = False
        for cell in self.cells:
            if cell.key == self.assignment.written:
                parts.append(cell.source)
                begun = True
            elif cell.key in last_question and not begun:
                parts.clear()  # text above here belongs to the automatic questions
            elif not cell.key and not cell.is_code:
                parts.append(cell.source)
        return parts


def read_work(content: bytes, course: Mapping[str, Assignment]) -> Work:
    """Raises ValueError if it is no notebook at all."""
    try:
        saved = json.loads(content)["cells"]
        labels = [_labels(cell) for cell in saved]
        texts = [_text(cell["source"]) for cell in saved]
        assignment = max(course.values(), key=lambda a: _likeness(a, labels, texts))
        if not _likeness(assignment, labels, texts):
            raise NotAnAssignment("not one of the assignments" if saved else "blank")
        cells = [
            _cell(cell, min(names & assignment.keys, default=""))
            for cell, names in zip(saved, labels, strict=True)
        ]
    except (TypeError, KeyError, AttributeError, RecursionError) as error:
        raise ValueError("not a notebook") from error
    signs = (_HELPERS, "assert abs(_value(")
    is_first = any(sign in text for text in texts for sign in signs)
    return Work(assignment, cells, 1 if is_first else 2)


def _labels(cell: dict[str, Any]) -> set[str]:
    """Editors lose one label or another, and Colab moves the id into the metadata."""
    metadata = cell.get("metadata") or {}
    grade_id = (metadata.get("nbgrader") or {}).get("grade_id")
    return {label for label in (grade_id, cell.get("id"), metadata.get("id")) if label}


def _likeness(assignment: Assignment, labels: list[set[str]], texts: list[str]) -> int:
    """How many of its cells the notebook has, and one more for its title."""
    labelled = sum(bool(names & assignment.keys) for names in labels)
    return labelled + any(t.startswith(f"# {assignment.title}") for t in texts)


def _cell(saved: dict[str, Any], key: str) -> Cell:
    outputs = saved.get("outputs") or []
    failed = any(output.get("output_type") == "error" for output in outputs)
    pictures = [
        {kind: _text(data) for kind, data in picture.items() if kind in _IMAGES}
        for picture in (saved.get("attachments") or {}).values()
    ]
    return Cell(
        key,
        is_code=saved["cell_type"] == "code",
        source=_text(saved["source"]),
        ran_for_student=bool(saved.get("execution_count")) and not failed,
        pictures=pictures,
    )


def _text(lines: str | list[str]) -> str:
    """Half of a surrogate pair, which JSON allows, could not be written out again."""
    return "".join(lines).encode(errors="replace").decode()
