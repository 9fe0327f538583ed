"""The part of the grammar that reads sums, products and integrals."""

import re
from dataclasses import dataclass
from typing import Any

import sympy as sp

from .._sums import FLAG, is_flag
from .functions import SUMS
from .grammar import SIGNS, product
from .meanings import FAILURES
from .names import key, spelling
from .refusals import UnknownName
from .symbols import Symbols
from .tokens import Token, outside_brackets, split, stripped, unbraced

# The usual names of the set of units that failed, and of the set that were censored.
_FAILED = re.compile(r"[ADEFOU]|(?i:unc|obs|fail|death|dead|event|exact).*")
_CENSORED = re.compile(r"[CR]|(?i:(right.)?cen|susp|surv).*")
_COMMA = Token("mark", ",", 0, 0)
_GIVE_LIMITS = r"Give the limits, as in \sum_{i=1}^n."


@dataclass(frozen=True)
class Range:
    """What a sum runs over."""

    index: str
    low: sp.Expr
    high: sp.Expr
    failed: bool | None = None  # if not None, only the units that failed, or did not


class Totals(Symbols):
    def scripts(self) -> dict[str, list[Token]]:
        """The tokens below and above an operator, without their brackets."""
        found = {}
        while self.at("_", "^") and self.peek().text not in found:
            mark = self.take().text
            if self.peek().kind == "word" and not self.peek().whole and self.latex:
                self.cut([self.peek().text[0], self.peek().text[1:]])
            self.split_word()
            group = self.group()
            self.place += len(group)
            found[mark] = group[1:-1] if len(group) > 1 else group
        return found

    def big_operator(self) -> Any:
        first = self.take()
        scripts, body = self.scripts(), None
        below, above = scripts.get("_", []), scripts.get("^", [])
        if not scripts and self.is_called(first):
            body, *limits = split(self.take_group()[1:-1], ",")
            below = [token for limit in limits for token in [_COMMA, *limit]][1:]
        over = self.range_of(stripped(below), above, body or self.rest(), first)
        index, outer = sp.Symbol(over.index, integer=True), self.names
        self.names = outer.copy()
        self.names.values[key(over.index)] = index
        self.indices.append(index)
        implied, self.implied_index = self.implied_index, None if below else index
        inside, after = (
            self.summand(index, first) if body is None else (self.part(body), sp.S.One)
        )
        self.indices.pop()
        self.names, self.implied_index = outer, implied
        if inside.is_Matrix:
            raise self.refuse("Put the sum inside the matrix.", first)
        return self.total(SUMS[first.text], inside, index, over) * after

    def mean_of_formula(self) -> Any:
        """A bar over x² or ln x: its mean over the units."""
        first, data = self.take(), self.names.data
        if data is None or data.rows != data.units:
            raise self.refuse("Say which units this mean is over, with a sum.", first)
        index, implied = sp.Symbol("i", integer=True), self.implied_index
        outer, self.names = self.names, self.names.copy()
        self.names.values["i"] = self.implied_index = index
        term = self.part(self.take_group()[1:-1])
        self.names, self.implied_index = outer, implied
        return sp.Sum(term, (index, 1, data.rows)) / data.rows

    def is_called(self, operator: Token) -> bool:
        """Whether it is sum(...), whose bracket holds the whole summand."""
        if operator.whole or not self.at("("):
            return False
        has_limits = len(split(self.group()[1:-1], ",")) > 1
        is_raised = self.peek(len(self.group())).text in ("^", "**")
        if has_limits or not is_raised or not self.names.parameters:
            return True
        return self.either(
            "",
            "The power after sum(...) was read as of the whole sum.",
            "The power after sum(...) was read as of each term.",
        )

    def total(self, kind: Any, term: Any, index: sp.Symbol, over: Range) -> Any:
        """A range that is not the recorded times' own rests on a convention."""
        data, ends, failed = self.names.data, (over.low, over.high), over.failed
        if data is None:
            return kind(term, (index, *ends))
        if data.flags is not None:
            count = data.numbers.get(FAILURES, data.rows)
            listed = {(1, count): True, (count + 1, data.units): False}
            if ends in listed and count != data.rows:
                self.reading.notes.append("The failures were taken to be listed first.")
                failed, ends = listed[ends], (1, data.rows)
            if failed is not None:
                weight = data.flags[index] if failed else 1 - data.flags[index]
                term = term * weight if kind is sp.Sum else term**weight
            return kind(term, (index, *ends))
        if failed is False:
            ends = (data.rows + 1, data.units)
        if ends[1] == data.units != data.rows and term.has(sp.Indexed):
            return self.with_survivors(kind, term, index, ends[0])
        return kind(term, (index, *ends))

    def with_survivors(self, kind: Any, term: Any, index: sp.Symbol, low: Any) -> Any:
        """A sum that runs past the last failure, over units whose time is the test's end."""
        data = self.names.data
        assert data and data.times is not None
        self.reading.notes.append(
            "Past the last failure, a unit's time was taken to be the end of the test."
        )
        if data.end is None or low not in (1, data.rows + 1):
            return kind(term, (index, low, data.units))
        flag, survivors = FLAG[index], data.units - data.rows
        last = term.xreplace({data.times[index]: data.end, flag: sp.S.Zero})
        if last.has_free(index):
            return kind(term, (index, low, data.units))
        failures = kind(term.xreplace({flag: sp.S.One}), (index, 1, data.rows))
        if kind is sp.Sum:
            return survivors * last + (failures if low == 1 else 0)
        return last**survivors * (failures if low == 1 else 1)

    def range_of(
        self, below: list[Token], above: list[Token], body: list[Token], first: Token
    ) -> Range:
        used = _index_in(body)
        if subset := self.subset(below, used, first):
            return subset
        bounds = split(below, "=", ",", "..", "...", "to", ":", "<=") if below else []
        bounds = [bound for bound in bounds if bound] + [above] * bool(above)
        if bounds and bounds[0][0].kind == "number":  # as in ∑_1^n, or 1 ≤ i ≤ n
            name, ends = (spelling(bounds.pop(1)) if len(bounds) == 3 else used), bounds
        else:
            name, ends = (spelling(bounds[0]) if below else used), bounds[bool(below) :]
        self.check_index(name, first)
        if len(ends) > 2:
            raise self.refuse(_GIVE_LIMITS, first)
        limits = [self.limit(end, name, first) for end in ends]
        if len(limits) == 2:
            return Range(name, *limits)
        if not self.names.span:
            raise self.refuse(_GIVE_LIMITS, first)
        low, high = self.names.span
        if limits:
            low, high = (low, limits[0]) if above else (limits[0], high)
        self.reading.notes.append(
            f"A sum with no limits was read as from {low} to {high}."
        )
        return Range(name, low, high)

    def check_index(self, name: str, first: Token) -> None:
        if not name.isalpha():
            raise self.refuse(_GIVE_LIMITS, first)
        meaning = self.names.values.get(name)
        if meaning is None or meaning == self.names.time:
            return
        if not (meaning.is_Symbol and meaning.is_integer):
            raise self.refuse(
                f"{name} has a meaning, so it cannot be the index.", first
            )

    def limit(self, tokens: list[Token], index: str, first: Token) -> sp.Expr:
        try:
            value = self.part(tokens)
        except UnknownName as unknown:
            unknown.counts = True
            raise
        if index in map(str, value.free_symbols - set(self.indices)):
            raise self.refuse(f"{index} is both the index and a limit.", first)
        return value

    def subset(self, below: list[Token], index: str, first: Token) -> Range | None:
        """A sum over the failures or the survivors: i ∈ D, or δ_i = 1, or just "failures"."""
        data, words = self.names.data, [w for w in unbraced(below) if w not in r"\{\}"]
        if data is None or not words:
            return None
        if len(words) > 2 and words[1] in ("in", "notin", ":", "|"):
            index, joint, *words = words
        else:
            joint = ""
        if words[-2:] in (["=", "0"], ["=", "1"]) and self.is_flag(words[0]):
            return Range(words[2], sp.S.One, data.rows, words[-1] == "1")
        return self.named_set(words, joint, index, first)

    def named_set(
        self, words: list[str], joint: str, index: str, first: Token
    ) -> Range | None:
        """The units in a set such as D. `joint` is the sign between it and the index."""
        data = self.names.data
        assert data
        name = next((word for word in words if word != "bar"), "")
        if joint not in ("in", "notin") and (len(words) > 1 or name in "ijk"):
            return None
        if name == "all":
            return Range(index, sp.S.One, data.units)
        failed = bool(_FAILED.fullmatch(name))
        if not failed and not _CENSORED.fullmatch(name):
            if not joint:
                return None
            why = f"Which units are in {name}? Call the failures D, and the others C."
            raise self.refuse(why, first)
        is_complement = "bar" in words or words[-2:] == ["^", "c"]
        if len(words) > 1 and not is_complement:
            raise self.refuse(_GIVE_LIMITS, first)
        units = "failures" if failed else "censored units"
        self.reading.notes.append(f"The set {name} was read as the {units}.")
        failed ^= (joint == "notin") ^ is_complement
        return Range(index, sp.S.One, data.rows, failed)

    def is_flag(self, word: str) -> bool:
        entries = self.names.sequences.get(word)
        return entries is not None and is_flag(entries(sp.S.One))

    def summand(self, index: sp.Symbol, operator: Token) -> tuple[Any, Any]:
        """The rest of the term, parted into what is inside and what comes after."""
        self.drop_idle_braces()
        if self.latex and self.at("{") and not self.braces_hold("over"):
            # Braces round several terms: all are meant, if each needs the index.
            terms = filter(None, split(self.group()[1:-1], *SIGNS))
            if all(index in self.part(term).free_symbols for term in terms):
                return self.bracket(), sp.S.One
        sign, factors = sp.Integer(self.sign()), self.factors()
        if SUMS[operator.text] is sp.Sum and self.runs_on(index):
            return self.long_summand(product([sign, *factors]), index), sp.S.One
        varying = [k for k, f in enumerate(factors) if index in f.free_symbols]
        stop = varying[-1] + 1 if varying else len(factors)
        if SUMS[operator.text] is sp.Product:
            stop += self.count_inside_product(factors[stop:], index, operator)
        return product([sign, *factors[:stop]]), product(factors[stop:])

    def count_inside_product(
        self, rest: list[Any], index: sp.Symbol, first: Token
    ) -> int:
        """How many of the factors that lack the index still belong to the product."""
        for count, factor in enumerate(rest):
            has_own_range = factor.has(index) or factor.has(sp.Product)
            if has_own_range or self.either(
                "Is the last factor inside the product or after it? Add brackets.",
                f"A factor with no {index} in it was read as after the product.",
                f"A factor with no {index} in it was read as inside the product.",
                first,
            ):
                return count
        return len(rest)

    def runs_on(self, index: sp.Symbol) -> bool:
        """Whether a later term needs this sum's index, having no sum of its own."""
        if not self.names.parameters or not self.at(*SIGNS):
            return False
        for term in split(self.rest(), *SIGNS):
            if any(token.text in SUMS for token in term):
                return False
            if index.name in unbraced(term):
                return True
        return False

    def long_summand(self, inside: Any, index: sp.Symbol) -> Any:
        self.reading.notes.append(
            f"A sum was read as running on over the terms that hold {index}."
        )
        while self.runs_on(index):
            inside += self.term()
        while self.at(*SIGNS) and not self.next_term_has_sum():
            outside, within = (
                f"The term after the last {index} was read as {side} the sum."
                for side in ("outside", "inside")
            )
            if self.either("", outside, within):
                break
            inside += self.term()
        return inside

    def next_term_has_sum(self) -> bool:
        return any(token.text in SUMS for token in split(self.rest()[1:], *SIGNS)[0])

    def integral(self) -> Any:
        first, scripts = self.take(), self.scripts()
        rest = self.tokens[self.place :]
        for place, token in outside_brackets(rest):
            braced = [t.text for t in rest[place : place + 3]] == ["{", "d", "}"]
            if len(scripts) < 2 or token.kind == "stop":
                break
            if token.text == "d" or braced:
                last = place + (3 if braced else 1)
                name = rest[last].text if rest[last].kind == "word" else ""
            elif len(token.text) == 2 and token.text[0] == "d":
                last, name = place, token.text[1]
            else:
                continue
            if name:
                low, high = self.part(scripts["_"]), self.part(scripts["^"])
                variable = sp.Symbol(
                    name, real=True, positive=low.is_nonnegative or None
                )
                outer, self.names = self.names, self.names.copy()
                self.names.values[key(name)] = variable
                inside = self.part(rest[:place])
                self.names, self.place = outer, self.place + last + 1
                return sp.Integral(inside, (variable, low, high))
        raise self.refuse(r"Write an integral as \int_a^b ... du.", first)


def _index_in(summand: list[Token]) -> str:
    """The index of a sum that names none: i, unless the summand has only j."""
    words = set(unbraced(summand))
    return "j" if "j" in words and "i" not in words else "i"
