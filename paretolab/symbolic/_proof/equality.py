"""Prove that an expression is zero, by steps that each preserve equality.

Every sum is rewritten in terms of as few other sums as possible. Those are then
treated as unknown numbers, and ordinary algebra has to do the rest.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import product

import sympy as sp

from .._operands import plain_symbols
from .._special import standard
from .._sums import is_flag, is_positive, own_indices, tidy
from .real import is_zero, real_form

_INDEX = sp.Dummy("i", integer=True)
_MOST_WRITTEN_OUT = 20  # terms of a sum whose limits are numbers


def proves_equal(
    left: sp.Expr, right: sp.Expr, assuming: Sequence[sp.Basic], real: bool = False
) -> bool:
    """True if a proof was found. False says nothing either way.

    With `real`, equality is proved only for the values at which both sides are real.
    """
    if _has_huge_power(left - right):
        return False
    left, right = (own_indices(_integrated(side)) for side in (left, right))
    pairs = list(
        dict.fromkeys([(left, right), with_assumptions(assuming, left, right)])
    )
    if real and _has_real_symbols(left - right) and _equal_where_real(pairs):
        return True
    if any(_equal_everywhere(a, b) for a, b in pairs):
        return True
    return _simplifies(standard(left - right))


def _has_huge_power(expr: sp.Expr) -> bool:
    """Multiplying one out would fill the memory."""
    powers = expr.atoms(sp.Pow)
    return any(p.base.is_Add and p.exp.is_Integer and abs(p.exp) > 1000 for p in powers)


def _equal_where_real(pairs: list[tuple[sp.Expr, sp.Expr]]) -> bool:
    """Whether the sides of any one pair cancel in their real forms."""
    gaps = [own_indices(a - b) for a, b in pairs]
    for a, b in pairs:
        if a.has(sp.Product) and is_positive(a) and is_positive(b):
            gaps.append(own_indices(sp.log(a) - sp.log(b)))
    for method, gap in product([_cancels_in_one_sum, _cancels], gaps):
        with suppress(ArithmeticError):
            if method(real_form(gap)):
                return True
    return False


def _equal_everywhere(left: sp.Expr, right: sp.Expr) -> bool:
    if _is_zero(left - right):
        return True
    are_products = left.has(sp.Product, sp.Pow) and right.has(sp.Product, sp.Pow)
    return are_products and _is_zero(sp.log(left) - sp.log(right))


def _integrated(expr: sp.Expr) -> sp.Expr:
    """Do the short integrals. On a long one, sympy would only use up the time."""
    return expr.replace(
        lambda part: isinstance(part, sp.Integral) and sp.count_ops(part) < 25,
        lambda integral: integral.doit(deep=False),
    )


def _has_real_symbols(expr: sp.Expr) -> bool:
    unknowns = plain_symbols(expr) | expr.atoms(sp.Indexed)
    endless = any(w.has(sp.oo, -sp.oo) for w in expr.atoms(sp.Sum, sp.Product))
    return all(u.is_real for u in unknowns) and not (endless or expr.has(sp.I))


def _cancels_in_one_sum(expr: sp.Expr) -> bool:
    """The usual case: gathered into one sum, the formula has a summand of zero."""
    rest, summands = sp.S.Zero, defaultdict(list)
    for weight, total in _weighted_sums(expr):
        if total == 1:
            rest += weight
        else:
            summand, low, high, ends = _standard_range(total)
            rest += weight * ends
            summands[low, high].append(weight * summand)
    if len(summands) > 1:
        return False
    for (low, high), parts in summands.items():
        rest += (high - low + 1) * _linear_in_flags(sp.Add(*parts))
    return is_zero(real_form(rest))


def _weighted_sums(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Terms as (weight, sum), or as (term, 1) where no sum can be drawn out."""
    if expr.is_Add:
        return [pair for term in expr.args for pair in _weighted_sums(term)]
    if isinstance(expr, sp.Sum) and len(expr.limits) == 1:
        return [(sp.S.One, expr)]
    linear = [f for f in expr.args if f.has(sp.Sum) and not (f.is_Pow or f.is_Function)]
    if expr.is_Mul and len(linear) == 1:
        weight = sp.Mul(*(factor for factor in expr.args if factor != linear[0]))
        return [(weight * w, total) for w, total in _weighted_sums(linear[0])]
    return [(expr, sp.S.One)]


def _cancels(expr: sp.Expr) -> bool:
    return is_zero(real_form(fewest_sums(tidy(expr))))


def with_assumptions(
    assuming: Sequence[sp.Basic], *sides: sp.Expr
) -> tuple[sp.Expr, ...]:
    """Build each assumption into the symbols: x > 1 makes x into 1 + something."""
    conditions, free = list(assuming), plain_symbols(sp.Tuple(*sides))
    while conditions:
        condition = conditions.pop(0)
        entries = {e for e in condition.free_symbols if isinstance(e, sp.Indexed)}
        if plain_symbols(sp.Tuple(*entries)) & plain_symbols(condition) - free:
            continue  # t[i] > a cannot make a into a multiple of t[i], inside a sum
        change = _change_for(condition)
        sides = tuple(side.subs(change) for side in sides)
        conditions = [other.subs(change) for other in conditions]
    return sides


def _change_for(condition: sp.Basic) -> dict[sp.Symbol, sp.Expr]:
    if isinstance(condition, sp.Eq):
        for name, value in (condition.args, condition.args[::-1]):
            if name.is_Symbol and not value.has(name):
                return {name: value}
    if isinstance(condition, sp.Gt | sp.Ge | sp.Lt | sp.Le):
        big, small = condition.gts, condition.lts
        strict = isinstance(condition, sp.Gt | sp.Lt)
        whole = {"integer": True} if big.is_integer and small.is_integer else {}
        gap = sp.Dummy(**{"positive" if strict else "nonnegative": True}, **whole)
        if big.is_Symbol and not small.has(big):
            return {big: small + gap}
        if small.is_Symbol and not big.has(small):
            ratio = small.is_positive and not whole
            return {small: big / (1 + gap) if ratio else big - gap}
    return {}


def _is_zero(expr: sp.Expr) -> bool:
    if expr == 0:
        return True
    expr = expr.replace(sp.log, lambda inside: sp.log(_common_denominators(inside)))
    reduced = _hide(fewest_sums(tidy(expr)))
    return sp.expand(sp.numer(sp.together(reduced))) == 0


def _common_denominators(expr: sp.Expr) -> sp.Expr:
    """Write 1 + x/s as (s + x)/s, so that its log splits like that of the other."""
    return expr.replace(lambda part: part.is_Add, sp.together)


def _simplifies(expr: sp.Expr) -> bool:
    reduced = _hide(fewest_sums(tidy(expr)))
    if any(abs(r.p * r.q) > 10**6 for r in reduced.atoms(sp.Rational)):
        return False  # simplify would turn a multiple of log 2 into a power of 2
    return sp.simplify(reduced) == 0


def _hide(expr: sp.Expr) -> sp.Expr:
    """Replace sums, products and entries such as x[1] by plain unknowns."""
    parts = expr.atoms(sp.Sum, sp.Product, sp.Indexed)
    if any(part.has(sp.oo, -sp.oo) for part in parts):
        return sp.Dummy()  # it may diverge, and then it is no number
    alike: dict[sp.Expr, sp.Dummy] = {}
    names = {}
    for part in parts:
        facts = part.assumptions0 if isinstance(part, sp.Indexed) else {}
        names[part] = alike.setdefault(part.as_dummy(), sp.Dummy(**facts))
    return expr.xreplace(names)


def fewest_sums(expr: sp.Expr) -> sp.Expr:
    """Give like ranges the same limits, then express sums through one another."""
    ranges: dict[tuple[sp.Expr, sp.Expr], dict[sp.Sum, tuple[sp.Expr, sp.Expr]]]
    ranges = defaultdict(dict)
    for total in sorted(_free_sums(expr), key=sp.default_sort_key):
        summand, low, high, ends = _standard_range(total)
        ranges[low, high][total] = summand, ends
    changes = {}
    for (low, high), sums in ranges.items():
        summands = [sp.S.One, *(summand for summand, _ in sums.values())]
        totals = [_add_up(summand, low, high) for summand in summands]
        for (total, (_, ends)), weights in zip(
            sums.items(), _dependence(summands)[1:], strict=True
        ):
            changes[total] = ends + sum(w * totals[k] for k, w in weights.items())
    return expr.xreplace(changes)


def _free_sums(expr: sp.Expr) -> set[sp.Sum]:
    """The finite, single sums that do not lie inside another sum or product."""
    if isinstance(expr, sp.Sum):
        return (
            {expr} if len(expr.limits) == 1 and not expr.has(sp.oo, -sp.oo) else set()
        )
    if isinstance(expr, sp.Product | sp.Integral):
        return set()
    return set().union(*map(_free_sums, expr.args))


def _standard_range(total: sp.Sum) -> tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]:
    """Move the limits to 1 and n from, say, 2 and n - 1, and keep the odd terms."""
    index, low, high = total.limits[0]
    summand = total.function.subs(index, _INDEX)
    shifts = {entry.indices[0] - _INDEX for entry in _entries(summand)}
    shift = min(shifts) if shifts and all(s.is_Integer for s in shifts) else 0
    moved = summand.subs(_INDEX, _INDEX - shift)
    low, high = low + shift, high + shift
    start, stop = low.as_coeff_Add()[1] + 1, high.as_coeff_Add()[1]
    is_long = (high - low).is_Integer and high - low > _MOST_WRITTEN_OUT
    if (low - start).is_Integer and (high - stop).is_Integer and not is_long:
        ends = (
            sp.Sum(moved, (_INDEX, low, start - 1)),
            sp.Sum(moved, (_INDEX, stop + 1, high)),
        )
        odd = sp.Add(*map(_write_out, ends))
        if not odd.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            return moved, start, stop, odd
    return moved, low, high, sp.S.Zero


def _write_out(total: sp.Sum) -> sp.Expr:
    """The terms of a short sum; with reversed limits they count negatively."""
    _, low, high = total.limits[0]
    length = int(high - low + 1)
    first = low if length >= 0 else high + 1
    terms = (total.function.subs(_INDEX, first + k) for k in range(abs(length)))
    return sp.sign(length) * sp.Add(*terms)


def _entries(summand: sp.Expr) -> set[sp.Indexed]:
    return {entry for entry in summand.atoms(sp.Indexed) if entry.has(_INDEX)}


def _add_up(summand: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    total = sp.Sum(summand, (_INDEX, low, high))
    if high.is_Integer and low.is_Integer and abs(high - low) <= _MOST_WRITTEN_OUT:
        return _write_out(total)
    return total.doit(deep=False) if summand.is_polynomial(_INDEX) is True else total


def _linear_in_flags(summand: sp.Expr) -> sp.Expr:
    """Any function of a flag d is d f(1) + (1 - d) f(0)."""
    flags = sorted(filter(is_flag, _entries(summand)), key=sp.default_sort_key)
    if not flags or summand.has(sp.Sum, sp.Product):
        return summand
    result = sp.S.Zero
    for values in product((0, 1), repeat=len(flags)):
        case = dict(zip(flags, map(sp.Integer, values), strict=True))
        weight = sp.Mul(*(flag if on else 1 - flag for flag, on in case.items()))
        result += weight * summand.xreplace(case)
    return summand if result.has(sp.zoo, sp.nan) else result


def _dependence(summands: list[sp.Expr]) -> list[dict[int, sp.Expr]]:
    """Write each summand as a combination of earlier ones, with constant weights."""
    summands, restored = _without_inner_sums(summands)
    unknowns = [sp.Dummy() for _ in summands]
    echelon, pivots = _linear_system(summands, unknowns).rref(simplify=sp.cancel)
    result = []
    for column, summand in enumerate(summands):
        weights = {pivot: echelon[row, column] for row, pivot in enumerate(pivots)}
        # Trust nothing above: use the combination only if it is an identity.
        gap = summand - sum(w * summands[k] for k, w in weights.items())
        holds = sp.expand(sp.numer(sp.together(gap))) == 0
        constant = not any(w.has(_INDEX, *unknowns) for w in weights.values())
        weights = {k: w.xreplace(restored) for k, w in weights.items()}
        result.append(weights if holds and constant else {column: sp.S.One})
    return result


def _without_inner_sums(
    summands: list[sp.Expr],
) -> tuple[list[sp.Expr], dict[sp.Expr, sp.Expr]]:
    """The summands with a name for each sum inside them, and what the names stand for."""
    summands = [tidy(_linear_in_flags(summand)) for summand in summands]
    inner = set().union(*(s.atoms(sp.Sum, sp.Product) for s in summands))
    alike: dict[sp.Expr, sp.Expr] = {}
    names = {part: alike.setdefault(part.as_dummy(), _unknown(part)) for part in inner}
    hidden = [
        sp.expand_power_base(sp.expand_power_exp(s.xreplace(names))) for s in summands
    ]
    return hidden, {name: part for part, name in names.items()}


def _linear_system(summands: list[sp.Expr], weights: list[sp.Dummy]) -> sp.Matrix:
    """The conditions on the weights for the summands to add up to zero at every index.

    As one fraction, the total is zero when each varying part of its numerator has a
    coefficient of zero.
    """
    total = sum(w * s for w, s in zip(weights, summands, strict=True))
    coefficients: dict[sp.Expr, sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(sp.expand(sp.numer(sp.together(total)))):
        constant, varying = term.as_independent(_INDEX, as_Add=False)
        coefficients[varying] += constant
    return sp.Matrix([[c.diff(w) for w in weights] for c in coefficients.values()])


def _unknown(inner: sp.Expr) -> sp.Expr:
    """A stand-in for a sum inside a sum: a constant, if the outer index is not in it."""
    name = sp.Dummy()
    return sp.Function(name.name)(_INDEX) if _INDEX in inner.free_symbols else name
