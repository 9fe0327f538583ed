"""Look for values at which two expressions differ."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import sympy as sp
from mpmath import mp

from .._operands import plain_symbols
from .._sums import bound_indices
from .evaluate import NotReal, Point, Unusable, exact

_TRIES = 60  # points drawn
_ENOUGH = 8  # points at which both sides were defined and equal

Draw = Callable[[random.Random, int], Point]


def any_point(draws: random.Random, attempt: int) -> Point:
    return Point(draws=draws, variety=min(attempt // 2, 14))


def rounding(decimal: str) -> tuple[sp.Rational, sp.Rational]:
    """A typed decimal, and half a unit in its last place."""
    digits, _, exponent = decimal.partition("e")
    places = len(digits.partition(".")[2]) - int(exponent or 0)
    return sp.Rational(decimal), sp.Integer(10) ** -places / 2


@dataclass
class Trials:
    """Where to look: points from `draw` that meet the `rules`."""

    rules: Sequence[sp.Basic] = ()
    draw: Draw = any_point
    # A rounded number stands in the formulas as a symbol: its value, and its error.
    rounded: dict[sp.Dummy, tuple[sp.Rational, sp.Rational]] = field(
        default_factory=dict
    )

    @property
    def are_samples(self) -> bool:
        """Whether the points are data that a model could give, and not just any values."""
        return self.draw is not any_point

    def points(self, *sides: sp.Expr) -> Iterator[Point]:
        draws = random.Random(0)
        single = [rule for rule in self.rules if not _running(rule, *sides)]
        for attempt in range(_TRIES):
            for _ in range(40):
                point = self.draw(draws, attempt)
                point.values |= {name: v for name, (v, _) in self.rounded.items()}
                try:
                    if all(point.evaluate(rule, 200) for rule in single):
                        yield point
                        break
                except Unusable:
                    break

    def rounding_error(self, gap: sp.Expr, point: Point) -> Any:
        """How far the rounding of the typed decimals could move the gap at this point."""
        return sum(
            abs(
                point.changed({name: value + error}).evaluate(gap, 50)
                - point.evaluate(gap, 50)
            )
            for name, (value, error) in self.rounded.items()
        )

    def as_typed(self, formula: Any) -> Any:
        return formula.xreplace({name: v for name, (v, _) in self.rounded.items()})


@dataclass
class Search:
    """What the trial points showed, so far."""

    matches: int = 0
    point: Point | None = None  # a counterexample
    values: tuple[sp.Expr, sp.Expr] | None = None
    within_rounding: bool = False  # there was a gap, no larger than rounding explains
    not_real: Point | None = None  # only one of the sides was a real number here

    def run(self, left: sp.Expr, right: sp.Expr, trials: Trials) -> "Search":
        # Quadrature is slow, and two points serve to refute.
        enough = 2 if left.has(sp.Integral) or right.has(sp.Integral) else _ENOUGH
        for point in trials.points(left, right):
            try:
                a, b = self._both(point, left, right)
                _require_everywhere(point, trials.rules, left, right)
                if self._is_gap(point, left, right, trials):
                    with mp.workdps(200):
                        self.point, self.values = point, (exact(a), exact(b))
                    break
            except Unusable:
                continue
            self.matches += 1
            if self.matches == enough:
                break
        return self

    def _both(self, point: Point, *sides: sp.Expr) -> list[Any]:
        values = []
        for side in sides:
            try:
                values.append(point.evaluate(side, 200))
            except NotReal:
                pass
        if len(values) == 1:
            self.not_real = self.not_real or point
        if len(values) < 2:
            raise Unusable
        return values

    def _is_gap(
        self, point: Point, left: sp.Expr, right: sp.Expr, trials: Trials
    ) -> bool:
        """Our own rounding changes with the precision, and a true gap does not."""

        def gap(point: Point, digits: int) -> Any:
            a, b = point.evaluate(left, digits), point.evaluate(right, digits)
            return mp.fsub(a, b, exact=True)

        rough, size = gap(point, 200), abs(point.evaluate(left, 200))
        by_quadrature = left.has(sp.Integral) or right.has(sp.Integral)
        if abs(rough) <= (1e-6 * (1 + size) if by_quadrature else 1e-180 * size):
            return False
        fine = gap(point, 300)
        if not abs(rough - fine) < abs(fine) * (1e-3 if by_quadrature else 1e-20):
            return False
        rounding_error = trials.rounding_error(left - right, point)
        self.within_rounding |= abs(fine) <= 2 * rounding_error
        return bool(abs(fine) > 2 * rounding_error)


def _running(rule: sp.Basic, *sides: sp.Expr) -> list[sp.Symbol]:
    """The indices of a rule, such as t[i] > 1, that speaks of every entry."""
    indices = {s for entry in rule.atoms(sp.Indexed) for s in entry.free_symbols}
    if not indices & plain_symbols(rule):
        return []
    free = set().union(*(side.free_symbols for side in sides)) - bound_indices(*sides)
    running = (indices & plain_symbols(rule)) - free
    return sorted(running, key=sp.default_sort_key)


def _require_everywhere(
    point: Point, rules: Sequence[sp.Basic], *sides: sp.Expr
) -> None:
    used = [k for v in point.values if isinstance(v, sp.Indexed) for k in v.indices]
    span = range(min(used, default=1), max(used, default=1) + 1)
    for rule in rules:
        indices = _running(rule, *sides)
        for places in product(map(mp.mpf, span), repeat=len(indices)):
            if not point.evaluate(rule, 200, tuple(zip(indices, places, strict=True))):
                raise Unusable
