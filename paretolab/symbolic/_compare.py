"""Take the two sides as the user gave them, and pass them on for a verdict."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ._decide import decide
from ._limit import allowance, time_limit
from ._numeric.counterexample import Trials
from ._operands import align, conditions, exact_float, formula
from ._parsing import Statement, substitute
from ._printed import read_printed
from ._quantity import Quantity
from ._roots import decide_equation, decide_estimator, seems_root
from ._verdict import Typed, Verdict

_STATUSES = ("agrees", "differs", "undecided")


def compare(
    derived: Any,
    printed: Any,
    label: str = "",
    *,
    assuming: Sequence[Any] = (),
    seconds: float = 10,
    where: Mapping[str, Any] | None = None,
    number: str = "",
    parameters: Sequence[sp.Symbol] = (),
) -> Verdict:
    r"""Decide whether two formulas are the same, wherever both are real numbers.

    The verdict is *agrees* only with a proof, and *differs* only with a
    counterexample. Otherwise it is *undecided*.

    Parameters
    ----------
    derived : sympy expression or matrix, or a quantity from :func:`derive`
        It may hold sums and products of symbolic length.
    printed : LaTeX, plain text, or a sympy expression or matrix
        Text may use the names in `derived` and in `where`. What stands before its
        first ``=`` is its name, and each later member is compared. Text that is
        ambiguous, or over 5,000 characters or 40 levels deep, raises ``ValueError``.
        In sympy, symbols of one name are taken as one, and a float as the fraction it
        stands for; the verdict says when either happens.
    label : str, optional
        A few words to show with the verdict.
    assuming : sequence of inequalities or equations, optional
        Conditions that the symbols meet, such as ``[p < 1, sp.Eq(n, 2 * m)]``. One
        about ``t[i]``, where ``i`` is a sum's index, holds for every entry.
    seconds : float, optional
        The processor time to spend before answering *undecided*. A browser, being
        slower, gets three times as long.
    where : dict, optional
        More names for the text, such as ``{"T": total, "z_i": "x_i/s", "S(x)": S}``.
    number : str, optional
        An equation number to show, such as ``"2.4"``.
    parameters : sequence of symbols, optional
        For log-likelihoods: if the two differ by a term free of these, say so.

    Examples
    --------
    >>> a, b = sp.symbols("a b", positive=True)
    >>> compare(sp.log(a * b), sp.log(a) + sp.log(b))
    agrees
    >>> compare(sp.log(a / b), r"\ln a + \ln b").slip
    The term log(b) has the wrong sign.
    """
    seconds = allowance(seconds)
    if not re.fullmatch(r"[\w.' -]*", str(number)):
        raise ValueError(f"number must be like '2.4' or 'A.1', not {number!r}.")
    if not isinstance(derived, Quantity):
        derived = Quantity(formula(derived, "derived"), _parameters=tuple(parameters))
    rules = conditions(assuming)
    quantity, statement = read_printed(derived, printed, rules, where or {}, seconds)
    shown = statement.number if re.fullmatch(r"[\w.]*", statement.number) else ""
    shown = str(number) or shown
    typed = Typed(
        statement.text, statement.latex, quantity.name, shown, statement.has_sides
    )

    cases = [_Case(quantity, statement, m, rules) for m in statement.members]
    verdict, worst = cases[0].start, None
    with time_limit(seconds):
        for case in cases:
            verdict = case.start
            for verdict in case.verdicts():  # noqa: B007
                pass
            if verdict.status == "differs":
                break
            worst = verdict if worst is None and not verdict else worst
    if verdict and worst is not None:
        verdict = worst
    notes = verdict.notes
    if verdict.timed_out:
        notes += (
            f"Time ran out after {seconds:g} seconds, with neither a proof nor a "
            f"counterexample. The two had matched at {verdict.matches} trial points.",
        )
    as_typed = {
        side: case.trials.as_typed(value)
        for side in ("derived", "printed", "difference")
        if (value := getattr(verdict, side)) is not None
        for case in cases[-1:]
    }
    if slip := verdict.slip:
        parts = tuple(part.xreplace(statement.shorthand) for part in slip.parts)
        verdict = replace(verdict, slip=replace(slip, parts=parts))
    notes = tuple(dict.fromkeys(notes))
    return replace(verdict, label=str(label), notes=notes, _typed=typed, **as_typed)


class _Case:
    """One member of a printed equation, set against the derived quantity."""

    def __init__(
        self,
        quantity: Quantity,
        statement: Statement,
        member: Any,
        rules: list[sp.Basic],
    ) -> None:
        self.quantity, self.statement = quantity, statement
        derived = quantity._formula
        flipped = derived.is_Matrix and member.is_Matrix and 1 in derived.shape
        if (
            flipped
            and member.shape != derived.shape
            and (statement.text or quantity.name)
        ):
            member = member.T
        rules = [*quantity._trials.rules, *rules, *statement.conditions]
        parts, notes = align([derived, member, *rules])
        rounded = {name: _rounding(text) for name, text in statement.decimals.items()}
        floats = {}
        for typed in sorted(sp.Tuple(*parts).atoms(sp.Float)):
            floats[typed] = exact = exact_float(typed)
            if exact is None:
                value = sp.Rational(repr(float(typed)))
                floats[typed] = sp.Dummy(real=True)
                rounded[floats[typed]] = value, abs(value) / 10**14
            else:
                notes.append(f"The float {float(typed)!r} was read as {exact}.")
        left, right, *rules = (part.xreplace(floats) for part in parts)
        self.trials = Trials(rules, quantity._trials.draw, rounded)
        notes = [*statement.notes, *notes]
        self.start = Verdict(
            "undecided", left, right, notes=tuple(notes), timed_out=True
        )

    def verdicts(self) -> Iterator[Verdict]:
        quantity, printed = self.quantity, self.start.printed
        if not quantity._root_of or quantity._kind == "score":
            return decide(self.start, self.trials, quantity._parameters)
        parameter, score = quantity._root_of
        if quantity._kind == "estimator" and not printed.has(parameter):
            start, score = self._jointly(parameter, score)
            return decide_estimator(start, self.trials, parameter, score)
        sides = [printed]
        if quantity._kind == "estimator":  # a fixed point, such as k = g(k)
            sides = [parameter - printed, 1 / parameter - 1 / printed]
        start, score = next(self._with_estimates(score), (self.start, score))
        return decide_equation(start, sides, self.trials, parameter, score)

    def _jointly(self, parameter: sp.Symbol, score: sp.Expr) -> tuple[Verdict, sp.Expr]:
        """A printed estimator may have another parameter's estimator put in already."""
        printed = self.start.printed
        if not seems_root(printed, self.trials, parameter, score):
            for start, joint in self._with_estimates(score):
                if seems_root(printed, self.trials, parameter, joint):
                    return start, joint
        return self.start, score

    def _with_estimates(self, score: sp.Expr) -> Iterator[tuple[Verdict, sp.Expr]]:
        """The score with the estimator of each parameter that the printed side lacks."""
        for other, estimate in self.quantity._others().items():
            if score.has(other) and not self.start.printed.has(other):
                note = f"It lacks {other}, so the estimator of {other} was put in the score."
                start = replace(self.start, notes=(*self.start.notes, note))
                yield start, substitute(score, {other: estimate})


def _rounding(decimal: str) -> tuple[sp.Rational, sp.Rational]:
    """A typed decimal, and half a unit in its last place."""
    digits, _, exponent = decimal.partition("e")
    places = len(digits.partition(".")[2]) - int(exponent or 0)
    return sp.Rational(decimal), sp.Integer(10) ** -places / 2


def check(
    derived: Any,
    printed: Any,
    label: str = "",
    *,
    expect: str = "agrees",
    assuming: Sequence[Any] = (),
    seconds: float = 10,
    where: Mapping[str, Any] | None = None,
    number: str = "",
    parameters: Sequence[sp.Symbol] = (),
) -> Verdict:
    """Like :func:`compare`, but any verdict other than `expect` stops the notebook.

    The unexpected verdict is shown, and then ``AssertionError`` is raised. The expected
    one is shown briefly, as the chapters show it: the equation as typed, and a mark.

    >>> a = sp.Symbol("a", positive=True)
    >>> check(sp.diff(sp.log(a), a), 1 / a, "the score")
    agrees: the score
    """
    if expect not in _STATUSES:
        raise ValueError(
            f"expect must be one of {', '.join(_STATUSES)}, not {expect!r}."
        )
    verdict = compare(
        derived,
        printed,
        label,
        assuming=assuming,
        seconds=seconds,
        where=where,
        number=number,
        parameters=parameters,
    )
    if verdict.status != expect:
        if shell := sys.modules.get("IPython.display"):
            shell.display(verdict)
        raise AssertionError(f"expected '{expect}', but the verdict is {verdict!r}")
    return replace(verdict, _typed=replace(verdict._typed, quiet=True))
