"""The assignments, as their source notebooks define them."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2] / "coursework" / "source"
MARKER_ONLY = "marker-only"  # the tag of a cell that students do not get
DOTS = "...  # your answer here"  # what they get in place of a solution
HIDDEN = re.compile(r"(?s)### BEGIN HIDDEN TESTS(.*?)### END HIDDEN TESTS")


@dataclass(frozen=True)
class Question:
    """An automatically marked question."""

    name: str  # such as "Q3"
    marks: float
    cells: tuple[str, ...]  # the keys of its cells; the last is the check
    check: str  # that cell's code, with the hidden tests


@dataclass(frozen=True)
class Assignment:
    name: str
    source: Path
    title: str
    keys: frozenset[str]  # of the cells that a student gets
    texts: frozenset[str]  # the text cells, as handed out
    setup: str  # the code that a student is given, before the first question
    preparation: str  # the code that only the marker runs
    questions: tuple[Question, ...]
    written: str  # the key of the written answer's cell
    written_marks: float

    @property
    def automatic_marks(self) -> float:
        return sum(question.marks for question in self.questions)

    @property
    def total_marks(self) -> float:
        return self.automatic_marks + self.written_marks


def read_course(source: Path = SOURCE) -> dict[str, Assignment]:
    folders = sorted(source.glob("assignment*"))
    return {f.name: read_assignment(f / f"{f.name}.ipynb") for f in folders}


def read_assignment(path: Path) -> Assignment:
    cells = json.loads(path.read_text("utf-8"))["cells"]
    keys: list[str] = []
    questions: list[Question] = []
    texts, setup, preparation = set(), [], []
    written, written_marks, start = "", 0.0, 0
    for cell in cells:
        text, role = "".join(cell["source"]), _role(cell)
        key = role.get("grade_id", cell["id"])
        if MARKER_ONLY in cell["metadata"].get("tags", []):
            preparation.append(text)
            continue
        keys.append(key)
        if cell["cell_type"] != "code":
            if role.get("grade"):
                written, written_marks = key, role["points"]
            else:
                texts.add(text.strip())
        elif role.get("grade"):
            name = f"Q{len(questions) + 1}"
            questions.append(Question(name, role["points"], tuple(keys[start:]), text))
            start = len(keys)
        elif not questions and not role.get("solution"):
            setup.append(text)
            start = len(keys)
    return Assignment(
        name=path.stem,
        source=path,
        title="".join(cells[0]["source"]).partition("\n")[0].strip("# "),
        keys=frozenset(keys),
        texts=frozenset(texts),
        setup="\n".join(setup),
        preparation="\n".join(preparation),
        questions=tuple(questions),
        written=written,
        written_marks=written_marks,
    )


def _role(cell: dict[str, Any]) -> dict[str, Any]:
    return cell["metadata"].get("nbgrader", {})
