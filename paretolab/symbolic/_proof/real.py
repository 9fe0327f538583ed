"""One form for each real-valued formula, so that equal formulas cancel.

Wherever a formula is a real number, log u is log|u|, and a power with a continuous
exponent is exp(s log|u|). Logs of absolute values split with no condition on signs. What
is left is a ratio of polynomials in a few atoms, which exact arithmetic can settle.
"""

from collections import Counter
from functools import cache, reduce
from operator import or_
from typing import Any

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing

from .._special import GammaTail, Phi, phi
from .._sums import has_terms, is_positive

_HIGHEST = 300  # a higher power would fill the memory when multiplied out


class Log(sp.Function):
    """log|u|, which sympy leaves alone."""

    is_real = True


class Exp(sp.Function):
    """exp(u), which sympy leaves alone."""

    is_positive = True


def plain(expr: sp.Expr) -> sp.Expr:
    """Back to sympy's own functions."""
    return expr.replace(Exp, sp.exp).replace(Log, lambda u: sp.log(_size(u)))


def _size(u: sp.Expr) -> sp.Expr:
    return u if is_positive(u) else -u if is_positive(-u) else sp.Abs(u, evaluate=False)


def _never_negative(u: sp.Expr) -> bool:
    """Such as the number of failures, a sum of flags."""
    if isinstance(u, sp.Sum):
        return has_terms(u) and _never_negative(u.function)
    return is_positive(u) or bool(u.is_nonnegative)


def real_form(expr: sp.Expr) -> sp.Expr:
    """Raises ArithmeticError if the formula is too large, or divides by zero."""
    if not expr.args or isinstance(expr, sp.Indexed | sp.Integral | sp.Piecewise):
        return Exp(1) if expr == sp.E else expr
    return _real_form(expr)


@cache
def _real_form(expr: sp.Expr) -> sp.Expr:
    if expr.is_Add or expr.is_Mul:
        return expr.func(*map(real_form, expr.args))
    if isinstance(expr, sp.Sum | sp.Product):
        return expr.func(real_form(expr.function), *expr.limits)
    if isinstance(expr, sp.log | Log):
        return _log(expr.args[0])
    if isinstance(expr, sp.exp | Exp):
        return _exp(real_form(expr.args[0]))
    if expr.is_Pow:
        return _power(*expr.args)
    if isinstance(expr, phi):
        return real_form(expr.standard())
    if isinstance(expr, sp.loggamma):
        return _log(sp.gamma(*expr.args))
    return _special_function(expr) if isinstance(expr, sp.Function) else expr


def _special_function(expr: sp.Function) -> sp.Expr:
    """Φ(-z) becomes 1 - Φ(z), and Γ(z + 1) becomes zΓ(z), so that like terms meet."""
    args = [sp.Add(*fraction_terms(real_form(arg))) for arg in expr.args]
    if isinstance(expr, Phi) and args[0].could_extract_minus_sign():
        return 1 - Phi(-args[0])
    if isinstance(expr, sp.gamma | sp.polygamma):
        return sp.expand_func(expr.func(*args))
    if isinstance(expr, GammaTail) and args[0] == 0 and args[1].is_Integer:
        whole = sp.uppergamma(*args[1:])
        return real_form(whole) if args[1] > 0 else expr
    return expr.func(*args)


def _log(inside: sp.Expr, irreducible: bool = False) -> sp.Expr:
    if inside.is_Mul:
        return sp.Add(*(_log(factor, irreducible) for factor in inside.args))
    if inside.is_Pow:
        return real_form(inside.exp) * _log(inside.base, irreducible)
    if isinstance(inside, sp.exp | Exp):
        return real_form(inside.args[0])
    if isinstance(inside, sp.Product):
        return sp.Sum(_log(inside.function), *inside.limits)
    if isinstance(inside, sp.Abs):
        return _log(inside.args[0])
    if inside.is_Rational:
        primes = sp.factorrat(abs(inside), limit=1000).items()
        return sp.Add(*(k * Log(prime) for prime, k in primes))
    if irreducible:
        return Log(inside)
    return sp.Add(*(k * _log(p, True) for p, k in factors(real_form(inside))))


def _exp(exponent: sp.Expr) -> sp.Expr:
    result = sp.S.One
    for term in fraction_terms(exponent):
        number, rest = term.as_coeff_Mul(rational=True)
        base = Exp(rest)
        if isinstance(rest, Log):
            (u,) = rest.args
            base = next((v for v in (u, -u) if _never_negative(plain(v))), base)
        result *= base**number
    return result


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if exponent.is_Integer:
        return real_form(base) ** exponent
    if exponent.is_Rational:
        parts = factors(real_form(base))
        good, rest = sp.sift(
            parts, lambda part: _never_negative(plain(part[0])), binary=True
        )
        root = sp.Mul(*(p**k for p, k in rest)) ** exponent
        return root * sp.Mul(*(p ** (k * exponent) for p, k in good))
    continuous = any(not s.is_integer for s in _variables(exponent))
    if not is_positive(plain(base)) and (base.is_negative or not continuous):
        return sp.Mul(*(p**k for p, k in factors(real_form(base)))) ** exponent
    number, rest = sp.Add(*fraction_terms(real_form(exponent))).as_coeff_Add(
        rational=True
    )
    return _power(base, number) * _exp(rest * _log(base))


def _variables(expr: sp.Expr) -> set[sp.Expr]:
    if expr.is_Symbol or isinstance(expr, sp.Indexed):
        return {expr}
    return set().union(*map(_variables, expr.args))


Ratio = tuple[PolyElement, Counter[PolyElement]]  # the denominator stays in factors


class Algebra:
    """Exact arithmetic on formulas, whose atoms are taken as unknowns.

    `top` and `bottom` are the numerator and the denominator of the first.
    """

    def __init__(self, *formulas: sp.Expr) -> None:
        atoms = set().union(*map(self._atoms, formulas))
        self.atoms = sorted(atoms, key=sp.default_sort_key)
        self.ring = PolyRing(sp.symbols(f"g:{len(self.atoms) + 1}"), sp.QQ)
        self.unknown = dict(zip(self.atoms, self.ring.gens, strict=False))
        ratios = [self._ratio(formula) for formula in formulas]
        self.numerators = [top for top, _ in ratios]
        self.top, self.bottom = ratios[0]

    def _atoms(self, expr: sp.Expr) -> set[sp.Expr]:
        if expr.is_Add or expr.is_Mul:
            return set().union(*map(self._atoms, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self._atoms(expr.base)
        if expr.is_Pow and expr.exp.is_Rational:
            return {_root(expr)}
        return set() if expr.is_Rational else {expr}

    def _ratio(self, expr: sp.Expr) -> Ratio:
        if expr.is_Rational:
            return self.ring(expr), Counter()
        if expr in self.unknown:
            return self.unknown[expr], Counter()
        if expr.is_Pow:
            top, bottom = self._ratio(expr.base if expr.exp.is_Integer else _root(expr))
            if abs(expr.exp.p) > _HIGHEST:
                raise OverflowError
            if expr.exp < 0:
                number, parts = self.factors(top)
                top, bottom = self._product(bottom) / number, parts
            k = abs(expr.exp.p)
            return top**k, Counter({part: k * j for part, j in bottom.items()})
        ratios = [self._ratio(arg) for arg in expr.args]
        if expr.is_Mul:
            return self.ring.mul(*(t for t, _ in ratios)), sum(
                (b for _, b in ratios), Counter()
            )
        common = reduce(or_, (bottom for _, bottom in ratios))
        return self.ring.add(
            *(t * self._product(common - b) for t, b in ratios)
        ), common

    def _product(self, parts: Counter[PolyElement]) -> PolyElement:
        return self.ring.mul(*(part**k for part, k in parts.items()))

    def factors(self, polynomial: PolyElement) -> tuple[Any, Counter[PolyElement]]:
        if not polynomial:
            raise ZeroDivisionError
        # Factoring costs much for each unknown, used or not.
        idle = [
            g
            for g, k in zip(self.ring.gens, polynomial.degrees(), strict=True)
            if not k
        ]
        if polynomial.is_ground:
            return polynomial.LC, Counter()
        number, parts = polynomial.set_ring(self.ring.drop(*idle)).factor_list()
        return number, Counter({part.set_ring(self.ring): k for part, k in parts})

    def written(self, polynomial: PolyElement) -> sp.Expr:
        return polynomial.as_expr(*self.atoms, sp.S.One)


def _root(power: sp.Pow) -> sp.Expr:
    return sp.Pow(power.base, sp.Rational(1, power.exp.q), evaluate=False)


@cache
def factors(expr: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """A number and the irreducible factors, each with its power."""
    algebra = Algebra(expr)
    number, parts = algebra.factors(algebra.top)
    parts.subtract(algebra.bottom)
    found = [(algebra.written(part), k) for part, k in parts.items() if k]
    return [(sp.QQ.to_sympy(number), 1), *found]


def fraction_terms(expr: sp.Expr) -> list[sp.Expr]:
    """The terms of the numerator, each over the denominator, in lowest terms."""
    algebra = Algebra(expr)
    top, below = algebra.top, sp.S.One
    for part, k in algebra.bottom.items():
        while k and not top % part:
            top, k = top // part, k - 1
        below *= algebra.written(part) ** k
    terms = sp.Add.make_args(algebra.written(top))
    return [term / below for term in terms if term != 0]


def is_zero(expr: sp.Expr) -> bool:
    algebra = Algebra(expr)
    if not algebra.top or not any(atom.is_Pow for atom in algebra.atoms):
        return not algebra.top
    # Squaring a root has set its inside free, to cancel in its turn.
    return not Algebra(algebra.written(algebra.top)).top
