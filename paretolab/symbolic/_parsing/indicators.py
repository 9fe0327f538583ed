"""The part of the grammar that reads an indicator: I(x > θ), 1{x > 0} or I_(0,∞)(x).

In a density or a likelihood it only says where the data lie, so it is read as 1. Its
condition is kept, to be tried on the trial samples.
"""

from itertools import pairwise
from typing import Any

import sympy as sp

from .symbols import Symbols
from .tokens import INEQUALITIES, Token, outside_brackets, split, stripped


class Indicators(Symbols):
    def at_indicator(self) -> bool:
        if not self.names.parameters or not self.at("I", "1", "chi"):
            return False
        has_script = self.peek(1).text == "_"
        inside = stripped(self.group(1 + has_script))
        if len(split(inside, *INEQUALITIES)) > 1:
            return True
        is_called = self.peek(2 + len(self.group(2))).text == "("
        is_interval = stripped(self.group(2), "{")[0].text in ("(", "[")
        return has_script and is_called and is_interval and len(split(inside, ",")) == 2

    def indicator(self) -> Any:
        first = self.take()
        self.skip("_")
        inside = stripped(self.take_group())
        if len(split(inside, *INEQUALITIES)) > 1:
            conditions = [c for item in split(inside, ",") for c in self.chain(item)]
        else:
            low, high = map(self.part, split(inside, ","))
            value = self.bracket()
            conditions = [low <= value, value <= high]
        self.reading.indicators += conditions
        self.reading.notes.append(
            f"“{self.typed(first)}” was read as 1, for data in range."
        )
        return sp.S.One

    def chain(self, tokens: list[Token]) -> list[sp.Basic]:
        """The conditions of 0 < x ≤ θ. A time may equal its bound."""
        signs = [t.text for _, t in outside_brackets(tokens) if t.text in INEQUALITIES]
        sides = map(self.part, split(tokens, *INEQUALITIES))
        pairs = zip(pairwise(sides), signs, strict=True)
        return [a <= b if sign.startswith("<") else a >= b for (a, b), sign in pairs]
