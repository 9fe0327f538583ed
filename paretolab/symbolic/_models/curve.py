"""A lifetime's law at one choice of its parameters, examined by numbers."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

import sympy as sp
from mpmath import mp

from .._numeric.evaluate import NotReal, Point, Unusable

Support = tuple[sp.Expr, sp.Expr]
# Steps toward either end of the support, on a log scale.
_STEPS = [0.3, 0.6, 1, 1.5, 2, 2.5, 3, 4, 6, 10, 20, 45, 100, 1000, 9000]
_REACH, _NODES = 4.6, 70  # of the table of a density: how far, and how many each way
_FAULTS = {
    "undefined": "it is not a real number everywhere",
    "rises": "it rises with x",
    "start": "it does not start from 1",
    "end": "it does not fall to 0",
}


@dataclass
class Curve:
    """A law, by its survival function."""

    formula: sp.Expr
    x: sp.Symbol
    values: dict[sp.Expr, sp.Expr]
    support: Support

    @cached_property
    def ends(self) -> tuple[sp.Expr, ...]:
        return tuple(end.xreplace(self.values) for end in self.support)

    @cached_property
    def _point(self) -> Point:
        return Point(dict(self.values), largest=10**40)

    @cached_property
    def _limits(self) -> list[Any]:
        return [self._point.end(end, 60) for end in self.ends]

    def time(self, step: float) -> Any:
        """The whole line, laid onto the support."""
        with mp.workdps(60):
            low, high = self._limits
            if mp.isinf(high):
                return mp.sinh(step) if mp.isinf(low) else low + mp.exp(step)
            return low + (high - low) / (1 + mp.exp(-step))

    def value(self, formula: sp.Expr, step: float) -> Any:
        return self._point.evaluate(formula, 60, ((self.x, self.time(step)),))

    def _toward(self, limit: int) -> list[Any]:
        """Values from the middle of the support out, until they reach their limit."""
        heights = [self.value(self.formula, 0.05)]
        for step in _STEPS:
            try:
                heights.append(self.value(self.formula, -step if limit else step))
            except Unusable as error:
                if isinstance(error, NotReal) or step < 20:
                    raise
                break  # an overflow, far out
            if abs(heights[-1] - limit) < 1e-9 or not -1e-9 < heights[-1] < 1 + 1e-9:
                break
        return heights

    def fault(self) -> str:
        """What keeps it from being a survival function; empty if nothing does."""
        try:
            if self.ends[0] >= self.ends[1]:
                return "undefined"
            heights = [*reversed(self._toward(1)), *self._toward(0)]
        except Unusable:
            return "undefined"
        if any(later - earlier > 1e-20 for earlier, later in pairwise(heights)):
            return "rises"
        if not 0.999 < heights[0] < 1 + 1e-9:
            return "start"
        return "" if -1e-9 < heights[-1] < 0.01 else "end"

    @cached_property
    def middle(self) -> tuple[float, float]:
        """The steps between which nine tenths of the lifetimes lie."""
        return self._step_to(0.95), self._step_to(0.05)

    def _step_to(self, level: float) -> float:
        side = 1 if self.value(self.formula, 0) > level else -1
        near = far = 0.0
        for near, far in pairwise([0, *_STEPS]):  # noqa: B007
            if side * (self.value(self.formula, side * far) - level) < 0:
                break
        for _ in range(8):
            half = (near + far) / 2
            beyond = side * (self.value(self.formula, side * half) - level) < 0
            near, far = (near, half) if beyond else (half, far)
        return side * near

    def times(self, draws: random.Random, count: int) -> list[sp.Rational]:
        """Likely lifetimes, all different, in order, and with few digits."""
        found: set[sp.Rational] = set()
        for attempt in range(200):
            time = self.time(draws.uniform(*self.middle))
            short = sp.Rational(mp.nstr(time, 2 + attempt // 15))
            if self.ends[0] < short < self.ends[1] and short != 1:
                found.add(short)
            if len(found) == count:
                return sorted(found)
        raise Unusable


class DensityCurve(Curve):
    """A law, by its density. The survival function is a table, by the trapezium rule."""

    @cached_property
    def _areas(self) -> list[tuple[float, float]]:
        """Steps, and the area up to each.

        The steps are sinh(v) for even v, which makes the rule very accurate, even with a
        heavy tail: Takahasi and Mori's double exponential formula.
        """
        table, area = [], 0.0
        for k in range(-_NODES, _NODES + 1):
            v = _REACH * k / _NODES
            step, width = math.sinh(v), math.cosh(v) * _REACH / _NODES
            area += self._height(step) * width
            table.append((step, area))
        return table

    def _height(self, step: float) -> float:
        """The density of the step itself."""
        try:
            density = self.value(self.formula, step)
        except Unusable as error:
            if isinstance(error, NotReal) or abs(step) < 2:
                raise
            return 0.0  # an overflow, far out
        if density < 0:
            raise NotReal
        with mp.workdps(60):
            rate = (self.time(step + mp.mpf(1e-9)) - self.time(step)) / 1e-9
            return float(density * rate)

    def area(self) -> float:
        """nan where the formula is negative or not real."""
        try:
            return self._areas[-1][1] if self.ends[0] < self.ends[1] else math.nan
        except Unusable:
            return math.nan

    def fault(self) -> str:
        return "" if abs(self.area() - 1) < 1e-3 else "area"

    def _step_to(self, level: float) -> float:
        return next(step for step, area in self._areas if area > 1 - level)


def _choices(parameters: Sequence[sp.Symbol]) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """Values near 1, but never 1, where many wrong formulas are right."""
    draws = random.Random(0)
    for attempt in range(40):
        values = {}
        for parameter in parameters:
            tenths = draws.choice(
                [6, 7, 8, 9, 12, 13, 14, 15, 17, 19][: 10 - attempt // 7]
            )
            sign = 1 if parameter.is_positive or attempt == 0 else draws.choice([1, -1])
            values[parameter] = sp.Rational(sign * tenths, 10)
        yield values


def examples(
    formula: sp.Expr,
    x: sp.Symbol,
    parameters: Sequence[sp.Symbol],
    support: Support,
    kind: type[Curve] = Curve,
) -> list[Curve]:
    """Some values at which the formula gives a law. A weight, say, must be below 1."""
    found: list[Curve] = []
    for tried, values in enumerate(_choices(parameters)):
        if not (curve := kind(formula, x, values, support)).fault():
            found.append(curve)
        if len(found) == 5 or tried == (12 if kind is Curve else 5) and not found:
            break
    return found if found and _holds_nearby(found[0]) else []


def _holds_nearby(curve: Curve) -> bool:
    """What holds only by a coincidence of the values, such as a = b, is no family."""
    values = enumerate(curve.values.items(), 101)
    nudged = {name: value * k / 100 for k, (name, value) in values}
    return not type(curve)(curve.formula, curve.x, nudged, curve.support).fault()


def why_not(
    S: sp.Expr, x: sp.Symbol, parameters: Sequence[sp.Symbol], supports: list[Support]
) -> str:
    values = dict.fromkeys(parameters, sp.Rational(5, 2))
    start = "This is not a survival function: "
    for support in supports:
        if not Curve(1 - S, x, values, support).fault():
            return start + "it is a distribution function. Write it as F(x) = ..."
    for support in supports:
        if not DensityCurve(S, x, values, support).fault():
            return (
                start + "it integrates to 1, so it is a density. Write it as f(x) = ..."
            )
    faults = [
        Curve(S, x, v, supports[0]).fault() for v in islice(_choices(parameters), 8)
    ]
    fault = "end" if "end" in faults else faults[0] or "start"  # "end" comes nearest
    low, high = supports[0]
    return (
        f"{start}between {low} and {high}, {_FAULTS[fault]}. It should be P(X > x). "
        "Write a hazard as h(x) = ... If x has another range, give that as support."
    )
