"""The mathematics of a likelihood that a text states, where there is no model."""

import random
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

import sympy as sp

from .._calculus import differentiate, split_logs
from .._numeric.counterexample import Trials
from .._numeric.evaluate import Point, Unusable
from .._operands import plain_symbols
from .._placeholders import Density, Survival
from .._sums import is_flag, is_positive, tidy
from .source import Source, Undetermined

# Ranges, in hundredths, in one of which the data or the parameters of most models lie.
_RANGES = [(120, 400), (10, 90), (55, 190), (5, 45), (420, 900)]


@dataclass(eq=False)
class TextSource(Source):
    parameters: tuple[sp.Symbol, ...]
    time: sp.Symbol
    log_likelihood: sp.Expr | None = None
    curves: dict[type, sp.Expr] = field(default_factory=dict)

    def derivative(self, *parameters: sp.Symbol) -> sp.Expr:
        if self.log_likelihood is None:
            raise Undetermined(
                "The text has given no likelihood yet that could be worked with."
            )
        if not parameters:
            return self.log_likelihood
        formula = split_logs(self.log_likelihood)
        for parameter in parameters:
            formula = differentiate(formula, parameter)
        return tidy(formula)

    def curve(self, kind: type) -> sp.Expr:
        if kind in self.curves:
            return self.curves[kind]
        if kind is Density and Survival in self.curves:
            return -self.curves[Survival].diff(self.time)
        name = "f" if kind is Density else "F or S"
        raise Undetermined(f"The text does not write {name} out.")

    def boundary_estimates(self) -> dict[sp.Symbol, sp.Expr | None]:
        """A score that is never zero has its maximum at a bound that the text may not give."""
        scores = {p: self.derivative(p) for p in self.parameters}
        return {
            p: None
            for p, s in scores.items()
            if s == 0 or is_positive(s) or is_positive(-s)
        }

    def unit_term(self, random: sp.Expr) -> None:
        return None

    def trials(self, size: int | None = None) -> Trials:
        return Trials([], self._draw)

    @cached_property
    def _formulas(self) -> list[sp.Expr]:
        """What must be real at a trial point."""
        given = [] if self.log_likelihood is None else [self.log_likelihood]
        return given or [sp.log(curve) for curve in self.curves.values()]

    @cached_property
    def _manners(self) -> list[partial[Point]]:
        """Ways of drawing that give real values. The text says nothing of its ranges."""
        for formulas in ([split_logs(f) for f in self._formulas], self._formulas):
            found, draws = [], random.Random(0)
            for attempt in range(60):
                ranges = [draws.choice(_RANGES[: 3 + attempt // 15]) for _ in range(3)]
                manner = partial(self._drawn, ranges, draws.random())
                if all(_is_real(formulas, manner(draws)) for _ in range(2)):
                    found.append(manner)
                if len(found) == 3:
                    break
            if found:
                return found
        return [partial(self._drawn, _RANGES[:3], 0)]

    def _draw(self, draws: random.Random, attempt: int) -> Point:
        manner = self._manners[attempt % len(self._manners)]
        for _ in range(10):
            if _is_real(self._formulas, point := manner(draws)):
                break
        return point

    def _drawn(
        self, ranges: list[tuple[int, int]], seed: float, draws: random.Random
    ) -> Point:
        """One range each for the data, the parameters and other numbers.

        The seed fixes the order of the sequences in a row, as l_i < u_i may need.
        """
        everything = sp.Tuple(*self._formulas)
        symbols = sorted(
            plain_symbols(everything) | {*self.parameters, self.time}, key=str
        )
        counts = [symbol for symbol in symbols if symbol.is_integer]
        values = {count: sp.Integer(draws.randint(2, 4)) for count in counts}
        for count in counts:
            if count.name in "nN":
                values[count] = sp.Integer(
                    draws.randint(5, 6) if len(counts) > 1 else draws.randint(3, 4)
                )
        for symbol in symbols:
            within = (
                ranges[1]
                if symbol in self.parameters
                else ranges[0 if symbol == self.time else 2]
            )
            values.setdefault(symbol, _hundredths(draws, within, 1)[0])
        bases = sorted({entry.base for entry in everything.atoms(sp.Indexed)}, key=str)
        random.Random(seed).shuffle(bases)
        defaults = dict.fromkeys(sp.symbols("i j", integer=True), sp.S.One)
        for row in range(12):
            for base, value in zip(
                bases, _hundredths(draws, ranges[0], len(bases)), strict=True
            ):
                entry = base[row]
                defaults[entry] = (
                    sp.Integer(row % 2 if is_flag(entry) else draws.randint(0, 3))
                    if entry.is_integer
                    else value
                )
        defaults[self.time] = values.pop(self.time)
        return Point(values, draws, defaults=defaults)


def _hundredths(
    draws: random.Random, within: tuple[int, int], count: int
) -> list[sp.Rational]:
    """Different numbers in rising order, and never 1, where many wrong formulas are right."""
    chosen = draws.sample([k for k in range(*within) if k != 100], count)
    return [sp.Rational(k, 100) for k in sorted(chosen)]


def _is_real(formulas: list[sp.Expr], point: Point) -> bool:
    with suppress(Unusable):
        for formula in formulas:
            point.evaluate(formula, 30)
        return True
    return False


class OneObservation(Source):
    """A model's likelihood for the one time x, as a text on the information may use."""

    def __init__(self, sample: Source) -> None:
        self.sample, self.parameters, self.time = sample, sample.parameters, sample.time

    def derivative(self, *parameters: sp.Symbol) -> sp.Expr:
        formula = tidy(sp.log(self.curve(Density)))
        for parameter in parameters:
            formula = differentiate(split_logs(formula), parameter)
        return formula

    def trials(self, size: int | None = None) -> Trials:
        return self.sample.trials(size)

    def curve(self, kind: type) -> sp.Expr:
        return self.sample.curve(kind)

    def unit_term(self, random: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        return self.sample.unit_term(random)

    def mean(self, term: sp.Expr) -> sp.Expr:
        return self.sample.mean(term)
