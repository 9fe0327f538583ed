"""Work out the E[...] and Var(...) of a text, as far as the model determines them."""

from contextlib import suppress
from typing import Any

import sympy as sp

from .._calculus import substitute
from .._placeholders import (
    Covariance,
    Estimate,
    LogLikelihood,
    Mean,
    Placeholder,
    hats,
    without_hats,
)
from .._sums import own_indices, tidy
from .likelihood import Likelihood


def substitute_model(likelihood: Likelihood, formula: Any) -> Any:
    """The formula with no placeholder left, but any `Mean` that cannot be worked out."""
    if formula.has(Mean):
        formula = Means(likelihood).worked_out(formula)
    return likelihood.with_formulas(formula)


def by_linearity(formula: Any) -> Any:
    """Write each E[a ℓ'' + b ℓ'] as a E[ℓ''] + b E[ℓ']."""

    def mean_of_terms(inside: sp.Expr) -> sp.Expr:
        if not inside.has(LogLikelihood):
            return Mean(inside)
        terms = sp.Add.make_args(sp.expand_mul(inside))
        pairs = [term.as_independent(LogLikelihood, as_Add=False) for term in terms]
        if any(weight.has(sp.Indexed, Placeholder) for weight, _ in pairs):
            return Mean(inside)
        return sp.Add(*(weight * Mean(random) for weight, random in pairs))

    return formula.replace(
        lambda part: part.func is Mean, lambda m: mean_of_terms(m.args[0])
    )


class Means:
    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood, self.source = likelihood, likelihood.source

    def worked_out(self, formula: Any) -> Any:
        """What cannot be worked out stays, as the `Mean` of one random term."""
        return by_linearity(formula).replace(
            lambda part: isinstance(part, Mean), self._one
        )

    def _one(self, mean: Mean) -> sp.Expr:
        points = {part.point for part in mean.atoms(LogLikelihood)}
        parameters = self.likelihood.parameters
        if len(points) == 1 and (point := points.pop()) != parameters:
            # As in I(θ̂): the expectation comes first, and then the value is put in.
            general = mean.replace(
                LogLikelihood, lambda *a: LogLikelihood(*a[: len(point)], *parameters)
            )
            return substitute(
                self._one(general), dict(zip(parameters, point, strict=True))
            )
        if mean in self.likelihood.stated:
            return self.likelihood.stated[mean]
        if isinstance(mean, Covariance):
            return self._covariance(*mean.args)
        known = self._by_bartlett(mean.args[0])
        return (
            self._term_by_term(self._in_data(mean.args[0])) if known is None else known
        )

    def _by_bartlett(self, random: sp.Expr) -> sp.Expr | None:
        """E[ℓ'] = 0, and E[ℓ' ℓ'] = -E[ℓ''] is the expected information."""
        base, power = random.as_base_exp()
        parts = [base, base] if power == 2 else list(sp.Mul.make_args(random))
        has_slipped = any(
            isinstance(said, Placeholder) for said in self.likelihood.stated
        )
        if has_slipped or not all(isinstance(part, LogLikelihood) for part in parts):
            return None
        variables = [
            p
            for part in parts
            for p, k in zip(part.point, part.orders, strict=True)
            for _ in range(k)
        ]
        if set(variables) & set(self.likelihood.boundary) or not all(
            any(part.orders) for part in parts
        ):
            return None
        if len(variables) == 1:
            return sp.S.Zero
        if len(variables) == 2:
            with suppress(ValueError):
                return (-1) ** len(parts) * self.source.expected_information(*variables)
        return None

    def _in_data(self, random: sp.Expr) -> sp.Expr:
        """With formulas for its placeholders, and for any estimate that has one."""
        random = self.likelihood.with_formulas(random)
        estimates = hats(self.likelihood.parameters)
        for hat in random.atoms(Estimate):
            estimator = self.likelihood.estimator(without_hats(hat))
            if estimator is not None and not estimator.has(*estimates):
                random = substitute(random, {hat: estimator})
        return random

    def _terms(self, formula: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        """Pairs of a constant and a random factor, whose products add up to the formula."""
        pairs = []
        for term in sp.Add.make_args(_multiplied_out(tidy(own_indices(formula)))):
            random, fixed = sp.sift(
                sp.Mul.make_args(term), self._is_random, binary=True
            )
            pairs.append((sp.Mul(*fixed), sp.Mul(*random)))
        return pairs

    def _is_random(self, factor: sp.Expr) -> bool:
        factor = factor.replace(
            lambda part: isinstance(part, Mean | sp.Integral), lambda _: sp.Dummy()
        )
        return factor.has(
            sp.Indexed, Estimate, self.source.time, *self.source.random_counts
        )

    def _term_by_term(self, formula: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(weight * self._of_term(random) for weight, random in self._terms(formula))
        )

    def _of_term(self, random: sp.Expr) -> sp.Expr:
        if random == 1:
            return random
        if random.has(Estimate):
            return Mean(random)
        if unit := self.source.unit_term(random):
            return unit[0] * self.source.mean(unit[1])
        total = self.source.mean_of_total(random)
        return Mean(random) if total is None else total

    def _covariance(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        if all(
            isinstance(part, LogLikelihood) and sum(part.orders) == 1
            for part in (first, second)
        ):
            if (known := self._by_bartlett(first * second)) is not None:
                return known
        sides = [self._terms(self._in_data(side)) for side in (first, second)]
        return sp.Add(
            *(
                a * b * self._between(x, y)
                for a, x in sides[0]
                for b, y in sides[1]
                if 1 not in (x, y)
            )
        )

    def _between(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        """The covariance of two totals over the same independent units."""
        units = [self.source.unit_term(random) for random in (first, second)]
        is_alike = first.atoms(sp.Indexed) == second.atoms(sp.Indexed)
        if (
            units[0] is None
            or units[1] is None
            or not is_alike
            or units[0][0] != units[1][0]
        ):
            return Covariance(first, second)
        (count, g), (_, h), mean = units[0], units[1], self.source.mean
        return count * (mean(g * h) - mean(g) * mean(h))


def _multiplied_out(formula: sp.Expr) -> sp.Expr:
    """Products of brackets, but nothing inside a sum, a power or a function."""
    if formula.is_Add:
        return sp.Add(*map(_multiplied_out, formula.args))
    if formula.is_Mul:
        return sp.expand_mul(sp.Mul(*map(_multiplied_out, formula.args)), deep=False)
    return formula
