"""Verdicts on formulas that need only be equal up to a constant."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from .._calculus import differentiate, split_logs
from .._numeric.counterexample import Search, Trials
from .._numeric.evaluate import Unusable
from .._placeholders import Constant
from .._sums import tidy
from .._verdict import Verdict
from .attempts import Attempt, noting
from .decide import decide, proved, unproved

_MOST_CONSTANTS = 12  # every subset of them is tried


def slopes(formula: sp.Expr, variables: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The derivatives, which are the same for two formulas that differ by a constant."""
    return [differentiate(split_logs(formula), variable) for variable in variables]


def up_to_constant(
    start: Verdict, trials: Trials, variables: Sequence[sp.Symbol], note: str
) -> Attempt:
    """The two sides may differ by a term that is free of the variables."""
    printed = start.printed.xreplace(
        dict.fromkeys(start.printed.atoms(Constant), sp.S.One)
    )
    pairs = list(
        zip(slopes(start.derived, variables), slopes(printed, variables), strict=True)
    )
    searches = [Search().run(a, b, trials) for a, b in pairs]
    if any(search.point for search in searches):
        yield from _refuted(replace(start, printed=printed), trials, variables, pairs)
        return
    start = replace(start, printed=_without_constants(start.printed))
    yield replace(start, matches=min(search.matches for search in searches))
    if all(proved(a, b, s, trials) for (a, b), s in zip(pairs, searches, strict=True)):
        yield noting(
            replace(start, status="agrees", timed_out=False), *filter(None, [note])
        )
    else:
        yield unproved(start, searches)


def has_only_lost_terms(
    start: Verdict, trials: Trials, variables: Sequence[sp.Symbol]
) -> bool:
    """Whether the printed side lacks some constant terms, and has changed none.

    With (α + 1) ∑ ln x for (α - 1) ∑ ln x, the two differ by a constant, but by a slip.
    """
    squares_out = start.derived.replace(lambda part: part.is_Pow, sp.expand_multinomial)
    terms = sp.Add.make_args(sp.expand_mul(tidy(squares_out)))
    constants = [term for term in terms if not term.has(*variables)]
    if len(constants) > _MOST_CONSTANTS:
        return True
    with suppress(Unusable, StopIteration):
        point = next(trials.points())
        gap = point.evaluate(start.derived - start.printed, 40)
        totals = {0.0}
        for term in constants:
            totals |= {total + float(point.evaluate(term, 40)) for total in totals}
        return any(abs(total - gap) < 1e-9 * (1 + abs(gap)) for total in totals)
    return True


def _refuted(
    start: Verdict,
    trials: Trials,
    variables: Sequence[sp.Symbol],
    pairs: list[tuple[sp.Expr, sp.Expr]],
) -> Attempt:
    """Show it against the derived side with the printed constant, which is no slip."""
    printed = _without_constants(start.printed)
    _, ours = tidy(start.derived).as_independent(*variables, as_Add=True)
    kept, _ = tidy(printed).as_independent(*variables, as_Add=True)
    for derived in (ours + kept, start.derived):
        attempt = decide(replace(start, derived=derived, printed=printed), trials)
        if (verdict := next(attempt)).status == "differs":
            yield verdict
            yield from attempt
            return
    ours, theirs = (sp.ImmutableMatrix(side) for side in zip(*pairs, strict=True))
    start = noting(start, "The derivatives of the two sides are shown.")
    yield from decide(replace(start, derived=ours, printed=theirs), trials)


def _without_constants(formula: sp.Expr) -> sp.Expr:
    terms = [
        t
        for t in sp.Add.make_args(formula)
        if not isinstance(t.as_coeff_Mul()[1], Constant)
    ]
    return sp.Add(*terms).xreplace(dict.fromkeys(formula.atoms(Constant), sp.S.One))
