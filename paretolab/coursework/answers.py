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
    (_, formula), *others = _members(_checked_single(answer), point)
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
            (sign, _checked_formula(member))
            for sign, member in _from_text(answer, point)
        ]
    if not isinstance(answer, sp.Eq):
        return [("", _checked_formula(answer))]
    left, right = _checked_formula(answer.lhs), _checked_formula(answer.rhs)
    is_given = all(
        _name(symbol) in point for symbol in left.free_symbols if symbol.is_Symbol
    )
    is_name = left.is_Symbol or left.atoms(AppliedUndef, sp.Derivative) or not is_given
    return [("", right)] if is_name else [("", left), ("=", right)]


def _checked_formula(answer: Any) -> sp.Expr:
    try:
        formula = sp.sympify(answer, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr):
        raise ValueError(f"A formula is wanted, not this {type(answer).__name__}.")
    return formula


def value_at(formula: sp.Expr, point: Point) -> float:
    """The formula as a number, or nan where it has no real value."""
    value = formula.replace(sp.Derivative, sp.diff)
    value = _with_entries(_written_out(_with_symbols(value, point)), point)
    if left := value.atoms(sp.Indexed) or value.free_symbols:
        names = ", ".join(sorted(map(str, left)))
        raise ValueError(f"Use only the symbols given. This has no value: {names}.")
    try:
        number = complex(value.evalf(15))
    except (TypeError, OverflowError):
        return math.nan
    return number.real if abs(number.imag) <= 1e-12 * abs(number.real) else math.nan


def _with_symbols(formula: sp.Expr, point: Point) -> sp.Expr:
    """Substitute by name. A sum's index is left alone, even if it shares a given name."""
    # Nor is a number put for the x of x[1], or for the x of an integral with no limits.
    kept = {base.label for base in formula.atoms(sp.IndexedBase)}
    for integral in formula.atoms(sp.Integral):
        kept |= {variable for variable, *ends in integral.limits if not ends}
    values = {}
    for symbol in formula.atoms(sp.Symbol) - kept:
        value = point.get(_name(symbol))
        if isinstance(value, int | float):
            values[symbol] = _number(value)
    return formula.subs(values, simultaneous=True)


def _written_out(formula: sp.Expr) -> sp.Expr:
    """Replace each sum or product whose limits are numbers by its terms.

    sympy's ``doit`` would take a sum from 1 to -1 as minus a term, and not as empty.
    """
    replacements = {}
    for series in formula.atoms(sp.Sum, sp.Product):
        *inner, (index, low, high) = series.limits
        if low.is_Integer and high.is_Integer:
            term = series.func(series.function, *inner) if inner else series.function
            terms = [term.subs(index, k) for k in range(low, high + 1)]
            combine = sp.Add if isinstance(series, sp.Sum) else sp.Mul
            replacements[series] = combine(*terms)
    return _written_out(formula.xreplace(replacements)) if replacements else formula


def _with_entries(formula: sp.Expr, point: Point) -> sp.Expr:
    """Substitute for x[1], x[2] and so on."""

    def value_of(entry: sp.Indexed) -> sp.Expr:
        sequence, place = point.get(entry.base.name), entry.indices[0]
        if isinstance(sequence, list):
            sequence = dict(enumerate(sequence, 1))
        if isinstance(sequence, Mapping) and place in sequence:
            return _number(sequence[place])
        return entry

    return formula.replace(lambda part: isinstance(part, sp.Indexed), value_of)


def _number(value: float) -> sp.Number:
    """With digits to spare, so that no way of writing a formula loses any that count."""
    return sp.Integer(value) if isinstance(value, int) else sp.Float(str(value), 50)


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
    found = re.findall(r"-?\d+(?:\.\d+)?", str(_checked_single(answer)))
    if len(found) != 1 or not float(found[0]).is_integer():
        raise ValueError(f"One whole number is wanted, not {answer!r:.200}.")
    return int(float(found[0]))


def _checked_single(answer: Any) -> Any:
    """The one item of a list, a set, a dict or a matrix, however they are nested."""
    is_blank = isinstance(answer, str) and not answer.strip()
    if answer is None or answer is ... or is_blank:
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
    return _checked_single(items[0])


def _from_text(text: str, point: Point) -> list[tuple[str, Any]]:
    """The checker reads it, once the traces of Python are gone: escapes and prefixes."""
    text = _ESCAPED.sub(lambda found: "\\" + _ESCAPES[found[0]], text)
    text = re.sub(r"\b(sp|sympy|np|numpy|math)\.", "", text)
    names = {name: _symbol(name, value) for name, value in point.items()}
    return members_of(text, names)


def _symbol(name: str, value: Any) -> sp.Basic:
    if isinstance(value, list | Mapping):
        return sp.IndexedBase(name, real=True)
    return sp.Symbol(name, positive=True, integer=isinstance(value, int) or None)
