"""What is said of one step of a review, as blocks."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

from .._parsing import UnknownName, Unreadable
from .._parsing.tokens import is_latex
from .blocks import (
    Aside,
    Block,
    Detail,
    Formula,
    Line,
    Mark,
    Maths,
    Question,
    Verbatim,
    words,
)

if TYPE_CHECKING:
    from .._steps import Step

_MARKS = {
    "given": "taken as given",
    "agrees": "✓ proved",
    "differs": "✗ slip",
    "follows": "follows from a slip",
    "undecided": "? undecided",
    "unread": "? not read",
    "unchecked": "not checked",
}
_CONTEXT = 60  # characters shown on each side of the place of a refusal


class StepView:
    def __init__(self, step: "Step") -> None:
        self.step = step
        # As LaTeX, the "ln" of a plain text would be set as l times n, and Σ as a letter.
        is_misprinted = not is_latex(step.text) and re.search(r"ln|[^\0-~]", step.text)
        self.latex = "" if is_misprinted else step.latex
        self.status = step.status if step.checked else "unchecked"
        self.verdict = None if step.verdict is None else step.verdict._view_
        proved = self.verdict and self.status == "agrees"
        self.caveat = self.verdict.typed.caveat if self.verdict and proved else ""

    def mark(self, place: str = "") -> Mark:
        said = f"{_MARKS[self.status]} {self.caveat}".strip()
        if self.status == "follows" and self.step.follows_from is not None:
            said = f"follows from the slip in step {self.step.follows_from + 1}"
        return Mark(self.status, said, place=place)

    def inline(self) -> Formula | Verbatim:
        text = self.step.text
        return Formula(self.latex, text) if self.latex else Verbatim(text)

    def line(self, place: str = "") -> Line:
        shown = Maths(self.latex) if self.latex else words(Verbatim(self.step.text))
        return Line(shown, self.mark(place))

    def alone(self) -> list[Block]:
        return [self.line(), Aside((*self.explanation, *self.working))]

    @cached_property
    def explanation(self) -> list[Block]:
        """What the reader must be told: the fault, and whatever was interpreted."""
        step, said = self.step, list[Block]()
        notes = [*step.notes, *(() if step.verdict is None else step.verdict.notes)]
        if self.verdict and self.status == "differs":
            said += self.verdict.reasons()
        if step.refusal:
            said += refusal(step.refusal)
        return [*said, words(" ".join(dict.fromkeys(notes)))] if notes else said

    @cached_property
    def working(self) -> list[Block]:
        """How the step was read, and what it was set against."""
        if not self.verdict:
            return []
        if self.status == "agrees":
            return self.verdict.reading()
        reasons = self.verdict.reasons() if self.status == "follows" else []
        return [*self.verdict.reading(), *self.verdict.derived(), *reasons]

    def detail(self) -> list[Block]:
        return [Detail(tuple(self.working))] if self.working else []


def refusal(error: ValueError) -> list[Block]:
    """Why a text was refused, the place if that is known, and any question it raises."""
    if not isinstance(error, Unreadable):
        return [words(str(error))]
    before, after = error.text[: error.start], error.text[error.end :]
    place = words(
        Verbatim(f"…{before[-_CONTEXT:]}" if len(before) > _CONTEXT else before),
        Verbatim(error.text[error.start : error.end][:300] or " ", at_fault=True),
        Verbatim(f"{after[:_CONTEXT]}…" if len(after) > _CONTEXT else after),
    )
    if isinstance(error, UnknownName):
        return [words(error.why), place, Question(error.name, tuple(error.meanings))]
    return [words(error.why), place]
