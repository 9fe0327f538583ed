"""Substituting, differentiating and inverting formulas that hold sums and products."""

from typing import Any

import sympy as sp


def substitute(formula: Any, values: dict[sp.Symbol, Any]) -> Any:
    """Substitute, first renaming any index that would capture a value's symbols."""
    values = {old: new for old, new in values.items() if old != new}
    binders = formula.atoms(sp.Sum, sp.Product, sp.Integral)
    incoming = {str(s) for v in values.values() for s in v.atoms(sp.Symbol)}
    taken = incoming | {str(s) for s in formula.atoms(sp.Symbol)}
    unused = (name for name in "jlhqvw" if name not in taken)
    renamed = {
        index: sp.Symbol(next(unused, sp.Dummy().name), **index.assumptions0)
        for index in sorted(
            {v for binder in binders for v in binder.variables}, key=str
        )
        if str(index) in incoming or index in values
    }
    formula = formula.replace(
        lambda part: isinstance(part, sp.Sum | sp.Product | sp.Integral),
        lambda binder: binder.xreplace(
            {old: renamed[old] for old in binder.variables if old in renamed}
        ),
    )
    return formula.xreplace(values)


class _Product(sp.Product):
    """A product that is differentiated by its logarithm: (∏ f)' = (∏ f) ∑ f'/f."""

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        slope = split_logs(sp.log(self.function)).diff(variable)
        return self * sp.Sum(slope, *self.limits)


def differentiate(formula: Any, variable: sp.Symbol) -> Any:
    """The derivative. sympy's own, of a product of n factors, is of no use to a proof."""
    if not formula.has(sp.Product):
        return formula.diff(variable)
    ready = split_logs(formula).replace(sp.Product, _Product)
    return ready.diff(variable).replace(_Product, sp.Product)


def split_logs(formula: Any) -> Any:
    """Write logs of products as sums of logs, whatever the signs of the factors.

    That can change a value by a multiple of iπ, and so it serves for derivatives alone.
    """

    def split(inside: sp.Expr) -> sp.Expr:
        if inside.is_Mul:
            return sp.Add(*map(split, inside.args))
        if isinstance(inside, sp.Product):
            return sp.Sum(split(inside.function), *inside.limits)
        if isinstance(inside, sp.exp):
            return inside.exp
        if inside.is_Pow:
            return inside.exp * split(inside.base)
        return sp.log(inside)

    return formula.replace(sp.log, split)


def solve_by_undoing(formula: sp.Expr, unknown: sp.Expr, value: sp.Expr) -> Any:
    """Solve formula = value, a step at a time; None unless the unknown is in one place.

    Of the roots of a power, this gives the positive one.
    """
    if formula == unknown:
        return value
    holding = [part for part in formula.args if part.has(unknown)]
    if len(holding) != 1:
        return None
    (inner,) = holding
    if formula.is_Add:
        return solve_by_undoing(inner, unknown, value - (formula - inner))
    if formula.is_Mul:
        return solve_by_undoing(inner, unknown, value / (formula / inner))
    if isinstance(formula, sp.exp | sp.log):
        return solve_by_undoing(inner, unknown, formula.inverse()(value))
    if formula.is_Pow and inner == formula.base:
        return solve_by_undoing(inner, unknown, value ** (1 / formula.exp))
    return None


def inverse(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    """The inverse by cofactors, which leaves the entries as they were written."""
    names = matrix.applyfunc(lambda entry: sp.Dummy() if entry else entry)
    entries = dict(zip(names, matrix, strict=True))
    return sp.ImmutableMatrix(names.adjugate() / names.det()).xreplace(entries)
