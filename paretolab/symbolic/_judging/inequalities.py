"""Verdicts on an inequality, such as the "< 0" after a second derivative."""

from dataclasses import replace
from itertools import islice

import sympy as sp

from .._models.likelihood import Likelihood
from .._models.source import Undetermined
from .._numeric.counterexample import Search, Trials
from .._numeric.evaluate import Point, Unusable
from .._numeric.slips import Slip
from .._numeric.stationary import DIGITS
from .._placeholders import without_hats
from .._sums import is_positive, own_indices, tidy
from .._verdict import Verdict
from .attempts import Attempt, noting, undecided, with_sides
from .decide import refuted
from .links import Link

_ONLY_TRIED = (
    "The inequality held at the trial points, but only the equation is proved."
)


def decide_inequality(
    link: Link, start: Verdict, likelihood: Likelihood, trials: Trials
) -> Attempt:
    start = with_sides(
        start,
        lambda side: trials.as_typed(without_hats(likelihood.facts.applied(side))),
    )
    agrees = replace(start, status="agrees", timed_out=False)
    if start.derived.is_Matrix:
        yield from undecided(start, "An inequality of matrices is not checked.")
        return
    excess = (start.derived - start.printed) * (
        1 if link.relation.startswith(">") else -1
    )
    if is_positive(excess) or is_positive(sp.expand_mul(tidy(own_indices(excess)))):
        yield agrees
        return
    holds_at = _tried(excess, likelihood, trials)
    outcomes = {holds for _, holds in holds_at}
    if outcomes == {False}:
        yield _wrong_way_round(start, holds_at[0][0])
    elif outcomes == {True} and link.is_optional:
        yield noting(agrees, _ONLY_TRIED)
    else:
        yield from undecided(start, "The inequality was neither proved nor refuted.")


def _tried(
    excess: sp.Expr, likelihood: Likelihood, trials: Trials
) -> list[tuple[Point, bool]]:
    """Trial points, and whether it holds at each. A curvature need only do so at the maximum."""
    try:
        has_parameter = excess.has(*likelihood.parameters)
        points = (
            likelihood.maxima if has_parameter else list(islice(trials.points(), 3))
        )
        return [
            (point, bool(point.evaluate(excess, DIGITS) > -1e-20)) for point in points
        ]
    except (Undetermined, Unusable):
        return []


def _wrong_way_round(start: Verdict, point: Point) -> Verdict:
    left, right = (
        sp.Float(point.evaluate(side, DIGITS), 100)
        for side in (start.derived, start.printed)
    )
    verdict = refuted(start, Search(point=point, values=(left, right)))
    return replace(
        verdict, slip=Slip("The inequality is the wrong way round.", is_edit=False)
    )
