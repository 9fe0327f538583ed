"""A formula together with what is known about its symbols."""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ._numeric.counterexample import Trials
from ._parsing import Names
from ._printing.latex import as_text, display, latex
from ._special import plain_text, standard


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

    _formula: Any
    name: str = ""
    notes: tuple[str, ...] = ()
    _kind: str = ""  # "loglik", "score", "information", "equation" or "estimator"
    _parameters: tuple[sp.Symbol, ...] = ()
    _by: tuple[sp.Symbol, ...] = ()  # the parameters that it is a derivative in
    _names: Names = field(default_factory=Names)
    _trials: Trials = field(default_factory=Trials)
    # For an equation or estimator: its parameter, and the score that is to be zero.
    _root_of: tuple[sp.Symbol, sp.Expr] | None = None
    _others: Any = dict  # gives the closed-form estimators of the other parameters

    @property
    def expr(self) -> Any:
        """The sympy expression or matrix. For an equation, the side that is to be zero."""
        return standard(self._formula)

    @property
    def latex(self) -> str:
        """The whole equation, in LaTeX."""
        return f"{self.name} = {latex(self._formula)}{self._zero}"

    @property
    def _zero(self) -> str:
        unsolved = self._root_of and self._formula == self._root_of[1]
        equation = self._kind == "equation" or self._kind == "estimator" and unsolved
        return " = 0" if equation else ""

    def _sympy_(self) -> Any:
        return self.expr

    def __repr__(self) -> str:
        return "\n".join([f"{plain_text(self._formula)}{self._zero}", *self.notes])

    def _repr_markdown_(self) -> str:
        return "\n\n".join([display(self.latex), *map(as_text, self.notes)])
