"""Numbers that a text gives for its data, such as n = 6 or ∑ x_i² = 54."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from .._calculus import solve_by_undoing
from .._sums import own_indices, tidy

LARGEST_SAMPLE = 60  # that is written out term by term


@dataclass(frozen=True)
class Facts:
    values: dict[sp.Expr, sp.Expr] = field(
        default_factory=dict
    )  # of symbols and entries
    statistics: tuple[tuple[sp.Expr, sp.Expr], ...] = ()  # each with its value
    has_numbers: bool = False  # the text works with data, whether or not it lists them

    def __bool__(self) -> bool:
        return bool(self.values or self.statistics)

    def with_fact(self, what: sp.Expr, value: sp.Expr) -> "Facts":
        has_numbers = self.has_numbers or bool(value.is_number)
        if what.is_Symbol or isinstance(what, sp.Indexed):
            return replace(
                self, values=self.values | {what: value}, has_numbers=has_numbers
            )
        return replace(
            self, statistics=(*self.statistics, (what, value)), has_numbers=has_numbers
        )

    def described(self) -> str:
        """The values in a few words. A list of data is not repeated."""
        single = [
            f"{what} = {value}"
            for what, value in self.values.items()
            if not _is_listed(what)
        ]
        has_more = self.statistics or len(single) < len(self.values)
        return " and ".join(single + ["the text's data"] * bool(has_more))

    def applied(self, formula: Any) -> Any:
        """The formula, with every number that is known put in."""
        if formula.is_Matrix:
            return formula.applyfunc(self.applied)
        if not self:
            return formula
        formula = self._with_values(formula)
        if not self.statistics:
            return formula
        known = _in_plain_sums(formula).xreplace(self._totals)
        return known.xreplace(
            {
                i: sp.Symbol("ijkl"[int(i.name[-1]) % 4], integer=True)
                for i in known.atoms(sp.Symbol)
                if i.name.startswith("index ")
            }
        )

    def _with_values(self, formula: sp.Expr) -> sp.Expr:
        symbols = {old: new for old, new in self.values.items() if old.is_Symbol}
        entries = {
            old.xreplace(symbols): new
            for old, new in self.values.items()
            if not old.is_Symbol
        }
        formula = formula.xreplace(symbols)
        for entry, value in entries.items():
            if entry.indices[0].is_Symbol:  # R_i = 0 speaks of every i
                formula = formula.replace(
                    lambda e, base=entry.base: (
                        isinstance(e, sp.Indexed) and e.base == base
                    ),
                    lambda _, v=value: v,
                )

        def written_out(whole: sp.Expr) -> sp.Expr:
            index, low, high = whole.limits[0]
            if not (high - low).is_Integer or high - low >= 10 * LARGEST_SAMPLE:
                return whole
            terms = [
                whole.function.subs(index, low + k).xreplace(entries)
                for k in range(high - low + 1)
            ]
            if any(term.has(sp.Indexed) for term in terms):
                return whole
            return sp.Add(*terms) if isinstance(whole, sp.Sum) else sp.Mul(*terms)

        if entries:
            formula = formula.replace(
                lambda part: isinstance(part, sp.Sum | sp.Product), written_out
            )
        return formula.xreplace(entries)

    @cached_property
    def _totals(self) -> dict[sp.Expr, sp.Expr]:
        """Each statistic, solved for a sum that is in it."""
        totals: dict[sp.Expr, sp.Expr] = {}
        for statistic, value in self.statistics:
            plain = _in_plain_sums(self._with_values(statistic)).xreplace(totals)
            for total in sorted(
                plain.atoms(sp.Sum, sp.Product), key=sp.default_sort_key
            ):
                if (solved := solve_by_undoing(plain, total, value)) is not None:
                    totals = {t: v.xreplace({total: solved}) for t, v in totals.items()}
                    totals[total] = solved
                    break
        return totals


def _is_listed(what: sp.Expr) -> bool:
    return isinstance(what, sp.Indexed) and what.indices[0].is_Integer


def _in_plain_sums(formula: sp.Expr) -> sp.Expr:
    """With squares multiplied out and constants drawn out, so that equal sums look alike."""
    expanded = formula.replace(
        lambda part: isinstance(part, sp.Sum),
        lambda total: total.func(sp.expand_multinomial(total.function), *total.limits),
    )
    return own_indices(tidy(own_indices(expanded)))


def numeric_size(formulas: list[Any], rows: sp.Expr) -> int | None:
    """The k of formulas that speak of just k times, as ∑_{i=1}^k does, and never of n."""
    everything = sp.Tuple(*formulas)
    if everything.has(rows):
        return None
    wholes = [w for w in everything.atoms(sp.Sum, sp.Product) if w.has(sp.Indexed)]
    sizes = {high for whole in wholes for _, _, high in whole.limits}
    places = {entry.indices[0] for entry in everything.atoms(sp.Indexed)}
    if not wholes and len(places) > 1 and places == set(range(1, len(places) + 1)):
        return len(places)
    return int(sizes.pop()) if len(sizes) == 1 and min(sizes).is_Integer else None
