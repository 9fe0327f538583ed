"""The log of a density or of a survival function, as a sum of logs."""

from contextlib import suppress

import sympy as sp

from .._numeric.evaluate import Unusable
from .._special import phi
from .curve import Curve


def log_of(positive: sp.Expr, typed: sp.Expr, curves: list[Curve]) -> sp.Expr:
    """Split off each factor of known sign. The brackets of `typed` are kept."""
    kept = typed.atoms(sp.Add)
    positive = positive.replace(phi, lambda z: phi(z).standard())

    def split(product: sp.Expr, factorise: bool) -> sp.Expr:
        logs, unsigned = sp.S.Zero, sp.S.One
        for factor in sp.Mul.make_args(product):
            base, power = factor.as_base_exp()
            if base == sp.E:
                logs += power
            elif not _sign(base, curves):
                unsigned *= factor
            elif base.is_Mul or base.is_Pow and base != factor:
                logs += power * split(base, factorise)
            elif base.is_Add and factorise and base not in kept:
                logs += power * split(_factored(base), False)
            else:
                logs += power * sp.expand_log(sp.log(_sign(base, curves) * base))
        if unsigned != 1:  # their product has a sign, since the whole is positive
            logs += sp.log(_sign(unsigned, curves) * unsigned or abs(unsigned))
        return logs

    return split(positive, True)


def _sign(factor: sp.Expr, curves: list[Curve]) -> int:
    """+1 or -1 if the factor has that sign on all the curves, and otherwise 0."""
    with suppress(Unusable):
        positive = {c.value(factor, step) > 0 for c in curves for step in c.middle}
        if len(positive) == 1:
            return 1 if positive.pop() else -1
    return 0


def _factored(total: sp.Expr) -> sp.Expr:
    """Draw the common factors out of what the product rule has left as a sum."""
    names: dict[sp.Expr, sp.Dummy] = {}

    def hidden(part: sp.Expr) -> sp.Expr:
        base, power = part.as_base_exp()
        if part.is_Atom:
            return part
        if part.is_Add or part.is_Mul:
            return part.func(*map(hidden, part.args))
        if part.is_Pow and power.is_Integer:
            return hidden(base) ** power
        if power == 1:
            return names.setdefault(part, sp.Dummy())
        # u**(2a - 1) is the square of u**a over u. The sign stays as it was typed.
        whole, rest = power.as_coeff_Add() if base != sp.E else (0, power)
        times, rest = rest.as_content_primitive()
        if not (times.is_Integer and whole == int(whole)):
            return names.setdefault(part, sp.Dummy())
        return hidden(base) ** whole * names.setdefault(base**rest, sp.Dummy()) ** times

    factored = sp.factor(hidden(total))
    return factored.xreplace({name: part for part, name in names.items()})
