"""Expectations over a lifetime, by the integrals that this literature keeps meeting.

After a change of variable, nearly all of them are derivatives of the gamma or the beta
function, or moments of the normal. A result is used only if quadrature confirms it.
"""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from .._calculus import solve_by_undoing
from .._numeric.evaluate import Point
from .._proof.real import plain, real_form
from .._special import Phi
from .family import Family
from .gamma_integrals import NotInTable, table_integral, u


def integral(term: sp.Expr, family: Family, end: sp.Expr | None = None) -> sp.Expr:
    """The integral of term times the density, up to `end`. It may be left undone."""
    x, (low, high) = family.x, family.support
    if not term.has(x):
        return term if end is None else term * (1 - family.survival.subs(x, end))
    density = sp.exp(family.log_density)
    undone = sp.Integral(term * family.density, (x, low, high if end is None else end))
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
        yield table_integral(
            term.subs(x, _inverse(S, x, sp.exp(-u))) * sp.exp(-u), 0, top
        )
    with suppress(ArithmeticError):  # and so is -log F
        start = 0 if end is None else -sp.expand_log(sp.log(1 - last))
        yield table_integral(
            term.subs(x, _inverse(1 - S, x, sp.exp(-u))) * sp.exp(-u), start, sp.oo
        )
    if family.support == (0, sp.oo):
        with suppress(ArithmeticError):
            yield table_integral(
                (term * density).subs(x, u), 0, sp.oo if end is None else end
            )
    for normal in S.atoms(Phi) if end is None else ():
        with suppress(ArithmeticError, sp.PolynomialError):
            z = sp.Dummy(real=True)
            in_z = plain(real_form(term.subs(x, _inverse(normal.args[0], x, z))))
            moments = sp.Poly(in_z, z).terms()
            yield sp.Add(
                *(c * sp.factorial2(k - 1) for (k,), c in moments if k % 2 == 0)
            )


def _inverse(expr: sp.Expr, x: sp.Symbol, value: sp.Expr) -> sp.Expr:
    if (time := solve_by_undoing(expr, x, value)) is None:
        raise NotInTable
    return time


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
