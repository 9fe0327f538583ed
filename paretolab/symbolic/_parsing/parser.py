"""The whole grammar: a word decides which of its parts reads on."""

from typing import Any

import sympy as sp

from .calls import Calls
from .functions import CONSTANTS, FUNCTIONS, SUMS
from .tokens import ACCENTS
from .totals import Totals


class Parser(Calls, Totals):
    def word(self, in_script: bool) -> Any:
        self.split_word()
        word = self.peek().text
        if self.is_declared(word) or word in ACCENTS:
            return self.name(in_script)
        if word in SUMS:
            return self.big_operator()
        if word in ("frac", "binom"):
            return self.fraction()
        if word == "int":
            return self.integral()
        if word == "Matrix":
            self.take()
            return sp.ImmutableMatrix(self.bracket())
        if word in FUNCTIONS:
            return self.function()
        if word in CONSTANTS:
            return CONSTANTS[self.take().text]
        if word == "e" or word == "E" and self.peek(1).text in ("**", "^"):
            self.take()
            return sp.E
        return self.name(in_script)
