"""A small table of integrals: those that are derivatives of the gamma or beta function."""

from collections import Counter

import sympy as sp

from .._proof.real import factors, plain, real_form, spread
from .._special import GammaTail

u = sp.Symbol("cumulative hazard", positive=True)


class NotInTable(ArithmeticError):
    """The integrand has no form that is known here."""


def table_integral(integrand: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The integral in `u`. Raises `NotInTable`."""
    total = sp.Add(*(_one_term(t, low, high) for t in spread(real_form(integrand))))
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
    """The integral of u^a log(u)^j exp(-cu) B^b log(B)^k, where B = exp(su) - 1."""
    weight, powers = sp.S.One, Counter[sp.Expr]()
    for factor in sp.Mul.make_args(plain(term).replace(sp.Abs, lambda size: size)):
        base, power = factor.as_base_exp()
        if not factor.has(u):
            weight *= factor
        elif base != sp.E:
            powers[base] += power
        else:
            for part in sp.Add.make_args(sp.expand_mul(power, deep=False)):
                times, rest = part.as_independent(u, as_Add=False)
                powers[rest.args[0] if isinstance(rest, sp.log) else sp.exp(rest)] += (
                    times
                )
    a, j, c = powers.pop(u, 0), powers.pop(sp.log(u), 0), -powers.pop(sp.exp(u), 0)
    A, C, P = sp.symbols("A C P", positive=True, cls=sp.Dummy)
    if not powers:
        tails = [_gamma_tail(A + 1, C * end) for end in (low, high)]
        found, orders, b = (tails[0] - tails[1]) / C ** (A + 1), [(A, j)], 0
    else:
        first = next(iter(powers))
        B = first.args[0] if isinstance(first, sp.log) else first
        b, k = powers.pop(B, 0), powers.pop(sp.log(B), 0)
        if not isinstance(B + 1, sp.exp) or powers or j or (low, high) != (0, sp.oo):
            raise NotInTable
        s = (B + 1).exp / u
        found = sp.gamma(C / s - P) * sp.gamma(P + 1) / sp.gamma(C / s + 1) / s
        weight, orders = weight * (-1) ** a, [(C, a), (P, k)]
    if not all(sp.S(k).is_Integer and k >= 0 for _, k in orders):
        raise NotInTable
    found = found.diff(*orders).xreplace({A: sp.S(a), C: sp.S(c), P: sp.S(b)})
    if found.has(u):
        raise NotInTable
    return weight * found


def _gamma_tail(shape: sp.Expr, start: sp.Expr) -> sp.Expr:
    if start == 0:
        return sp.gamma(shape)
    return sp.S.Zero if start == sp.oo else GammaTail(0, shape, start)
