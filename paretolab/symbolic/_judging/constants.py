"""Verdicts on formulas that need only be equal up to a constant."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from .._calculus import differentiate, split_logs
from .._numeric.counterexample import Search, Trials
from .._placeholders import Constant
from .._sums import tidy
from .._verdict import Verdict
from .attempts import Attempt, noting
from .decide import decide, proved, unproved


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
