"""Try an equation in each sense in which a writer may mean it, the strictest first."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import sympy as sp

from .._calculus import substitute
from .._models.likelihood import Likelihood
from .._models.source import Undetermined
from .._numeric.counterexample import Search, Trials
from .._placeholders import (
    Constant,
    Density,
    Estimate,
    Survival,
    likelihood_orders,
    without_hats,
)
from .._verdict import Verdict
from .attempts import Attempt, any_sense, noting, undecided, unless_refuted, with_sides
from .constants import has_only_lost_terms, up_to_constant
from .decide import decide
from .links import Link, is_zero
from .maximum import at_maximum
from .numbers import (
    LACKS_DATA,
    decide_decimal,
    is_decimal_for,
    lacks_data,
    unless_from_rounding,
)

_DROPPED = "It is equal up to a constant, which changes no estimate."


@dataclass(frozen=True)
class Senses:
    link: Link
    likelihood: Likelihood
    trials: Trials
    drops_constants: bool

    def attempt(self, start: Verdict) -> Attempt:
        """`start` holds the two sides, filled in."""
        return any_sense(self._for_any_data_then_these(start))

    def _for_any_data_then_these(self, start: Verdict) -> Iterator[Attempt]:
        facts = self.likelihood.facts
        has_numbers = bool(facts) or facts.has_numbers
        if not (has_numbers and self._is_number(start.printed)):
            general = replace(self, likelihood=self.likelihood.in_general)
            yield any_sense(general._strict_then_loose(start))
        if has_numbers:
            yield self._for_these_data(with_sides(start, facts.applied))

    def _is_number(self, side: Any) -> bool:
        return bool(self.trials.as_typed(side).is_number) and not is_zero(side)

    def _for_these_data(self, start: Verdict) -> Attempt:
        facts = self.likelihood.facts
        if facts:
            start = noting(start, f"It was judged with {facts.described()}.")
        attempt: Attempt = map(
            self._without_known_data, any_sense(self._strict_then_loose(start))
        )
        if self.trials.rounded:
            attempt = unless_from_rounding(attempt, start)
        if not facts.has_numbers or not lacks_data(self.link, start, self.likelihood):
            return attempt
        if self._is_number(start.printed):
            return undecided(start, LACKS_DATA)
        return unless_refuted(attempt, start, LACKS_DATA)

    def _without_known_data(self, verdict: Verdict) -> Verdict:
        """A counterexample must not show trial values for data that the text has given."""
        if not verdict.counterexample:
            return verdict
        used = sp.Tuple(verdict.derived, verdict.printed, *self.likelihood.parameters)
        if self.link.is_equation:
            with suppress(Undetermined):
                used += tuple(self.likelihood.conditions.values())
        point = verdict.counterexample.items()
        kept = {name: v for name, v in point if used.has(getattr(name, "base", name))}
        return replace(verdict, counterexample=kept)

    def _strict_then_loose(self, start: Verdict) -> Iterator[Attempt]:
        both, plain = (
            sp.Tuple(start.derived, start.printed),
            with_sides(start, without_hats),
        )
        if twice := _with_and_without_hat(both):
            yield any_sense(self._with_hats_apart(start, twice))
            if not self._may_ignore_hats(start, twice):
                return
        if not both.has(Constant):
            yield self._identity(plain)
        if self._may_drop_constant(both):
            yield from self._up_to_constant(plain, is_announced=both.has(Constant))
        elif self.link.is_equation and without_hats(both).has(
            *self.likelihood.parameters
        ):
            yield self._at_maximum(plain)

    def _identity(self, start: Verdict) -> Attempt:
        if is_decimal_for(self.link, start, [], self.likelihood, self.trials):
            return decide_decimal(start, self.trials)
        # Where a lost constant is a difference, the verdict says if that is all it is.
        tells_constant = self.link.is_about_log_likelihood and not self.drops_constants
        return decide(
            start, self.trials, self.likelihood.parameters if tells_constant else ()
        )

    def _may_drop_constant(self, both: sp.Tuple) -> bool:
        if self.link.left.is_Matrix or both.has(Estimate):
            return False
        # A model's likelihood has no combinatorial constant, and a text's may have.
        has_constant = both.has(Constant, sp.factorial, sp.binomial)
        is_allowed = self.drops_constants or has_constant
        return (
            self.link.relation == "∝"
            or self.link.is_about_log_likelihood
            and is_allowed
        )

    def _up_to_constant(self, start: Verdict, is_announced: bool) -> Iterator[Attempt]:
        link, variables = self.link, self.likelihood.parameters
        if link.relation == "∝" and not link.is_logged:
            if link.left.has(Density, Survival):  # f(x) ∝ ... is about x
                variables = (self.likelihood.source.time,)
            if likelihood_orders(link.left) == {
                1
            }:  # a multiple of a score has its roots
                yield self._at_maximum(replace(start, derived=sp.S.Zero))
            logs = with_sides(start, sp.log)
            yield up_to_constant(
                logs, self.trials, variables, "The two are proportional."
            )
        if link.is_about_log_likelihood:
            if is_announced or link.relation == "∝":
                yield up_to_constant(start, self.trials, variables, "")
            else:
                yield self._with_constant_lost(start)

    def _with_constant_lost(self, start: Verdict) -> Attempt:
        """To drop a constant in silence is no slip, but to change one is."""
        likelihood, parameters = self.likelihood, self.likelihood.parameters
        attempt = up_to_constant(start, self.trials, parameters, _DROPPED)
        # Only a model is known to have all its constants, and none of a test's orderings.
        is_whole = likelihood.source.is_normalised and not (
            likelihood.stated or likelihood.facts
        )
        if not is_whole or start.printed.has(sp.factorial, sp.binomial):
            return attempt
        first = next(attempt)
        if first.status == "differs" or has_only_lost_terms(
            start, self.trials, parameters
        ):
            return chain([first], attempt)
        return decide(start, self.trials, parameters)

    def _at_maximum(self, start: Verdict) -> Attempt:
        likelihood = self.likelihood
        try:
            conditions = list(likelihood.conditions.values())
        except Undetermined as unknown:
            return undecided(start, str(unknown))
        is_decimal = is_decimal_for(
            self.link, start, conditions, likelihood, self.trials
        )
        if is_decimal and likelihood.maxima:
            return decide_decimal(start, self.trials, likelihood.maxima[0])
        return at_maximum(start, likelihood, self.trials)

    def _with_hats_apart(
        self, start: Verdict, twice: list[sp.Symbol]
    ) -> Iterator[Attempt]:
        """Beside its own estimate, a parameter is free: here it is renamed, as θ_0."""
        free = {p: sp.Symbol(f"{p}_0", **p.assumptions0) for p in twice}
        apart = with_sides(start, lambda side: without_hats(substitute(side, free)))
        yield decide(apart, self.trials)
        yield self._at_maximum(apart)

    def _may_ignore_hats(self, start: Verdict, twice: list[sp.Symbol]) -> bool:
        """Writers drop and add hats freely. But ℓ(θ̂) - ℓ(θ) = θ̂ - θ must not pass as 0 = 0."""
        left, right = start.derived, start.printed
        if not _with_and_without_hat(left) and not _with_and_without_hat(right):
            return not (left.is_Symbol and right.is_Symbol)
        if left.is_Matrix:
            return False
        search = Search().run(without_hats(left), without_hats(right), self.trials)
        return search.point is not None


def _with_and_without_hat(formula: Any) -> list[sp.Symbol]:
    hatted = sorted(map(without_hats, formula.atoms(Estimate)), key=str)
    return [parameter for parameter in hatted if formula.has(parameter)]
