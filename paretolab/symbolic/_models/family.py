"""A lifetime family, from the user's survival function, parameters and support."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from .._operands import exact_float, formula, plain_symbols
from .._parsing import Names, key, read
from .._special import special
from .curve import Curve, examples, why_not
from .logs import log_of

_TAKEN = {
    "x": "the lifetime",
    "n": "the number of units",
    "m": "the number of failures",
    "D": "the number of failures",
    "R": "the removals",
    "T": "the end of the test",
    "i": "the index of the sums",
    "e": "the base of the logarithm",
}


@dataclass(frozen=True)
class Family:
    x: sp.Symbol
    parameters: tuple[sp.Symbol, ...]
    survival: sp.Expr
    log_survival: sp.Expr
    log_density: sp.Expr
    support: tuple[sp.Expr, sp.Expr]
    curves: list[Curve]  # parameter values at which it is a survival function
    notes: tuple[str, ...]


def make_family(survival: Any, parameters: Any, support: Any, real: Any) -> Family:
    symbols = _parameters(_listed(parameters), _listed(real))
    names = Names({key(symbol.name): symbol for symbol in symbols})
    ends = _support(support, names) if support is not None else None
    x = sp.Symbol("x", real=True, positive=(not ends or ends[0].is_nonnegative) or None)
    S = _survival(survival, x, symbols, names)

    # Without a stated support, try the ends that this literature uses.
    guesses = [(sp.S.Zero, sp.oo), *((b, sp.oo) for b in (sp.S.One, *symbols))]
    guesses += [(sp.S.Zero, b) for b in (sp.S.One, *symbols)]
    for low, high in [ends] if ends else guesses:
        if curves := examples(S, x, symbols, (low, high)):
            break
    else:
        raise ValueError(why_not(S, x, symbols, [ends] if ends else guesses))

    notes = []
    if not ends and (low, high) != (0, sp.oo):
        notes.append(f"The support was taken to be {low} < x < {high}.")
    bounds = sorted(map(str, (low + 2 * high if high.is_finite else low).free_symbols))
    bounds += [p.name for p in symbols if _ends_early(S, x, p, curves[0])]
    if bounds:
        notes.append(
            f"The support depends on {' and '.join(bounds)}. The maximum may then lie "
            "on the boundary, where the score is not zero, and the information does "
            "not give a standard error."
        )
        warnings.warn(notes[-1], stacklevel=3)
    logs = log_of(S, S, curves), log_of(-S.diff(x), S, curves)
    return Family(x, symbols, S, *logs, (low, high), curves, tuple(notes))


def _listed(names: Any) -> list[str]:
    if isinstance(names, str):
        names = re.findall(r"[^,\s]+", names)
    return list(map(str, names if isinstance(names, Sequence | set) else [names]))


def _parameters(names: list[str], real: list[str]) -> tuple[sp.Symbol, ...]:
    if not 0 < len(names) <= 8:
        raise ValueError(
            "parameters must name from 1 to 8 parameters, as in ['a', 'k']."
        )
    keys = [key(name) for name in names]
    for name, spelt in zip(names, keys, strict=True):
        if not re.fullmatch(r"[A-Za-z]+(_[A-Za-z0-9]+)?", spelt):
            raise ValueError(f"{name!r} cannot name a parameter; try 'beta' or 'k_1'.")
        if spelt in _TAKEN:
            raise ValueError(
                f"A parameter cannot be named {name}, which stands for {_TAKEN[spelt]}."
            )
        if keys.count(spelt) > 1:
            raise ValueError(f"The parameter {name} is listed twice.")
    for name in real:
        if key(name) not in keys:
            raise ValueError(f"real lists {name!r}, which is not among the parameters.")
    is_real = {key(name) for name in real}
    return tuple(
        sp.Symbol(
            name if name.isidentifier() and name.isascii() else spelt,
            **{"real" if spelt in is_real else "positive": True},
        )
        for name, spelt in zip(names, keys, strict=True)
    )


def _scalar(given: Any, what: str, names: Names) -> sp.Expr:
    """Text or sympy, in our own symbols and without floats."""

    def from_text(text: str) -> sp.Expr:
        statement = read(text, names)
        decimals = {name: sp.Rational(v) for name, v in statement.decimals.items()}
        return statement.members[-1].xreplace(decimals)

    value = formula(given, what, from_text)
    if value.is_Matrix:
        raise ValueError(f"{what} must be one formula, not a matrix.")
    changes = {s: names.values.get(key(s.name)) for s in plain_symbols(value)}
    for name in sorted(str(old) for old, new in changes.items() if new is None):
        raise ValueError(f"{what} holds {name}, which is not among the parameters.")
    floats = {f: exact_float(f) or sp.Rational(str(f)) for f in value.atoms(sp.Float)}
    return value.xreplace(changes | floats)


def _support(support: Any, names: Names) -> tuple[sp.Expr, sp.Expr]:
    if (
        isinstance(support, str)
        or not isinstance(support, Sequence)
        or len(support) != 2
    ):
        raise ValueError(f"support must be a pair such as (0, 1), not {support!r}.")
    names = Names({"inf": sp.oo, **names.values})
    low, high = (_scalar(end, "support", names) for end in support)
    if (high - low).is_extended_positive is False or low == high:
        raise ValueError("support must give its lower end first.")
    if low == -sp.oo and high != sp.oo:
        raise ValueError("support may start at minus infinity only if it never ends.")
    return low, high


def _survival(
    given: Any, x: sp.Symbol, parameters: tuple[sp.Symbol, ...], names: Names
) -> sp.Expr:
    t = sp.Symbol("t", positive=True)  # read, so that the refusal can name the cause
    S = _scalar(given, "survival", Names({"x": x, "t": t, **names.values}))
    if not S.has(x):
        raise ValueError("survival does not hold x. Write the lifetime as x.")
    if S.has(t) and t not in parameters:
        raise ValueError("survival holds t, which is not among the parameters.")
    for parameter in parameters:
        if not S.has(parameter):
            raise ValueError(f"survival does not hold the parameter {parameter}.")
    return special(S)


def _ends_early(S: sp.Expr, x: sp.Symbol, parameter: sp.Symbol, curve: Curve) -> bool:
    """Whether a negative value ends the support, as in the generalized Pareto."""
    if parameter.is_positive:
        return False
    values = curve.values | {parameter: -abs(curve.values[parameter])}
    return Curve(S, x, values, curve.support).fault() == "undefined"
