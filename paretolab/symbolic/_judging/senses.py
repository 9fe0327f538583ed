"""Try one link in each sense in which a writer may mean it, the strictest first."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import sympy as sp

from .._calculus import substitute
from .._models.likelihood import Likelihood
from .._models.means import filled
from .._models.source import Undetermined
from .._numeric.counterexample import Search, Trials, rounding
from .._numeric.evaluate import Point, Unusable
from .._numeric.slips import Slip
from .._numeric.stationary import DIGITS
from .._parsing import Reading
from .._parsing.tokens import INEQUALITIES
from .._placeholders import (
    Constant,
    Density,
    Estimate,
    LogLikelihood,
    Mean,
    Survival,
    likelihood_orders,
    without_hats,
)
from .._proof.equality import proves_equal
from .._sums import is_positive, own_indices, tidy
from .._verdict import Verdict
from .attempts import Attempt, any_sense, noting, undecided, unless_refuted
from .constants import slopes, up_to_constant
from .decide import decide, entry_pairs, refuted
from .links import Link, is_zero
from .maximum import at_maximum

LOGS_COMPARED = "It is a likelihood, so its logarithm was compared."
LACKS_DATA = (
    "Its numbers come from data that the text does not give, so they were not checked."
)
_DROPPED = "It is equal up to a constant, which changes no estimate."


class Misfit(Exception):
    """Under this reading, the two sides are not the same kind of thing."""


@dataclass(frozen=True)
class Judge:
    """One reading of a statement, against one likelihood."""

    likelihood: Likelihood
    reading: Reading
    rules: tuple[sp.Basic, ...] = ()
    drops_constants: bool = False  # a log-likelihood may lose a constant without a word

    @property
    def trials(self) -> Trials:
        base = self.likelihood.trials
        rounded = {name: rounding(text) for name, text in self.reading.decimals.items()}
        return Trials([*base.rules, *self.rules], base.draw, rounded)

    def attempt(self, link: Link) -> Attempt:
        """Raises `Misfit`, or the refusal of a letter that turns out to be no constant."""
        self._check_kinds(link)
        self._check_indicators()
        notes = tuple(self.reading.notes)
        if _is_likelihood(link):
            link = replace(link, left=sp.log(link.left), right=sp.log(link.right))
            notes += (LOGS_COMPARED,)
        try:
            left, right = _same_shape(
                *(filled(self.likelihood, side) for side in (link.left, link.right))
            )
        except Undetermined as unknown:
            return undecided(
                Verdict("undecided", sp.S.Zero, sp.S.Zero, notes=notes), str(unknown)
            )
        start = Verdict("undecided", left, right, notes=notes, timed_out=True)
        self._check_constants(link, start)
        if sp.Tuple(left, right).has(Mean):
            return self._with_unknown_means(start)
        if link.relation in INEQUALITIES:
            return self._inequality(link, start)
        return self._equality(link, start)

    def _check_kinds(self, link: Link) -> None:
        """An expected information holds no data, so a formula that does is not one."""
        counts = self.likelihood.source.random_counts
        is_random = link.right.has(sp.Indexed, *counts) and not link.right.has(Mean)
        if (
            self.reading.expected
            and link.left.has(Mean)
            and is_random
            and not link.right.has(Estimate)
        ):
            raise Misfit("An expected information cannot hold the data.")

    def _check_indicators(self) -> None:
        if not self.reading.indicators:
            return
        for point in islice(self.trials.points(), 4):
            for condition in self.reading.indicators:
                with suppress(Unusable):
                    if condition is sp.true or point.evaluate(
                        without_hats(condition), DIGITS
                    ):
                        continue
                raise Misfit(
                    "An indicator in it is not 1 for all the data that can occur."
                )

    def _check_constants(self, link: Link, start: Verdict) -> None:
        sides = [start.derived, start.printed]
        if likelihood_orders(link.left) == {0} and not link.left.is_Matrix:
            sides = slopes(start.derived - start.printed, self.likelihood.parameters)
        for constant in sorted(
            sp.Tuple(*sides).atoms(Constant), key=lambda c: c.dummy_index
        ):
            raise self.reading.constants[constant]

    def _with_unknown_means(self, start: Verdict) -> Attempt:
        means = sp.Tuple(start.derived, start.printed).atoms(Mean)
        names = {
            mean: sp.Symbol(f"mean {k}", real=True) for k, mean in enumerate(means)
        }
        pairs = [(a.xreplace(names), b.xreplace(names)) for a, b in entry_pairs(start)]
        shown = replace(start, derived=sp.S.Zero, printed=sp.S.Zero)
        yield shown
        if all(
            proves_equal(without_hats(a), without_hats(b), [], real=True)
            for a, b in pairs
        ):
            yield replace(shown, status="agrees", timed_out=False)
        else:
            yield from undecided(shown, "An expectation in it could not be worked out.")

    def _equality(self, link: Link, start: Verdict) -> Attempt:
        attempt = any_sense(self._senses(link, start))
        start = replace(
            start,
            derived=without_hats(start.derived),
            printed=without_hats(start.printed),
        )
        if self.reading.asymptotic:
            if link.relation == "=" and _is_for_small_samples(start.printed):
                why = "It is not the large-sample variance. The exact one is not worked out."
                return unless_refuted(attempt, start, why)
        elif link.relation == "≈" and not self.trials.as_typed(start.printed).is_number:
            return unless_refuted(
                attempt, start, "An approximation can be neither proved nor refuted."
            )
        return attempt

    def _senses(self, link: Link, start: Verdict) -> Iterator[Attempt]:
        """For any data, and then for the text's own numbers."""
        facts = self.likelihood.facts
        general = replace(self, likelihood=self.likelihood.in_general)
        if not facts.has_numbers and not facts:
            yield general._for_these_data(link, start)
            return
        if not self.trials.as_typed(start.printed).is_number or is_zero(start.printed):
            yield general._for_these_data(link, start)
        start = replace(
            start,
            derived=facts.applied(start.derived),
            printed=facts.applied(start.printed),
        )
        if facts:
            start = noting(start, f"It was judged with {facts.described()}.")
        if not (facts.has_numbers and self._lacks_data(link, start)):
            yield self._for_these_data(link, start)
        elif self.trials.as_typed(start.printed).is_number:
            yield undecided(start, LACKS_DATA)
        else:
            yield unless_refuted(self._for_these_data(link, start), start, LACKS_DATA)

    def _lacks_data(self, link: Link, start: Verdict) -> bool:
        """Whether one side has numbers where the other has data that are not known."""
        parameters = self.likelihood.parameters
        sides = [
            without_hats(self.trials.as_typed(side))
            for side in (start.derived, start.printed)
        ]
        if likelihood_orders(link.left) == {0}:
            sides = [sp.Tuple(*slopes(side, parameters)) for side in sides]
        ours, theirs = (_data_in(side, parameters) for side in sides)
        if link.is_equation and sp.Tuple(*sides).has(*parameters):
            with suppress(Undetermined):
                needed = _data_in(
                    sp.Tuple(*self.likelihood.conditions.values()), parameters
                )
                return bool(needed - ours - theirs)
        return bool(ours ^ theirs)

    def _for_these_data(self, link: Link, start: Verdict) -> Attempt:
        return any_sense(self._strict_then_loose(link, start))

    def _strict_then_loose(self, link: Link, start: Verdict) -> Iterator[Attempt]:
        trials, parameters = self.trials, self.likelihood.parameters
        both = sp.Tuple(start.derived, start.printed)
        twice = [p for p in map(without_hats, both.atoms(Estimate)) if both.has(p)]
        plain = replace(
            start,
            derived=without_hats(start.derived),
            printed=without_hats(start.printed),
        )
        if twice:
            yield self._with_hats_apart(start, twice)
            if not _may_be_identified(start, twice, trials):
                return
            if not self.reading.asymptotic:
                plain = noting(
                    plain, f"{twice[0]} and its estimate were read as the same."
                )
        if not both.has(Constant):
            yield (
                self._numbers(plain)
                if self._is_rounded(link, plain, [])
                else decide(
                    plain,
                    trials,
                    () if self.drops_constants else self._constant_in(link),
                )
            )
        if variables := self._constant_free_of(link, both):
            note = "" if both.has(Constant) or link.relation == "∝" else _DROPPED
            if link.relation == "∝":
                yield from self._proportional(link, plain, variables)
            if likelihood_orders(link.left) == {0}:
                yield up_to_constant(plain, trials, variables, note)
        elif link.is_equation and without_hats(both).has(*parameters):
            yield self._at_maximum(link, plain)

    def _constant_in(self, link: Link) -> tuple[sp.Symbol, ...]:
        return self.likelihood.parameters if likelihood_orders(link.left) == {0} else ()

    def _constant_free_of(self, link: Link, both: sp.Tuple) -> tuple[sp.Symbol, ...]:
        """The variables that a constant must be free of, if the link may drop one."""
        if link.left.is_Matrix or both.has(Estimate):
            return ()
        if (
            link.relation == "∝"
            and link.left.has(Density, Survival)
            and both.has(time := self.likelihood.source.time)
        ):
            return (time,)
        is_log_likelihood = likelihood_orders(link.left) == {0}
        if (
            link.relation == "∝"
            or is_log_likelihood
            and (self.drops_constants or both.has(Constant, sp.factorial, sp.binomial))
        ):
            return tuple(p for p in self.likelihood.parameters if both.has(p))
        return ()

    def _proportional(
        self, link: Link, start: Verdict, variables: tuple[sp.Symbol, ...]
    ) -> Iterator[Attempt]:
        if link.left.has(LogLikelihood) and likelihood_orders(link.left) == {1}:
            yield self._at_maximum(link, replace(start, derived=sp.S.Zero))
        logs = replace(
            start, derived=sp.log(start.derived), printed=sp.log(start.printed)
        )
        yield up_to_constant(logs, self.trials, variables, "The two are proportional.")

    def _at_maximum(self, link: Link, start: Verdict) -> Attempt:
        try:
            maxima = self.likelihood.maxima
        except Undetermined as unknown:
            return undecided(start, str(unknown))
        if maxima and self._is_rounded(link, start, self.likelihood.conditions):
            return self._numbers(start, maxima[0])
        return at_maximum(start, self.likelihood, self.trials)

    def _with_hats_apart(self, start: Verdict, twice: list[sp.Symbol]) -> Attempt:
        """Beside its own estimate, a parameter is free: here it is renamed, as θ_0."""
        free = {p: sp.Symbol(f"{p}_0", **p.assumptions0) for p in twice}
        derived, printed = (
            without_hats(substitute(side, free))
            for side in (start.derived, start.printed)
        )
        apart = replace(start, derived=derived, printed=printed)
        return any_sense(
            attempt()
            for attempt in (
                lambda: decide(apart, self.trials),
                lambda: self._at_maximum(Link(derived, printed), apart),
            )
        )

    def _is_rounded(self, link: Link, start: Verdict, conditions: Any) -> bool:
        """Whether it says that something with one value is a decimal, such as 1.225."""
        if start.printed.is_Matrix or not self.trials.as_typed(start.printed).is_number:
            return False
        parameters = self.likelihood.parameters
        if _data_in(
            sp.Tuple(self.trials.as_typed(start.derived), *dict(conditions).values()),
            parameters,
        ):
            return False
        has_value = bool(conditions) or not start.derived.has(*parameters)
        return has_value and (
            link.relation == "≈" or start.printed.has(*self.trials.rounded)
        )

    def _numbers(self, start: Verdict, point: Point | None = None) -> Attempt:
        trials = self.trials
        point = (point or Point()).changed(
            {name: v for name, (v, _) in trials.rounded.items()}
        )
        try:
            ours, theirs = (
                point.evaluate(side, DIGITS) for side in (start.derived, start.printed)
            )
        except Unusable:
            yield from undecided(start, "It has no value.")
            return
        slack = 0.5 if start.printed.is_Integer else trials.blur(start.printed, point)
        if abs(ours - theirs) <= slack + 1e-20:
            agrees = replace(start, status="agrees", timed_out=False)
            yield noting(agrees, "It is right, to the digits shown.")
        elif abs(ours - theirs) <= 2 * slack + abs(ours) / 50:
            why = f"It is close to {float(ours):.5g}. An earlier rounding may explain the rest."
            yield from undecided(start, why)
        else:
            values = sp.Float(ours, 100), sp.Float(theirs, 100)
            verdict = refuted(start, Search(point=Point(), values=values))
            yield replace(verdict, slip=Slip("The number is wrong.", is_edit=False))

    def _inequality(self, link: Link, start: Verdict) -> Attempt:
        facts, sign = self.likelihood.facts, 1 if link.relation.startswith(">") else -1
        left, right = (
            without_hats(facts.applied(side)) for side in (start.derived, start.printed)
        )
        start = replace(start, derived=left, printed=right)
        if left.is_Matrix:
            yield from undecided(start, "An inequality of matrices is not checked.")
            return
        excess = self.trials.as_typed(sign * (left - right))
        if _is_certainly_positive(excess):
            yield replace(start, status="agrees", timed_out=False)
            return
        with suppress(Undetermined, Unusable):
            # A sign that is claimed for a curvature need only hold at the maximum.
            points = (
                self.likelihood.maxima
                if left.has(*self.likelihood.parameters)
                else list(islice(self.trials.points(), 3))
            )
            below = [
                point for point in points if point.evaluate(excess, DIGITS) < -1e-20
            ]
            if below and len(below) == len(points):
                values = tuple(
                    sp.Float(below[0].evaluate(side, DIGITS), 100)
                    for side in (left, right)
                )
                verdict = refuted(start, Search(point=below[0], values=values))
                yield replace(
                    verdict,
                    slip=Slip("The inequality is the wrong way round.", is_edit=False),
                )
                return
            if link.is_optional and points and not below:
                note = "The inequality held at the trial points, but only the equation is proved."
                yield noting(replace(start, status="agrees", timed_out=False), note)
                return
        yield from undecided(start, "The inequality was neither proved nor refuted.")


def _is_likelihood(link: Link) -> bool:
    """Whether the left side is L itself, which is best compared through its logarithm."""
    return (
        isinstance(link.left, sp.exp)
        and likelihood_orders(link.left) == {0}
        and not link.right.is_Matrix
        and link.relation not in INEQUALITIES
        and link.right != 0
    )


def _same_shape(left: Any, right: Any) -> tuple[Any, Any]:
    """A vector may be written as a row or as a column, and a zero vector as 0."""
    left, right = (
        side[0, 0] if side.is_Matrix and len(side) == 1 else side
        for side in (left, right)
    )
    if left.is_Matrix and right == 0:
        return left, 0 * left
    if (
        left.is_Matrix
        and right.is_Matrix
        and 1 in left.shape
        and left.shape == right.T.shape
    ):
        return left, right.T
    if (
        left.is_Matrix != right.is_Matrix
        or left.is_Matrix
        and left.shape != right.shape
    ):
        raise Misfit("The two sides are not of one shape.")
    return left, right


def _data_in(formula: Any, parameters: tuple[sp.Symbol, ...]) -> set[str]:
    """The names of the sequences and counts that it holds."""
    free = formula.free_symbols - set(parameters)
    return {s.name for s in free if s.is_Symbol and not s.is_Dummy}


def _may_be_identified(start: Verdict, twice: list[sp.Symbol], trials: Trials) -> bool:
    """Writers drop and add hats freely. But ℓ(θ̂) - ℓ(θ) = θ̂ - θ must not pass as 0 = 0."""
    sides = start.derived, start.printed
    if not any(
        side.has(p)
        and without_hats(side) != side
        and p in map(without_hats, side.atoms(Estimate))
        for side in sides
        for p in twice
    ):
        return not all(side.is_Symbol for side in sides)
    if start.derived.is_Matrix:
        return False
    return (
        Search().run(without_hats(sides[0]), without_hats(sides[1]), trials).point
        is not None
    )


def _is_for_small_samples(variance: Any) -> bool:
    """Whether it holds n - 1 or the like, as an exact variance does."""
    return any(
        part.is_integer and part.as_coeff_Add()[0] != 0
        for part in variance.atoms(sp.Add)
    )


def _is_certainly_positive(formula: sp.Expr) -> bool:
    spread = sp.expand_mul(tidy(own_indices(formula)))
    return is_positive(formula) or is_positive(spread)
