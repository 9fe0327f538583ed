"""Sums and products of symbolic length, which sympy leaves alone unless asked."""

from typing import Any

import sympy as sp


class _Indicator(sp.IndexedBase):
    """A sequence whose entries are 0 or 1."""


def indicator(name: str) -> sp.IndexedBase:
    """A sequence of symbols that are each 0 or 1, such as failure flags.

    A check then knows that ``d[i]**2`` is ``d[i]``, and tries no other values.
    """
    return _Indicator(name, integer=True, nonnegative=True)


FLAG = indicator("d")  # in a model, 1 for a unit that failed


def is_flag(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.Indexed) and isinstance(expr.base, _Indicator)


def bound_indices(*formulas: sp.Expr) -> set[sp.Symbol]:
    """The indices of the sums and products."""
    wholes = (whole for part in formulas for whole in part.atoms(sp.Sum, sp.Product))
    return {index for whole in wholes for index in whole.variables}


def own_indices(expr: sp.Expr) -> sp.Expr:
    """Name each index by the depth of the sums inside, so that none hides another."""

    def renamed(whole: sp.Sum | sp.Product) -> sp.Expr:
        (index, low, high), *outer = whole.limits
        new = sp.Symbol(f"index {len(bound_indices(whole.function))}", integer=True)
        inner = whole.function.xreplace({index: new})
        if outer or whole.has(sp.oo, -sp.oo):  # a series may diverge, and not cancel
            return whole
        return whole.func(inner, (new, low, high))

    return expr.replace(lambda part: isinstance(part, sp.Sum | sp.Product), renamed)


def tidy(expr: Any) -> Any:
    """Turn logs of products into sums, split sums, and move constants outside them.

    Only valid steps are taken, so a log is split only where its factors are known to
    be positive: declare symbols with ``positive=True``. Takes a matrix too.

    >>> a, n, i = sp.Symbol("a", positive=True), *sp.symbols("n i", integer=True)
    >>> x = sp.IndexedBase("x", positive=True)
    >>> tidy(sp.log(sp.Product(a * x[i] ** -a, (i, 1, n))))
    -a*Sum(log(x[i]), (i, 1, n)) + n*log(a)
    """
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(tidy)
    expr = sp.sympify(expr, strict=True).replace(sp.log, _split_log)
    return expr.replace(lambda part: isinstance(part, sp.Sum), _split_sum)


def has_terms(total: sp.Sum) -> bool:
    """True if it is certain that the sum is not empty, nor its limits crossed."""
    return all((high - low).is_nonnegative for _, low, high in total.limits)


def is_positive(expr: sp.Expr) -> bool:
    """True if that is certain. It sees a little further than sympy."""
    if isinstance(expr, sp.Product):
        return is_positive(expr.function)
    if isinstance(expr, sp.Sum):
        return has_terms(expr) and is_positive(expr.function)
    if expr.is_positive or expr.is_Add and all(map(is_positive, expr.args)):
        return True
    if expr.is_Pow:
        return is_positive(expr.base) and _is_real(expr.exp)
    if expr.is_Add:  # sympy does not know that 1 - exp(-x) is positive
        return _is_beyond_one(expr + 1, side=1) or _is_beyond_one(1 - expr, side=-1)
    return expr.is_Mul and all(map(is_positive, expr.args))


def _is_beyond_one(power: sp.Expr, side: int) -> bool:
    """True for a power known to be above 1 (if `side` is 1) or below it (if -1)."""
    if not isinstance(power, sp.Pow | sp.exp) or not is_positive(power.base):
        return False
    return any(
        is_positive(sign * power.exp) and is_positive(sign * side * (power.base - 1))
        for sign in (1, -1)
    )


def _positive_factors(expr: sp.Expr) -> sp.Expr:
    """Turn round each bracket of a product that is known to be negative."""
    if isinstance(expr, sp.Product):
        return sp.Product(_positive_factors(expr.function), *expr.limits)
    if not expr.is_Mul:
        return expr
    factors = []
    for factor in expr.args:
        base, power = factor.as_base_exp()
        turn = base.is_Add and power.is_Integer and is_positive(-base)
        factors += [(-1) ** power, (-base) ** power] if turn else [factor]
    return sp.Mul(*factors)


def _is_real(expr: sp.Expr) -> bool:
    if isinstance(expr, sp.Sum):
        return _is_real(expr.function)
    if expr.is_Add or expr.is_Mul:
        return bool(expr.is_real) or all(map(_is_real, expr.args))
    return bool(expr.is_real)


def _split_log(inside: sp.Expr) -> sp.Expr:
    inside = _positive_factors(inside)
    if inside.is_Add and not inside.is_positive:
        factored = sp.factor(inside)
        inside = factored if is_positive(factored) else inside
    if isinstance(inside, sp.Product) and is_positive(inside):
        return sp.Sum(_split_log(inside.function), *inside.limits)
    if isinstance(inside, sp.exp) and _is_real(inside.exp):
        return inside.exp
    if inside.is_Pow and is_positive(inside.base) and _is_real(inside.exp):
        return inside.exp * _split_log(inside.base)
    if inside.is_Mul:
        good, rest = sp.sift(inside.args, is_positive, binary=True)
        return sp.Add(*map(_split_log, good)) + sp.log(sp.Mul(*rest))
    return sp.expand_log(sp.log(inside))


def _terms(expr: sp.Expr, index: sp.Symbol) -> list[sp.Expr]:
    """Multiply out the brackets that hold the index, and leave denominators whole."""
    if expr.is_Add and expr.has_free(index):
        return [term for part in expr.args for term in _terms(part, index)]
    if expr.is_Mul:
        terms = [sp.S.One]
        for factor in expr.args:
            terms = [a * b for a in terms for b in _terms(factor, index)]
        return terms
    return [expr]


def _split_sum(total: sp.Sum) -> sp.Expr:
    result = total.function
    for index, low, high in total.limits:
        if low.is_infinite or high.is_infinite:
            return total  # a convergent series can split into divergent ones
        weights: dict[sp.Expr, sp.Expr] = {}
        for term in _terms(result, index):
            varying, fixed = sp.sift(
                sp.Mul.make_args(term), lambda f, i=index: f.has_free(i), binary=True
            )
            key = sp.Mul(*varying)
            weights[key] = weights.get(key, 0) + sp.Mul(*fixed)
        result = sp.Add(
            *(
                weight
                * (high - low + 1 if key == 1 else sp.Sum(key, (index, low, high)))
                for key, weight in weights.items()
            )
        )
    return result
