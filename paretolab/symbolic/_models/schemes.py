"""The censoring schemes: what each observes, and so how its likelihood adds up."""

import random
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from .._numeric.evaluate import Point
from .._parsing import Data, Names, key, meanings
from .._sums import FLAG as delta
from .curve import Curve
from .family import Family

SCHEMES = (
    "complete",
    "type I",
    "type II",
    "random",
    "progressive",
    "hybrid",
    "late entry",
)

n, m, D = sp.symbols("n m D", integer=True, positive=True)
i = sp.Symbol("i", integer=True)
R = sp.IndexedBase("R", integer=True, nonnegative=True)


def scheme_name(typed: object) -> str:
    spelt = (
        re.sub(r"[\s_-]", "", str(typed)).lower().replace("2", "ii").replace("1", "i")
    )
    for name in SCHEMES:
        if spelt == name.replace(" ", "").lower():
            return name
    raise ValueError(f"scheme must be one of {', '.join(SCHEMES)}, not {typed!r}.")


@dataclass(frozen=True)
class Scheme:
    name: str
    family: Family

    @cached_property
    def x(self) -> sp.IndexedBase:
        return sp.IndexedBase("x", **self.family.x.assumptions0)

    @cached_property
    def T(self) -> sp.Symbol:
        return sp.Symbol("T", **self.family.x.assumptions0)

    @cached_property
    def entry(self) -> sp.IndexedBase:
        """The entry times a_i; under another letter, if a parameter is called a."""
        taken = {p.name for p in self.family.parameters}
        letter = next(letter for letter in "auvwzbcgk" if letter not in taken)
        return sp.IndexedBase(letter, **self.family.x.assumptions0)

    @property
    def has_flags(self) -> bool:
        return self.name in ("random", "late entry")

    @property
    def failures(self) -> sp.Expr:
        return self.over_rows(delta[i]) if self.has_flags else self.rows

    @property
    def rows(self) -> sp.Symbol:
        """How many times are recorded."""
        if self.name == "complete" or self.has_flags:
            return n
        return D if self.name == "hybrid" else m

    @property
    def removes(self) -> bool:
        return self.name in ("progressive", "hybrid")

    def over_rows(self, term: sp.Expr) -> sp.Expr:
        return sp.Sum(term, (i, 1, self.rows))

    @property
    def left_at_end(self) -> tuple[sp.Expr, sp.Expr]:
        """How many units are censored when the test stops, and when that is."""
        return {
            "type I": (n - m, self.T),
            "type II": (n - m, self.x[m]),
            "hybrid": (n - D - self.over_rows(R[i]), self.T),
        }.get(self.name, (sp.S.Zero, self.T))

    def total(self, failed: sp.Expr, censored: sp.Expr) -> sp.Expr:
        """Add up what a unit contributes if it fails at x, or is censored there."""
        x = self.family.x
        a, b = _by_function_of(x, failed), _by_function_of(x, censored)
        fixed = a.pop(1, 0), b.pop(1, 0)
        result = _multiplied_out(fixed[0] - fixed[1], self.failures)
        if self.name != "late entry":  # where it cancels against survival to entry
            result += _multiplied_out(fixed[1], n)
        count, time = self.left_at_end
        for part in dict.fromkeys([*a, *b]):
            weight = a[part] + b[part] * R[i] if self.removes else a[part]
            if self.has_flags:
                weight = b[part] + sp.expand(a[part] - b[part]) * delta[i]
            outside, inside = _drawn_out(weight)
            result += sp.Mul(*outside, self.over_rows(inside * part.subs(x, self.x[i])))
            result += sp.Mul(*_drawn_out(b[part])[0], count, part.subs(x, time))
            if (
                self.name == "late entry"
            ):  # each unit is known to have lived to its entry
                at_entry = self.over_rows(part.subs(x, self.entry[i]))
                result -= sp.Mul(*_drawn_out(b[part])[0], at_entry)
        return result

    @property
    def rules(self) -> list[sp.Basic]:
        """What a proof may use. The trial data meet these, and the order and support."""
        if self.name == "progressive":
            return [sp.Eq(n, m + self.over_rows(R[i]))]
        return [m <= n] if self.name in ("type I", "type II") else []

    def data(self) -> Data:
        """The layout of a sample, and its parts by the words that describe them."""
        numbers = {meanings.UNITS: n}
        if self.name != "complete":
            counts = {
                meanings.FAILURES: self.failures,
                meanings.CENSORED: n - self.failures,
            }
            numbers = counts | numbers
        if self.name in ("type I", "hybrid"):
            numbers[meanings.END] = self.T
        columns = {meanings.TIMES: self.x}
        if self.has_flags:
            columns[meanings.FLAGS] = delta
        if self.removes:
            columns[meanings.REMOVALS] = R
        if self.name == "late entry":
            columns[meanings.ENTRIES] = self.entry
        end = self.left_at_end[1] if self.name in ("type I", "type II") else None
        entries = {words: column.__getitem__ for words, column in columns.items()}
        flags = delta if self.has_flags else None
        return Data(self.x, self.rows, n, flags, end, numbers, entries)

    def names(self) -> Names:
        """The symbols, under every name that the literature gives them."""
        parameters = self.family.parameters
        names = Names(
            span=(sp.S.One, self.rows), parameters=parameters, data=self.data()
        )
        names.values = self._numbers_by_name() | {key(p.name): p for p in parameters}
        if self.name == "hybrid":
            names.remarks["m"] = "m was read as D, the number of failures seen."
        names.sequences = dict.fromkeys(self.time_letters, self.x.__getitem__)
        if self.removes:
            names.sequences |= dict.fromkeys("Rr", R.__getitem__)
        if self.has_flags:
            names.sequences |= dict.fromkeys(["d", "delta", "Delta"], delta.__getitem__)
        elif self.name in ("type I", "type II"):
            names.sequences["delta"] = delta.__getitem__
        if self.name == "late entry":
            names.sequences |= dict.fromkeys(
                ["a", self.entry.name], self.entry.__getitem__
            )
        return names

    @property
    def time_letters(self) -> list[str]:
        letter = self.family.law.letter
        return list(dict.fromkeys([*"xtyXYT", letter, letter.upper()]))

    def _numbers_by_name(self) -> dict[str, sp.Expr]:
        counts = {"progressive": "m", "hybrid": "DmdJ"}.get(self.name, "mrdD")
        numbers = {"n": n} | dict.fromkeys(
            [*counts, "n_f", "n_u", "n_d"], self.failures
        )
        if self.name in ("type I", "hybrid"):
            numbers |= dict.fromkeys(["T", "C", "tau"], self.T)
        if self.name == "hybrid":
            numbers |= dict.fromkeys(
                ["R*", "R_D*", "R_J*", "R_T*"], self.left_at_end[0]
            )
        if self.rows == n:
            means = [
                f"bar {letter}{size}"
                for letter in self.time_letters
                for size in ("", "_n")
            ]
            numbers |= dict.fromkeys(means, self.over_rows(self.x[i]) / n)
        if self.has_flags:
            numbers |= dict.fromkeys(["bar delta", "bar d"], self.failures / n)
        return numbers

    def draw(
        self, draws: random.Random, attempt: int, size: int | None = None
    ) -> Point:
        """Parameters, and a small sample that this scheme could give."""
        curve = self.family.curves[attempt % len(self.family.curves)]
        rows = size or 3 + attempt % 3
        removed = [
            draws.randint(attempt < 2, 3) if self.removes else 0 for _ in range(rows)
        ]
        left = draws.randint(1, 3) if self.left_at_end[0] != 0 else 0
        units = rows + sum(removed) + left
        *times, end = self._times(curve, draws, rows)
        values = {**curve.values, n: units, self.rows: rows}
        values |= _entries(self.x, times[-rows:]) | _entries(self.entry, times[:-rows])
        if self.removes:
            values |= _entries(R, removed)
        if self.has_flags:
            values |= _entries(delta, _some_of_each_flag(draws, rows))
        if self.name in ("type I", "hybrid"):
            values[self.T] = end
        # A formula may run past the failures: those units carry their censoring time.
        defaults = {self.x[0]: max(curve.ends[0], sp.S.Zero), R[0]: 0, delta[0]: 0}
        defaults |= _entries(delta, [1] * rows)
        for k in range(rows + 1, units + 2):
            defaults |= {self.x[k]: values.get(self.T, times[-1]), R[k]: 0, delta[k]: 0}
        # And it may speak of one time, or of one unit.
        defaults |= {self.family.x: times[attempt % rows]}
        defaults |= dict.fromkeys(sp.symbols("i j", integer=True), 1 + attempt % rows)
        return Point(_in_sympy(values), draws, defaults=_in_sympy(defaults))

    def _times(
        self, curve: Curve, draws: random.Random, rows: int
    ) -> list[sp.Rational]:
        """Any entry times, then the recorded times, then one that is later than all."""
        if self.name != "late entry":
            return curve.times(draws, rows + 1)
        *times, end = curve.times(draws, 2 * rows + 1)
        return [*times[::2], *times[1::2], end]


def _entries(sequence: sp.IndexedBase, values: list[Any]) -> dict[sp.Expr, Any]:
    return {sequence[k]: value for k, value in enumerate(values, 1)}


def _some_of_each_flag(draws: random.Random, rows: int) -> list[int]:
    flags = [1, 0, *(draws.randint(0, 1) for _ in range(rows - 2))][:rows]
    draws.shuffle(flags)
    return flags


def _in_sympy(values: dict[sp.Expr, Any]) -> dict[sp.Expr, sp.Expr]:
    return {name: sp.S(value) for name, value in values.items()}


def _by_function_of(x: sp.Symbol, expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each function of x."""
    parts: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    terms = [(sp.S.One, expr)]
    while terms:
        weight, term = terms.pop()
        factor, part = term.as_independent(x, as_Add=False)
        if part.is_Add:
            terms += [(weight * factor, inner) for inner in part.args]
        else:
            parts[sp.powsimp(part, combine="exp")] += weight * factor
    return parts


def _multiplied_out(weight: sp.Expr, count: sp.Expr) -> sp.Expr:
    terms = sp.Add.make_args(sp.expand_mul(weight, deep=False))
    return sp.Add(*(term * count for term in terms))


def _drawn_out(weight: sp.Expr) -> tuple[list[sp.Expr], sp.Expr]:
    """A weight such as -λ - λR, as the factors -1 and λ outside a sum, and 1 + R inside."""
    weight = sp.factor_terms(sp.signsimp(sp.together(weight)), sign=True)
    outside, inside = weight.as_independent(R[i], delta[i], as_Add=False)
    sign = -1 if outside.could_extract_minus_sign() else 1
    return [sp.Integer(sign), sign * outside], inside
