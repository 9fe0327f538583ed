"""The survival function of a density or of a hazard.

Most lifetime densities are a power, an exponential or a normal density of some inner
function, times that function's derivative. So candidates are read off the formula, and
one is used if its derivative is exactly a constant multiple of the integrand.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import sympy as sp

from .._calculus import solve_by_undoing
from .._limit import time_limit
from .._proof.real import factors, plain, real_form
from .._special import IncompleteBeta, Phi, phi, special
from .gamma_integrals import table_integral, u


def antiderivatives(
    integrand: sp.Expr, x: sp.Symbol, seconds: float
) -> Iterator[sp.Expr]:
    """Closed forms whose derivative is the integrand, the plainest first."""
    integrand = integrand.replace(phi, lambda z: phi(z).standard())
    if (found := _by_inspection(integrand, x)) is not None:
        yield found
    terms = [
        _by_inspection(term, x) for term in sp.Add.make_args(sp.expand_mul(integrand))
    ]
    if len(terms) > 1 and None not in terms:
        yield sp.Add(*terms)
    yield from _by_gamma_tails(integrand, x)
    found = None
    with time_limit(seconds), suppress(NotImplementedError, sp.PolynomialError):
        found = sp.integrate(integrand, x, conds="none", meijerg=False)
    if found is not None and not found.has(sp.Integral, sp.I):
        yield special(found)


def _by_inspection(integrand: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    if not integrand.has(x):
        return integrand * x
    for candidate in _candidates(integrand, x):
        with suppress(ArithmeticError):
            slope = candidate.diff(x).replace(phi, lambda z: phi(z).standard())
            parts = factors(real_form(integrand / slope)) if slope != 0 else [(x, 1)]
            if not any(part.has(x) for part, _ in parts):
                return sp.Mul(*(plain(part) ** k for part, k in parts)) * candidate
    return None


def _candidates(integrand: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    powers = [
        f.as_base_exp()
        for f in sp.Mul.make_args(sp.powsimp(integrand, combine="exp"))
        if f.has(x)
    ]
    for exponent in _exponents(integrand, x):
        yield sp.exp(exponent)
        if (z := _square_root(-2 * exponent, x)) is not None:
            yield Phi(z)
    brackets = [(base, power) for base, power in powers if base.has(x)]
    for base, power in brackets:
        yield sp.log(base) if power == -1 else base ** (power + 1)
    if len(brackets) == 2:
        for (base, a), (other, b) in (brackets, brackets[::-1]):
            yield (base / other) ** (a + 1)
            yield IncompleteBeta(0, 0, a + 1, b + 1, base)
            yield IncompleteBeta(0, 0, a + 1, -a - b - 1, base / other)


def _exponents(integrand: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """The whole exponent of e, and then that less some of its terms."""
    whole = sp.Add(
        *(f.exp for f in sp.Mul.make_args(integrand) if isinstance(f, sp.exp))
    )
    terms = [term for term in sp.Add.make_args(whole) if term.has(x)]
    for count in range(min(len(terms), 4), 0, -1):
        yield from (sp.Add(*chosen) for chosen in combinations(terms[:4], count))


def _square_root(square: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    weight, varying = square.as_independent(x, as_Add=False)
    base, power = varying.as_base_exp()
    return sp.sqrt(weight) * base if power == 2 and weight.is_positive else None


def _by_gamma_tails(integrand: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """With u for minus the exponent, many densities are powers of u times exp(-u)."""
    for exponent in _exponents(integrand, x):
        if (time := solve_by_undoing(-exponent, x, u)) is not None:
            with suppress(ArithmeticError):
                in_u = integrand.subs(x, time) * time.diff(u)
                yield -table_integral(in_u, -exponent, sp.oo)
