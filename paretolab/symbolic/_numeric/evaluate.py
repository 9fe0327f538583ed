"""The value of a formula at a trial point, to any precision."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp
from mpmath import mp

from .._special import GammaTail, IncompleteBeta, Phi, phi
from .._sums import is_flag

Indices = tuple[tuple[sp.Symbol, Any], ...]
Edit = tuple[tuple[int, ...], sp.Expr]  # a path through `args`, and what stands there

_BITS_IN_A_DIGIT = 3.32
_FUNCTIONS = {
    sp.log: mp.log,
    sp.gamma: mp.gamma,
    sp.polygamma: lambda order, z: mp.psi(int(order), z),
    sp.Abs: abs,
    Phi: mp.ncdf,
    phi: mp.npdf,
    GammaTail: GammaTail.value,
    IncompleteBeta: IncompleteBeta.value,
}


class Unusable(ArithmeticError):
    """The expression is undefined here, or too large or small to trust."""


class NotReal(Unusable):
    """The expression is a complex number here."""


@dataclass
class Point:
    """Values for symbols and entries. One that is missing is drawn when first needed."""

    values: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    draws: random.Random = field(default_factory=lambda: random.Random(0))
    variety: int = 0  # how wide a choice of values to draw from; see `_allowed`
    defaults: dict[sp.Expr, sp.Expr] = field(
        default_factory=dict
    )  # used before drawing
    largest: int = 80  # digits; beyond them, a cancellation could go unseen
    _known: dict[Any, Any] = field(default_factory=dict)

    def evaluate(
        self, expr: sp.Basic, digits: int, at: Indices = (), edit: Edit | None = None
    ) -> Any:
        """An mpmath number, or the truth of a condition. Raises `Unusable`."""
        try:
            with mp.workdps(digits):
                return self._value(expr, at, edit)
        except (ZeroDivisionError, ValueError, TypeError, mp.NoConvergence) as error:
            raise Unusable from error

    def end(self, expr: sp.Expr, digits: int, at: Indices = ()) -> Any:
        """The end of a range, which may be infinite."""
        return (
            mp.mpf(float(expr)) if expr.is_infinite else self.evaluate(expr, digits, at)
        )

    def changed(self, values: dict[sp.Expr, sp.Expr]) -> "Point":
        return Point(
            self.values | values, self.draws, self.variety, self.defaults, self.largest
        )

    def _value(self, expr: sp.Basic, at: Indices, edit: Edit | None = None) -> Any:
        if edit:
            return (
                self._work_out(expr, at, edit) if edit[0] else self._value(edit[1], at)
            )
        if (expr, at, mp.prec) not in self._known:
            self._known[expr, at, mp.prec] = self._work_out(expr, at, None)
        return self._known[expr, at, mp.prec]

    def _work_out(self, expr: sp.Basic, at: Indices, edit: Edit | None) -> Any:
        if expr.is_Rational:
            return mp.mpf(expr.p) / expr.q
        if expr.is_Float:
            return mp.mpf(expr)
        if expr.is_Symbol:
            return dict(at)[expr] if expr in dict(at) else self._lookup(expr)
        if isinstance(expr, sp.Indexed):
            indices = tuple(self._whole(index, at) for index in expr.indices)
            return self._lookup(expr.base[indices])
        if isinstance(expr, sp.Piecewise):
            for piece, condition in expr.args:
                if self._value(condition, at):
                    return self._value(piece, at)
            raise Unusable
        result = self._from_parts(expr, at, edit)
        if not isinstance(result, bool):
            self._require_usable(result)
        return result

    def _from_parts(self, expr: sp.Basic, at: Indices, edit: Edit | None) -> Any:
        def part(k: int, at: Indices = at) -> Any:
            inside = (edit[0][1:], edit[1]) if edit and edit[0][0] == k else None
            return self._value(expr.args[k], at, inside)

        if isinstance(expr, sp.Sum | sp.Product):
            terms = [part(0, inner) for inner in self._unrolled(expr.limits, at)]
            return _total(terms) if isinstance(expr, sp.Sum) else mp.fprod(terms)
        if isinstance(expr, sp.Integral):
            return self._integral(expr, at)
        if isinstance(expr, sp.Derivative | sp.Limit | sp.Subs):
            raise Unusable
        return _apply(expr, [part(k) for k in range(len(expr.args))])

    def _require_usable(self, number: Any) -> None:
        if isinstance(number, mp.mpc):
            raise NotReal
        if not mp.isfinite(number):
            raise Unusable
        if number and abs(mp.mag(number)) > _BITS_IN_A_DIGIT * self.largest:
            raise Unusable

    def _whole(self, expr: sp.Expr, at: Indices) -> int:
        value = self._value(expr, at)
        if not mp.isint(value):
            raise Unusable
        return int(value)

    def _unrolled(self, limits: tuple[sp.Tuple, ...], at: Indices) -> Iterator[Indices]:
        if not limits:
            yield at
            return
        index, low, high = limits[-1]
        low, high = self._whole(low, at), self._whole(high, at)
        if not -1 <= high - low < 200:
            raise Unusable
        for k in range(low, high + 1):
            yield from self._unrolled(limits[:-1], (*at, (index, mp.mpf(k))))

    def _integral(self, integral: sp.Integral, at: Indices) -> Any:
        """Quadrature, at a twentieth of the digits: the full number would take minutes."""
        if len(integral.limits) > 1 or len(integral.limits[0]) < 3:
            raise Unusable
        variable, *ends = integral.limits[0]
        low, high = (self.end(end, mp.dps, at) for end in ends)
        inner = self.changed({})
        inner.values, inner.largest = self.values, 10**9

        def height(u: Any) -> Any:
            try:
                return inner.evaluate(integral.function, 50, (*at, (variable, u)))
            except Unusable:
                if min(abs(u - low), abs(u - high)) < 1e-2 or abs(u) > 5:
                    return 0  # a far tail; the error estimate sees any step this leaves
                raise

        with mp.workdps(max(mp.dps // 20, 10)):
            cuts = [low, *(c for c in (0.1, 1, 10) if low < c < high), high]
            value, error = mp.quad(height, cuts, error=True, maxdegree=5)
        if error > 1e-9 * (1 + abs(value)):
            raise Unusable
        return value

    def _lookup(self, name: sp.Expr) -> Any:
        if name not in self.values:
            options = (
                [self.defaults[name]] if name in self.defaults else self._options(name)
            )
            self.values[name] = self.draws.choice(options)
        return self._value(self.values[name], ())

    def _options(self, name: sp.Expr) -> list[sp.Rational]:
        if is_flag(name):
            return [sp.S.Zero, sp.S.One]
        facts = frozenset(name.assumptions0.items())
        if options := _allowed(facts, type(name) is not sp.Indexed, self.variety):
            return options
        raise Unusable


def _apply(expr: sp.Basic, args: list[Any]) -> Any:
    """The operation at the top of `expr`, on the values of its arguments."""
    if expr.is_Add:
        return _total(args)
    if expr.is_Mul:
        return mp.fprod(args)
    if expr.is_Pow or isinstance(expr, sp.exp):
        if abs(args[-1]) > 1e30:
            raise Unusable
        return mp.power(*args) if expr.is_Pow else mp.exp(*args)
    if expr.func in _FUNCTIONS:
        return _FUNCTIONS[expr.func](*args)
    if expr.is_Relational:
        return bool(expr.func(exact(args[0] - args[1]), 0))
    return _apply_by_sympy(expr, args)


def _apply_by_sympy(expr: sp.Basic, args: list[Any]) -> Any:
    """On exact arguments, because the step of a function such as floor must not be missed."""
    given: list[Any] = [a if isinstance(a, bool) else exact(a) for a in args]
    given = [a.evalf(mp.dps) if abs(a) > 1000 else a for a in given]
    result = expr.func(*given) if given else expr
    if not isinstance(result, sp.Expr):
        return bool(result)
    result = result.evalf(mp.dps)
    if not result.is_Number:
        raise NotReal if result.has(sp.I) else Unusable
    return mp.mpf(result)


def _total(terms: list[Any]) -> Any:
    """A sum, which is zero if all that is left of its terms is their rounding."""
    total, largest = mp.fsum(terms), max(map(mp.mag, terms), default=0)
    return total if mp.mag(total) > largest - 0.9 * mp.prec else mp.zero


@cache
def _allowed(facts: frozenset[Any], is_symbol: bool, variety: int) -> list[sp.Rational]:
    """Simple numbers at first, then a wider choice, which favours (0, 1) in turns."""
    known = dict(facts)
    if known.get("integer"):
        options = [
            sp.Integer(k) for k in range(2 if is_symbol else 0, 4 + variety // 2)
        ]
        if variety > 2 and not is_symbol or known.get("nonpositive"):
            options += [-option for option in options]
    else:
        parts, top = (
            (2, 3) if variety == 0 else (17, 1) if variety % 2 else (7, 3 + variety)
        )
        options = [sp.Rational(k, parts) for k in range(1, parts * top)]
        options += [-option for option in options]
    return [v for v in options if all(getattr(v, f"is_{k}") == t for k, t in facts)]


def exact(value: Any) -> sp.Expr:
    """The fraction that a number plainly is, at the working precision; else a float."""
    sign, mantissa, exponent, _ = value._mpf_
    if abs(exponent) < 10_000:
        given = (-1) ** sign * Fraction(int(mantissa)) * Fraction(2) ** exponent
        simple = given.limit_denominator(10 ** (mp.dps // 4))
        if abs(simple - given) <= Fraction(1, 10 ** (mp.dps * 3 // 4)):
            return sp.Rational(simple.numerator, simple.denominator)
    return sp.Float(value, mp.dps)
