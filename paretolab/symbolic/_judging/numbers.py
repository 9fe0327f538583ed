"""Verdicts on steps that work with numbers for the data."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from .._models.likelihood import Likelihood
from .._models.source import Undetermined
from .._numeric.counterexample import Search, Trials
from .._numeric.evaluate import Point, Unusable
from .._numeric.slips import Slip
from .._numeric.stationary import DIGITS
from .._placeholders import without_hats
from .._verdict import Verdict
from .attempts import Attempt, noting, undecided
from .constants import slopes
from .decide import refuted
from .links import Link

LACKS_DATA = (
    "Its numbers come from data that the text does not give, so they were not checked."
)
_CARRIED_ROUNDING = 0.02  # the relative error that rounding in earlier lines may leave


def lacks_data(link: Link, start: Verdict, likelihood: Likelihood) -> bool:
    """Whether one side has numbers where the other has data that are not known."""
    parameters = likelihood.parameters
    sides = [without_hats(start.derived), without_hats(start.printed)]
    if link.is_about_log_likelihood:
        sides = [sp.Tuple(*slopes(side, parameters)) for side in sides]
    ours, theirs = (_data_in(side, parameters) for side in sides)
    if link.is_equation and sp.Tuple(*sides).has(*parameters):
        with suppress(Undetermined):
            needed = _data_in(sp.Tuple(*likelihood.conditions.values()), parameters)
            return bool(needed - ours - theirs)
    return bool(ours ^ theirs)


def _data_in(formula: Any, parameters: tuple[sp.Symbol, ...]) -> set[str]:
    """The names of the sequences and counts that it holds."""
    free = formula.free_symbols - set(parameters)
    return {symbol.name for symbol in free if symbol.is_Symbol and not symbol.is_Dummy}


def is_decimal_for(
    link: Link,
    start: Verdict,
    conditions: list[sp.Expr],
    likelihood: Likelihood,
    trials: Trials,
) -> bool:
    """Whether it gives a rounded number for something that has one value.

    `conditions` are the equations that fix the parameters, if any do.
    """
    parameters = likelihood.parameters
    if start.printed.is_Matrix or not trials.as_typed(start.printed).is_number:
        return False
    if _data_in(sp.Tuple(start.derived, *conditions), parameters):
        return False
    has_one_value = bool(conditions) or not start.derived.has(*parameters)
    return has_one_value and (
        link.relation == "≈" or start.printed.has(*trials.rounded)
    )


def unless_from_rounding(attempt: Attempt, start: Verdict) -> Attempt:
    """A formula with rounded numbers in it is not refuted by a small difference."""
    verdict = next(attempt)
    ours, theirs = verdict.values or (sp.nan, sp.nan)
    if theirs.is_finite and abs(ours - theirs) <= _CARRIED_ROUNDING * abs(ours):
        yield from undecided(
            start, "It is close. An earlier rounding may explain the rest."
        )
    else:
        yield verdict
        yield from attempt


def decide_decimal(
    start: Verdict, trials: Trials, point: Point | None = None
) -> Attempt:
    typed = {name: value for name, (value, _) in trials.rounded.items()}
    point = (point or Point()).changed(typed)
    try:
        ours, theirs = (
            point.evaluate(start.derived, DIGITS),
            point.evaluate(start.printed, DIGITS),
        )
    except Unusable:
        yield from undecided(start, "It has no value.")
        return
    slack = (
        0.5 if start.printed.is_Integer else trials.rounding_error(start.printed, point)
    )
    if abs(ours - theirs) <= slack + 1e-20:
        agrees = replace(start, status="agrees", timed_out=False)
        yield noting(agrees, "It is right, to the digits shown.")
    elif abs(ours - theirs) <= 2 * slack + _CARRIED_ROUNDING * abs(ours):
        why = f"It is close to {float(ours):.5g}. An earlier rounding may explain the rest."
        yield from undecided(start, why)
    else:
        values = sp.Float(ours, 100), sp.Float(theirs, 100)
        verdict = refuted(start, Search(point=Point(), values=values))
        yield replace(verdict, slip=Slip("The number is wrong.", is_edit=False))
