"""Take the two sides as the user gave them, and pass them on for a verdict."""

import re
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ._judging.attempts import noting
from ._judging.comparison import Comparison
from ._limit import SYMPY_ERRORS, allowance, time_limit
from ._operands import conditions, formula
from ._parsing import TooSlowToRead, UnknownName, entries_of, is_plain_name, take_apart
from ._quantity import Quantity, Subject, subject_of
from ._verdict import Verdict, shown_briefly

_STATUSES = ("agrees", "differs", "undecided")
_LEFT_UNCHECKED = (
    "The right side is proved, but the left could not be shown to equal it. "
    "Give the meaning of each of its names in where."
)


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
        Text may use the names in `derived` and in `where`. Every member of an equation
        is compared, the first too, unless that is only a label such as ``U(a)``. Text
        that cannot be read, or is over 5,000 characters or 40 levels deep, raises
        ``ValueError``.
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
        Beside a model, a meaning may be in words: ``{"k": "the number of failures"}``.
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
    options = assuming, seconds, where or {}, number, tuple(parameters)
    return replace(_verdict(derived, printed, *options), label=str(label))


def _verdict(
    derived: Any,
    printed: Any,
    assuming: Sequence[Any],
    seconds: float,
    where: Mapping[str, Any],
    number: str,
    parameters: tuple[sp.Symbol, ...],
    labels: int = 0,
) -> Verdict:
    seconds = allowance(seconds)
    if not re.fullmatch(r"[\w.' -]*", str(number)):
        raise ValueError(f"number must be like '2.4' or 'A.1', not {number!r}.")
    if isinstance(derived, Quantity):
        subject = subject_of(derived)
    else:
        subject = Subject(formula(derived, "derived"))
    if isinstance(printed, Quantity):
        printed = subject_of(printed).formula
    comparison, rules = None, conditions(assuming)
    with time_limit(seconds):
        comparison = Comparison(subject, printed, rules, where, parameters, labels)
    if comparison is None:
        raise TooSlowToRead(f"The formula could not be read in {seconds:g} seconds.")
    verdict = comparison.start
    with time_limit(seconds):
        try:
            for verdict in comparison.attempt():  # noqa: B007
                pass
        except ValueError:
            raise  # a refusal
        except SYMPY_ERRORS as error:
            why = f"sympy could not work with it ({type(error).__name__})."
            verdict = noting(replace(verdict, timed_out=False), why)
    if verdict.timed_out:
        verdict = noting(
            verdict,
            f"Time ran out after {seconds:g} seconds, with neither a proof nor a "
            f"counterexample. The two had matched at {verdict.matches} trial points.",
        )
    return comparison.finished(verdict, str(number))


def members_of(text: str, where: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """The members of a typed equation but for its label, each with the sign before it."""
    comparison = None
    with time_limit(allowance(10)):
        comparison = Comparison(Subject(sp.S.Zero), text, [], where, ())
    if comparison is None:
        raise TooSlowToRead("The formula could not be read in time.")
    statement = comparison.statements[0]
    return [(m.relation, statement.reading.exactly(m.value)) for m in statement.members]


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

    One case gives a warning instead. If `derived` is a sympy formula that equals the right
    side, and the left side rests on names whose meaning was not given, the result is
    *undecided*. Give those names in `where`.

    >>> a = sp.Symbol("a", positive=True)
    >>> check(sp.diff(sp.log(a), a), 1 / a, "the score")
    agrees: the score
    """
    if expect not in _STATUSES:
        raise ValueError(
            f"expect must be one of {', '.join(_STATUSES)}, not {expect!r}."
        )
    options = assuming, seconds, where or {}, number, tuple(parameters)
    try:
        verdict, refusal = _verdict(derived, printed, *options), None
    except UnknownName as unknown:
        verdict, refusal = None, unknown
    if (
        expect == "agrees"
        and not verdict
        and _rests_on_names(derived, printed, refusal)
    ):
        if right_side := _verdict(derived, printed, *options, labels=1):
            warnings.warn(_LEFT_UNCHECKED, stacklevel=2)
            undecided = replace(right_side, status="undecided", label=str(label))
            return replace(undecided, notes=(_LEFT_UNCHECKED,))
    if verdict is None:
        raise refusal  # type: ignore[misc]
    verdict = replace(verdict, label=str(label))
    if verdict.status != expect:
        if shell := sys.modules.get("IPython.display"):
            shell.display(verdict)
        raise AssertionError(f"expected '{expect}', but the verdict is {verdict!r}")
    return shown_briefly(verdict)


def _rests_on_names(derived: Any, printed: Any, refusal: UnknownName | None) -> bool:
    """Whether the left side has an unknown name in it, or is a matrix of names.

    Notebooks that were written when a left side was not read must still run to the end.
    """
    if isinstance(derived, Quantity) or not isinstance(printed, str):
        return False
    equation = take_apart(printed)
    left, *others = equation.members
    if refusal:
        return (
            bool(others)
            and refusal.text == equation.text
            and refusal.end <= left[-1].end
        )
    entries = entries_of(left)
    return bool(others) and len(entries) > 1 and all(map(is_plain_name, entries))
