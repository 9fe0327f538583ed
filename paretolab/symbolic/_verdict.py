"""The outcome of a comparison."""

from dataclasses import dataclass, field, replace
from typing import Any

from ._numeric.slips import Slip
from ._printing.render import markdown, plain
from ._printing.verdict import VerdictView


@dataclass(frozen=True)
class Typed:
    """How the printed side was given."""

    text: str = ""
    latex: str = ""  # the text, if it is LaTeX that is safe to typeset
    name: str = ""  # LaTeX, for a left-hand side where the text has none
    number: str = ""
    has_sides: bool = False  # the text is an equation already
    quiet: bool = False  # if it agrees, do not show how it was read
    remarks: tuple[str, ...] = ()  # those of the notes that a quiet verdict leaves out
    caveat: str = ""  # words that follow "✓ proved" after a space, before any label


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a comparison. It is true only if the two sides agree.

    Attributes
    ----------
    status : str
        ``"agrees"`` (proved), ``"differs"`` (refuted) or ``"undecided"``.
    derived : sympy expression or matrix
        The first side, as it was compared.
    printed : sympy expression or matrix
        The second side, as it was read and compared.
    difference : sympy expression, matrix or None
        Derived minus printed, where they differ.
    counterexample : dict
        Values of the symbols at which they differ.
    values : tuple or None
        The derived and the printed value there.
    entry : tuple or None
        For matrices, the row and column (from 0) that the counterexample refutes.
    slip : object or None
        The one edit that would mend the printed side; ``str`` gives the sentence.
    up_to_constant : bool
        Whether they differ only by a term free of the parameters, which is proved.
    matches : int
        If undecided, at how many trial points (up to 8) the two were seen to be equal.
    timed_out : bool
        Whether it is undecided because time ran out.
    notes : tuple of str
        Anything that the comparison had to interpret.
    """

    status: str
    derived: Any
    printed: Any
    label: str = ""
    difference: Any = None
    counterexample: dict[Any, Any] = field(default_factory=dict)
    values: tuple[Any, Any] | None = None
    entry: tuple[int, int] | None = None
    matches: int = 0
    notes: tuple[str, ...] = ()
    slip: Slip | None = None
    up_to_constant: bool = False
    timed_out: bool = False
    _typed: Typed = Typed()

    def __bool__(self) -> bool:
        return self.status == "agrees"

    @property
    def _view_(self) -> VerdictView:
        """Like ``_repr_markdown_``, a hook for whatever shows a verdict."""
        return VerdictView(self, self._typed)

    def __repr__(self) -> str:
        return plain(self._view_.for_terminal())

    def _repr_markdown_(self) -> str:
        return markdown(self._view_.for_notebook())


def shown_briefly(verdict: Verdict) -> Verdict:
    """For a verdict that was expected: the equation as typed, and a mark."""
    return replace(verdict, _typed=replace(verdict._typed, quiet=True))
