"""Expectations over a lifetime, by the integrals that this literature keeps meeting.

After a change of variable, nearly all of them are derivatives of the gamma or the beta
function, or moments of the normal. A result is used only if quadrature confirms it.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from .._numeric.evaluate import Point
from .._proof.real import factors, plain, real_form, spread
from .._special import GammaTail, Phi
from .family import Family

u = sp.Symbol("cumulative hazard", positive=True)


class _NotInTable(ArithmeticError):
    """The integrand has no form that is known here."""


def integral(term: sp.Expr, family: Family, end: sp.Expr | None = None) -> sp.Expr:
    """The integral of term times the density, up to `end`. It may be left undone."""
    x, S, (low, high) = family.x, family.survival, family.support
    if not term.has(x):
        return term if end is None else term * (1 - S.subs(x, end))
    density = sp.exp(family.log_density)
    undone = sp.Integral(term * -S.diff(x), (x, low, high if end is None else end))
    for candidate in _closed_forms(term, density, family, end):
        if _confirmed(candidate, undone, family, end):
            return candidate
    return undone


def _closed_forms(
    term: sp.Expr, density: sp.Expr, family: Family, end: sp.Expr | None
) -> Iterator[sp.Expr]:
    x, S = family.x, family.survival
    last = sp.S.Zero if end is None else S.subs(x, end)
    with suppress(ArithmeticError):  # -log S is a standard exponential
        top = sp.oo if end is None else -sp.expand_log(sp.log(last))
        yield _table(term.subs(x, _inverse(S, x, sp.exp(-u))) * sp.exp(-u), 0, top)
    with suppress(ArithmeticError):  # and so is -log F
        start = 0 if end is None else -sp.expand_log(sp.log(1 - last))
        yield _table(
            term.subs(x, _inverse(1 - S, x, sp.exp(-u))) * sp.exp(-u), start, sp.oo
        )
    if family.support == (0, sp.oo):
        with suppress(ArithmeticError):
            yield _table((term * density).subs(x, u), 0, sp.oo if end is None else end)
    for normal in S.atoms(Phi) if end is None else ():
        with suppress(ArithmeticError, sp.PolynomialError):
            z = sp.Dummy(real=True)
            in_z = plain(real_form(term.subs(x, _inverse(normal.args[0], x, z))))
            moments = sp.Poly(in_z, z).terms()
            yield sp.Add(
                *(c * sp.factorial2(k - 1) for (k,), c in moments if k % 2 == 0)
            )


def _inverse(expr: sp.Expr, x: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """Solve expr = value by undoing one step at a time; x must stand in one place."""
    if expr == x:
        return value
    inner = [arg for arg in expr.args if arg.has(x)]
    if len(inner) == 1 and expr.is_Add:
        return _inverse(inner[0], x, value - (expr - inner[0]))
    if len(inner) == 1 and expr.is_Mul:
        return _inverse(inner[0], x, value / (expr / inner[0]))
    if isinstance(expr, sp.exp | sp.log):
        return _inverse(inner[0], x, expr.inverse()(value))
    if expr.is_Pow and inner == [expr.base]:
        return _inverse(expr.base, x, value ** (1 / expr.exp))
    raise _NotInTable


def _table(integrand: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    total = sp.Add(*(_one_term(t, low, high) for t in spread(real_form(integrand))))
    if total.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise _NotInTable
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
            raise _NotInTable
        s = (B + 1).exp / u
        found = sp.gamma(C / s - P) * sp.gamma(P + 1) / sp.gamma(C / s + 1) / s
        weight, orders = weight * (-1) ** a, [(C, a), (P, k)]
    if not all(sp.S(k).is_Integer and k >= 0 for _, k in orders):
        raise _NotInTable
    found = found.diff(*orders).xreplace({A: sp.S(a), C: sp.S(c), P: sp.S(b)})
    if found.has(u):
        raise _NotInTable
    return weight * found


def _gamma_tail(shape: sp.Expr, start: sp.Expr) -> sp.Expr:
    if start == 0:
        return sp.gamma(shape)
    return sp.S.Zero if start == sp.oo else GammaTail(0, shape, start)


def _confirmed(
    candidate: sp.Expr, undone: sp.Integral, family: Family, end: sp.Expr | None
) -> bool:
    """The table's steps hold where the integrals converge, which this makes sure of."""
    agreed = 0
    for curve in family.curves:
        point = Point(dict(curve.values))
        if end is not None:
            point.values[end] = sp.Rational(str(round(curve.time(curve.middle[1]), 3)))
        with suppress(ArithmeticError):
            exact, rough = point.evaluate(candidate, 30), point.evaluate(undone, 200)
            if abs(exact - rough) > 1e-5 * (1 + abs(exact)):
                return False
            agreed += 1
        if agreed == 2:
            break
    return agreed > 0
