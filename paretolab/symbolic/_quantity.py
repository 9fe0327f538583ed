"""A formula together with what is known about its symbols."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from ._parsing import Names
from ._printing.latex import as_text, display, latex
from ._special import plain_text, standard

if TYPE_CHECKING:
    from ._models.likelihood import Likelihood


@dataclass(frozen=True, eq=False)
class Subject:
    """The derived side of a comparison: a bare formula, or one of a model's quantities."""

    formula: Any
    name: str = ""  # LaTeX
    # "loglik", "score", "equation", "estimator", or "observed" or "expected" information
    kind: str = ""
    by: tuple[sp.Symbol, ...] = ()  # its parameters; none for a vector or a matrix
    names: Names = field(default_factory=Names)
    likelihood: "Likelihood | None" = None


@dataclass(frozen=True, repr=False, eq=False)
class Quantity:
    """One result of :func:`derive`. It shows as a named equation.

    Give it to :func:`compare` as it is, and what the scheme implies goes with it.

    Attributes
    ----------
    name : str
        Its left-hand side, in LaTeX.
    notes : tuple of str
        Anything to know about it, such as that an integral is left undone.
    """

    _subject: Subject
    name: str = ""
    notes: tuple[str, ...] = ()

    @property
    def expr(self) -> Any:
        """The sympy expression or matrix. For an equation, the side that is to be zero."""
        return standard(self._subject.formula)

    @property
    def latex(self) -> str:
        """The whole equation, in LaTeX."""
        return f"{self.name} = {latex(self._subject.formula)}{self._zero}"

    @property
    def _zero(self) -> str:
        subject = self._subject
        is_unsolved = subject.kind == "estimator" and subject.formula.has(*subject.by)
        return " = 0" if subject.kind == "equation" or is_unsolved else ""

    def _sympy_(self) -> Any:
        return self.expr

    def __repr__(self) -> str:
        return "\n".join(
            [f"{plain_text(self._subject.formula)}{self._zero}", *self.notes]
        )

    def _repr_markdown_(self) -> str:
        return "\n\n".join([display(self.latex), *map(as_text, self.notes)])


def subject_of(quantity: Quantity) -> Subject:
    return quantity._subject
