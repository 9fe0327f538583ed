"""Find trial points at which the scores are zero."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any

import sympy as sp
from mpmath import mp

from .counterexample import Trials
from .evaluate import Point, Unusable

DIGITS = 50
_WANTED = 2
_MOST_STARTS = 4
_MOST_STEPS = 45
# On the log scale, a root that is further off is taken to be at infinity. Trial data are
# drawn to suit the parameters, but a text's own numbers may be of any size.
_FURTHEST, _FURTHEST_FOR_TRIAL_DATA = 22, 7


def stationary_points(
    equations: dict[sp.Symbol, sp.Expr], trials: Trials
) -> list[Point]:
    """Points at which each parameter's equation holds.

    A small sample may have no maximum, and then the times are moved too.
    """
    has_data = any(equation.has(sp.Indexed) for equation in equations.values())
    found = []
    for moves_times in (False, True):
        for point in islice(trials.points(), _MOST_STARTS):
            with suppress(Unusable, ZeroDivisionError), mp.workdps(DIGITS):
                found.append(_newton(equations, point, moves_times))
            if len(found) == _WANTED:
                return found
        if found or not has_data:
            break
    return found


def _newton(
    equations: dict[sp.Symbol, sp.Expr], start: Point, moves_times: bool
) -> Point:
    """Newton's method, on the log scale for what is positive."""
    if not equations:
        return start
    # On the log scale, the score of p is p times its own.
    residuals = [p * e if p.is_positive else e for p, e in equations.items()]
    for formula in (*equations, *residuals):
        start.evaluate(formula, DIGITS)  # which draws any value that is still missing
    times = [
        name
        for name in start.values
        if isinstance(name, sp.Indexed) and not name.is_integer
    ]
    unknowns = (
        [*equations, *times[:2], *times[2:][-2:]] if moves_times else list(equations)
    )

    def moved(shifts: Any) -> Point:
        values = {}
        for name, shift in zip(unknowns, shifts, strict=True):
            value = start.evaluate(name, DIGITS)
            values[name] = sp.Float(
                value * mp.exp(shift) if name.is_positive else value + shift, 100
            )
        return start.changed(values)

    def heights(shifts: Any) -> Any:
        point = moved(shifts)
        return mp.matrix([point.evaluate(residual, DIGITS) for residual in residuals])

    has_data = any(residual.has(sp.Indexed) for residual in residuals)
    furthest = _FURTHEST_FOR_TRIAL_DATA if has_data else _FURTHEST
    return _in_same_order(moved(_root(heights, len(unknowns), furthest)), start, times)


def _root(heights: Callable[[Any], Any], unknowns: int, furthest: float) -> Any:
    """Newton's steps from the origin, each cut to length 1. Raises `Unusable`.

    With more unknowns than equations it takes the shortest step, Jᵀ(JJᵀ)⁻¹r.
    """
    shifts, nudge = mp.zeros(unknowns, 1), mp.mpf(10) ** -20
    for _ in range(_MOST_STEPS):
        height = heights(shifts)
        jacobian = mp.zeros(len(height), unknowns)
        for k in range(unknowns):
            nudged = heights(shifts + nudge * mp.eye(unknowns)[:, k])
            jacobian[:, k] = (nudged - height) / nudge
        step = jacobian.T * mp.lu_solve(jacobian * jacobian.T, height)
        length = mp.norm(step, mp.inf)
        shifts -= step / max(length, 1)
        if length < 1e-18:
            return shifts
        if mp.norm(shifts, mp.inf) > furthest:
            break
    raise Unusable


def _in_same_order(point: Point, start: Point, times: list[sp.Expr]) -> Point:
    if sorted(times, key=point.values.__getitem__) != sorted(
        times, key=start.values.__getitem__
    ):
        raise Unusable
    return point
