"""Find the one edit that mends a printed formula, where there is one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from mpmath import mp

from .._operands import plain_symbols
from .._special import plain_text
from .._sums import bound_indices, tidy
from .counterexample import Search, Trials
from .evaluate import Point, Unusable, exact

Path = tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Slip:
    """A sentence with formulas in it."""

    words: str
    parts: tuple[sp.Expr, ...] = ()
    is_edit: bool = True  # it says what to change, and not only what fails

    def say(self, show: Callable[[sp.Expr], str]) -> str:
        return self.words.format(*map(show, self.parts))

    def __repr__(self) -> str:
        return self.say(plain_text)


Candidate = tuple[Path, sp.Expr, str, tuple[sp.Expr, ...]]


def find_slip(
    right: sp.Expr, printed: sp.Expr, point: Point, trials: Trials
) -> Slip | None:
    """The edit must mend the counterexample, and then every other trial point."""
    target = point.evaluate(right, 40)
    near = 1e-8 if right.has(sp.Integral) else 1e-30
    for path, new, words, parts in _Edits(right, printed, point, target).all():
        try:
            value = point.evaluate(printed, 40, edit=(path, new))
        except Unusable:
            continue
        if abs(value - target) <= near * (1 + abs(target)):
            search = Search().run(right, _replaced(printed, path, new), trials)
            if search.matches and not search.point:
                return Slip(words, tuple(map(trials.as_typed, parts)))
    return None


def _replaced(expr: sp.Expr, path: Path, new: sp.Expr) -> sp.Expr:
    if not path:
        return new
    args = list(expr.args)
    args[path[0]] = _replaced(args[path[0]], path[1:], new)
    return expr.func(*args)


def _parts(expr: sp.Expr, path: Path = ()) -> Iterator[tuple[Path, sp.Expr, Any]]:
    """Each part below this one, with its path and its parent."""
    if isinstance(expr, sp.Indexed | sp.Integral | sp.Piecewise):
        return
    args = expr.args[:1] if isinstance(expr, sp.Sum | sp.Product) else expr.args
    for k, part in enumerate(args):
        yield (*path, k), part, expr
        yield from _parts(part, (*path, k))


class _Edits:
    """The slips that print is prone to, likeliest first."""

    def __init__(
        self, right: sp.Expr, printed: sp.Expr, point: Point, target: Any
    ) -> None:
        self.right, self.printed = right, printed
        self.point, self.target = point, target
        self.parts = sorted(_parts(printed), key=lambda part: len(part[0]))
        self.terms = [(path, part) for path, part, up in self.parts if up.is_Add]
        self.indices = sorted(bound_indices(printed), key=str)

    def all(self) -> Iterator[Candidate]:
        yield (), -self.printed, "The whole formula has the wrong sign.", ()
        for factor, fault in [(-1, "has the wrong sign"), (0, "is extra")]:
            for path, term, up in self.parts:
                if up.is_Add:
                    place = " in {}" if path[1:] else ""
                    words = f"The term {{}} {fault}{place}."
                    yield path, factor * term, words, (term, up)
        # A long missing term is often a small slip in disguise, so it comes last.
        yield from self.missing(self.right, longest=12)
        yield from self.numbers()
        yield from self.wrong_factors()
        yield from self.missing_factors()
        yield from self.exchanges()
        yield from self.limits()
        yield from self.missing(self.right)
        yield from self.missing(tidy(self.right))

    def missing(self, right: sp.Expr, longest: int = 200) -> Iterator[Candidate]:
        for term in sp.Add.make_args(right):
            if sp.count_ops(term) <= longest:
                yield (), self.printed + term, "The term {} is missing.", (term,)

    def numbers(self) -> Iterator[Candidate]:
        """A term enters most formulas linearly, so its factor can be solved for."""
        for path, term in [((), self.printed), *self.terms]:
            if path and term.is_Number:
                continue  # "1 should be 2" is better said by `exchanges`
            try:
                without = self.point.evaluate(self.printed, 40, edit=(path, sp.S.Zero))
                now = self.point.evaluate(self.printed, 40)
                with mp.workdps(12 if self.right.has(sp.Integral) else 40):
                    factor = exact((self.target - without) / (now - without))
            except ArithmeticError:
                continue
            if factor.is_Rational and 0 < abs(factor.p * factor.q) <= 200:
                words = "The term {} is off by a factor of {}: it should be {}."
                yield path, factor * term, words, (term, factor, factor * term)

    def wrong_factors(self) -> Iterator[Candidate]:
        for path, part, up in self.parts:
            if not up.is_Mul or part.is_Number:
                continue
            base, power = part.as_base_exp()
            for new in (power + sp.sign(power), power - sp.sign(power), -power):
                if power.is_Integer and new != 0:
                    words = "The power is wrong: {} should be {}."
                    yield path, base**new, words, (part, base**new)
            yield path, sp.S.One, "The factor {} is extra in {}.", (part, up)

    def missing_factors(self) -> Iterator[Candidate]:
        summands = [(path, s) for path, s, up in self.parts if isinstance(up, sp.Sum)]
        for factor in self.likely_factors():
            inside = bool(factor.free_symbols & set(self.indices))
            places = summands if inside else [((), self.printed)]
            for path, term in [*places, *self.terms]:
                if inside and not term.free_symbols & set(self.indices):
                    continue
                words, shown = "A factor {} is missing from the term {}.", term
                if (path, term) in summands and self.printed.is_Add:
                    # Two sums may have one summand, so name the whole term.
                    words = "A factor {} is missing inside the sum of the term {}."
                    shown = self.printed.args[path[0]]
                yield path, sp.Mul(factor, term), words, (factor, shown)

    def likely_factors(self) -> list[sp.Expr]:
        """The factors of the right formula and their bases, in the printed index."""
        found = {part for _, part, up in _parts(self.right) if up.is_Mul}
        found |= {part.base**k for part in found if part.is_Pow for k in (1, -1)}
        found |= {s**k for s in plain_symbols(self.right) for k in (1, -1)}
        renamed = dict.fromkeys(bound_indices(self.right), *self.indices[:1])
        if not self.indices:
            found, renamed = {f for f in found if not f.has(*renamed)}, {}
        found = {
            f.xreplace(renamed) for f in found if not (f.is_Number or f.has(sp.Sum))
        }
        return sorted(found, key=lambda f: (sp.count_ops(f), sp.default_sort_key(f)))

    def exchanges(self) -> Iterator[Candidate]:
        """One symbol for another, n for n - m, or R for R + 1."""
        names = self.names_and_counts()
        for path, part, up in self.parts:
            for new in self.mistaken_for(part, names):
                yield path, new, "In {}, {} should be {}.", (up, part, new)
            is_exponent = up.is_Pow and path[-1] == 1 or isinstance(up, sp.exp)
            if is_exponent:
                yield path, -part, "The exponent in {} has the wrong sign.", (up,)

    def names_and_counts(self) -> list[sp.Expr]:
        """The symbols, single entries such as x_m, and counts such as n - m."""
        both = sp.Tuple(self.right, self.printed)
        entries = {e for e in both.atoms(sp.Indexed) if not e.has(*bound_indices(both))}
        named = {s for s in self.point.values if type(s) is sp.Symbol}
        counts = {p for _, p, _ in _parts(self.right) if p.is_Add and p.is_integer}
        found = entries | named | {c for c in counts if not c.has(sp.Indexed)}
        return sorted(found, key=sp.default_sort_key)

    def mistaken_for(self, part: sp.Expr, names: list[sp.Expr]) -> list[sp.Expr]:
        if not (part.is_Symbol or part.is_Rational or isinstance(part, sp.Indexed)):
            return []
        off_by_one = [part + 1, part - 1]
        if part.is_Rational:
            return off_by_one
        alike = [name for name in names if name.is_integer == part.is_integer]
        if isinstance(part, sp.Indexed):  # R_1 for R_i
            alike += [part.base[index] for index in self.indices]
        return off_by_one + alike

    def limits(self) -> Iterator[Candidate]:
        counts = [s for s in self.point.values if s.is_Symbol and s.is_integer]
        for path, whole, _ in [((), self.printed, None), *self.parts]:
            if isinstance(whole, sp.Sum | sp.Product) and len(whole.limits) == 1:
                index, low, high = whole.limits[0]
                lows = [(low + k, high) for k in (-1, 1)]
                for ends in [*lows, *((low, h) for h in (high - 1, high + 1, *counts))]:
                    new = whole.func(whole.function, (index, *ends))
                    yield path, new, "{} should run from {} to {}.", (whole, *ends)
