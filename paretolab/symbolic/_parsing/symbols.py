"""The part of the grammar that reads declared names, with their subscripts and arguments."""

from functools import cache
from typing import Any

import sympy as sp

from .._calculus import differentiate, substitute
from .._placeholders import without_hats
from .functions import CONSTANTS, FUNCTIONS, RESERVED, SUMS
from .grammar import Arithmetic
from .meanings import question
from .names import Names, key, spelling
from .readings import Reading
from .refusals import UnknownName, Unreadable
from .tokens import (
    ACCENTS,
    GREEK,
    Token,
    opens,
    outside_brackets,
    split,
    stripped,
    unbraced,
)

_COMMANDS = {*FUNCTIONS, *SUMS, *CONSTANTS, *ACCENTS, "frac", "binom", "int", "Matrix"}
_COMMANDS.remove("B")  # in a word, it is a letter


class Symbols(Arithmetic):
    is_left_side = False
    takes_unknowns = False  # to learn whether a left side is anything but a name

    def __init__(
        self, text: str, tokens: list[Token], names: Names, reading: Reading
    ) -> None:
        super().__init__(text, tokens, names, reading)
        self.indices: list[sp.Symbol] = []  # of the sums that are open
        self.implied_index: sp.Symbol | None = None  # in ∑ x, the i that x lacks
        self.logs = 0  # how many logarithms are open
        self.calls = 0  # how many brackets were read as a function's arguments

    def known_words(self) -> set[str]:
        return self.names.bases() | _COMMANDS | {"e"}

    def split_word(self) -> None:
        """Cut "nk" or "lnx" into known names, if that can be done in one best way."""
        token, known = self.peek(), self.known_words()
        if token.kind != "word":
            return
        if token.text == "pi" and not token.whole and self.indices and "p" in known:
            raise self.refuse(r"This could be π or p times i. Write \pi or p*i.")
        if token.text in known or not self.may_be_product(token):
            return
        if not self.indices and len(token.text) > 3:  # a word with an i is no product
            known -= {"i", "j"}
        best = _shortest_partings(token.text, known)
        if len(best) == 2 and len(best[0]) == len(best[1]):
            raise self.refuse("These letters can be parted in two ways. Add “*”.")
        if best and "e" not in set(best[0][:-1]) - self.names.bases():
            self.cut(best[0])

    def may_be_product(self, word: Token) -> bool:
        if word.text in GREEK:  # but in a sum, xi is x_i
            return word.text == "xi" and not word.whole and bool(self.indices)
        if word.text in RESERVED:  # but in e^{-at}, at is no English
            return self.latex and len(word.text) == 2 and self.depth > 1
        return len(word.text) <= 20

    def is_declared(self, word: str) -> bool:
        """Whether the word is a name here, and not a function that is spelt the same."""
        if word not in self.names.bases():
            return False
        if word in FUNCTIONS and self.peek(1).text == "(":
            inside = self.group(1)[1:-1]
            if len(split(inside, ",")) > 1 or key(word) not in self.names.values:
                return key(word) in self.names.functions
            if not self.peek().whole and 1 in FUNCTIONS[word]:
                raise self.refuse(f"“{word}” is both a symbol and a function. Add “*”.")
        return True

    def is_time(self, word: str) -> bool:
        entries, data = self.names.sequences.get(word), self.names.data
        if entries is None or data is None or data.times is None:
            return False
        return bool(entries(sp.S.One) == data.times[1])

    def is_one_name(self, group: list[Token]) -> bool:
        """Whether a bracket after an accent holds one name, and not a formula."""
        inside = [token for _, token in outside_brackets(group[1:-1])]
        letters = [t for t in inside if t.text not in (*ACCENTS, "{", "}")]
        return len(letters) < 2 or letters[1].text == "_"

    def accented(self) -> list[Token]:
        """A letter or word, after any accents that it has."""
        accents = []
        while self.at(*ACCENTS):
            accents.append(self.take())
            while self.at("{", "("):
                if not self.is_one_name(self.group()):
                    raise self.refuse("This accent can stand over one name only.")
                self.unwrap()
        self.split_word()
        if self.peek().kind != "word":
            raise self.unexpected()
        return [*accents, self.take()]

    def declared(self, head: list[Token], in_script: bool) -> Any:
        """The meaning of the name that begins with `head`; or None, with nothing read."""
        start = self.place
        if (value := self.subscripted(head)) is not None:
            return value
        name = spelling([*head, self.take()] if self.at("star") else head)
        if in_script or not self.at("_"):
            if (value := self.looked_up(name, head[0])) is not None:
                return value
        self.place = start
        return None

    def looked_up(self, name: str, first: Token) -> Any:
        names = self.names
        if name in names.functions and self.at_arguments():
            return self.call(name, first)
        is_bare_entry = name not in names.values or names.values[name] == names.time
        if self.implied_index is not None and name in names.sequences and is_bare_entry:
            return names.sequences[name](self.implied_index)
        if name not in names.values:
            return None
        self.tell_about(name)
        value = self.named(names.values[name], sp.Symbol(name))
        if name in names.reminders and self.at_bracket():
            if unbraced(self.take_group()[1:-1]) != names.reminders[name]:
                raise self.refuse(
                    "These are not the arguments that it was defined with.", first
                )
            self.calls += 1
        return self.with_arguments(value) if self.at_arguments() else value

    def tell_about(self, name: str) -> None:
        if remark := self.names.remarks.get(name):
            self.reading.notes.append(remark)
        self.reading.doubt = self.reading.doubt or self.names.guesses.get(name)

    def named(self, value: Any, name: sp.Expr) -> Any:
        """Remember a formula's name, so that a slip can be told in the user's terms."""
        if value.args and not isinstance(value, sp.Indexed) and not value.is_Matrix:
            self.reading.shorthand[value] = name
        return value

    def unknown(self, name: str, first: Token, last: Token) -> Unreadable:
        """The refusal of a name, with a question if a model can suggest an answer."""
        typed, place = self.text[first.start : last.end], (first.start, last.end)
        has_model = self.names.data is None or self.names.data.times is not None
        if name in self.names.sequences and has_model:
            why = f"“{typed}” needs a subscript that says which one."
            return Unreadable(why, self.text, *place)
        if name in ("i", "j"):
            why = (
                f"The index {name} stands outside any sum over it. A sum ends at the "
                "next + or −, so put a longer summand in brackets."
            )
            return Unreadable(why, self.text, *place)
        data, meanings = self.names.data, tuple[str, ...]()
        if data:
            meanings = tuple(data.columns if name.endswith("_i") else data.numbers)
        asked = question(name, meanings) or f"Known: {self.names.listed()}."
        following = next((t.text for t in self.tokens if t.end > last.end), "")
        if following == "(":
            asked += f" If it is a function, define it, as in “where {typed}(u) = …”."
        refusal = UnknownName(
            f"“{typed}” is not a known name. {asked}", self.text, *place
        )
        refusal.name, refusal.meanings = name, meanings
        return refusal

    def put_subscript_first(self, name: str) -> None:
        """Write x^k_i as x_i^k, and f'_a as f_a'."""
        length = 1 if self.at("star", "'") else 1 + len(self.group(1))
        taken = self.peek(1).text in self.names.sequences and name in self.names.values
        if self.at("^", "star", "'") and self.peek(length).text == "_" and not taken:
            start, middle = self.place, self.place + length
            stop = middle + 1 + len(self.group(length + 1))
            self.tokens[start:stop] = (
                self.tokens[middle:stop] + self.tokens[start:middle]
            )

    def subscripted(self, head: list[Token]) -> Any:
        """A name such as t_m, or an entry such as x_i; None if it is neither."""
        start, script = self.place, self.subscript(head)
        if not script:
            return None
        star = [self.take()] if self.at("star") else []
        name = spelling([*head, *script, *star])
        if (value := self.looked_up(name, head[0])) is not None:
            return value
        sequence = spelling([*head, *star])
        inside = [token for token in stripped(script, "{") if token.text != ","]
        if len(inside) == 2 and inside[0].kind == "number":  # as in Q_{1j}
            if (tagged := spelling([*head, inside[0], *star])) in self.names.sequences:
                sequence, script = tagged, inside[1:]
        if sequence in self.names.sequences and not self.is_label(script):
            return self.entry(sequence, script)
        self.place = start
        return None

    def subscript(self, head: list[Token]) -> list[Token]:
        """Read the subscript, however it is written: x_i, x[i], xi or x1."""
        base = spelling(head)
        if self.skip("_"):
            self.part_subscript_from_word(base)
            return self.take_group()
        # r[i] is an entry even where r alone is a number too; r[a + b] is then a product.
        is_short_entry = base in self.names.sequences and len(self.group()) == 3
        if self.at("[") and (is_short_entry or self.is_only_sequence(base)):
            return self.take_group()
        return [self.take()] if self.at_flat_subscript(head) else []

    def is_only_sequence(self, base: str) -> bool:
        names = self.names
        return (
            base in names.sequences and names.values.get(base, names.time) == names.time
        )

    def at_flat_subscript(self, head: list[Token]) -> bool:
        token = self.peek()
        is_flat = token.kind == "number" or token.kind == "word" and not self.latex
        if token.start != head[-1].end or not is_flat:
            return False
        is_index = token.kind == "number" or token.text in ("i", "j", "n")
        is_entry = is_index and self.is_only_sequence(spelling(head))
        return is_entry or spelling([*head, token]) in self.names.values

    def part_subscript_from_word(self, base: str) -> None:
        """Without braces a subscript is one letter, as in x_iy, unless more are a name."""
        word, values = self.peek(), self.names.values
        if word.kind != "word" or word.whole or f"{base}_{word.text}" in values:
            return
        if base in self.names.sequences or f"{base}_{word.text[0]}" in values:
            self.cut([word.text[0], word.text[1:]])

    def is_label(self, script: list[Token]) -> bool:
        """Whether a subscript is no index: it holds a parameter, or is the 0 of t_0."""
        words = unbraced(script)
        if self.names.data is not None and words in (["0"], ["*"], ["c"], ["C"]):
            return words[0] not in self.names.values or words == ["C"]
        return any(
            self.names.values.get(word) in self.names.parameters for word in words
        )

    def entry(self, sequence: str, script: list[Token]) -> Any:
        self.tell_about(f"{sequence}_i")
        index = self.index(script)
        value = self.named(
            self.names.sequences[sequence](index), sp.Indexed(sequence, index)
        )
        return self.with_arguments(value) if self.at_arguments() else value

    def index(self, script: list[Token]) -> sp.Expr:
        """The i of _i, _{(i)}, _{i:m:n} or [i]."""
        place = script[0].start, script[-1].end
        script, *sizes = split(stripped(script), ":", ",", ";")
        plain = all(len(size) == 1 and size[0].kind == "word" for size in sizes)
        if not plain or any(size[0].text in map(str, self.indices) for size in sizes):
            raise Unreadable("A sequence takes one index.", self.text, *place)
        try:
            index = self.part(script)
        except UnknownName as unknown:
            unknown.counts = True
            raise
        is_fraction = index.is_positive and not index.is_integer
        if index.is_Matrix or index.is_integer is False or is_fraction:
            raise Unreadable("This subscript is not a whole number.", self.text, *place)
        return index

    def primes(self) -> int:
        """Read any primes, as f'' or as f^{\\prime\\prime}, and count them."""
        count = 0
        while True:
            if self.skip("'"):
                count += 1
            elif self.at("^") and set(unbraced(self.group(1))) == {"'"}:
                self.take()
                count += len(unbraced(self.take_group()))
            else:
                return count

    def at_arguments(self) -> bool:
        """Whether a bracket follows, after any primes."""
        start = self.place
        self.primes()
        found, self.place = self.at_bracket(), start
        return found

    def at_bracket(self) -> bool:
        """Whether a bracket that prints comes next. Braces just round it are taken off."""
        while self.at("{") and stripped(self.group(), "{") != stripped(self.group()):
            self.unwrap()
        return opens(self.peek()) and not (self.at("{") and self.latex)

    def call(self, name: str, first: Token) -> Any:
        """g(x), g'(x), or g(x; α, β), where the parameters only name themselves."""
        function, order = self.names.functions[name], self.primes()
        self.tell_about(name)
        given, *rest = split(self.take_group()[1:-1], ";", "|")
        arguments = [self.part(item) for item in split(given, ",")]
        extra = [self.part(item) for items in rest for item in split(items, ",")]
        count = len(function.variables)
        arguments, extra = arguments[:count], arguments[count:] + extra
        values = {without_hats(symbol): symbol for symbol in extra}
        if len(arguments) < count or not values.keys() <= function.free_symbols:
            raise self.refuse("These are not that function's arguments.", first)
        if order and count > 1:
            raise self.refuse("Say which variable this derivative is in.", first)
        value = function.expr
        for _ in range(order):
            value = differentiate(value, function.variables[0])
        self.calls += 1
        return substitute(
            value, values | dict(zip(function.variables, arguments, strict=True))
        )

    def with_arguments(self, value: Any) -> Any:
        """T(β) or T(β̂), where T is a formula in β. Any other bracket is a factor."""
        if value.is_Atom or isinstance(value, sp.Indexed):
            return value
        start, order = self.place, self.primes()
        items = split(self.take_group()[1:-1], ",", ";")
        symbols = [self.part(item) for item in items if is_symbol(item)]
        values = {
            without_hats(s): s for s in symbols if s.is_Symbol and not s.is_integer
        }
        are_arguments = len(values) == len(items) and values.keys() & value.free_symbols
        if not are_arguments or order and len(items) > 1:
            self.place = start
            return value
        for _ in range(order):
            value = differentiate(value, next(iter(values)))
        self.calls += 1
        return substitute(value, values)


def _shortest_partings(letters: str, known: set[str]) -> list[list[str]]:
    """The two ways of cutting a word into known names that have the fewest pieces."""

    @cache
    def ways(word: str) -> list[list[str]]:
        heads = [name for name in known if name and word.startswith(name)]
        found = [[head, *rest] for head in heads for rest in ways(word[len(head) :])]
        return sorted(found, key=len)[:2] if word else [[]]

    return ways(letters)


def is_symbol(tokens: list[Token]) -> bool:
    """Whether the tokens are one letter or word, with any accents and subscript."""
    letters = unbraced(split(stripped(tokens, "{"), "_")[0])
    words = [letter for letter in letters if letter not in (*ACCENTS, "(", ")", "star")]
    has_operator = len(split(tokens, "+", "-", "*", "/", "^")) > 1
    return len(words) == 1 and words[0][0].isalpha() and not has_operator
