r"""Read one expression, by recursive descent.

    expression = term (("+" | "-") term)*
    term       = factor (("*" | "/")? factor)*
    factor     = atom ("!" | "^" script)*
    atom       = number | name | bracket | matrix | \frac | function | \sum | \int

The grammar knows the declared names, so \alpha(1 + x) is a product. Wherever print has
two readings in use, it refuses.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy as sp

from .cursor import Cursor
from .functions import FUNCTIONS, power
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


class Arithmetic(Cursor, ABC):
    """Numbers, operators, brackets and matrices. A subclass reads the words."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        super().__init__(text, tokens)
        self.latex, self.depth, self.in_bars = is_latex(text), 0, False
        self.decimals: dict[sp.Dummy, str] = {}

    @abstractmethod
    def word(self, in_script: bool) -> Any: ...

    @abstractmethod
    def split_word(self) -> None: ...

    def whole(self) -> Any:
        first = self.peek()
        try:
            value = self.expression()
        except OverflowError:
            raise self.refuse(
                "A number here is too large to work with.", first
            ) from None
        except (TypeError, AttributeError, NotImplementedError, sp.ShapeError):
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
        return self.refuse(f"“{typed}” cannot be read here.")

    def expression(self) -> Any:
        total = self.term()
        while self.at(*SIGNS):
            total += self.term()
        return total

    def sign(self) -> int:
        sign = 1
        while self.at(*SIGNS):
            token = self.take()
            sign *= -1 if token.text == "-" else 1
            if self.at(*SIGNS) and "\n" in self.text[token.end : self.peek().start]:
                raise self.refuse("Is this sign repeated, or new?")
        return sign

    def term(self) -> Any:
        return product([sp.Integer(self.sign()), *(f for _, f in self.factors())])

    def factors(self) -> Iterator[tuple[Token, Any]]:
        """The factors of one term, each with its first token."""
        yield self.peek(), self.factor()
        divided = False
        while self.at("*", "/") or self.starts_factor():
            if not self.at("*", "/"):
                self.check_juxtaposition(divided)
                yield self.peek(), self.factor()
            elif divided := self.take().text == "/":
                yield self.peek(), self.sign() * self.factor() ** -1
            else:
                yield self.peek(), self.sign() * self.factor()

    def check_juxtaposition(self, divided: bool) -> None:
        if divided:
            raise self.refuse(
                "After “/”, this could stand above the line or below it. Add brackets."
            )
        before, token = self.tokens[self.place - 1], self.peek()
        if self.at("(") and self.peek(1).kind == "number":
            if self.peek(2).text == ")" and self.peek(3).kind == "stop":
                raise self.refuse(
                    "Is this a factor, or the equation's number? Put “*” or a space "
                    "before it."
                )
        is_power = self.peek(1).text == "^" and before.end < token.start
        if token.kind == "number" and (before.kind == "number" or not is_power):
            raise self.refuse(
                "This number could be a factor, a power or a subscript. "
                "Put “*”, “^” or “_” before it."
            )

    def starts_factor(self) -> bool:
        self.drop_idle_braces()
        token = self.peek()
        if token.text == "|":
            return not self.in_bars
        return token.kind in ("number", "word") or opens(token)

    def braces_hold(self, *marks: str) -> bool:
        inside = self.group()[1:-2]  # a sign at the very end belongs to the next term
        return any(token.text in marks for _, token in outside_brackets(inside))

    def drop_idle_braces(self) -> None:
        """LaTeX prints no braces, and equation editors scatter them everywhere."""
        while self.latex and self.at("{") and not self.braces_hold(*SIGNS, "over"):
            self.unwrap()

    def factor(self) -> Any:
        self.drop_idle_braces()
        with self.deeper():
            value = self.atom()
            if self.skip("!"):
                value = FUNCTIONS["factorial"][1](value)
            return self.raised(value)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.refuse(f"A formula may be nested at most {MAX_DEPTH} deep.")
        yield
        self.depth -= 1

    def raised(self, base: Any) -> Any:
        if self.skip("**"):
            return power(base, self.sign() * self.factor())
        if not self.skip("^"):
            return base
        if base.is_Matrix:
            script = unbraced(self.group())
            if script in (["T"], ["top"], ["'"]):
                self.place += len(self.group())
                return base.T
        first, bare = self.peek(), not opens(self.peek())
        signed = self.at(*SIGNS)
        exponent = self.sign() * self.argument(in_script=True)
        touching = self.tokens[self.place - 1].end == self.peek().start
        runs_on = signed or not self.latex and touching and self.peek().kind == "word"
        if self.at("^", "**") or bare and runs_on and self.starts_factor():
            raise self.refuse("Where does this exponent end? Add brackets.", first)
        return power(base, exponent)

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
        if token.text == "{" and self.latex and not self.braces_hold("over"):
            self.check_braces()
        if opens(token):
            return self.bracket()
        if token.text == "|" and not self.in_bars:
            self.take()
            self.in_bars = True
            inside = self.expression()
            self.in_bars = False
            self.need("|")
            return sp.Abs(inside)
        raise self.unexpected()

    def check_braces(self) -> None:
        before = self.tokens[self.place - 1].text if self.place else ""
        after = self.peek(len(self.group())).text
        alone = before in ("", "+", ",", "&", "\\\\", "over", *BRACKETS)
        if not (alone and after in (*SIGNS, *_ENDS)):
            raise self.refuse(
                "Braces do not print, so this may or may not be a bracket. Use ( )."
            )

    def number(self) -> sp.Expr:
        token = self.take()
        digits, _, exponent = token.text.partition("e")
        if len(digits) > 60 or len(exponent.lstrip("+-")) > 2:
            raise OverflowError
        if "." in digits and len(digits.replace(".", "").strip("0")) >= 4:
            rounded = sp.Dummy(positive=True)
            self.decimals[rounded] = token.text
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
