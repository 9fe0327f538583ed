"""What a statement claims about the quantity that it is compared with."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from .._calculus import solve_by_undoing
from .._models.facts import Facts, numeric_size
from .._models.means import filled
from .._parsing import Statement, Unreadable
from .._parsing.tokens import INEQUALITIES
from .._placeholders import Estimate, LogLikelihood, Mean, Profile, without_hats
from .._quantity import Subject
from .._verdict import Verdict
from .attempts import Attempt, all_hold, any_reading
from .links import Link, is_zero, links_of
from .roots import Roots
from .senses import Judge, Misfit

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
        subject, members = self.subject, self.statement.members
        assert subject.likelihood
        parameters = subject.likelihood.parameters
        named = {
            part.orders for value in self.values for part in value.atoms(LogLikelihood)
        }
        wanted = tuple(subject.by.count(p) for p in parameters)
        is_on_topic = (
            wanted in named if subject.by else _ORDERS[subject.kind] in map(sum, named)
        )
        tokens = next(
            member.tokens for member in members if member.value.has(LogLikelihood)
        )
        if not is_on_topic:
            highest = max(named, key=sum)
            letters = " and ".join(
                str(p) for p, k in zip(parameters, highest, strict=True) if k
            )
            what = f"a derivative in {letters}" if letters else "the likelihood"
            what = f"a second {what[2:]}" if sum(highest) == 2 else what
            why = f"This is {what}, and the quantity that it is compared with is not."
            raise OffTopic(
                why, self.statement.equation.text, tokens[0].start, tokens[-1].end
            )
        if (
            len(members) < 2
            or all(v.has(LogLikelihood) or is_zero(v) for v in self.values)
            and any(map(is_zero, self.values))
        ):
            raise self.statement.equation.refuse(
                "There is no formula here to check.", []
            )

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
        (parameter,), likelihood = self.subject.by, judge.likelihood
        members = [m for m in self.statement.members if m.relation not in INEQUALITIES]
        if len(members) < len(self.statement.members):
            why = "Check the equation by itself, without the inequality."
            raise self.statement.equation.refuse(why, self.statement.members[-1].tokens)
        if any(m.value.is_Matrix for m in members):
            raise Misfit("An equation for one parameter cannot hold a matrix.")
        first, *others = [
            self._unhatted(m.value, judge)
            if k or not is_equation
            else self._left(m.value, judge)
            for k, m in enumerate(members)
        ]
        values = [
            likelihood.facts.applied(without_hats(filled(likelihood, v)))
            for v in (first, *others)
        ]
        if sp.Tuple(*values).has(Mean):
            raise Misfit("An expectation in it could not be worked out.")
        for constant, refusal in judge.reading.constants.items():
            if sp.Tuple(*values).has(constant):
                raise refusal
        derived = likelihood.facts.applied(self.subject.formula)
        if likelihood.facts:
            judge.reading.notes.append(
                f"It was judged with {likelihood.facts.described()}."
            )
        start = Verdict(
            "undecided",
            derived,
            values[0],
            notes=tuple(judge.reading.notes),
            timed_out=True,
        )
        roots = Roots(likelihood, judge.trials, parameter)
        if 0 in values[1:] or is_equation and values[0] == 0:
            sides = [value for value in values if value != 0] or values[:1]
            return all_hold([roots.equation(start, side) for side in sides])
        if is_equation:
            return all_hold(
                [self._solved(roots, start, values[0], value) for value in values[1:]]
            )
        if self.subject.kind == "estimator":
            return all_hold([roots.estimator(start, value) for value in values])
        return all_hold([roots.equation(start, value) for value in values])

    def _left(self, value: Any, judge: Judge) -> Any:
        """A hat on the left-hand side is only to be expected, and needs no note."""
        return (
            self._unhatted(value, judge)
            if isinstance(value, Profile)
            else without_hats(value)
        )

    def _solved(
        self, roots: Roots, start: Verdict, left: sp.Expr, right: sp.Expr
    ) -> Attempt:
        """An equation whose left side is the parameter, or a function of it such as σ²."""
        parameter = roots.parameter
        if self.subject.kind == "estimator" and left.free_symbols == {parameter}:
            if (estimator := solve_by_undoing(left, parameter, right)) is not None:
                return roots.estimator(start, estimator)
        return roots.equation(start, left - right)


def is_product(formula: Any) -> bool:
    """Whether it may be a likelihood, and not the logarithm of one."""
    if formula.is_Matrix:
        return False
    factors = sp.Mul.make_args(formula)
    return not any(
        f.is_Add and f.has(sp.log) or isinstance(f, sp.log | sp.Sum) for f in factors
    )
