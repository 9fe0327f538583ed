"""What a writer believes after a slip, so that what follows from it can be recognised."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from .._calculus import solve_by_undoing
from .._judging.links import anchor_of, is_zero
from .._models.likelihood import Likelihood
from .._models.means import by_linearity, substitute_model
from .._models.source import Undetermined
from .._parsing import Statement
from .._parsing.tokens import INEQUALITIES
from .._placeholders import Constant, Mean, Placeholder, Profile, without_hats


def believing(statement: Statement, before: Likelihood) -> list[Likelihood]:
    """The likelihoods in which the statement's last formula is right."""
    members = [m for m in statement.members if m.relation not in INEQUALITIES]
    anchor = members[anchor_of(members)].value
    others = [m.value for m in members if m.value is not anchor]
    formulas = [value for value in others if not is_zero(value)] or others
    if not formulas:
        return []
    exactly = statement.reading.exactly
    said = exactly(formulas[-1])
    said = said.xreplace(dict.fromkeys(said.atoms(Constant), sp.S.One))
    try:
        return list(_made_true(exactly(anchor), substitute_model(before, said), before))
    except Undetermined:
        return []


def _made_true(left: Any, right: Any, before: Likelihood) -> Iterator[Likelihood]:
    if isinstance(left, Profile):
        parameter = before.parameters[left.point[0]]
        yield replace(
            before,
            equations=before.equations | {parameter: without_hats(parameter - right)},
        )
    elif left.has(Placeholder) and not left.has(Profile):
        if stated := _solved_for_placeholders(
            without_hats(by_linearity(left)), without_hats(right), before
        ):
            earlier = {
                key: value for key, value in before.stated.items() if key not in stated
            }
            yield replace(before, stated=earlier | stated)
    elif not left.is_Matrix and not right.is_Matrix:
        # An equation in the parameters takes the place of one score. It may be of any.
        gap = without_hats(substitute_model(before, left) - right)
        for parameter in sorted(
            before.parameters, key=lambda p: without_hats(left) == p
        ):
            if gap.has(parameter):
                yield replace(before, equations=before.equations | {parameter: gap})


def _solved_for_placeholders(
    left: Any, right: Any, before: Likelihood
) -> dict[sp.Expr, sp.Expr]:
    if left.is_Matrix != right.is_Matrix or left.is_Matrix and len(left) != len(right):
        return {}
    stated = {}
    for ours, theirs in (
        zip(left, right, strict=True) if left.is_Matrix else [(left, right)]
    ):
        # The highest derivative is the one that the step is about.
        unknown = max(
            ours.atoms(Mean) or ours.atoms(Placeholder), key=_height, default=None
        )
        if unknown is None:
            continue
        name = sp.Dummy(real=True)
        rest = substitute_model(before, ours.xreplace({unknown: name}))
        value = solve_by_undoing(rest, name, theirs)
        if value is not None and (general := _at_own_variables(unknown, value, before)):
            stated[general[0]] = general[1]
    return stated


def _height(part: sp.Expr) -> tuple[int, str]:
    return max(sum(p.orders) for p in part.atoms(Placeholder)) if part.has(
        Placeholder
    ) else 0, str(part)


def _at_own_variables(
    unknown: sp.Expr, value: sp.Expr, before: Likelihood
) -> tuple[sp.Expr, sp.Expr] | None:
    """What is said of f(x_i) is said of f(x). What is said of ℓ(2) says nothing of ℓ."""
    for part in unknown.atoms(Placeholder):
        variables = before.variables_of(part)
        if isinstance(part.point[0], sp.Indexed):
            renamed = {part.point[0]: variables[0]}
            unknown, value, part = (e.xreplace(renamed) for e in (unknown, value, part))
        if part.point != variables:
            return None
    return unknown, value
