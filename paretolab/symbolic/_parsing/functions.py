"""The functions that a text may call, and the limits that keep them quick."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from .._special import IncompleteBeta, Phi, beta_function, phi

LOGS = ("ln", "log")
SUMS = {"sum": sp.Sum, "Sum": sp.Sum, "Sigma": sp.Sum}
SUMS |= dict.fromkeys(["prod", "Product", "product", "Pi"], sp.Product)
CONSTANTS = {"pi": sp.pi, "EulerGamma": sp.EulerGamma, "infty": sp.oo, "oo": sp.oo}
_LARGEST = 1000


def power(base: Any, exponent: Any) -> Any:
    """A power, unless sympy would set about a number of a million digits."""
    numbers = exponent.atoms(sp.Rational)
    if base == sp.E and not exponent.has(sp.log):
        return sp.exp(exponent)
    largest = max(map(abs, numbers), default=1)
    bits = max(
        (abs(r.p * r.q).bit_length() for r in base.atoms(sp.Rational)), default=0
    )
    root = bits > 1 and any(r.q > _LARGEST for r in numbers) and not base.is_Add
    if largest > _LARGEST or largest * bits > 10 * _LARGEST or root:
        raise OverflowError
    return base**exponent


def _modest(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        if any(abs(r) > 200 for a in arguments for r in a.atoms(sp.Rational)):
            raise OverflowError
        return function(*arguments)

    return call


def _one(function: Callable[..., Any]) -> dict[int, Callable[..., Any]]:
    return {1: function}


# Each name's meaning, by its number of arguments.
FUNCTIONS: dict[str, dict[int, Callable[..., Any]]] = {
    "ln": _one(sp.log),
    "log": _one(sp.log),
    "exp": _one(lambda z: power(sp.E, z)),
    "log2": _one(lambda z: sp.log(z, 2)),
    "log10": _one(lambda z: sp.log(z, 10)),
    "log1p": _one(lambda z: sp.log(1 + z)),
    "expm1": _one(lambda z: power(sp.E, z) - 1),
    "sqrt": _one(lambda z: power(z, sp.S.Half)),
    "Phi": _one(Phi),
    "phi": _one(phi),
    "Gamma": {1: _modest(sp.gamma), 2: _modest(sp.uppergamma)},
    "gamma": {1: _modest(sp.gamma), 2: _modest(sp.lowergamma)},
    "B": {
        2: _modest(beta_function),
        3: lambda z, a, b: IncompleteBeta(0, 0, a, b, z),
    },
    **dict.fromkeys(["Beta", "beta"], {2: _modest(beta_function)}),
    "uppergamma": {2: _modest(sp.uppergamma)},
    "lowergamma": {2: _modest(sp.lowergamma)},
    "loggamma": _one(_modest(lambda z: sp.log(sp.gamma(z)))),
    "trigamma": _one(_modest(sp.trigamma)),
    "polygamma": {2: _modest(sp.polygamma)},
    "factorial": _one(_modest(sp.factorial)),
    "binomial": {2: _modest(sp.binomial)},
    "Rational": {2: lambda p, q: p / q},
    "det": _one(lambda matrix: matrix.det()),
    "arctan": _one(sp.atan),
    **dict.fromkeys(["psi", "Psi", "digamma"], _one(_modest(sp.digamma))),
    **dict.fromkeys(["abs", "Abs"], _one(sp.Abs)),
    **dict.fromkeys(["min", "Min"], {2: sp.Min}),
    **dict.fromkeys(["max", "Max"], {2: sp.Max}),
    **{
        name: _one(getattr(sp, name))
        for name in "erf erfc sin cos tan atan sinh cosh tanh".split()
    },
}

# As prose and other software spell them.
FUNCTIONS |= {
    other: FUNCTIONS[name]
    for name, others in {
        "digamma": ["Digamma", "DiGamma"],
        "trigamma": ["Trigamma", "TriGamma"],
        "loggamma": ["lgamma"],
        "exp": ["Exp"],
    }.items()
    for other in others
}

# Words that are never a product of letters, whichever letters have a meaning.
RESERVED = """mean var Var cov Cov lim lg sec cot sup inf arg mod and for the not
if in is of to at as set const nan len tr""".split()
