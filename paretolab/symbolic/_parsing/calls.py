"""The part of the grammar that reads functions and fractions."""

import re
from typing import Any

import sympy as sp

from .._special import IncompleteBeta, beta_function
from .functions import FUNCTIONS, LOGS, SUMS, power
from .refusals import Unreadable
from .symbols import Symbols
from .tokens import Token, opens, split, unbraced


class Calls(Symbols):
    def function(self) -> Any:
        first = self.take()
        name = first.text
        if name == "sqrt":
            return self.root(first)
        if name in ("min", "max") and (extreme := self.extreme_time(name)) is not None:
            return extreme
        order, base, exponent = self.decorations(first)
        if name in LOGS:
            self.logs += 1
            value = self.logarithm(first, base)
            self.logs -= 1
        else:
            value = self.applied(first, order)
        return power(value, exponent) if exponent != 1 else value

    def root(self, first: Token) -> Any:
        degree = self.bracket() if self.at("[") and self.latex else sp.Integer(2)
        bare = not opens(self.peek())
        root = power(self.argument(), 1 / degree)
        if bare and (self.at("^") or not self.latex and self.starts_factor()):
            raise self.refuse("Where does this root end? Add brackets.", first)
        return root

    def applied(self, first: Token, order: int) -> Any:
        """The function named by `first`, or its derivative, at the arguments that follow."""
        bracketed = opens(self.peek())
        arguments = self.arguments() if bracketed else [self.bare_argument(first)]
        function = FUNCTIONS[first.text].get(len(arguments))
        is_letter = first.whole and first.text == "gamma" and len(arguments) == 1
        if is_letter or function is None:
            raise self.unknown(first.text, first, first)
        if not order:
            return function(*arguments)
        z = sp.Dummy()
        return function(z, *arguments[1:]).diff(z, order).subs(z, arguments[0])

    def arguments(self) -> list[Any]:
        while self.at("{") and self.peek(1).text == "(":
            self.unwrap()
        inside = self.take_group()[1:-1]
        return [self.part(item) for item in split(inside, ",", ";")]

    def at_beta_function(self) -> bool:
        """Whether B(a, b), B_z(a, b) or I_z(a, b) stands here, and not a letter B or I."""
        script = len(self.group(2)) + 1 if self.peek(1).text == "_" else 0
        bracket = self.group(1 + script)
        if not self.at("B", "I") or bracket[0].text != "(":
            return False
        if self.at("I") and not (script and self.holds_time(self.group(2))):
            return False
        return len(split(bracket[1:-1], ",", ";")) > 1

    def holds_time(self, script: list[Token]) -> bool:
        """Whether a subscript is a value, as in I_z(a, b), and not a label, as in I_n."""
        try:
            value = self.part(script)
        except Unreadable:
            return False
        free = value.free_symbols - set(self.names.parameters)
        return any(not symbol.is_integer for symbol in free)

    def beta_function(self) -> Any:
        if self.peek(1).text != "_":
            return self.function()
        first, _ = self.take(), self.take()
        z = self.part(self.take_group())
        a, b = self.arguments()[:2]
        whole = beta_function(a, b) if first.text == "I" else 1
        return IncompleteBeta(0, 0, a, b, z) / whole

    def extreme_time(self, name: str) -> Any:
        r"""\min_i x_i or \max(x_1, ..., x_n); None if it is some other min or max."""
        data, start = self.names.data, self.place
        if data is None or data.times is None:
            return None
        if self.skip("_"):
            self.take_group()
        over = self.take_group()
        if len(over) == 1 and self.skip("_"):
            over += self.take_group()
        words = {token.text for token in over if token.kind == "word"} - set("ijnmr")
        has_formula = any(token.text in "+-*/^" for token in over)
        if len(words) == 1 and not has_formula and self.is_time(words.pop()):
            if len(split(over[1:-1], ",")) == 1 or "..." in unbraced(over):
                return data.times[1 if name == "min" else data.rows]
        self.place = start
        return None

    def decorations(self, first: Token) -> tuple[int, sp.Expr, sp.Expr]:
        """The primes, the base and the power that follow a function's name."""
        order, base, exponent = 0, sp.E, sp.S.One
        while self.at("'", "_", "^"):
            mark = self.take().text
            script = unbraced(self.group())
            if mark == "'":
                order += 1
            elif set(script) == {"'"}:
                order += len(script)
                self.place += len(self.group())
            elif first.text in LOGS and mark == "_":
                base = self.argument(in_script=True)
            elif first.text in ("psi", "Psi") and (mark == "_" or script[:1] == ["("]):
                order += self.argument(in_script=True)
            elif (
                mark == "^" and script[:1] not in (["-"], ["("]) and first.text != "exp"
            ):
                exponent = self.argument(in_script=True)
            else:
                raise self.refuse("This form of the function cannot be read.", first)
        if order not in range(5) or order and first.text in LOGS:
            raise self.refuse("This derivative cannot be read.", first)
        return order, base, exponent

    def logarithm(self, first: Token, base: sp.Expr) -> sp.Expr:
        # In \ln\mathcal{L}(θ), as in \ln{x}_i, the braces are not round the whole argument.
        words, after = unbraced(self.group()), self.peek(len(self.group())).text
        is_function = (
            len(words) == 1 and words[0].isalpha() and words[0] not in self.names.values
        )
        if self.at("{") and (after == "_" or is_function):
            self.unwrap()
        if self.may_be_a_base(first):
            why = r"Is this number the base? Write \log_{10}(x), or \log(10 x)."
            raise self.refuse(why)
        if not opens(self.peek()):
            return sp.log(self.bare_argument(first), base)
        inside = self.bracket()
        # sympy prints the square of a logarithm as \log{\left(x \right)}^{2}.
        by_sympy = re.fullmatch(r"\\log\{\\left\(.* \\right\)\}", self.typed(first))
        if inside.is_Matrix:
            raise self.refuse("A logarithm takes one argument.", first)
        if not self.at("^") or by_sympy:
            return sp.log(inside, base)
        # In print, ln(u)^a is the log of a power. In plain text, ln(u)^2 is a square.
        exponent = self.raised(sp.Dummy()).as_base_exp()[1]
        of_power = first.whole
        if bool(exponent.is_Integer and exponent > 0) == first.whole:
            of_power = not self.either(
                "This could be a power of the logarithm, or the logarithm of a "
                r"power. Write (\ln x)^2 or \ln(x^2).",
                f"“{self.typed(first)}” was read as a power of the logarithm.",
                f"“{self.typed(first)}” was read as the logarithm of a power.",
                first,
            )
        if of_power:
            return sp.log(power(inside, exponent), base)
        return power(sp.log(inside, base), exponent)

    def may_be_a_base(self, first: Token) -> bool:
        r"""Whether a number is wedged between \log and a bracket, as in \log10(x)."""
        number = self.peek()
        is_wedged = number.start == first.end and opens(self.peek(1))
        return first.text == "log" and number.kind == "number" and is_wedged

    def bare_argument(self, first: Token) -> Any:
        """The x of ln x. It ends at a sign, or at another function."""
        if first.text not in (*LOGS, "exp", "sin", "cos", "tan", "det"):
            raise self.unknown(first.text, first, first)
        inside = self.factor()
        if inside.is_Number and self.skip("pi"):
            inside *= sp.pi
        why = f"Is this inside the {first.text} or not? Put its argument in brackets."
        while self.argument_may_go_on():
            within, without = (
                f"{self.coming()} was read as {side} the {first.text}."
                for side in ("inside", "outside")
            )
            if not self.either(why, within, without):
                break
            inside *= self.factor() ** -1 if self.skip("/") else self.factor()
        return inside

    def argument_may_go_on(self) -> bool:
        if not self.starts_factor():
            return self.at("/")
        self.split_word()
        ends = self.at(*FUNCTIONS, *SUMS, "e") and not self.at("sqrt")
        return not ends or self.peek().text in self.names.values

    def fraction(self) -> Any:
        first, parts = self.take(), []
        for _ in range(2):
            if self.peek().kind == "number":  # \frac12
                self.cut([self.peek().text[0], self.peek().text[1:]])
            parts.append(self.argument())
        if first.text == "binom":
            return FUNCTIONS["binomial"][2](*parts)
        if self.at("^"):
            why = "Put brackets round what is raised to this power."
            if not self.names.parameters:
                raise self.refuse(why)
            note = "A power after a fraction was read as of the whole fraction."
            self.reading.guess(note, self.refuse(why))
        return parts[0] * parts[1] ** -1
