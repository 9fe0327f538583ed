"""Reach a verdict on whether two formulas are the same for all values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from .._calculus import differentiate
from .._numeric.counterexample import Search, Trials
from .._numeric.evaluate import Point, Unusable
from .._numeric.slips import Slip, find_slip
from .._operands import plain_symbols
from .._proof.equality import proves_equal
from .._sums import tidy
from .._verdict import Verdict

_PARTLY_REAL = "It is a real number for only some values, and is proved for those."


def decide(
    start: Verdict, trials: Trials, parameters: Sequence[sp.Symbol] = ()
) -> Iterator[Verdict]:
    """`start` is the undecided verdict that holds the two sides."""
    pairs = entry_pairs(start)
    searches = []
    for place, (a, b) in enumerate(pairs):
        searches.append(search := Search().run(a, b, trials))
        if search.point or _has_no_value(search, a, trials):
            yield (verdict := refuted(start, search, place))
            yield from _explain(verdict, search, trials, parameters)
            return
    yield replace(start, matches=min(search.matches for search in searches))
    if all(proved(a, b, s, trials) for (a, b), s in zip(pairs, searches, strict=True)):
        notes = start.notes + (_PARTLY_REAL,) * any(
            s.not_real is not None for s in searches
        )
        yield replace(
            start,
            status="agrees",
            timed_out=False,
            notes=notes if trials.are_samples else start.notes,
        )
    else:
        yield unproved(start, searches)


def entry_pairs(verdict: Verdict) -> list[tuple[sp.Expr, sp.Expr]]:
    if verdict.derived.is_Matrix:
        return list(zip(verdict.derived, verdict.printed, strict=True))
    return [(verdict.derived, verdict.printed)]


def proved(a: sp.Expr, b: sp.Expr, search: Search, trials: Trials) -> bool:
    if search.within_rounding:
        return False
    # A proof for where both sides are real must not be empty, or hide half the range.
    # A model's formula may hide some, as ln(q - 1) - ln(ln q) does, and the verdict says so.
    real = search.matches > 0 and (not search.not_real or trials.are_samples)
    return proves_equal(trials.as_typed(a), trials.as_typed(b), trials.rules, real)


def _has_no_value(search: Search, derived: sp.Expr, trials: Trials) -> bool:
    """A formula that is never real, on data that could occur, is refuted by them."""
    if search.matches or not search.not_real or not trials.are_samples:
        return False
    try:
        value = sp.Float(search.not_real.evaluate(derived, 200), 100)
    except Unusable:
        return False
    search.point, search.values = search.not_real, (value, sp.nan)
    return True


def refuted(start: Verdict, search: Search, place: int = 0) -> Verdict:
    assert search.point
    return replace(
        start,
        status="differs",
        timed_out=False,
        difference=start.derived - start.printed,
        counterexample=listed(search.point),
        values=search.values,
        entry=divmod(place, start.derived.cols) if start.derived.is_Matrix else None,
    )


def listed(point: Point) -> dict[sp.Expr, sp.Expr]:
    def order(name: sp.Expr) -> tuple[object, ...]:
        if isinstance(name, sp.Indexed):
            return 1, name.base.name, name.indices
        return 0, name.name

    names = sorted((name for name in point.values if not name.is_Dummy), key=order)
    return {name: point.values[name] for name in names}


def unproved(start: Verdict, searches: list[Search]) -> Verdict:
    matches = min(search.matches for search in searches)
    why = f"The two matched at {matches} trial points, but no proof was found."
    if any(search.within_rounding for search in searches):
        why = (
            f"The two matched at {matches} trial points to within the rounding of the "
            "decimals. A proof needs exact numbers."
        )
    elif not all(symbol.is_real for symbol in plain_symbols(start.printed)):
        why += " Declaring the symbols positive may help."
    notes = (*start.notes, f"{why} Time did not run out.")
    return replace(start, matches=matches, timed_out=False, notes=notes)


def _explain(
    verdict: Verdict, search: Search, trials: Trials, parameters: Sequence[sp.Symbol]
) -> Iterator[Verdict]:
    assert search.point
    pairs = entry_pairs(verdict)
    entry = verdict.entry
    a, b = (verdict.derived[entry], verdict.printed[entry]) if entry else pairs[0]
    if parameters and not entry and _free_of(parameters, a, b, trials):
        note = (
            "The two differ only by a term free of the parameters, so they give the "
            "same estimates, scores and information."
        )
        verdict = replace(verdict, up_to_constant=True, notes=(*verdict.notes, note))
        yield verdict
    slip: Slip | None = find_slip(a, b, search.point, trials)
    yield (verdict := replace(verdict, slip=slip))
    gaps = [_short_difference(trials.as_typed(a - b)) for a, b in pairs]
    gap = sp.ImmutableMatrix(*verdict.derived.shape, gaps) if entry else gaps[0]
    yield replace(verdict, difference=gap)


def _free_of(
    parameters: Sequence[sp.Symbol], a: sp.Expr, b: sp.Expr, trials: Trials
) -> bool:
    def same_slope(parameter: sp.Symbol) -> bool:
        slopes = differentiate(a, parameter), differentiate(b, parameter)
        search = Search().run(*slopes, trials)
        return not search.point and proved(*slopes, search, trials)

    a, b = tidy(a), tidy(b)
    return all(map(same_slope, parameters))


def _short_difference(gap: sp.Expr) -> sp.Expr:
    gap = tidy(gap)
    if gap.has(sp.Product):
        return gap
    sums = {total: sp.Dummy() for total in sorted(gap.atoms(sp.Sum), key=str)}
    hidden = gap.xreplace(sums)
    forms = [hidden, sp.expand_mul(hidden)]
    if min(map(sp.count_ops, forms)) < 60:  # factoring a long one is slow, and no help
        forms.append(sp.factor(hidden))
    return min(forms, key=sp.count_ops).xreplace({name: s for s, name in sums.items()})
