"""Verdicts on estimators and estimating equations, which claim a root of a score."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise, product
from typing import Any

import sympy as sp
from mpmath import mp

from .._calculus import substitute
from .._models.likelihood import Likelihood
from .._numeric.counterexample import Search, Trials
from .._numeric.evaluate import Point, Unusable
from .._numeric.slips import Slip, find_slip
from .._numeric.stationary import stationary_points
from .._sums import is_positive, own_indices, tidy
from .._verdict import Verdict
from .attempts import Attempt, noting
from .decide import proved, refuted, unproved
from .maximum import at_maximum, search_maxima


@dataclass(frozen=True)
class Roots:
    """Claims about one parameter's estimate, with the others held fixed or estimated too."""

    likelihood: Likelihood
    trials: Trials
    parameter: sp.Symbol

    @property
    def score(self) -> sp.Expr:
        return self.likelihood.equation(self.parameter)

    def estimator(self, start: Verdict, printed: sp.Expr) -> Attempt:
        start, p = replace(start, printed=printed), self.parameter
        if printed.has(p):  # a fixed point, such as k = g(k)
            attempt = self._equation(start, [p - printed, 1 / p - 1 / printed])
        else:
            chosen, score = self._score_for_estimator(start)
            attempt = decide_estimator(chosen, self.trials, p, score)
        return self._or_jointly(attempt, start, p - printed)

    def equation(self, start: Verdict, side: sp.Expr) -> Attempt:
        """`side` is claimed to be zero just where the score is."""
        start = replace(start, derived=self.score, printed=side)
        sides, terms = [side], sp.Add.make_args(side)
        if len(terms) == 2 and side.has(sp.exp):  # a = e^b may be a score's ln a = b
            positive, negative = sorted(
                terms, key=lambda t: t.could_extract_minus_sign()
            )
            sides.append(sp.log(positive) - sp.log(-negative))
        return self._or_jointly(self._equation(start, sides), start, side)

    def _equation(self, start: Verdict, sides: list[sp.Expr]) -> Attempt:
        start, score = next(self._with_estimates(start), (start, self.score))
        return decide_equation(start, sides, self.trials, self.parameter, score)

    def _score_for_estimator(self, start: Verdict) -> tuple[Verdict, sp.Expr]:
        """A printed estimator may have another parameter's estimator put in already."""
        if not seems_root(start.printed, self.trials, self.parameter, self.score):
            for chosen, joint in self._with_estimates(start):
                if seems_root(start.printed, self.trials, self.parameter, joint):
                    return chosen, joint
        return start, self.score

    def _with_estimates(self, start: Verdict) -> Iterator[tuple[Verdict, sp.Expr]]:
        """The score with the estimator of each parameter that the printed side lacks."""
        for other in self.likelihood.parameters:
            if (
                other != self.parameter
                and self.score.has(other)
                and not start.printed.has(other)
            ):
                if (estimate := self.likelihood.estimator(other)) is not None:
                    note = f"It lacks {other}, so the estimator of {other} was put in the score."
                    yield noting(start, note), substitute(self.score, {other: estimate})

    def _or_jointly(self, alone: Attempt, start: Verdict, side: sp.Expr) -> Attempt:
        """What this parameter's score does not give alone, all the scores together may."""
        verdict = next(alone)
        if verdict.status == "differs" and len(self.likelihood.parameters) > 1:
            claim = replace(start, derived=sp.S.Zero, printed=side)
            jointly = at_maximum(claim, self.likelihood, self.trials)
            first = next(jointly)
            if (
                first.status != "differs"
                and first.matches
                and self._needs_this_score(side)
            ):
                for better in chain([first], jointly):
                    yield replace(better, derived=start.derived, printed=start.printed)
                return
        yield verdict
        yield from alone

    def _needs_this_score(self, side: sp.Expr) -> bool:
        """False for what the other scores give without it, such as another's equation."""
        others = {
            p: e for p, e in self.likelihood.conditions.items() if p != self.parameter
        }
        points = stationary_points(others, self.trials)
        return search_maxima(side, sp.S.Zero, points, self.trials).point is not None


def decide_estimator(
    start: Verdict, trials: Trials, parameter: sp.Symbol, score: sp.Expr
) -> Iterator[Verdict]:
    """Put the printed estimator into the score, which should then be zero."""
    printed, zero = start.printed, sp.S.Zero
    if parameter.is_positive:
        below = Search().run(printed, abs(printed), trials)
        if below.point and not Search().run(printed, -abs(printed), trials).point:
            slip = Slip("It is negative, but {} must be positive.", (parameter,))
            yield _refuted_estimator(start, below.point, parameter, score, slip)
            return
    at_estimate = _at(score, parameter, printed)
    search = Search().run(at_estimate, zero, trials)
    if search.point:
        slip = Slip(
            "It is not a root of the score for {}.", (parameter,), is_edit=False
        )
        yield (
            verdict := _refuted_estimator(start, search.point, parameter, score, slip)
        )
        if not start.derived.has(parameter):
            with suppress(Unusable):
                edit = find_slip(start.derived, printed, search.point, trials)
                yield replace(verdict, slip=edit or slip)
        return
    yield replace(start, matches=search.matches)
    if proved(at_estimate, zero, search, trials):
        yield replace(start, status="agrees", timed_out=False)
    else:
        yield unproved(start, [search])


def seems_root(
    estimate: sp.Expr, trials: Trials, parameter: sp.Symbol, score: sp.Expr
) -> bool:
    """Whether the score is zero there at every trial point. That proves nothing."""
    search = Search().run(_at(score, parameter, estimate), sp.S.Zero, trials)
    return search.matches > 0 and not search.point


def _at(score: sp.Expr, parameter: sp.Symbol, estimate: sp.Expr) -> sp.Expr:
    return substitute(own_indices(score), {parameter: own_indices(estimate)})


def _refuted_estimator(
    start: Verdict, point: Point, parameter: sp.Symbol, score: sp.Expr, slip: Slip
) -> Verdict:
    root = _root(score, parameter, point)
    values = root, sp.Float(point.evaluate(start.printed, 200), 100)
    others = {name: v for name, v in point.values.items() if name != parameter}
    verdict = refuted(start, Search(point=Point(others), values=values))
    return replace(verdict, slip=slip)


def decide_equation(
    start: Verdict,
    sides: list[sp.Expr],
    trials: Trials,
    parameter: sp.Symbol,
    score: sp.Expr,
) -> Iterator[Verdict]:
    """Each of `sides` is zero just where the printed equation holds.

    It agrees if it is the score times something that is never zero.
    """
    matches = 0
    for point in islice(trials.points(), 4):
        with suppress(Unusable):
            if (root := _root(score, parameter, point)) is not sp.nan:
                there = point.changed({parameter: root})
                if abs(value := there.evaluate(sides[0], 40)) > 1e-12:
                    values = sp.S.Zero, sp.Float(value, 100)
                    verdict = refuted(start, Search(point=there, values=values))
                    slip = Slip(
                        "It fails at a root of the score for {}.",
                        (parameter,),
                        is_edit=False,
                    )
                    yield replace(verdict, slip=slip)
                    edit = find_slip(score, sides[0], point, trials)
                    yield replace(verdict, slip=edit or slip)
                    return
                matches += 1
    yield replace(start, matches=matches)
    for side in sides:
        for factor in _factors(side, score, trials):
            search = Search().run(factor * score, side, trials)
            if not search.point and proved(factor * score, side, search, trials):
                note = f"As an equation, it is the score times {factor}, set to zero."
                notes = start.notes + (note,) * (factor != 1)
                yield replace(start, status="agrees", timed_out=False, notes=notes)
                return
    yield unproved(start, [Search(matches=matches)])


def _factors(side: sp.Expr, score: sp.Expr, trials: Trials) -> Iterator[sp.Expr]:
    """Ratios of a term to a term that turn the score into `side` at one point."""
    point = next(trials.points(), Point())
    ours, theirs = (sp.Add.make_args(tidy(e)) for e in (score, side))
    ratios = [sp.S.One, *(b / a for a, b in product(ours, theirs))]
    for ratio in dict.fromkeys(ratios):
        with suppress(Unusable):
            gap = point.evaluate(ratio * score - side, 40)
            top = sp.numer(ratio)
            if abs(gap) < 1e-25 and (is_positive(top) or is_positive(-top)):
                yield ratio


def _root(score: sp.Expr, parameter: sp.Symbol, point: Point) -> sp.Expr:
    """Where the score crosses zero, with all else as at the point; or nan."""

    def height(value: Any) -> Any:
        return point.evaluate(score, 40, ((parameter, value),))

    grid = [mp.mpf(2) ** k for k in range(-8, 9)]
    grid = grid if parameter.is_positive else [*(-v for v in reversed(grid)), *grid]
    for low, high in pairwise(grid):
        with suppress(Unusable, ValueError), mp.workdps(40):
            if height(low) * height(high) <= 0:
                root = mp.findroot(height, (low, high), "anderson", verify=False)
                if low <= root <= high and abs(height(root)) < 1e-28:
                    return sp.Float(root, 100)
    return sp.nan
