"""The part of the grammar that reads sums, products and integrals."""

from typing import Any

import sympy as sp

from .functions import SUMS
from .grammar import SIGNS, product
from .names import key, spelling
from .symbols import Symbols
from .tokens import Token, outside_brackets, split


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
        if not scripts and self.at("(") and not first.whole:
            group = self.group()
            self.place += len(group)
            body, *limits = split(group[1:-1], ",")
            if len(limits) == 1 and limits[0] and limits[0][0].text == "(":
                limits = split(limits[0][1:-1], ",")
            bounds = [p for part in limits for p in split(part, "=", "..", "...")]
        else:
            below = [t for t in scripts.get("_", []) if t.text not in ("{", "}")]
            bounds = split(scripts.get("_", []), "=") if "_" in scripts else []
            if len(below) > 1 and below[1].text == "in":
                bounds = [below[:1]] if self.is_set_of_failures(below[2:]) else []
                bounds = bounds or [[], []]
            bounds += [scripts["^"]] if "^" in scripts else []
        name, low, high = self.limits(bounds, first)
        index, outer = sp.Symbol(name, integer=True), self.names
        self.names = outer.copy()
        self.names.values[key(name)] = index
        self.indices.append(index)
        inside, after = (
            self.summand(index, first) if body is None else (self.part(body), sp.S.One)
        )
        self.indices.pop()
        self.names = outer
        if inside.is_Matrix:
            raise self.refuse("Put the sum inside the matrix.", first)
        return self.total(SUMS[first.text], inside, index, low, high) * after

    def total(self, kind: Any, term: Any, index: sp.Symbol, *ends: sp.Expr) -> Any:
        """A range that is not the recorded times' own rests on a convention."""
        names, units = self.names, self.names.values.get("n")
        if names.flags is not None and names.span:
            failures, flag = names.values["m"], names.flags[index]
            weights = {(1, failures): flag, (failures + 1, units): 1 - flag}
            if weight := weights.get(ends):
                self.notes.append("The failures were taken to be listed first.")
                term = term * weight if kind is sp.Sum else term**weight
                return kind(term, (index, *names.span))
        elif names.only_failures and names.span and ends[1] == units != names.span[1]:
            self.notes.append(
                "Past the last failure, a unit's time was taken to be the end of the test."
            )
        return kind(term, (index, *ends))

    def is_set_of_failures(self, tokens: list[Token]) -> bool:
        if len(tokens) == 1 and tokens[0].text in "ADF" and self.names.only_failures:
            self.notes.append(f"The set {tokens[0].text} was read as the failures.")
            return True
        return False

    def limits(self, bounds: list[list[Token]], first: Token) -> tuple[str, Any, Any]:
        name = spelling(bounds[0]) if bounds else "i"
        if not name.isalpha() or len(bounds) not in (0, 1, 3):
            raise self.refuse(r"Give the limits, as in \sum_{i=1}^n.", first)
        meaning = self.names.values.get(name)
        if meaning is not None and not (meaning.is_Symbol and meaning.is_integer):
            raise self.refuse(
                f"{name} has a meaning, so it cannot be the index.", first
            )
        if len(bounds) == 3:
            low, high = self.part(bounds[1]), self.part(bounds[2])
            if name in map(str, (low + high).free_symbols - set(self.indices)):
                raise self.refuse(f"{name} is both the index and a limit.", first)
            return name, low, high
        if not self.names.span:
            raise self.refuse(r"Give the limits, as in \sum_{i=1}^n.", first)
        low, high = self.names.span
        self.notes.append(f"A sum with no limits was read as from {low} to {high}.")
        return name, low, high

    def summand(self, index: sp.Symbol, operator: Token) -> tuple[Any, Any]:
        """The rest of the term, parted into what is inside and what comes after."""
        self.drop_idle_braces()
        if self.latex and self.at("{") and not self.braces_hold("over"):
            # Braces round several terms: all are meant, if each needs the index.
            terms = filter(None, split(self.group()[1:-1], *SIGNS))
            if all(index in self.part(term).free_symbols for term in terms):
                return self.bracket(), sp.S.One
        sign, found = sp.Integer(self.sign()), list(self.factors())
        factors = [factor for _, factor in found]
        varying = [k for k, f in enumerate(factors) if index in f.free_symbols]
        stop = varying[-1] + 1 if varying else len(factors)
        if SUMS[operator.text] is sp.Product:
            for token, factor in found[stop:]:
                if not factor.has(index):  # a sum of its own over the index is outside
                    why = "Is this inside the product or after it? Add brackets."
                    raise self.refuse(why, token)
        return product([sign, *factors[:stop]]), product(factors[stop:])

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
