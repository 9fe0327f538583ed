"""What a text means by ℓ, f, S, E[...] or a hat, before any formula is put in for it.

The grammar builds these and differentiates them like any other function. A `Likelihood`
then fills them in. The two steps are apart so that one reading of a line can be tried
against the model, and again against what the writer had believed since an earlier slip.
"""

from collections.abc import Iterable
from typing import Any

import sympy as sp


class Placeholder(sp.Function):
    """A function of the model, or one of its derivatives, at a point.

    The first half of its arguments says how often it is differentiated in each variable,
    and the second half is the point.
    """

    is_real = True

    @classmethod
    def at(cls, *point: sp.Expr) -> "Placeholder":
        return cls(*[0] * len(point), *point)

    @property
    def orders(self) -> tuple[int, ...]:
        return tuple(map(int, self.args[: len(self.args) // 2]))

    @property
    def point(self) -> tuple[sp.Expr, ...]:
        return self.args[len(self.args) // 2 :]

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        orders = list(self.orders)
        orders[argindex - 1 - len(orders)] += 1
        return self.func(*orders, *self.point)


class LogLikelihood(Placeholder):
    """Its variables are the parameters."""


class Density(Placeholder):
    """Its variables are the time, and then the parameters."""


class Survival(Placeholder):
    """Its variables are the time, and then the parameters."""


class Profile(Placeholder):
    """One parameter's estimator, with the others held fixed.

    Its variables are that parameter's position, and then the parameters.
    """


class Mean(sp.Function):
    """The expectation of its argument."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        raise NotImplementedError("The law depends on the parameters too.")


class Covariance(Mean):
    """The covariance of its two arguments."""


class Estimate(sp.Symbol):
    """A parameter with a hat: its value where the likelihood is greatest."""


class Time(sp.Symbol):
    """The x of f(x). sympy would take a plain symbol x for the x of x_i."""


class Constant(sp.Dummy):
    """A term or factor such as C or "const", which a likelihood leaves unspecified."""


class Unknown(sp.Dummy):
    """Something on a left-hand side that is only named, such as E[X] with no model."""


def hats(parameters: Iterable[sp.Symbol]) -> dict[sp.Symbol, Estimate]:
    """Each parameter's estimate."""
    return {p: Estimate(f"{p.name}_hat", **p.assumptions0) for p in parameters}


def without_hats(formula: Any) -> Any:
    """The formula with each estimate written as its parameter."""
    return formula.xreplace(
        {
            hat: sp.Symbol(hat.name.removesuffix("_hat"), **hat.assumptions0)
            for hat in formula.atoms(Estimate)
        }
    )


def likelihood_orders(formula: Any) -> set[int]:
    """Which derivatives of the log-likelihood it holds: 0 for itself, 1 for a score."""
    return {sum(part.orders) for part in formula.atoms(LogLikelihood)}
