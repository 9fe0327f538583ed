r"""Read one expression, by recursive descent.

    expression = term (("+" | "-") term)*
    term       = factor (("*" | "/")? factor)* ("|" "_" script)?
    factor     = atom ("!" | "^" script)*
    atom       = number | name | bracket | matrix | \frac | function | \sum | \int

The grammar knows the declared names, so \alpha(1 + x) is a product. Where print has two
readings in use, it makes both if there is a model to tell them apart, and else refuses.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import add
from typing import Any

import sympy as sp
from sympy.matrices.exceptions import MatrixError

from .._calculus import inverse
from .cursor import Cursor
from .ellipses import DOTS, product_with_dots, sum_with_dots
from .functions import FUNCTIONS, LOGS, SUMS, power
from .names import Names
from .readings import Reading
from .tokens import (
    BRACKETS,
    MAX_DEPTH,
    Token,
    is_latex,
    opens,
    outside_brackets,
    unbraced,
)

SIGNS = ("+", "-")
_ENDS = ("", ",", "&", "\\\\", "over", *BRACKETS.values())
_INFIX = ("over", "choose")  # each makes one thing of all that its braces hold


class Arithmetic(Cursor, ABC):
    """Numbers, operators, brackets and matrices. A subclass reads the words."""

    def __init__(
        self, text: str, tokens: list[Token], names: Names, reading: Reading
    ) -> None:
        super().__init__(text, tokens)
        self.names, self.reading = names.copy(), reading
        self.latex, self.depth, self.in_bars = is_latex(text), 0, False

    @abstractmethod
    def word(self, in_script: bool) -> Any: ...

    @abstractmethod
    def split_word(self) -> None: ...

    @abstractmethod
    def evaluated(self, value: Any) -> Any: ...

    def either(
        self, why: str, usual: str, other: str, first: Token | None = None
    ) -> bool:
        """At a fork in print, whether to take the usual way. Each way has its note."""
        if not self.names.parameters:
            raise self.refuse(why, first)
        # Two forks can lie at one place, as after a product's last factor.
        count = len(self.reading.notes)
        fork = f"print at {self.peek().start}: {usual} {count}"
        note = self.reading.choose(fork, [usual, other])
        self.reading.notes.append(note)
        return note == usual

    def coming(self) -> str:
        """The next few characters as they were typed, to name a place in a note."""
        group = self.group()
        return f"“{self.text[group[0].start : group[-1].end][:30]}”"

    def part(self, tokens: list[Token]) -> Any:
        """Read these tokens as an expression of their own."""
        in_bars, self.in_bars = self.in_bars, False
        with self.within(tokens), self.deeper():
            value = self.whole()
        self.in_bars = in_bars
        return value

    def whole(self) -> Any:
        first = self.peek()
        try:
            value = self.expression()
        except OverflowError:
            raise self.refuse(
                "A number here is too large to work with.", first
            ) from None
        except (TypeError, AttributeError, NotImplementedError, MatrixError):
            raise self.refuse("These parts do not fit together.", first) from None
        if self.peek().kind != "stop":
            raise self.unexpected()
        if value.has(sp.nan, sp.zoo):
            raise self.refuse("This is undefined: it divides by zero.", first)
        return value

    def unexpected(self) -> Exception:
        token = self.peek()
        if token.kind == "stop":
            return self.refuse("The formula stops before it is complete.")
        typed = self.text[token.start : token.end]
        if typed.startswith("\\") and token.text == typed and typed[1:].isalpha():
            return self.refuse(
                f"“{typed}” cannot be read here. If it is a macro of the text's own, "
                r"paste its \newcommand too."
            )
        return self.refuse(f"“{typed}” cannot be read here.")

    def expression(self) -> Any:
        first, terms = self.peek(), [self.term()]
        while self.at(*SIGNS):
            if self.peek(1).text == "...":
                self.place += 2
                terms.append(DOTS)
            else:
                terms.append(self.term())
        return reduce(add, self.with_dots(sum_with_dots(terms), first))

    def with_dots(self, parts: list[Any] | None, first: Token) -> list[Any]:
        if parts is None:
            why = r"The dots follow no plain pattern. Write this with \sum or \prod."
            raise self.refuse(why, first)
        return parts

    def sign(self) -> int:
        sign = 1
        while self.at(*SIGNS):
            token = self.take()
            sign *= -1 if token.text == "-" else 1
            if self.at(*SIGNS) and "\n" in self.text[token.end : self.peek().start]:
                raise self.refuse("Is this sign repeated, or new?")
        return sign

    def term(self) -> Any:
        value = product([sp.Integer(self.sign()), *self.factors()])
        while self.at_evaluation_bar():
            self.take()
            value = self.evaluated(value)
        return value

    def at_evaluation_bar(self) -> bool:
        return self.at("|") and self.peek(1).text == "_" and not self.in_bars

    def factors(self) -> list[Any]:
        """The factors of one term. A divisor stands among them as its reciprocal."""
        first, found, divided = self.peek(), [self.factor()], False
        while self.at("*", "/", "...") or self.starts_factor():
            if self.at("...") or self.at("*") and self.peek(1).text == "...":
                self.skip("*")
                self.take()
                found.append(DOTS)
            elif self.at("*", "/"):
                divided = self.take().text == "/"
                found.append(self.sign() * self.factor() ** (-1 if divided else 1))
            else:
                divided = divided and self.stays_below()
                self.check_juxtaposition()
                found.append(self.factor() ** -1 if divided else self.factor())
        return self.with_dots(product_with_dots(found), first)

    def stays_below(self) -> bool:
        """Whether the c of a/b c is under the line."""
        why = "After “/”, this could stand above the line or below it. Add brackets."
        below, above = (
            f"After “/”, {self.coming()} was read as {side} the line."
            for side in ("below", "above")
        )
        if self.at(*SUMS, *LOGS, "exp", "e"):
            return not self.either(why, above, below)
        return self.either(why, below, above)

    def check_juxtaposition(self) -> None:
        before, token = self.tokens[self.place - 1], self.peek()
        if self.at("(") and self.peek(1).kind == "number" and before.kind != "number":
            if self.peek(2).text == ")" and self.peek(3).kind == "stop":
                self.guess_factor(
                    "Is this a factor, or the equation's number? Put “*” or a space "
                    "before it."
                )
        is_power = self.peek(1).text == "^" and before.end < token.start
        if token.kind == "number" and (before.kind == "number" or not is_power):
            self.guess_factor(
                "This number could be a factor, a power or a subscript. "
                "Put “*”, “^” or “_” before it."
            )

    def guess_factor(self, why: str) -> None:
        if not self.names.parameters:
            raise self.refuse(why)
        self.reading.guess(f"{self.coming()} was read as a factor.", self.refuse(why))

    def starts_factor(self) -> bool:
        self.drop_idle_braces()
        token = self.peek()
        if token.text == "|":
            return not self.in_bars and not self.at_evaluation_bar()
        return token.kind in ("number", "word") or opens(token)

    def braces_hold(self, *marks: str) -> bool:
        inside = self.group()[1:-2]  # a sign at the very end belongs to the next term
        return any(token.text in marks for _, token in outside_brackets(inside))

    def drop_idle_braces(self) -> None:
        """LaTeX prints no braces, and equation editors scatter them everywhere."""
        while self.latex and self.at("{") and not self.braces_hold(*SIGNS, *_INFIX):
            self.unwrap()

    def factor(self) -> Any:
        self.drop_idle_braces()
        with self.deeper():
            bracketed, value = opens(self.peek()), self.atom()
            if bracketed and self.at("_"):
                value = self.evaluated(value)
            if self.skip("!"):
                value = FUNCTIONS["factorial"][1](value)
            return self.raised(value)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.refuse(f"A formula may be nested at most {MAX_DEPTH} deep.")
        try:
            yield
        finally:
            self.depth -= 1

    def raised(self, base: Any) -> Any:
        if self.skip("**"):
            return power(base, self.sign() * self.factor())
        if not self.skip("^"):
            return base
        if base.is_Matrix and unbraced(self.group()) in (["T"], ["top"], ["'"]):
            self.take_group()
            return base.T
        first, bare = self.peek(), not opens(self.peek())
        signed = self.at(*SIGNS)
        exponent = self.sign() * self.argument(in_script=True)
        why = "Where does this exponent end? Add brackets."
        while bare and self.may_run_on(signed):
            inside, outside = (
                f"{self.coming()} was read as {side} the exponent."
                for side in ("in", "outside")
            )
            if not self.either(why, inside, outside, first):
                break
            exponent *= self.factor()
        if self.at("^", "**"):
            raise self.refuse(why, first)
        if base.is_Matrix and exponent == -1 and base.rows <= 4:
            return inverse(base)
        return power(base, exponent)

    def may_run_on(self, signed: bool) -> bool:
        """Whether an exponent with no brackets may go on, as in e^-kx or x^ab."""
        in_one_word = self.touches_last() and self.peek().kind == "word"
        return (signed or in_one_word and not self.latex) and self.starts_factor()

    def argument(self, in_script: bool = False) -> Any:
        r"""What ^ or \frac takes: a bracket, or else one symbol."""
        with self.deeper():
            return self.bracket() if self.at("{") else self.atom(in_script)

    def atom(self, in_script: bool = False) -> Any:
        token = self.peek()
        if token.kind == "number":
            return self.number()
        if token.kind == "word":
            return self.word(in_script)
        if token.text == "begin":
            return self.matrix()
        if token.text == "{" and self.latex and not self.braces_hold(*_INFIX):
            if not self.braces_are_brackets():
                self.unwrap()
                return self.sign() * self.factor()
        if opens(token):
            return self.bracket()
        if token.text == "|" and not self.in_bars:
            self.take()
            self.in_bars = True
            inside = self.expression()
            self.in_bars = False
            self.need("|")
            return inside.det() if inside.is_Matrix else sp.Abs(inside)
        raise self.unexpected()

    def braces_are_brackets(self) -> bool:
        before = self.tokens[self.place - 1].text if self.place else ""
        after = self.peek(len(self.group())).text
        alone = before in ("", "+", ",", "&", "\\\\", "over", *BRACKETS)
        if alone and after in (*SIGNS, *_ENDS):
            return True
        return self.either(
            "Braces do not print, so this may or may not be a bracket. Use ( ).",
            f"The braces of {self.coming()} were read as a bracket.",
            f"The braces of {self.coming()} do not print, and were left out.",
        )

    def number(self) -> sp.Expr:
        token = self.take()
        digits, _, exponent = token.text.partition("e")
        if len(digits) > 60 or len(exponent.lstrip("+-")) > 2:
            raise OverflowError
        # In a derivation, which may work with data, any decimal may have been rounded.
        is_long = len(digits.replace(".", "").strip("0")) >= 4
        if "." in digits and (is_long or self.names.time is not None):
            rounded = sp.Dummy(positive=True)
            self.reading.decimals[rounded] = token.text
            return rounded
        return sp.Rational(token.text)

    def listed(self) -> list[Any]:
        """The items in a bracket, between commas."""
        if not opens(self.peek()):
            raise self.refuse("A bracket was expected here.")
        closer = BRACKETS[self.take().text]
        in_bars, self.in_bars = self.in_bars, False
        items = [self.expression()]
        if self.skip("over"):
            items[0] /= self.expression()
        elif self.skip("choose"):
            items[0] = FUNCTIONS["binomial"][2](items[0], self.expression())
        while self.skip(","):
            items.append(self.expression())
        if not self.skip(closer):
            raise self.unexpected()
        self.in_bars = in_bars
        return items

    def bracket(self) -> Any:
        first = self.peek()
        nested = first.text == "[" == self.peek(1).text
        items = self.listed()
        if all(item.is_Matrix and item.cols == 1 for item in items) and nested:
            return sp.ImmutableMatrix.hstack(*items).T
        if len(items) == 1:
            return items[0]
        if first.text == "{" or any(item.is_Matrix for item in items):
            raise self.refuse("A comma cannot stand here.", first)
        return sp.ImmutableMatrix(items)

    def matrix(self) -> Any:
        first, rows = self.take(), []
        while not self.skip("end"):
            rows.append([self.expression()])
            while self.skip("&"):
                rows[-1].append(self.expression())
            if not (self.skip("\\\\") or self.at("end")):
                raise self.unexpected()
        if len(set(map(len, rows))) != 1 or any(e.is_Matrix for r in rows for e in r):
            raise self.refuse("A matrix needs rows of equal length.", first)
        return sp.ImmutableMatrix(rows)


def product(factors: list[Any]) -> Any:
    """Multiply all at once, so that 2(a + b)c keeps its bracket."""
    result = sp.Mul(*(factor for factor in factors if not factor.is_Matrix))
    for factor in factors:
        result = result * factor if factor.is_Matrix else result
    return result
