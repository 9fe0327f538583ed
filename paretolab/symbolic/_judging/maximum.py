"""Verdicts on equations that need hold only where the likelihood is greatest."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, permutations

import sympy as sp

from .._calculus import solve_by_undoing, substitute
from .._models.likelihood import Likelihood
from .._numeric.counterexample import Search, Trials
from .._numeric.evaluate import NotReal, Point, Unusable
from .._numeric.slips import Slip, find_slip
from .._numeric.stationary import DIGITS
from .._proof.elimination import vanishes_with
from .._sums import own_indices
from .._verdict import Verdict
from .attempts import Attempt, noting, undecided, unless_refuted
from .decide import entry_pairs, proved, refuted, unproved

AT_MAXIMUM = "It holds at the maximum, where the scores are zero."
_LONGEST_REARRANGEMENT = (
    80  # operations; on a longer wrong formula, algebra would be slow
)


def at_maximum(start: Verdict, likelihood: Likelihood, trials: Trials) -> Attempt:
    """Where a parameter bounds the support and its estimate is not known, less can be said."""
    attempt, both = (
        _at_roots(start, likelihood, trials),
        sp.Tuple(start.derived, start.printed),
    )
    needed = sp.Tuple(*likelihood.conditions.values())
    for bound, estimate in likelihood.boundary.items():
        if estimate is None and (
            start.derived.has(bound) or needed.has(bound) and not both.has(bound)
        ):
            why = f"The maximum in {bound} lies on a boundary, where its score need not be zero."
            return unless_refuted(attempt, start, why)
    return attempt


def _at_roots(start: Verdict, likelihood: Likelihood, trials: Trials) -> Attempt:
    pinned = {
        p: likelihood.facts.applied(v)
        for p, v in likelihood.boundary.items()
        if v is not None
    }
    pairs = [
        (substitute(a, pinned), substitute(b, pinned)) for a, b in entry_pairs(start)
    ]
    # A plain rearrangement of the scores is proved sooner than a maximum is found.
    if not trials.rounded and all(
        _is_rearrangement(a - b, likelihood) for a, b in pairs
    ):
        yield noting(replace(start, status="agrees", timed_out=False), AT_MAXIMUM)
        return
    searches = []
    for place, (a, b) in enumerate(pairs):
        searches.append(search := search_maxima(a, b, likelihood.maxima, trials))
        if search.point:
            yield from _explained(refuted(start, search, place), likelihood, trials)
            return
    # After a slip there may be no maximum, and still the algebra can be followed.
    has_slipped = bool(likelihood.stated or likelihood.equations)
    if not all(search.matches for search in searches) and not has_slipped:
        yield from undecided(start, "No maximum was found at which to try it.")
        return
    yield replace(start, matches=min(search.matches for search in searches))
    exact = [(trials.as_typed(a), trials.as_typed(b)) for a, b in pairs]
    is_sharp = not any(search.blurred for search in searches)
    if is_sharp and all(_proved_there(a, b, likelihood) for a, b in exact):
        yield noting(replace(start, status="agrees", timed_out=False), AT_MAXIMUM)
    else:
        yield unproved(start, searches)


def _is_rearrangement(gap: sp.Expr, likelihood: Likelihood) -> bool:
    """Whether the gap is zero wherever the scores are, by elimination alone."""
    conditions = list(likelihood.conditions.values())
    if gap in conditions or -gap in conditions:
        return True
    if gap.has(sp.Integral, sp.Product) or sp.count_ops(gap) > _LONGEST_REARRANGEMENT:
        return False
    points = list(islice(likelihood.trials.points(), 2))
    has_value = all(_is_nonzero(gap, [point]) for point in points)
    is_nonzero = partial(_is_nonzero, points=points)
    return has_value and vanishes_with(
        gap, conditions, likelihood.trials.rules, is_nonzero
    )


def _is_nonzero(formula: sp.Expr, points: list[Point]) -> bool:
    with suppress(Unusable):
        return all(abs(point.evaluate(formula, DIGITS)) > 1e-20 for point in points)
    return False


def search_maxima(
    left: sp.Expr, right: sp.Expr, maxima: list[Point], trials: Trials
) -> Search:
    search = Search()
    typed = {name: value for name, (value, _) in trials.rounded.items()}
    for point in (maximum.changed(typed) for maximum in maxima):
        with suppress(Unusable):
            a = point.evaluate(left, DIGITS)
            try:
                b = point.evaluate(right, DIGITS)
            except NotReal:
                return Search(point=point, values=(sp.Float(a, 100), sp.nan))
            noise = (1e-6 if sp.Tuple(left, right).has(sp.Integral) else 1e-22) * (
                1 + abs(a)
            )
            if abs(a - b) > noise + 2 * trials.blur(left - right, point):
                return Search(point=point, values=(_shown(a), _shown(b)))
            search.blurred |= bool(abs(a - b) > noise)
            search.matches += 1
    return search


def _shown(value: object) -> sp.Expr:
    number = sp.Float(value, 100)
    return number if abs(number) > 1e-25 else sp.S.Zero


def _explained(verdict: Verdict, likelihood: Likelihood, trials: Trials) -> Attempt:
    yield (
        verdict := replace(
            verdict, slip=Slip("It fails at the maximum.", is_edit=False)
        )
    )
    if verdict.derived not in likelihood.parameters:
        return
    if (estimator := likelihood.estimator(verdict.derived)) is not None:
        with suppress(Unusable, StopIteration):
            edit = find_slip(estimator, verdict.printed, next(trials.points()), trials)
            yield replace(verdict, derived=estimator, slip=edit or verdict.slip)


def _proved_there(left: sp.Expr, right: sp.Expr, likelihood: Likelihood) -> bool:
    is_nonzero = partial(_is_nonzero, points=likelihood.maxima)
    for gap, equations in _reductions(left, right, likelihood):
        if vanishes_with(gap, equations, likelihood.trials.rules, is_nonzero):
            return True
        if not equations:
            search = Search().run(gap, sp.S.Zero, likelihood.trials)
            if not search.point and proved(gap, sp.S.Zero, search, likelihood.trials):
                return True
    return False


def _reductions(
    left: sp.Expr, right: sp.Expr, likelihood: Likelihood
) -> Iterator[tuple[sp.Expr, list[sp.Expr]]]:
    """Formulas, any one of which proves the claim by being zero wherever its list is."""
    conditions = likelihood.conditions
    gaps = [left - right]
    if any(
        power.exp.is_Rational and power.exp.q == 2 for power in gaps[0].atoms(sp.Pow)
    ):
        gaps.append(
            left**2 - right**2
        )  # the trial points have shown the signs to agree
    if isinstance(left, sp.exp) or isinstance(right, sp.exp):
        gaps.append(sp.log(left) - sp.log(right))
    for gap in gaps:
        yield gap, list(conditions.values())
    # An estimator that the equation gives must solve that parameter's own equation.
    for p in conditions:
        for side, other in ((left, right), (right, left)):
            if (
                not other.has(p)
                and (value := solve_by_undoing(side, p, other)) is not None
            ):
                solved = _with(conditions, p, value)
                yield solved.pop(p), list(solved.values())
    # Or the estimators that have closed forms are put in, one after another.
    for order in permutations(conditions, min(len(conditions), 2)):
        rest, remaining = dict(conditions), gaps
        for p in order:
            value = (
                replace(likelihood, equations=rest).closed_form(p)
                if rest != conditions
                else likelihood.closed_form(p)
            )
            if value is None:
                break
            rest = {q: e for q, e in _with(rest, p, value).items() if q != p}
            remaining = [
                substitute(own_indices(gap), {p: own_indices(value)})
                for gap in remaining
            ]
            yield from ((gap, list(rest.values())) for gap in remaining)


def _with(
    conditions: dict[sp.Symbol, sp.Expr], p: sp.Symbol, value: sp.Expr
) -> dict[sp.Symbol, sp.Expr]:
    return {
        q: substitute(own_indices(e), {p: own_indices(value)})
        for q, e in conditions.items()
    }
