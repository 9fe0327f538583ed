"""`derive`, and the quantities that its model gives."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from .._limit import allowance, time_limit
from .._numeric.counterexample import Trials
from .._parsing import key
from .._printing.blocks import Block, Maths, words
from .._printing.latex import latex
from .._printing.render import markdown
from .._proof.real import is_zero, real_form
from .._quantity import Quantity
from .._special import plain_text
from .._sums import tidy
from .expected import integral
from .family import make_family
from .schemes import Scheme, m, n, scheme_name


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
        The survival function, P(X > x), in ``x``. It is tested by numbers, at parameter
        values near 1, and refused with the cause if it is not one.
    parameters : sequence of str
        Their names. They are positive, unless listed in `real`.
    scheme : str
        ``"complete"``: n failures. ``"type I"``: m failures, and n - m units censored
        at T. ``"type II"``: the same, censored at the m-th failure. ``"random"``: n
        times, with flags d_i. ``"progressive"``: R_i units leave at the i-th of m
        failures. ``"hybrid"``: the same, but the test stops at T, after D failures.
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
        return Model(
            Scheme(name, make_family(survival, parameters, support, real)), seconds
        )
    raise ValueError("survival is too involved: time ran out while it was examined.")


class Model:
    """A family under a scheme, as :func:`derive` gives it.

    Each method takes parameters by name. With none, it gives the vector or the matrix.
    The log-likelihood has no combinatorial constant.
    """

    def __init__(self, scheme: Scheme, seconds: float) -> None:
        self._scheme, self._family, self._seconds = scheme, scheme.family, seconds
        self._blank = Quantity(
            sp.S.Zero, _names=scheme.names(), _trials=Trials(scheme.rules, scheme.draw)
        )

    def loglik(self) -> Quantity:
        """The log-likelihood."""
        parameters = self._family.parameters
        name = rf"\ell({', '.join(map(latex, parameters))})"
        return self._named(self._derivative(), name, "loglik", _parameters=parameters)

    def score(self, name: str | None = None) -> Quantity:
        """The first derivative of the log-likelihood."""
        if name is None:
            scores = [self._derivative(p) for p in self._family.parameters]
            return self._named(sp.ImmutableMatrix(scores), r"\nabla\ell", "score")
        p = self._parameter(name)
        score, label = (
            self._derivative(p),
            rf"\frac{{\partial\ell}}{{\partial {latex(p)}}}",
        )
        known = {
            "_by": (p,),
            "_root_of": (p, score),
            "_others": lambda: self._closed_forms(without=p),
        }
        return self._named(score, label, "score", **known)

    def equation(self, name: str | None = None) -> Quantity:
        """The estimating equation: the score, set to zero.

        A printed equation for one parameter may differ from it by a factor.
        """
        return replace(self.score(name), _kind="equation")

    def information(self, *names: str) -> Quantity:
        """The observed information: minus the second derivative."""
        return self._matrix("J", names, lambda p, q: self._derivative(p, q, sign=-1))

    def expected_information(self, *names: str) -> Quantity:
        """The expected information. An integral that cannot be done stays, with a note.

        It raises ``ValueError`` where the scheme does not determine it, as under random
        censoring, or where a parameter that bounds the support makes it meaningless.
        """
        found = self._matrix("I", names, self._expected)
        if found._formula.has(sp.Integral):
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
        p, score = self._parameter(name), self.score(name)
        if sp.Tuple(*self._family.support).has(p):
            raise ValueError(
                f"{p} bounds the support, so its estimator need not be a root of the "
                "score. It is often the smallest or the largest time."
            )
        found = self._closed_form(p)
        if found is None:
            note = f"No closed form was found. The estimator of {p} is a root of this."
            return replace(score, _kind="estimator", notes=(note,))
        return replace(
            score, _formula=found, name=rf"\hat{{{latex(p)}}}", _kind="estimator"
        )

    def __repr__(self) -> str:
        lines = [
            f"S(x) = {plain_text(self._family.survival)}; scheme: {self._scheme.name}"
        ]
        return "\n".join([*lines, *self._family.notes])

    def _blocks_(self) -> list[Block]:
        """Like ``_repr_markdown_``, a hook for whatever shows a model."""
        notes = " ".join([f"Scheme: {self._scheme.name}.", *self._family.notes])
        return [Maths(latex(self._family.survival), "S(x)"), words(notes)]

    def _repr_markdown_(self) -> str:
        return markdown(self._blocks_())

    def _parameter(self, name: Any) -> sp.Symbol:
        for parameter in self._family.parameters:
            if key(parameter.name) == key(str(name)):
                return parameter
        known = ", ".join(map(str, self._family.parameters))
        raise ValueError(f"{str(name)!r} is not a parameter of this model: {known}.")

    def _named(self, formula: Any, name: str, kind: str, **known: Any) -> Quantity:
        return replace(self._blank, _formula=formula, name=name, _kind=kind, **known)

    def _derivative(self, *parameters: sp.Symbol, sign: int = 1) -> sp.Expr:
        failed, censored = self._family.log_density, self._family.log_survival
        for parameter in parameters:
            failed, censored = failed.diff(parameter), censored.diff(parameter)
        return self._scheme.total(sign * failed, sign * censored)

    def _matrix(
        self, letter: str, names: Sequence[str], entry: Callable[..., sp.Expr]
    ) -> Quantity:
        if len(names) > 2:
            raise ValueError(
                "Name two parameters for one entry, or none for the matrix."
            )
        if names:
            p, q = self._parameter(names[0]), self._parameter(names[-1])
            name = f"{letter}_{{{latex(p)} {latex(q)}}}"
            return self._named(entry(p, q), name, "information", _by=(p, q))
        ps = self._family.parameters
        upper = {
            (j, k): entry(ps[j], ps[k]) for k in range(len(ps)) for j in range(k + 1)
        }
        size = len(ps)
        matrix = sp.ImmutableMatrix(
            size, size, lambda j, k: upper[min(j, k), max(j, k)]
        )
        return self._named(matrix, letter, "information")

    def _expected(self, p: sp.Symbol, q: sp.Symbol) -> sp.Expr:
        family, scheme = self._family, self._scheme
        x, S = family.x, family.survival
        for bound in {p, q} & sp.Tuple(*family.support).free_symbols:
            raise ValueError(
                f"{bound} bounds the support, so it has no Fisher information."
            )
        if scheme.name in ("random", "hybrid"):
            cause = (
                "the law of the censoring times"
                if scheme.name == "random"
                else "the removals planned"
            )
            raise ValueError(
                f"The expected information cannot be given: it depends on {cause}, "
                "which the model does not hold. The observed information is available."
            )
        # Each failure adds the product of the two derivatives of the log hazard.
        log_hazard = family.log_density - family.log_survival
        per_failure = log_hazard.diff(p) * log_hazard.diff(q)
        if is_zero(real_form(per_failure.diff(x))):
            per_failure = sp.factor(sp.cancel(per_failure))
        if scheme.name in ("type II", "progressive"):
            return (
                m * per_failure
                if not per_failure.has(x)
                else self._until_mth(per_failure)
            )
        end = scheme.T if scheme.name == "type I" else None
        curvature = -family.log_density.diff(p, q)
        survivors = (
            0 if end is None else (-S * family.log_survival.diff(p, q)).subs(x, end)
        )
        high = family.support[1] if end is None else end
        found = sp.Integral(per_failure * -S.diff(x), (x, family.support[0], high))
        with time_limit(self._seconds):
            forms = [(per_failure, 0), (curvature, survivors)]
            for term, rest in forms if end or not per_failure.has(x) else forms[::-1]:
                if not (value := integral(term, family, end)).has(sp.Integral):
                    found = value + rest
                    break
        return n * found

    def _until_mth(self, per_failure: sp.Expr) -> sp.Expr:
        if self._scheme.name == "progressive":
            raise ValueError(
                "The expected information cannot be given: it needs the law of each "
                "progressive order statistic, and those integrals are not done here. "
                "The observed information is available."
            )
        x, S, j = self._family.x, self._family.survival, sp.Symbol("j", integer=True)
        earlier = sp.binomial(n - 1, j) * (1 - S) ** j * S ** (n - 1 - j)
        seen = sp.Sum(earlier, (j, 0, m - 1))  # fewer than m others have failed by x
        return n * sp.Integral(
            per_failure * -S.diff(x) * seen, (x, *self._family.support)
        )

    def _closed_forms(self, without: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
        others = (p for p in self._family.parameters if p != without)
        found = {p: self._closed_form(p) or self._first_failure(p) for p in others}
        return {p: form for p, form in found.items() if form is not None}

    def _first_failure(self, p: sp.Symbol) -> sp.Expr | None:
        """The estimator of a minimum life, such as Pareto's scale."""
        return self._scheme.x[1] if self._family.support[0] == p else None

    def _closed_form(self, p: sp.Symbol) -> sp.Expr | None:
        score = self._derivative(p)
        rest, steep = score.as_independent(p, as_Add=True)
        if not (top := sp.expand_mul(steep * p)).has(p) and rest != 0:
            return top / sp.Add(*(-term for term in sp.Add.make_args(rest)))
        if any(total.has(p) for total in score.atoms(sp.Sum)):
            score = tidy(sp.expand_power_base(sp.expand_multinomial(score)))
        if any(part.has(p) for part in score.atoms(sp.Sum, sp.Function)):
            return None
        sums = {s: sp.Dummy(real=True) for s in sorted(score.atoms(sp.Sum), key=str)}
        simple = dict.fromkeys(["check", "simplify", "cubics", "quartics"], False)
        with time_limit(self._seconds / 5), suppress(NotImplementedError):
            for root in sp.solve(score.xreplace(sums), p, **simple):
                root = root.xreplace({name: total for total, name in sums.items()})
                if self._is_root(root, p):
                    return root
        return None

    @cached_property
    def _point(self) -> Any:
        return next(self._blank._trials.points())

    def _is_root(self, candidate: sp.Expr, p: sp.Symbol) -> bool:
        with suppress(ArithmeticError):
            value = self._point.evaluate(candidate, 40)
            score = self._point.evaluate(self._derivative(p), 40, ((p, value),))
            return bool(abs(score) < 1e-25 and (value > 0 or not p.is_positive))
        return False
