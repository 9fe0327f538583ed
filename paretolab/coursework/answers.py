"""Read a student's answer, in whichever reasonable form it comes.

The checks that students run and the marker both use this, so the two cannot disagree
about what an answer says.
"""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from ..symbolic._compare import members_of

# A value for each symbol, by name. A list is a sequence that starts at 1, and a dict
# is one that starts elsewhere.
Point = Mapping[str, Any]

_INEQUALITIES = ("<", ">", "<=", ">=")
_ALIASES = {"lam": "lambda", "lamda": "lambda"}
# What Python makes of \alpha, \beta, \frac, \right, \theta and \varphi without the r.
_ESCAPES = {"\a": "a", "\b": "b", "\f": "f", "\r": "r", "\t": "t", "\v": "v"}
_ESCAPED = re.compile("[\a\b\f\v]|\r(?=ight|ho)|\t(?=heta|imes|ext|frac|au)")


class Unanswered(Exception):
    """The dots are still there."""


def read_formula(
    answer: Any, point: Point, parameters: Collection[str] = ()
) -> sp.Expr:
    """A sympy expression, text, an equation, or the one root that ``solve`` gave.

    If `parameters` are named, a term that holds none of them is dropped.
    """
    (_, formula), *others = _members(_only(answer), point)
    for sign, member in others:
        if not _is_same(formula, sign, member, point, parameters):
            raise ValueError(
                f"It says that {formula} {sign} {member}, which is not so."
            )
    if not parameters:
        return formula
    held = [s for s in formula.atoms(sp.Symbol) if _name(s) in parameters]
    return sp.Add(*(term for term in sp.Add.make_args(formula) if term.has(*held)))


def _is_same(
    formula: sp.Expr,
    sign: str,
    member: sp.Expr,
    point: Point,
    parameters: Collection[str],
) -> bool:
    """Whether a later member of a chain says the same as the first, at this point."""
    if sign in _INEQUALITIES:
        return bool(sp.Rel(value_at(formula, point), value_at(member, point), sign))
    if member == 0 and formula.is_positive is None and formula.is_negative is None:
        return True  # a score that is set to zero
    first, later = value_at(formula, point), value_at(member, point)
    if parameters:  # a log-likelihood may lose a constant on the way
        moved = {**point, **{name: 1.1 * point[name] for name in parameters}}
        first, later = first - value_at(formula, moved), later - value_at(member, moved)
    return math.isclose(first, later, rel_tol=0.02 if sign == "≈" else 1e-5)


def _name(symbol: sp.Symbol) -> str:
    return _ALIASES.get(symbol.name, symbol.name)


def _members(answer: Any, point: Point) -> list[tuple[str, sp.Expr]]:
    """The formulas of an answer, each with the sign before it. A name on the left is none."""
    if isinstance(answer, str):
        return [
            (sign, _as_formula(member)) for sign, member in _from_text(answer, point)
        ]
    if not isinstance(answer, sp.Eq):
        return [("", _as_formula(answer))]
    left, right = _as_formula(answer.lhs), _as_formula(answer.rhs)
    is_given = all(
        _name(symbol) in point for symbol in left.free_symbols if symbol.is_Symbol
    )
    is_name = left.is_Symbol or left.atoms(AppliedUndef, sp.Derivative) or not is_given
    return [("", right)] if is_name else [("", left), ("=", right)]


def _as_formula(answer: Any) -> sp.Expr:
    try:
        formula = sp.sympify(answer, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr):
        raise ValueError(f"A formula is wanted, not this {type(answer).__name__}.")
    return formula


def value_at(formula: sp.Expr, point: Point) -> float:
    """The formula as a number, or nan where it has no real value."""
    formula = formula.replace(sp.Derivative, sp.diff)
    value = _filled(formula, point, {})
    if left := value.atoms(sp.Indexed) or value.free_symbols:
        names = ", ".join(sorted(map(str, left)))
        raise ValueError(f"Use only the symbols given. This has no value: {names}.")
    try:
        number = complex(value.evalf(15))
    except (TypeError, OverflowError):
        return math.nan
    return number.real if abs(number.imag) <= 1e-12 * abs(number.real) else math.nan


def read_numbers(answer: Any, count: int) -> list[float]:
    """So many numbers, from a number, a tuple, an array or a dict."""
    if answer is None or answer is ...:
        raise Unanswered
    items = list(answer.values()) if isinstance(answer, Mapping) else answer
    wanted = "One number is" if count == 1 else f"{count} numbers are"
    try:
        entries = np.asarray(items, dtype=object).ravel()
        numbers = [float(np.asarray(entry).item()) for entry in entries]
    except (TypeError, ValueError):
        raise ValueError(f"{wanted} wanted, not {answer!r:.200}.") from None
    if len(numbers) != count:
        raise ValueError(f"{wanted} wanted, not {len(numbers)}.")
    return numbers


def read_choice(answer: Any) -> int:
    """An option's number, from 2, "2" or "step 2"."""
    found = re.findall(r"-?\d+(?:\.\d+)?", str(_only(answer)))
    if len(found) != 1 or not float(found[0]).is_integer():
        raise ValueError(f"One whole number is wanted, not {answer!r:.200}.")
    return int(float(found[0]))


def _only(answer: Any) -> Any:
    """The one item of a list, a set, a dict or a matrix, however they are nested."""
    if (
        answer is None
        or answer is ...
        or (isinstance(answer, str) and not answer.strip())
    ):
        raise Unanswered
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if not isinstance(
        answer, list | tuple | set | sp.FiniteSet | sp.Tuple | sp.MatrixBase
    ):
        return answer
    items = list(answer)
    if len(items) != 1:
        raise ValueError(f"One answer is wanted, but this holds {len(items)}.")
    return _only(items[0])


def _from_text(text: str, point: Point) -> list[tuple[str, Any]]:
    text = _ESCAPED.sub(lambda found: "\\" + _ESCAPES[found[0]], text)
    text = re.sub(r"\b(sp|sympy|np|numpy|math)\.", "", text)
    names = {name: _symbol(name, value) for name, value in point.items()}
    return members_of(text, names)


def _symbol(name: str, value: Any) -> sp.Basic:
    if isinstance(value, list | Mapping):
        return sp.IndexedBase(name, real=True)
    return sp.Symbol(name, positive=True, integer=isinstance(value, int) or None)


def _filled(part: Any, point: Point, indices: dict[sp.Symbol, sp.Integer]) -> Any:
    """Put in the values, by name, and write out the sums and products."""
    if part in indices:
        return indices[part]
    if isinstance(part, sp.Symbol):
        value = point.get(_name(part))
        return _number(value) if isinstance(value, int | float) else part
    if isinstance(part, sp.Indexed):
        place = _filled(part.indices[0], point, indices)
        entries = point.get(part.base.name)
        entries = dict(enumerate(entries, 1)) if isinstance(entries, list) else entries
        if isinstance(entries, Mapping) and place in entries:
            return _number(entries[place])
        return part.base[place]
    if isinstance(part, sp.Sum | sp.Product):
        return _written_out(part, point, indices)
    if isinstance(part, sp.Integral):
        return _integral(part, point, indices)
    arguments = [_filled(argument, point, indices) for argument in part.args]
    return part.func(*arguments) if arguments else part


def _number(value: float) -> sp.Number:
    """With digits to spare, so that no way of writing a formula loses any that count."""
    return sp.Integer(value) if isinstance(value, int) else sp.Float(str(value), 50)


def _written_out(whole: Any, point: Point, indices: dict[sp.Symbol, sp.Integer]) -> Any:
    *inner, (index, *ends) = whole.limits
    body = whole.func(whole.function, *inner) if inner else whole.function
    low, high = (_filled(end, point, indices) for end in ends)
    if not (low.is_Integer and high.is_Integer):
        body = _filled(body, point, indices | {index: index})
        return whole.func(body, (index, low, high))
    terms = [
        _filled(body, point, indices | {index: sp.Integer(k)})
        for k in range(low, high + 1)
    ]
    return sp.Add(*terms) if isinstance(whole, sp.Sum) else sp.Mul(*terms)


def _integral(whole: Any, point: Point, indices: dict[sp.Symbol, sp.Integer]) -> Any:
    """Its variable is left alone, even if a given symbol has the same name."""
    inside = indices | {variable: variable for variable in whole.variables}
    limits = [
        (variable, *(_filled(end, point, indices) for end in ends))
        for variable, *ends in whole.limits
    ]
    return sp.Integral(_filled(whole.function, point, inside), *limits)
