"""The part of the grammar that reads expectations, variances and probabilities."""

import re
from typing import Any

import sympy as sp

from .._calculus import inverse
from .._placeholders import (
    Covariance,
    Estimate,
    LogLikelihood,
    Mean,
    Survival,
    hats,
    without_hats,
)
from .derivatives import Derivatives
from .tokens import INEQUALITIES, Token, opens, split, stripped

VARIANCES = ("Var", "var", "V", "Avar", "AVar", "avar", "Cov", "cov")
ERRORS = ("se", "SE", "Se", "sd", "SD")
PROBABILITIES = ("P", "Pr")
MOMENTS = ("E", *VARIANCES, *ERRORS, *PROBABILITIES)
_ORDER_STATISTIC = re.compile(r"_\s*\{?\s*(\(|\w+\s*:)")


class Moments(Derivatives):
    def moment(self, first: Token) -> Any:
        """The value of E[...], Var(...) and the like; None if no argument follows."""
        start, name = self.place, first.text
        if self.skip("_"):
            self.take_group()
        if not self.at_bracket() and (name in ("V", "P") or not self.starts_factor()):
            self.place = start
            return None
        if name in PROBABILITIES:
            value = self.probability()
            self.place = start if value is None else self.place
            return value
        operands = self.operands(first)
        self.calls += 1
        if name == "E":
            return self.expectation(operands, first)
        variance = self.covariance(operands, first)
        return sp.sqrt(variance) if name in ERRORS else variance

    def operands(self, first: Token) -> list[Any]:
        if opens(self.peek()):
            inside, *_ = split(self.take_group()[1:-1], "|", ";")  # E[... | θ]
            return [self.part(item) for item in split(inside, ",")]
        return [self.operand()]

    def expectation(self, operands: list[Any], first: Token) -> Any:
        (value,) = operands if len(operands) == 1 else [sp.ImmutableMatrix(operands)]
        if _ORDER_STATISTIC.search(self.typed(first)) and not value.has(sp.Sum):
            raise self.refuse(
                "The mean of an order statistic is not worked out.", first
            )
        if self.at("^") and not value.is_Matrix:
            squared = f"“{self.typed(first)}” was read as raised to the power"
            if not self.either("", f"{squared} afterwards.", f"{squared} first."):
                value = self.raised(value)
        return value.applyfunc(Mean) if value.is_Matrix else Mean(value)

    def covariance(self, operands: list[Any], first: Token) -> Any:
        is_pair = first.text.lower() == "cov" and len(operands) == 2
        vector = sp.ImmutableMatrix(operands)
        if vector.has(Estimate):
            matrix = self.large_sample_covariance(without_hats(vector))
        elif _ORDER_STATISTIC.search(self.typed(first)):
            raise self.refuse("An order statistic's variance is not worked out.", first)
        else:
            size = len(vector)
            matrix = sp.ImmutableMatrix(
                size, size, lambda j, k: Covariance(vector[j], vector[k])
            )
        if is_pair and not self.reading.choose("covariance matrix", [False, True]):
            return matrix[0, 1]
        return matrix[0, 0] if len(matrix) == 1 else matrix

    def large_sample_covariance(self, functions: sp.MatrixBase) -> sp.MatrixBase:
        """By the delta method: G I⁻¹ Gᵀ, where G is the Jacobian of the functions."""
        parameters = self.names.parameters
        free = [p for p in parameters if functions.has(p)]
        if len(free) < len(parameters) and self.reading.choose(
            "others known", [False, True]
        ):
            self.reading.notes.append("The other parameters were taken as known.")
        else:
            free = list(parameters)
        information = -sp.hessian(LogLikelihood.at(*parameters), free)
        kind = self.reading.choose("variance", ["observed", "expected"])
        if kind == "expected":
            information, self.reading.expected = information.applyfunc(Mean), True
        self.reading.asymptotic = True
        self.reading.notes.append(
            f"The variance was read as the large-sample one, from the {kind} information."
        )
        jacobian = functions.jacobian(free)
        covariance = sp.ImmutableMatrix(jacobian * inverse(information) * jacobian.T)
        return covariance.xreplace(hats(parameters))

    def probability(self) -> Any:
        """P(X > x) or P(X ≤ x), where X is the lifetime; None for any other event."""
        event = stripped(self.take_group())
        sides = split(event, *INEQUALITIES)
        if len(sides) != 2 or [token.text for token in sides[0]] not in (
            ["X"],
            ["T"],
            ["Y"],
        ):
            return None
        if len(split(sides[1], "|", ",")) > 1:
            return None
        self.calls += 1
        beyond = Survival.at(self.part(sides[1]), *self.names.parameters)
        return beyond if event[1].text.startswith(">") else 1 - beyond
