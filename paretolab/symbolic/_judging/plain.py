"""Compare a statement with a bare sympy formula, about which no model says anything."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from .._numeric.counterexample import Trials, rounding
from .._operands import align, exact_float
from .._parsing import Member, Statement
from .._parsing.tokens import INEQUALITIES
from .._placeholders import Constant
from .._sums import is_positive
from .._verdict import Verdict
from .attempts import Attempt, all_hold, unless_refuted
from .constants import slopes, up_to_constant
from .decide import decide


def against_formula(
    derived: Any, statement: Statement, trials: Trials, parameters: Sequence[sp.Symbol]
) -> Attempt:
    """Every member must equal the formula. Raises ValueError where one cannot."""
    members, attempts, is_near = _claimed(derived, statement), [], False
    for place, member in enumerate(members):
        start, own = on_one_footing(derived, member.value, statement, trials)
        is_near = is_near or place > 0 and member.relation == "≈"
        if start.printed.has(Constant):
            _check_constants(start, statement, parameters)
            attempt = up_to_constant(start, own, parameters, "")
        else:
            attempt = decide(start, own, parameters)
        why = "What follows “≈” is not equal to it, and an approximation cannot be proved."
        attempts.append(unless_refuted(attempt, start, why) if is_near else attempt)
    return all_hold(attempts)


def _claimed(derived: Any, statement: Statement) -> list[Member]:
    """The members, less a closing "= 0" that only sets the formula to zero."""
    members = statement.members
    for member in members:
        if member.relation in INEQUALITIES:
            why = "An inequality cannot be checked without a model. Give the equation alone."
            raise statement.equation.refuse(why, member.tokens)
    if len(members) > 1 and members[-1].value == 0 and _may_be_set_to_zero(derived):
        statement.reading.notes.append(SET_TO_ZERO)
        return members[:-1]
    return members


SET_TO_ZERO = "The closing “= 0” was read as setting it to zero, and was not checked."


def _may_be_set_to_zero(formula: Any) -> bool:
    if formula.is_Matrix:
        return True
    return (
        bool(formula.free_symbols)
        and not is_positive(formula)
        and not is_positive(-formula)
    )


def _check_constants(
    start: Verdict, statement: Statement, parameters: Sequence[sp.Symbol]
) -> None:
    for constant, refusal in statement.reading.constants.items():
        if start.printed.is_Matrix or sp.Tuple(*slopes(start.printed, parameters)).has(
            constant
        ):
            raise refusal


def on_one_footing(
    derived: Any, printed: Any, statement: Statement, trials: Trials
) -> tuple[Verdict, Trials]:
    """The undecided verdict that holds the two sides, in the same symbols and with no floats."""
    is_vector = derived.is_Matrix and printed.is_Matrix and 1 in derived.shape
    if is_vector and printed.shape != derived.shape and statement.equation.text:
        printed = printed.T
    parts, notes = align([derived, printed, *trials.rules, *statement.conditions])
    rounded = {
        name: rounding(text) for name, text in statement.reading.decimals.items()
    }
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
    statement.reading.floats |= {name: value for name, (value, _) in rounded.items()}
    notes = [*statement.reading.notes, *notes]
    start = Verdict("undecided", left, right, notes=tuple(notes), timed_out=True)
    return start, replace(trials, rules=rules, rounded=rounded)
