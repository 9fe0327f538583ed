"""What a statement claims about the quantity that it is compared with."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from .._calculus import solve_by_undoing
from .._models.facts import Facts, numeric_size
from .._models.means import substitute_model
from .._parsing import Statement, Unreadable
from .._parsing.tokens import INEQUALITIES
from .._placeholders import Estimate, LogLikelihood, Mean, Profile, without_hats
from .._quantity import Subject
from .._verdict import Verdict
from .attempts import Attempt, all_hold, any_reading
from .judge import Judge, Misfit
from .links import Link, anchor_of, is_zero, links_of
from .roots import Roots

_ORDERS = {
    "loglik": 0,
    "score": 1,
    "equation": 1,
    "estimator": 1,
    "observed": 2,
    "expected": 2,
}


class OffTopic(Unreadable):
    """The left side is some other quantity of the model."""


@dataclass(frozen=True)
class Claim:
    """One reading of a statement, beside one of a model's quantities."""

    subject: Subject
    statement: Statement
    rules: tuple[sp.Basic, ...] = ()

    @property
    def values(self) -> list[Any]:
        return [member.value for member in self.statement.members]

    def attempt(self) -> Attempt:
        """Raises `Unreadable` or `Misfit` if this reading makes no claim about it."""
        judge = self._judge()
        if any(value.has(LogLikelihood) for value in self.values):
            self._check_topic()
            return all_hold(
                [judge.attempt(link) for link in links_of(self.statement.members)]
            )
        return any_reading(list(self._ways(judge)))

    def _judge(self) -> Judge:
        likelihood, data = self.subject.likelihood, self.subject.names.data
        assert likelihood and data
        reading = self.statement.reading
        if size := numeric_size(self.values, data.rows):
            likelihood = replace(
                likelihood, facts=Facts({data.rows: sp.Integer(size)}), size=size
            )
            if data.rows != data.units:
                why = f"Is {size} the number of failures? Write the formula in {data.rows} and n."
                reading.doubt = reading.doubt or self.statement.equation.refuse(why, [])
        optional, everything = likelihood.source.optional, sp.Tuple(*self.values)
        if (
            optional is not None
            and everything.has(data.units)
            and not everything.has(optional.base)
        ):
            values = likelihood.facts.values | {optional: sp.S.Zero}
            likelihood = replace(likelihood, facts=Facts(values))
        return Judge(likelihood, reading, (*self.rules, *self.statement.conditions))

    def _check_topic(self) -> None:
        """An equation that names its own left side must be about the quantity asked for."""
        subject, equation = self.subject, self.statement.equation
        parameters = subject.names.parameters
        named = {part.orders for part in sp.Tuple(*self.values).atoms(LogLikelihood)}
        if subject.by:
            is_on_topic = tuple(map(subject.by.count, parameters)) in named
        else:
            is_on_topic = _ORDERS[subject.kind] in map(sum, named)
        if not is_on_topic:
            what = _in_words(max(named, key=sum), parameters)
            why = f"This is {what}, and the quantity that it is compared with is not."
            left = self.statement.members[anchor_of(self.statement.members)].tokens
            raise OffTopic(why, equation.text, left[0].start, left[-1].end)
        formulas = [value for value in self.values if not is_zero(value)]
        if len(formulas) < 2:
            raise equation.refuse("There is no formula here to check.", [])

    def _ways(self, judge: Judge) -> Iterator[Attempt]:
        """With no name of the model's in it, it is the quantity, or an equation for it."""
        kind, members = self.subject.kind, self.statement.members
        is_labelled = bool(self.statement.labels) or bool(members[0].relation)
        count = sum(member.relation not in INEQUALITIES for member in members)
        is_equation = count > 1 and not is_labelled
        if kind in ("equation", "estimator") and self.subject.by:
            yield self._as_roots(judge, is_equation)
            return
        if kind == "score" and is_equation and self.subject.by:
            yield self._as_roots(judge, is_equation)
            if any(map(is_zero, self.values)):
                return
        yield self._as_quantity(judge)

    def _as_quantity(self, judge: Judge) -> Attempt:
        """Every member is the quantity itself."""
        links, quantity = [], self._placeholder()
        members = self.statement.members
        for place, member in enumerate(members):
            value = self._unhatted(member.value, judge)
            if member.relation in INEQUALITIES:
                links.append(
                    Link(members[place - 1].value, value, member.relation, True, True)
                )
            elif not (
                place and is_zero(value) and self.subject.kind in ("score", "equation")
            ):
                is_proportional = any(m.relation == "∝" for m in members[: place + 1])
                links.append(Link(quantity, value, "∝" if is_proportional else "="))
        links.sort(key=lambda link: link.relation not in INEQUALITIES)
        ways = [links]
        if self.subject.kind == "loglik" and is_product(self.values[0]):
            ways.insert(0, [replace(link, left=sp.exp(quantity)) for link in links])
        return any_reading(
            [all_hold([judge.attempt(link) for link in way]) for way in ways]
        )

    def _placeholder(self) -> Any:
        """The quantity, as the side of a link."""
        assert self.subject.likelihood
        if self.subject.kind == "loglik":
            return LogLikelihood.at(*self.subject.likelihood.parameters)
        return self.subject.formula

    def _unhatted(self, value: Any, judge: Judge) -> Any:
        if isinstance(value, Profile):
            return judge.likelihood.parameters[value.point[0]]
        for hat in sorted(value.atoms(Estimate), key=str):
            plain = without_hats(hat)
            judge.reading.notes.append(
                f"The estimate of {plain} was read as {plain} itself."
            )
        return without_hats(value)

    def _as_roots(self, judge: Judge, is_equation: bool) -> Attempt:
        """Each member is the estimator, or is zero at it; or the members are equal there."""
        likelihood, notes = judge.likelihood, judge.reading.notes
        first, *others = values = self._in_parameters(judge, is_equation)
        if likelihood.facts:
            notes.append(f"It was judged with {likelihood.facts.described()}.")
        derived = likelihood.facts.applied(self.subject.formula)
        start = Verdict("undecided", derived, first, notes=tuple(notes), timed_out=True)
        roots = Roots(likelihood, judge.trials, self.subject.by[0])
        if others and 0 in values:
            sides = [value for value in values if value != 0] or [first]
            return all_hold(roots.equation(start, side) for side in sides)
        if is_equation:
            return all_hold(
                self._solved(roots, start, first, value) for value in others
            )
        decide = roots.estimator if self.subject.kind == "estimator" else roots.equation
        return all_hold(decide(start, value) for value in values)

    def _in_parameters(self, judge: Judge, is_equation: bool) -> list[sp.Expr]:
        """The members as plain formulas. Raises if one cannot be part of an equation."""
        values, likelihood = [], judge.likelihood
        for place, member in enumerate(self.statement.members):
            if member.relation in INEQUALITIES or member.value.is_Matrix:
                why = "Check one equation by itself, with no inequality and no matrix."
                raise self.statement.equation.refuse(why, member.tokens)
            # A hat on the left-hand side is only to be expected, and needs no note.
            value = (
                without_hats(member.value)
                if is_equation and place == 0
                else member.value
            )
            value = without_hats(
                substitute_model(likelihood, self._unhatted(value, judge))
            )
            values.append(likelihood.facts.applied(value))
        if sp.Tuple(*values).has(Mean):
            raise Misfit("An expectation in it could not be worked out.")
        for constant, refusal in judge.reading.constants.items():
            if sp.Tuple(*values).has(constant):
                raise refusal
        return values

    def _solved(
        self, roots: Roots, start: Verdict, left: sp.Expr, right: sp.Expr
    ) -> Attempt:
        """An equation whose left side is the parameter, or a function of it such as σ²."""
        parameter = roots.parameter
        if self.subject.kind == "estimator" and left.free_symbols == {parameter}:
            if (estimator := solve_by_undoing(left, parameter, right)) is not None:
                return roots.estimator(start, estimator)
        return roots.equation(start, left - right)


def _in_words(orders: tuple[int, ...], parameters: tuple[sp.Symbol, ...]) -> str:
    variables = [str(p) for p, order in zip(parameters, orders, strict=True) if order]
    if not variables:
        return "the likelihood"
    return f"a {'second ' * (sum(orders) == 2)}derivative in {' and '.join(variables)}"


def is_product(formula: Any) -> bool:
    """Whether it may be a likelihood, and not the logarithm of one."""
    if formula.is_Matrix:
        return False
    factors = sp.Mul.make_args(formula)
    return not any(
        f.is_Add and f.has(sp.log) or isinstance(f, sp.log | sp.Sum) for f in factors
    )
