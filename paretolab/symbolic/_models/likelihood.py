"""Fill in the ℓ, f, S and E[...] of a text: truly, or as a writer believes after a slip."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from .._calculus import differentiate, split_logs, substitute
from .._limit import time_limit
from .._numeric.counterexample import Trials
from .._numeric.evaluate import Point
from .._numeric.stationary import stationary_points
from .._placeholders import (
    Density,
    LogLikelihood,
    Placeholder,
    Profile,
    Survival,
    hats,
)
from .._special import special
from .._sums import tidy
from .facts import LARGEST_SAMPLE, Facts
from .source import Source, Undetermined


@dataclass(frozen=True, eq=False)
class Likelihood:
    source: Source
    # What the writer has said instead: of a placeholder at the plain parameters, or the
    # `Mean` of one; and, in place of a parameter's score, a formula that is to be zero.
    stated: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    equations: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    facts: Facts = field(default_factory=Facts)
    size: int | None = None  # of the sample, if the text has fixed it

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return self.source.parameters

    @cached_property
    def trials(self) -> Trials:
        is_small = self.size is not None and self.size <= LARGEST_SAMPLE
        trials = self.source.trials(self.size if is_small else None)
        return replace(trials, rules=[]) if self.facts else trials

    @cached_property
    def in_general(self) -> "Likelihood":
        """The same, for any data."""
        return replace(self, facts=Facts(), size=None) if self.facts else self

    @cached_property
    def _derivatives(self) -> dict[sp.Expr, sp.Expr]:
        return {}

    def derivative(self, *parameters: sp.Symbol) -> sp.Expr:
        """The log-likelihood, differentiated in each of these."""
        orders = [parameters.count(p) for p in self.parameters]
        return self.formula_for(LogLikelihood(*orders, *self.parameters))

    def with_formulas(self, formula: Any) -> Any:
        """The formula with each `Placeholder` filled in. For E[...] too, see `means`."""
        if isinstance(formula, Profile):  # on its own, α̂(β) can stand for α̂
            parameter = self.parameters[formula.point[0]]
            if self.estimator(parameter) is None:
                return hats([parameter])[parameter]
        return special(
            formula.replace(lambda part: isinstance(part, Placeholder), self._value)
        )

    def variables_of(self, placeholder: Placeholder) -> tuple[sp.Symbol, ...]:
        is_curve = isinstance(placeholder, Density | Survival)
        return (self.source.time, *self.parameters) if is_curve else self.parameters

    def _value(self, placeholder: Placeholder) -> sp.Expr:
        if isinstance(placeholder, Profile):
            return self._profile(placeholder)
        variables = self.variables_of(placeholder)
        formula = self.formula_for(placeholder.func(*placeholder.orders, *variables))
        return substitute(formula, dict(zip(variables, placeholder.point, strict=True)))

    def formula_for(self, wanted: Placeholder) -> sp.Expr:
        """The formula of a placeholder that stands at its own variables."""
        if wanted not in self._derivatives:
            self._derivatives[wanted] = self._worked_out(wanted)
        return self._derivatives[wanted]

    def _worked_out(self, wanted: Placeholder) -> sp.Expr:
        start = wanted.func.at(*wanted.point)
        # The writer goes on from the last thing that they said, where it leads here.
        for said in reversed(self.stated):
            if said.func == wanted.func and _leads_to(said, wanted):
                return _carried(self.stated[said], said, wanted)
        if wanted.func is Density and (S := self._stated(Survival)) is not None:
            return _carried(-S.diff(self.source.time), start, wanted)
        if wanted.func is not LogLikelihood:
            return _carried(self.source.curve(wanted.func), start, wanted)
        if self._stated(Density) is not None or self._stated(Survival) is not None:
            curves = (
                kind.at(self.source.time, *self.parameters)
                for kind in (Density, Survival)
            )
            logs = [split_logs(sp.log(self.formula_for(curve))) for curve in curves]
            return _carried(self.source.log_likelihood_of(*logs), start, wanted)
        return self.source.derivative(*_in_turn(wanted.point, wanted.orders))

    def _stated(self, kind: Any) -> sp.Expr | None:
        return self.stated.get(kind.at(self.source.time, *self.parameters))

    def _profile(self, placeholder: Profile) -> sp.Expr:
        position, *point = placeholder.point
        parameter, orders = self.parameters[position], placeholder.orders[1:]
        estimator = self.estimator(parameter)
        if estimator is None:
            raise Undetermined(f"The estimator of {parameter} has no closed form.")
        for variable in _in_turn(self.parameters, orders):
            estimator = differentiate(estimator, variable)
        return substitute(estimator, dict(zip(self.parameters, point, strict=True)))

    @cached_property
    def boundary(self) -> dict[sp.Symbol, sp.Expr | None]:
        """The parameters that bound the support, each with its estimate if that is known."""
        return self.source.boundary_estimates()

    def equation(self, parameter: sp.Symbol) -> sp.Expr:
        """What is zero at the parameter's estimate."""
        return self.facts.applied(
            self.equations.get(parameter, self.derivative(parameter))
        )

    @cached_property
    def conditions(self) -> dict[sp.Symbol, sp.Expr]:
        """The equations of the maximum, with any estimate on the boundary put in."""
        pinned = {p: v for p, v in self.boundary.items() if v is not None}
        free = [
            p for p in self.parameters if p not in {*self.boundary, *self.facts.values}
        ]
        return {
            p: self.facts.applied(substitute(self.equation(p), pinned)) for p in free
        }

    @cached_property
    def maxima(self) -> list[Point]:
        """A few trial samples, each with parameters at which the scores are zero."""
        return stationary_points(self.conditions, self.trials)

    def estimator(self, parameter: sp.Symbol) -> sp.Expr | None:
        """In the data and the other parameters, if it has a closed form."""
        if parameter in self.boundary:
            return self.boundary[parameter]
        return self.closed_form(parameter)

    @cached_property
    def _closed_forms(self) -> dict[sp.Symbol, sp.Expr | None]:
        return {}

    def closed_form(self, p: sp.Symbol) -> sp.Expr | None:
        """The root of the parameter's equation, if one can be written down."""
        if p not in self._closed_forms:
            self._closed_forms[p] = self._solved(self.equation(p), p)
        return self._closed_forms[p]

    def _solved(self, equation: sp.Expr, p: sp.Symbol) -> sp.Expr | None:
        rest, steep = equation.as_independent(p, as_Add=True)
        if not (top := sp.expand_mul(steep * p)).has(p) and rest != 0:
            return top / sp.Add(*(-term for term in sp.Add.make_args(rest)))
        with time_limit(self.source.seconds / 5), suppress(NotImplementedError):
            return next((r for r in _roots(equation, p) if self._is_root(r, p)), None)
        return None

    def _is_root(self, candidate: sp.Expr, p: sp.Symbol) -> bool:
        with suppress(ArithmeticError, StopIteration):
            point = next(self.trials.points())
            value = point.evaluate(candidate, 40)
            score = point.evaluate(self.equation(p), 40, ((p, value),))
            return bool(abs(score) < 1e-25 and (value > 0 or not p.is_positive))
        return False


def _roots(equation: sp.Expr, p: sp.Symbol) -> Iterator[sp.Expr]:
    if any(total.has(p) for total in equation.atoms(sp.Sum)):
        equation = tidy(sp.expand_power_base(sp.expand_multinomial(equation)))
    if any(part.has(p) for part in equation.atoms(sp.Sum, sp.Function)):
        return
    sums = {s: sp.Dummy(real=True) for s in sorted(equation.atoms(sp.Sum), key=str)}
    simple = dict.fromkeys(["check", "simplify", "cubics", "quartics"], False)
    for root in sp.solve(equation.xreplace(sums), p, **simple):
        yield root.xreplace({name: total for total, name in sums.items()})


def _in_turn(variables: tuple[sp.Expr, ...], orders: Any) -> list[sp.Expr]:
    return [v for v, order in zip(variables, orders, strict=True) for _ in range(order)]


def _leads_to(start: Placeholder, wanted: Placeholder) -> bool:
    return all(a <= b for a, b in zip(start.orders, wanted.orders, strict=True))


def _carried(formula: sp.Expr, start: Placeholder, wanted: Placeholder) -> sp.Expr:
    """Differentiate the formula of one placeholder into that of another."""
    more = [b - a for a, b in zip(start.orders, wanted.orders, strict=True)]
    for variable in _in_turn(wanted.point, more):
        formula = differentiate(formula, variable)
    return formula
