"""The outcome of a review: a derivation, cut into steps that each have a mark."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ._parsing import Unreadable
from ._printing.render import markdown
from ._printing.review import ReviewView
from ._printing.step import StepView
from ._verdict import Verdict


@dataclass(frozen=True, repr=False)
class Step:
    """One equation of a derivation, or one row of a long one.

    Attributes
    ----------
    span : tuple of int
        Where it starts and ends in the text.
    status : str
        ``"given"``: a definition, or the starting likelihood; nothing was checked.
        ``"agrees"``: proved. ``"differs"``: refuted, and a new slip. ``"follows"``:
        wrong, but rightly derived from an earlier slip. ``"undecided"``: neither proved
        nor refuted. ``"unread"``: some part of it could not be read.
    text : str
        The step as it was typed.
    latex : str
        The step as LaTeX that is safe to typeset, or empty if there is none.
    verdict : Verdict or None
        The comparison that settled it, with any counterexample and slip.
    refusal : ValueError or None
        Why it is unread. Its ``start`` and ``end`` are places in its own ``text``.
    follows_from : int or None
        For a step that follows, the position in the review of the slip behind it.
    notes : tuple of str
        Anything that had to be interpreted, and why a step is undecided.
    checked : bool
        False for a step that the review has not reached.
    """

    span: tuple[int, int]
    status: str
    text: str
    latex: str = ""
    verdict: Verdict | None = None
    refusal: Unreadable | None = None
    follows_from: int | None = None
    notes: tuple[str, ...] = ()
    checked: bool = True

    @cached_property
    def _view_(self) -> StepView:
        """Kept, because the form shows a step again each time that a later one ends."""
        return StepView(self)

    def __repr__(self) -> str:
        return f"{self.status}: {' '.join(self.text.split())}"

    def _repr_markdown_(self) -> str:
        return markdown(self._view_.alone())


@dataclass(frozen=True, repr=False)
class Review(Sequence[Step]):
    """The steps of a derivation, in reading order. It shows as the marked derivation.

    Attributes
    ----------
    text : str
        The whole text.
    steps : tuple of Step
        The steps; the review itself can be indexed and looped over too.
    """

    text: str
    steps: tuple[Step, ...]

    def __getitem__(self, position: Any) -> Any:
        return self.steps[position]

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def first_slip(self) -> Step | None:
        """The first step that differs, if one does."""
        return next((step for step in self.steps if step.status == "differs"), None)

    @property
    def _view_(self) -> ReviewView:
        return ReviewView(self)

    def __repr__(self) -> str:
        return self._view_.for_terminal()

    def _repr_markdown_(self) -> str:
        return markdown(self._view_.for_notebook())
