"""A small table of integrals: those that are derivatives of the gamma or beta function."""

from collections import defaultdict

import sympy as sp

from .._proof.real import factors, fraction_terms, plain, real_form
from .._special import GammaTail

u = sp.Symbol("cumulative hazard", positive=True)


class NotInTable(ArithmeticError):
    """The integrand has no form that is known here."""


def table_integral(integrand: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The integral in `u`. Raises `NotInTable`."""
    total = sp.Add(
        *(_one_term(t, low, high) for t in fraction_terms(real_form(integrand)))
    )
    if total.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise NotInTable
    total = total.replace(
        lambda f: isinstance(f, GammaTail) and f.args[0] == 0 and f.args[1].is_Integer,
        lambda f: f.standard(),
    )
    return (
        sp.Mul(*(plain(p) ** k for p, k in factors(real_form(total))))
        if total
        else total
    )


def _one_term(term: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The integral of u^a log(u)^j exp(-cu), perhaps times powers of exp(su) - 1."""
    weight, powers = _as_powers(term)
    a, j = powers.pop(u, sp.S.Zero), powers.pop(sp.log(u), sp.S.Zero)
    c = -powers.pop(sp.exp(u), sp.S.Zero)
    if not powers:
        found = _by_gamma_function(a, j, c, low, high)
    elif j == 0 and (low, high) == (0, sp.oo):
        found = _by_beta_function(a, c, powers)
    else:
        raise NotInTable
    if found.has(u):
        raise NotInTable
    return weight * found


def _as_powers(term: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """The factor that is free of u, and the power of each factor that is not."""
    weight = sp.S.One
    powers: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in sp.Mul.make_args(plain(term).replace(sp.Abs, lambda size: size)):
        base, power = factor.as_base_exp()
        if not factor.has(u):
            weight *= factor
        elif base != sp.E:
            powers[base] += power
        else:
            for part in sp.Add.make_args(sp.expand_mul(power, deep=False)):
                times, rest = part.as_independent(u, as_Add=False)
                inner = rest.args[0] if isinstance(rest, sp.log) else sp.exp(rest)
                powers[inner] += times
    return weight, powers


def _by_gamma_function(
    a: sp.Expr, j: sp.Expr, c: sp.Expr, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    """∫ u^a exp(-cu) du is a difference of gamma tails over c^(a+1), by Euler's integral.

    Each derivative in a puts one more log u under the integral sign.
    """
    A, C = sp.symbols("A C", positive=True, cls=sp.Dummy)
    tails = _gamma_tail(A + 1, C * low) - _gamma_tail(A + 1, C * high)
    _require_whole(j)
    return (tails / C ** (A + 1)).diff((A, j)).xreplace({A: a, C: c})


def _by_beta_function(
    a: sp.Expr, c: sp.Expr, powers: dict[sp.Expr, sp.Expr]
) -> sp.Expr:
    """With B = exp(su) - 1, ∫ exp(-cu) B^b du over u > 0 is beta(c/s - b, b + 1) / s.

    To see it, substitute v = exp(-su). Each derivative in c puts one more -u under the
    integral sign, and each in b one more log B.
    """
    first = next(iter(powers))
    B = first.args[0] if isinstance(first, sp.log) else first
    b, k = powers.pop(B, sp.S.Zero), powers.pop(sp.log(B), sp.S.Zero)
    if powers or not isinstance(B + 1, sp.exp):
        raise NotInTable
    _require_whole(a, k)
    s = (B + 1).exp / u
    C, P = sp.symbols("C P", positive=True, cls=sp.Dummy)
    beta = sp.gamma(C / s - P) * sp.gamma(P + 1) / sp.gamma(C / s + 1)
    return (-1) ** a * (beta / s).diff((C, a), (P, k)).xreplace({C: c, P: b})


def _require_whole(*orders: sp.Expr) -> None:
    if not all(order.is_Integer and order >= 0 for order in orders):
        raise NotInTable


def _gamma_tail(shape: sp.Expr, start: sp.Expr) -> sp.Expr:
    if start == 0:
        return sp.gamma(shape)
    return sp.S.Zero if start == sp.oo else GammaTail(0, shape, start)
