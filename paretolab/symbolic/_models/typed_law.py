"""Read the formula of a law: which function it is, in which letter, on what range."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from .._numeric.counterexample import Search, Trials
from .._operands import exact_float, formula, plain_symbols
from .._parsing import (
    Equation,
    Names,
    head_and_arguments,
    is_plain_name,
    key,
    read,
    statements,
    take_apart,
)
from .._parsing.tokens import Token, split, unbraced
from .._placeholders import Time
from .._special import special
from .curve import Support

_SURVIVAL = "survival function"
_KINDS = {
    **dict.fromkeys(["f", "p", "g", "pdf"], "density"),
    **dict.fromkeys(["F", "cdf"], "distribution function"),
    **dict.fromkeys(["h", "lambda", "mu"], "hazard"),
    **dict.fromkeys(["H", "Lambda"], "cumulative hazard"),
}
_LETTERS = {"density": "f", "distribution function": "F", "hazard": "h"}
_LETTERS |= {"cumulative hazard": "H", _SURVIVAL: "S"}


@dataclass(frozen=True)
class TypedLaw:
    kind: str  # a key of _LETTERS
    formula: sp.Expr  # in x, whichever letter was typed
    x: sp.Symbol
    letter: str = "x"
    support: Support | None = None  # if a condition such as x > θ gave one

    @property
    def name(self) -> str:
        return _LETTERS[self.kind]

    def as_curve(self) -> sp.Expr:
        """The survival function, where that takes no integral; otherwise the formula."""
        if self.kind == "distribution function":
            return 1 - self.formula
        return (
            sp.exp(-self.formula) if self.kind == "cumulative hazard" else self.formula
        )


def read_law(
    given: Any, parameters: tuple[sp.Symbol, ...], ends: Support | None
) -> TypedLaw:
    equation = take_apart(given) if isinstance(given, str) else None
    kind, letter = _left_side(equation) if equation else (_SURVIVAL, "x")
    names = Names({key(p.name): p for p in parameters})
    if letter in names.values:
        raise ValueError(f"{letter} cannot be both the time and a parameter.")
    # A stray t is read too, so that the refusal can name the cause.
    time, stray = sp.Symbol("x"), sp.Symbol("t", positive=True)
    names.values = {"t": stray} | names.values | {letter: time}
    if equation:
        law, conditions = _right_side(equation, names)
    else:
        law, conditions = scalar(given, "survival", names), []
    _check_symbols(law, time, letter, parameters)
    support = _support(conditions, time)
    low = (ends or support or (sp.S.Zero,))[0]
    x = Time("x", real=True, positive=low.is_nonnegative or None)
    return TypedLaw(kind, special(law.subs(time, x)), x, letter, support)


def _left_side(equation: Equation) -> tuple[str, str]:
    """The kind of function that it names, and the letter of its time."""
    if len(equation.members) == 1:
        return _SURVIVAL, "x"
    left = equation.members[0]
    is_complement = unbraced(left)[:3] == ["1", "-", "F"]
    name = left[2:] if is_complement else left
    if not is_plain_name(name):
        why = "The left side must name the function, as f(t), F(t), S(t) or h(t) does."
        raise equation.refuse(why, left)
    head, arguments = head_and_arguments(name)
    words = unbraced(head)
    if words[0] in ("P", "Pr"):
        return _event(equation, arguments)
    time = unbraced(split(arguments, ",", ";", "|", ":")[0]) or ["x"]
    if len(time) > 1 or not time[0].isalpha():
        raise equation.refuse(
            "The first argument must be the time's letter.", arguments
        )
    return _SURVIVAL if is_complement else _KINDS.get(words[0], _SURVIVAL), time[0]


def _event(equation: Equation, event: list[Token]) -> tuple[str, str]:
    words = unbraced(event)
    if len(words) != 3 or words[1] not in (">", ">=", "<", "<="):
        raise equation.refuse("Write this as P(X > x), or as S(x).", event)
    return _SURVIVAL if words[1].startswith(">") else "distribution function", words[2]


def _right_side(equation: Equation, names: Names) -> tuple[sp.Expr, list[sp.Basic]]:
    """The last member, once any others are seen to be the same; and the conditions."""
    statement = statements(equation, names, labels=int(len(equation.members) > 1))[0]
    *others, law = (
        statement.reading.exactly(member.value) for member in statement.members
    )
    if law.is_Matrix:
        raise ValueError("survival must be one formula, not a matrix.")
    for other, member in zip(others, statement.members, strict=False):
        if (
            other.is_Matrix
            or Search().run(other, law, Trials(statement.conditions)).point
        ):
            raise equation.refuse(
                "This is not equal to the last formula.", member.tokens
            )
    return law, statement.conditions


def _check_symbols(
    law: sp.Expr, time: sp.Symbol, letter: str, parameters: tuple[sp.Symbol, ...]
) -> None:
    strays = law.free_symbols - {time, *parameters}
    if strays and not law.has(time):
        raise ValueError(
            f"survival does not hold {letter}. Write the lifetime as {letter}, or name "
            "its letter on the left, as in S(t) = ..."
        )
    if strays:
        raise ValueError("survival holds t, which is not among the parameters.")
    for parameter in parameters:
        if not law.has(parameter):
            raise ValueError(f"survival does not hold the parameter {parameter}.")


def _support(conditions: list[sp.Basic], time: sp.Symbol) -> Support | None:
    """The range that conditions such as 0 < x < θ give."""
    inequalities = [c for c in conditions if isinstance(c, sp.Rel)]
    lows = [c.lts for c in inequalities if c.gts == time]
    highs = [c.gts for c in inequalities if c.lts == time]
    if len(lows) > 1 or len(highs) > 1 or not lows + highs:
        return None
    return (*lows, sp.S.Zero)[0], (*highs, sp.oo)[0]


def scalar(given: Any, what: str, names: Names) -> sp.Expr:
    """Text or sympy, in our own symbols and without floats."""

    def from_text(text: str) -> sp.Expr:
        statement = read(text, names)
        return statement.reading.exactly(statement.members[-1].value)

    value = formula(given, what, from_text)
    if value.is_Matrix:
        raise ValueError(f"{what} must be one formula, not a matrix.")
    changes = {s: names.values.get(key(s.name)) for s in plain_symbols(value)}
    for name in sorted(str(old) for old, new in changes.items() if new is None):
        raise ValueError(f"{what} holds {name}, which is not among the parameters.")
    floats = {f: exact_float(f) or sp.Rational(str(f)) for f in value.atoms(sp.Float)}
    return value.xreplace(changes | floats)
