"""`derive`, and the quantities that its model gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from .._limit import allowance, time_limit
from .._parsing import Names, key
from .._printing.blocks import Block, Maths, words
from .._printing.latex import latex
from .._printing.render import markdown
from .._quantity import Quantity, Subject, subject_of
from .._special import plain_text
from .family import make_family
from .likelihood import Likelihood
from .scheme_source import SchemeSource
from .schemes import Scheme, scheme_name


def derive(
    survival: Any,
    parameters: Sequence[Any],
    scheme: str,
    *,
    support: tuple[Any, Any] | None = None,
    real: Sequence[Any] = (),
    seconds: float = 10,
) -> "Model":
    """The likelihood of a lifetime family under a censoring scheme.

    Parameters
    ----------
    survival : text, LaTeX or sympy expression
        The lifetime's law. The left side says which function it is, and its argument
        names the time: ``f(t) = ...`` is a density, ``F(t)`` a distribution function,
        ``S(t)`` a survival function, ``h(t)`` a hazard and ``H(t)`` its integral. With no
        left side it is the survival function, P(X > x), in ``x``. It is tested by
        numbers, at parameter values near 1, and refused with the cause if it is no law.
    parameters : sequence of str
        Their names. They are positive, unless listed in `real`.
    scheme : str
        ``"complete"``: n failures. ``"type I"``: m failures, and n - m units censored
        at T. ``"type II"``: the same, censored at the m-th failure. ``"random"``: n
        times, with flags d_i. ``"progressive"``: R_i units leave at the i-th of m
        failures. ``"hybrid"``: the same, but the test stops at T, after D failures.
        ``"late entry"``: as ``"random"``, but unit i is watched only from age a_i.
    support : pair, optional
        The range of x, such as ``(0, 1)`` or ``("theta", "oo")``. Without it, the
        positive numbers; or, if that fails, a range that ends at 1 or at a parameter.
        Where a parameter bounds the support, there is a warning.
    real : sequence of str, optional
        The parameters that may be negative.
    seconds : float, optional
        The processor time allowed for each integral or closed form.

    Examples
    --------
    >>> model = derive("exp(-lam*x)", ["lam"], "complete")
    >>> model.score("lam")
    -Sum(x[i], (i, 1, n)) + n/lam
    """
    name, seconds = scheme_name(scheme), allowance(seconds)
    with time_limit(max(seconds, allowance(10))):
        family = make_family(survival, parameters, support, real, seconds / 4)
        if name != "complete":
            family.log_survival  # noqa: B018  (of a density, it takes an integral)
        return Model(Scheme(name, family), seconds)
    raise ValueError("survival is too involved: time ran out while it was examined.")


class Model:
    """A family under a scheme, as :func:`derive` gives it.

    Each method takes parameters by name. With none, it gives the vector or the matrix.
    The log-likelihood has no combinatorial constant.
    """

    def __init__(self, scheme: Scheme, seconds: float) -> None:
        self._scheme, self._family = scheme, scheme.family
        self._source = SchemeSource(scheme, seconds)
        self._likelihood = Likelihood(self._source)

    def loglik(self) -> Quantity:
        """The log-likelihood."""
        parameters = self._family.parameters
        name = rf"\ell({', '.join(map(latex, parameters))})"
        return self._named(self._derivative(), name, "loglik")

    def score(self, name: str | None = None) -> Quantity:
        """The first derivative of the log-likelihood."""
        if name is None:
            scores = [self._derivative(p) for p in self._family.parameters]
            return self._named(sp.ImmutableMatrix(scores), r"\nabla\ell", "score")
        p = self._parameter(name)
        label = rf"\frac{{\partial\ell}}{{\partial {latex(p)}}}"
        return self._named(self._derivative(p), label, "score", p)

    def equation(self, name: str | None = None) -> Quantity:
        """The estimating equation: the score, set to zero.

        A printed equation for one parameter may differ from it by a factor.
        """
        score = subject_of(self.score(name))
        return Quantity(replace(score, kind="equation"), score.name)

    def information(self, *names: str) -> Quantity:
        """The observed information: minus the second derivative."""
        return self._matrix("J", "observed", names, self._source.observed_information)

    def expected_information(self, *names: str) -> Quantity:
        """The expected information. An integral that cannot be done stays, with a note.

        It raises ``ValueError`` where the scheme does not determine it, as under random
        censoring, or where a parameter that bounds the support makes it meaningless.
        """
        found = self._matrix("I", "expected", names, self._source.expected_information)
        if subject_of(found).formula.has(sp.Integral):
            note = (
                "No closed form was found in the time allowed, so the integral is left "
                "as it is. A printed formula can be refuted by numbers, but not proved."
            )
            return replace(found, notes=(note,))
        return found

    def estimator(self, name: str) -> Quantity:
        """The root of one parameter's score, with the others held fixed.

        A printed estimator is checked by putting it into the score, so this serves even
        where no closed form is found. It then shows the equation to be solved.
        """
        p = self._parameter(name)
        if sp.Tuple(*self._family.support).has(p):
            raise ValueError(
                f"{p} bounds the support, so its estimator need not be a root of the "
                "score. It is often the smallest or the largest time."
            )
        found = self._likelihood.closed_form(p)
        if found is None:
            note = f"No closed form was found. The estimator of {p} is a root of this."
            score = subject_of(self.score(name))
            return Quantity(replace(score, kind="estimator"), score.name, (note,))
        return self._named(found, rf"\hat{{{latex(p)}}}", "estimator", p)

    def __repr__(self) -> str:
        law = self._family.law
        first = (
            f"{law.name}(x) = {plain_text(law.formula)}; scheme: {self._scheme.name}"
        )
        return "\n".join([first, *self._family.notes])

    def _blocks_(self) -> list[Block]:
        """Like ``_repr_markdown_``, a hook for whatever shows a model."""
        notes = " ".join([f"Scheme: {self._scheme.name}.", *self._family.notes])
        law = self._family.law
        return [Maths(latex(law.formula), f"{law.name}(x)"), words(notes)]

    def _repr_markdown_(self) -> str:
        return markdown(self._blocks_())

    def _parameter(self, name: Any) -> sp.Symbol:
        for parameter in self._family.parameters:
            if key(parameter.name) == key(str(name)):
                return parameter
        known = ", ".join(map(str, self._family.parameters))
        raise ValueError(f"{str(name)!r} is not a parameter of this model: {known}.")

    def _named(self, formula: Any, name: str, kind: str, *by: sp.Symbol) -> Quantity:
        names = self._scheme.names()
        return Quantity(Subject(formula, name, kind, by, names, self._likelihood), name)

    def _derivative(self, *parameters: sp.Symbol) -> sp.Expr:
        return self._likelihood.derivative(*parameters)

    def _matrix(
        self,
        letter: str,
        kind: str,
        names: Sequence[str],
        entry: Callable[..., sp.Expr],
    ) -> Quantity:
        if len(names) > 2:
            raise ValueError(
                "Name two parameters for one entry, or none for the matrix."
            )
        if names:
            p, q = self._parameter(names[0]), self._parameter(names[-1])
            name = f"{letter}_{{{latex(p)} {latex(q)}}}"
            return self._named(entry(p, q), name, kind, p, q)
        ps = self._family.parameters
        upper = {
            (j, k): entry(ps[j], ps[k]) for k in range(len(ps)) for j in range(k + 1)
        }
        size = len(ps)
        matrix = sp.ImmutableMatrix(
            size, size, lambda j, k: upper[min(j, k), max(j, k)]
        )
        return self._named(matrix, letter, kind)


def setting_of(model: Model) -> tuple[Names, SchemeSource]:
    """The names that a text about this model may use, and its mathematics."""
    return model._source.scheme.names(), model._source
