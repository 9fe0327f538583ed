"""Verdicts on equations that need hold only where the likelihood is greatest."""

from collections.abc import Iterable, Iterator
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
from .._sums import is_positive, own_indices
from .._verdict import Verdict
from .attempts import Attempt, noting, undecided, unless_refuted
from .decide import entry_pairs, proved, refuted, unproved

AT_MAXIMUM = "It holds at the maximum, where the scores are zero."
# In operations. On a longer wrong formula, algebra would be slow.
_LONGEST_REARRANGEMENT = 80

Reduction = tuple[sp.Expr, list[sp.Expr]]  # a formula, and those that may be taken as 0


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
    pairs = _with_boundary_estimates(entry_pairs(start), likelihood)
    agreement = noting(replace(start, status="agrees", timed_out=False), AT_MAXIMUM)
    # A plain rearrangement of the scores is proved sooner than a maximum is found.
    is_exact = not trials.rounded
    if is_exact and all(_is_rearrangement(a - b, likelihood) for a, b in pairs):
        yield agreement
        return
    searches = []
    for place, (a, b) in enumerate(pairs):
        searches.append(search := search_maxima(a, b, likelihood.maxima, trials))
        if search.point:
            yield from _explained(refuted(start, search, place), likelihood, trials)
            return
    matches = min(search.matches for search in searches)
    # After a slip there may be no maximum, and still the algebra can be followed.
    has_slipped = bool(likelihood.stated or likelihood.equations)
    if not matches and not has_slipped:
        yield from undecided(start, "No maximum was found at which to try it.")
        return
    yield replace(start, matches=matches)
    is_sharp = not any(search.within_rounding for search in searches)
    if is_sharp and all(
        _proved_there(trials.as_typed(a), trials.as_typed(b), likelihood)
        for a, b in pairs
    ):
        yield agreement
    else:
        yield unproved(start, searches)


def _with_boundary_estimates(
    pairs: Iterable[tuple[sp.Expr, sp.Expr]], likelihood: Likelihood
) -> list[tuple[sp.Expr, sp.Expr]]:
    """A parameter that bounds the support has its estimate put in, such as x_(1)."""
    estimates = {
        parameter: likelihood.facts.applied(estimate)
        for parameter, estimate in likelihood.boundary.items()
        if estimate is not None
    }
    return [(substitute(a, estimates), substitute(b, estimates)) for a, b in pairs]


def _is_rearrangement(gap: sp.Expr, likelihood: Likelihood) -> bool:
    """Whether the gap is zero wherever the scores are, by elimination alone.

    With no maximum at hand, it may divide only by what is nowhere zero. A divisor that
    is nonzero at ordinary trial points could vanish just where the scores do.
    """
    conditions = list(likelihood.conditions.values())
    if gap in conditions or -gap in conditions:
        return True
    if gap.has(sp.Integral, sp.Product) or sp.count_ops(gap) > _LONGEST_REARRANGEMENT:
        return False
    points = list(islice(likelihood.trials.points(), 2))
    rules = likelihood.trials.rules
    return _is_nonzero(gap, points) and vanishes_with(
        gap, conditions, rules, _is_never_zero
    )


def _is_never_zero(formula: sp.Expr) -> bool:
    return is_positive(formula) or is_positive(-formula)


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
            if abs(a - b) > noise + 2 * trials.rounding_error(left - right, point):
                return Search(point=point, values=(_shown(a), _shown(b)))
            search.within_rounding |= bool(abs(a - b) > noise)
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
) -> Iterator[Reduction]:
    """Formulas, any one of which proves the claim by being zero wherever its list is."""
    gaps = _gaps(left, right)
    for gap in gaps:
        yield gap, list(likelihood.conditions.values())
    yield from _as_an_estimator(left, right, likelihood.conditions)
    yield from _with_closed_forms(gaps, likelihood)


def _gaps(left: sp.Expr, right: sp.Expr) -> list[sp.Expr]:
    """The difference of the sides, and of their squares or logs where that is simpler."""
    gaps = [left - right]
    exponents = [power.exp for power in gaps[0].atoms(sp.Pow)]
    if any(exponent.is_Rational and exponent.q == 2 for exponent in exponents):
        # The trial points have shown the signs to agree.
        gaps.append(left**2 - right**2)
    if isinstance(left, sp.exp) or isinstance(right, sp.exp):
        gaps.append(sp.log(left) - sp.log(right))
    return gaps


def _as_an_estimator(
    left: sp.Expr, right: sp.Expr, conditions: dict[sp.Symbol, sp.Expr]
) -> Iterator[Reduction]:
    """An estimator that the equation gives must solve that parameter's own equation."""
    for parameter in conditions:
        for side, other in ((left, right), (right, left)):
            if other.has(parameter):
                continue
            if (value := solve_by_undoing(side, parameter, other)) is not None:
                solved = _with(conditions, parameter, value)
                yield solved.pop(parameter), list(solved.values())


def _with_closed_forms(
    gaps: list[sp.Expr], likelihood: Likelihood
) -> Iterator[Reduction]:
    """The estimators that have closed forms are put in, one after another."""
    conditions = likelihood.conditions
    for order in permutations(conditions, min(len(conditions), 2)):
        reduced, rest, remaining = likelihood, dict(conditions), gaps
        for parameter in order:
            if (value := reduced.closed_form(parameter)) is None:
                break
            rest = _with(rest, parameter, value)
            del rest[parameter]
            reduced = replace(likelihood, equations=rest)
            estimate = {parameter: own_indices(value)}
            remaining = [substitute(own_indices(gap), estimate) for gap in remaining]
            for gap in remaining:
                yield gap, list(rest.values())


def _with(
    conditions: dict[sp.Symbol, sp.Expr], p: sp.Symbol, value: sp.Expr
) -> dict[sp.Symbol, sp.Expr]:
    return {
        q: substitute(own_indices(e), {p: own_indices(value)})
        for q, e in conditions.items()
    }
