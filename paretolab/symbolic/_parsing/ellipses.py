"""Read the dots of x_1 + ... + x_n, or of f(x_1) ... f(x_n), as a sum or a product."""

from typing import Any

import sympy as sp

from .._calculus import substitute

DOTS = sp.Dummy("dots")  # stands for them in a list of terms or factors


def sum_with_dots(terms: list[Any]) -> list[Any] | None:
    """The terms, with each run as one sum. None if a run has no plain pattern."""
    return _gathered(terms, sp.Add, sp.Sum)


def product_with_dots(factors: list[Any]) -> list[Any] | None:
    """The factors, with each run as one product. None if a run has no plain pattern."""
    return _gathered(factors, sp.Mul, sp.Product)


def _gathered(parts: list[Any], join: Any, whole: Any) -> list[Any] | None:
    if DOTS not in parts:
        return parts
    gap = parts.index(DOTS)
    before, after = parts[:gap], parts[gap + 1 :]
    # One item of the run may be several parts, as in λ e^{-λx_n}. The widest is meant.
    for width in range(min(len(before), len(after)), 0, -1):
        items = [
            join(*before[stop - width : stop])
            for stop in range(len(before), width - 1, -width)
        ]
        if run := _run(items, join(*after[:width])):
            general, limits, count = run
            rest = _gathered(after[width:], join, whole)
            kept = before[: len(before) - count * width]
            return None if rest is None else [*kept, whole(general, limits), *rest]
    return None


def _run(items: list[Any], last: Any) -> tuple[Any, tuple[Any, ...], int] | None:
    """The general item, its limits, and how many of `items` (read backwards) it covers."""
    if last.is_Matrix:
        return None
    index = sp.Symbol("i", integer=True)
    for high in _subscripts(last):
        moved = {
            e: e.base[index] for e in last.atoms(sp.Indexed) if e.indices == (high,)
        }
        general = substitute(last, moved)
        for shown in _subscripts(items[0]):
            count = 0
            while count < len(items) and items[count] == general.subs(
                index, shown - count
            ):
                count += 1
            if count and shown != high:
                return general, (index, shown - count + 1, high), count
    return None


def _subscripts(item: Any) -> list[sp.Expr]:
    return sorted({entry.indices[0] for entry in item.atoms(sp.Indexed)}, key=str)
