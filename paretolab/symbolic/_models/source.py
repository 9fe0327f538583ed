"""What a likelihood's mathematics must offer, whether a model or a text supplies it."""

from abc import ABC, abstractmethod

import sympy as sp

from .._numeric.counterexample import Trials


class Undetermined(Exception):
    """Something that a text refers to is not known here. The message says what."""


class Source(ABC):
    parameters: tuple[sp.Symbol, ...]
    time: sp.Symbol  # the variable of the curves
    random_counts: tuple[sp.Symbol, ...] = ()  # such as m, in a Type I test
    # An entry that is zero if a text never speaks of it: a hybrid test's R_i.
    optional: sp.Indexed | None = None
    is_normalised = False  # its densities have all their constants
    seconds: float = 10  # for an integral or a closed form

    @abstractmethod
    def trials(self, size: int | None = None) -> Trials:
        """Where to look for a counterexample; among samples of this size, if one is given."""

    @abstractmethod
    def derivative(self, *parameters: sp.Symbol) -> sp.Expr:
        """The log-likelihood, differentiated in each of these in turn."""

    @abstractmethod
    def curve(self, kind: type) -> sp.Expr:
        """The `Density` or the `Survival` function."""

    def log_likelihood_of(self, log_density: sp.Expr, log_survival: sp.Expr) -> sp.Expr:
        """The log-likelihood that other curves would give."""
        return self.derivative()

    def boundary_estimates(self) -> dict[sp.Symbol, sp.Expr | None]:
        """Each parameter that bounds the support, with its estimate if that is known."""
        return {}

    def expected_information(self, p: sp.Symbol, q: sp.Symbol) -> sp.Expr:
        raise ValueError("It needs a model.")

    def unit_term(self, random: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """A count and a function g of the time, if it is a sum of independent g(X)."""
        return None

    def mean(self, term: sp.Expr) -> sp.Expr:
        """The expectation of a function of one lifetime."""
        raise Undetermined("An expectation needs a model.")

    def mean_of_total(self, random: sp.Expr) -> sp.Expr | None:
        """The expectation of a total over a random number of failures, if it is known."""
        return None
