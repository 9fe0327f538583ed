"""The censoring schemes: what each observes, and so how its likelihood adds up."""

import random
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from .._numeric.evaluate import Point
from .._parsing import Names, key
from .._sums import indicator
from .family import Family

SCHEMES = ("complete", "type I", "type II", "random", "progressive", "hybrid")

n, m, D = sp.symbols("n m D", integer=True, positive=True)
i = sp.Symbol("i", integer=True)
R = sp.IndexedBase("R", integer=True, nonnegative=True)
delta = indicator("d")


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

    @property
    def rows(self) -> sp.Symbol:
        """How many times are recorded."""
        return {"complete": n, "random": n, "hybrid": D}.get(self.name, m)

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
        failures = self.over_rows(delta[i]) if self.name == "random" else self.rows
        fixed = a.pop(1, 0), b.pop(1, 0)
        result = _spread(fixed[0] - fixed[1], failures) + _spread(fixed[1], n)
        count, time = self.left_at_end
        for part in dict.fromkeys([*a, *b]):
            weight = a[part] + b[part] * R[i] if self.removes else a[part]
            if self.name == "random":
                weight = b[part] + sp.expand(a[part] - b[part]) * delta[i]
            outside, inside = _drawn_out(weight)
            result += sp.Mul(*outside, self.over_rows(inside * part.subs(x, self.x[i])))
            result += sp.Mul(*_drawn_out(b[part])[0], count, part.subs(x, time))
        return result

    @property
    def rules(self) -> list[sp.Basic]:
        """What a proof may use. The trial data meet these, and the order and support."""
        if self.name == "progressive":
            return [sp.Eq(n, m + self.over_rows(R[i]))]
        return [m <= n] if self.name in ("type I", "type II") else []

    def names(self) -> Names:
        """The symbols, under every name that the literature gives them."""
        family, random_ = self.family, self.name == "random"
        names = Names(span=(sp.S.One, self.rows), only_failures=not random_)
        names.values = {key(p.name): p for p in family.parameters}
        failures = self.over_rows(delta[i]) if random_ else self.rows
        counts = {"progressive": "m", "hybrid": "DmdJ"}.get(self.name, "mrd")
        others = {"n": n} | dict.fromkeys(counts, failures)
        if self.name in ("type I", "hybrid"):
            others |= dict.fromkeys(["T", "C", "tau"], self.T)
        if self.name == "hybrid":
            last = self.left_at_end[0]
            others |= dict.fromkeys(["R*", "R_D*", "R_J*", "R_T*"], last)
            names.remarks["m"] = "m was read as D, the number of failures seen."
        if self.rows == n:
            others |= dict.fromkeys(
                ["bar x", "bar t", "bar X"], self.over_rows(self.x[i]) / n
            )
        names.values |= {k: v for k, v in others.items() if k not in names.values}
        names.sequences = dict.fromkeys("xtyXY", self.x.__getitem__)
        if self.removes:
            names.sequences |= dict.fromkeys("Rr", R.__getitem__)
        if random_:
            names.flags = delta
            names.sequences |= dict.fromkeys(["d", "delta"], delta.__getitem__)
        S, density = family.survival, -family.survival.diff(family.x)
        curves = {"S": S, "bar F": S, "F": 1 - S, "f": density, "h": density / S}
        for name, curve in curves.items():
            if name not in names.values:
                names.functions[name] = sp.Lambda(family.x, curve)
        return names

    def draw(self, draws: random.Random, attempt: int) -> Point:
        """Parameters, and a small sample that this scheme could give."""
        curve = self.family.curves[attempt % len(self.family.curves)]
        rows = 3 + attempt % 3
        removed = [
            draws.randint(attempt < 2, 3) if self.removes else 0 for _ in range(rows)
        ]
        left = draws.randint(1, 3) if self.left_at_end[0] != 0 else 0
        units = rows + sum(removed) + left
        *times, end = curve.times(draws, rows + 1)
        values = {**curve.values, n: units, self.rows: rows}
        values |= {self.x[k]: time for k, time in enumerate(times, 1)}
        if self.removes:
            values |= {R[k]: count for k, count in enumerate(removed, 1)}
        if self.name == "random":
            flags = [1, 0, *(draws.randint(0, 1) for _ in range(rows - 2))]
            draws.shuffle(flags)
            values |= {delta[k]: flag for k, flag in enumerate(flags, 1)}
        if self.name in ("type I", "hybrid"):
            values[self.T] = end
        # A formula may run past the failures: those units carry their censoring time.
        spare = {self.x[0]: max(curve.ends[0], sp.S.Zero), R[0]: 0, delta[0]: 0}
        for k in range(rows + 1, units + 2):
            spare |= {self.x[k]: values.get(self.T, times[-1]), R[k]: 0, delta[k]: 0}
        values, spare = ({k: sp.S(v) for k, v in d.items()} for d in (values, spare))
        return Point(values, draws, spare=spare)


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


def _spread(weight: sp.Expr, count: sp.Expr) -> sp.Expr:
    terms = sp.Add.make_args(sp.expand_mul(weight, deep=False))
    return sp.Add(*(term * count for term in terms))


def _drawn_out(weight: sp.Expr) -> tuple[list[sp.Expr], sp.Expr]:
    """A weight such as -λ - λR, as the factors -1 and λ outside a sum, and 1 + R inside."""
    weight = sp.factor_terms(sp.signsimp(sp.together(weight)), sign=True)
    outside, inside = weight.as_independent(R[i], delta[i], as_Add=False)
    sign = -1 if outside.could_extract_minus_sign() else 1
    return [sp.Integer(sign), sign * outside], inside
