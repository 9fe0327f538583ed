"""The part of the grammar that reads declared names, their accents and subscripts."""

from functools import cache
from typing import Any

import sympy as sp

from .functions import CONSTANTS, FUNCTIONS, RESERVED, SUMS
from .grammar import Arithmetic
from .names import Names, key, spelling, substitute
from .tokens import ACCENTS, GREEK, Token, opens, outside_brackets, split

_COMMANDS = {*FUNCTIONS, *SUMS, *CONSTANTS, *ACCENTS, "frac", "binom", "int", "Matrix"}


class Symbols(Arithmetic):
    def __init__(self, text: str, tokens: list[Token], names: Names) -> None:
        super().__init__(text, tokens)
        self.names = names.copy()
        self.notes: list[str] = []
        self.indices: list[sp.Symbol] = []
        self.shorthand: dict[Any, Any] = {}

    def split_word(self) -> None:
        """Cut "nk" or "lnx" into known names, if that can be done in one best way."""
        token, known = self.peek(), self.names.bases() | _COMMANDS | {"e"}
        if token.text == "pi" and not token.whole and {"p", "i"} <= known:
            raise self.refuse(r"This could be π or p times i. Write \pi or p*i.")
        if token.kind != "word" or token.text in {*known, *GREEK, *RESERVED}:
            return

        @cache
        def ways(word: str) -> list[list[str]]:
            heads = [name for name in known if name and word.startswith(name)]
            found = [[h, *rest] for h in heads for rest in ways(word[len(h) :])]
            return sorted(found, key=len)[:2] if word else [[]]

        best = ways(token.text) if len(token.text) <= 20 else []
        if len(best) == 2 and len(best[0]) == len(best[1]):
            raise self.refuse("These letters can be parted in two ways. Add “*”.")
        if best and "e" not in set(best[0][:-1]) - self.names.bases():
            self.cut(best[0])

    def is_declared(self, word: str) -> bool:
        if word not in self.names.bases():
            return False
        if word in FUNCTIONS and self.peek(1).text == "(":
            inside = self.group(1)[1:-1]
            if len(split(inside, ",")) > 1 or key(word) not in self.names.values:
                return key(word) in self.names.functions
            if not self.peek().whole:
                raise self.refuse(f"“{word}” is both a symbol and a function. Add “*”.")
        return True

    def name(self, in_script: bool) -> Any:
        first, head = self.peek(), self.accented()
        self.put_subscript_first(spelling(head))
        value = self.subscripted(head)
        if value is not None:
            return value
        head += [self.take()] if self.at("star") else []
        name, values = spelling(head), self.names.values
        if name in self.names.functions and opens(self.peek()):
            return self.call(self.names.functions[name], first)
        if self.at("_") and not in_script:
            self.take()
            self.place += len(self.group())
        elif name in values:
            self.notes += filter(None, [self.names.remarks.get(name)])
            return self.named(values[name], sp.Symbol(name))
        elif name.removeprefix("hat ") in values:
            return self.estimate(name)
        raise self.refuse(self.why_unknown(name, self.typed(first)), first)

    def named(self, value: Any, name: sp.Expr) -> Any:
        """Remember a formula's name, so that a slip can be told in the user's terms."""
        if value.args and not isinstance(value, sp.Indexed) and not value.is_Matrix:
            self.shorthand[value] = name
        return value

    def why_unknown(self, name: str, typed: str) -> str:
        if name in self.names.sequences:
            return f"“{typed}” needs a subscript that says which one."
        if name in ("i", "j"):
            return (
                f"The index {name} stands outside any sum over it. A sum ends at the "
                "next + or −, so put a longer summand in brackets."
            )
        return f"“{typed}” is not a known name. Known: {self.names.listed()}."

    def estimate(self, name: str) -> Any:
        plain = name.removeprefix("hat ")
        self.notes.append(f"The estimate of {plain} was read as {plain} itself.")
        return self.names.values[plain]

    def accented(self) -> list[Token]:
        accents = []
        while self.at(*ACCENTS):
            accents.append(self.take())
            while self.at("{", "("):
                inside = [token for _, token in outside_brackets(self.group()[1:-1])]
                letters = [t for t in inside if t.text not in (*ACCENTS, "{", "}")]
                if len(letters) > 1 and letters[1].text != "_":
                    raise self.refuse("An accent can stand over one name only.")
                self.unwrap()
        self.split_word()
        if self.peek().kind != "word":
            raise self.unexpected()
        return [*accents, self.take()]

    def put_subscript_first(self, name: str) -> None:
        """Write x^k_i as x_i^k."""
        length = 1 if self.at("star") else 1 + len(self.group(1))
        taken = self.peek(1).text in self.names.sequences and name in self.names.values
        if self.at("^", "star") and self.peek(length).text == "_" and not taken:
            start, middle = self.place, self.place + length
            stop = middle + 1 + len(self.group(length + 1))
            self.tokens[start:stop] = (
                self.tokens[middle:stop] + self.tokens[start:middle]
            )

    def subscripted(self, head: list[Token]) -> Any:
        """A name such as t_m, or an entry such as x_i; None if it is neither."""
        values, base = self.names.values, spelling(head)
        if self.peek().kind == "number" and self.peek().start == head[-1].end:
            if (name := spelling([*head, self.peek()])) in values:
                return self.take() and values[name]
        if self.at("[") and base in self.names.sequences and base not in values:
            return self.names.sequences[base](self.index(self.group()))
        if not self.at("_") and not (self.at("[") and self.is_entry(base)):
            return None
        start = self.place
        self.skip("_")
        letters = self.peek()
        if letters.kind == "word" and not letters.whole:
            if spelling([*head, letters]) not in values:
                self.cut([letters.text[0], letters.text[1:]])
        script = self.group()
        star = [self.peek(len(script))] * (self.peek(len(script)).text == "star")
        name = spelling([*head, *script, *star])
        if name in values or name.removeprefix("hat ") in values:
            self.place += len(script) + len(star)
            return values[name] if name in values else self.estimate(name)
        if sequence := self.names.sequences.get(spelling([*head, *star])):
            index = self.index(script)
            self.place += len(star)
            return self.named(
                sequence(index), sp.Indexed(base + "*" * len(star), index)
            )
        self.place = start
        return None

    def is_entry(self, base: str) -> bool:
        """Whether r[i] is an entry, where r alone is a number too."""
        return base in self.names.sequences and len(self.group()) == 3

    def index(self, script: list[Token]) -> sp.Expr:
        """The i of _i, _{(i)}, _{i:m:n} or [i]."""
        first = self.peek()
        self.place += len(script)
        while len(script) > 2 and [k for k, _ in outside_brackets(script)][1:] == [
            len(script) - 1
        ]:
            script = script[1:-1]
        script, *sizes = split(script, ":", ",")
        plain = all(len(size) == 1 and size[0].kind == "word" for size in sizes)
        if not plain or any(size[0].text in map(str, self.indices) for size in sizes):
            raise self.refuse("A sequence takes one index.", first)
        index = self.part(script)
        if (
            index.is_Matrix
            or index.is_integer is False
            or index.is_positive
            and not (index.is_integer)
        ):
            raise self.refuse("This subscript is not a whole number.", first)
        return index

    def part(self, tokens: list[Token]) -> Any:
        """Read these tokens as an expression of their own."""
        outer = self.tokens, self.place
        stop = tokens[-1].end if tokens else self.peek().start
        self.tokens, self.place = [*tokens, Token("stop", "", stop, stop)], 0
        with self.deeper():
            value = self.whole()
        self.tokens, self.place = outer
        return value

    def call(self, function: sp.Lambda, first: Token) -> Any:
        """f(x), or f(x; α, β), where the parameters only name themselves."""
        group = self.group()
        self.place += len(group)
        given, *rest = split(group[1:-1], ";", "|")
        arguments = [self.part(item) for item in split(given, ",")]
        extra = [self.part(item) for items in rest for item in split(items, ",")]
        if len(arguments) != len(function.variables) or not all(
            symbol in function.free_symbols for symbol in extra
        ):
            raise self.refuse("These are not that function's arguments.", first)
        values = dict(zip(function.variables, arguments, strict=True))
        return substitute(function.expr, values)
