"""The part of the grammar that reads functions, fractions and derivatives."""

import re
from typing import Any

import sympy as sp

from .functions import FUNCTIONS, LOGS, SUMS, power
from .symbols import Symbols
from .tokens import Token, opens, unbraced


class Calls(Symbols):
    def function(self) -> Any:
        first = self.take()
        name, forms = first.text, FUNCTIONS[first.text]
        if name == "sqrt":
            degree = self.bracket() if self.at("[") and self.latex else sp.Integer(2)
            bare = not opens(self.peek())
            root = power(self.argument(), 1 / degree)
            if bare and (self.at("^") or not self.latex and self.starts_factor()):
                raise self.refuse("Where does this root end? Add brackets.", first)
            return root
        order, base, exponent = self.decorations(first)
        bracketed = opens(self.peek())
        if name in LOGS:
            value = self.logarithm(first, base)
        else:
            arguments = self.listed() if bracketed else [self.bare_argument(first)]
            is_letter = first.whole and name == "gamma" and len(arguments) == 1
            if is_letter or len(arguments) not in forms:
                raise self.refuse(self.why_unknown(name, self.typed(first)), first)
            value = forms[len(arguments)](*arguments)
            if order:
                z = sp.Dummy()
                value = forms[len(arguments)](z, *arguments[1:])
                value = value.diff(z, order).subs(z, arguments[0])
        return power(value, exponent) if exponent != 1 else value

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
        if self.at("{") and self.peek(len(self.group())).text == "_":
            self.unwrap()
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
        if bool(exponent.is_Integer and exponent > 0) == first.whole:
            raise self.refuse(
                "This could be a power of the logarithm, or the logarithm of a "
                r"power. Write (\ln x)^2 or \ln(x^2).",
                first,
            )
        if first.whole:
            return sp.log(power(inside, exponent), base)
        return power(sp.log(inside, base), exponent)

    def bare_argument(self, first: Token) -> Any:
        """The x of ln x. It ends at an operator, or at another function."""
        if first.text not in (*LOGS, "exp", "sin", "cos", "tan"):
            raise self.refuse(self.why_unknown(first.text, self.typed(first)), first)
        inside = self.factor()
        if inside.is_Number and self.skip("pi"):
            inside *= sp.pi
        more = self.starts_factor()
        self.split_word()
        ends = self.at(*FUNCTIONS, *SUMS, "e") and not self.at("sqrt")
        if (
            self.at("/")
            or more
            and not (ends and self.peek().text not in self.names.values)
        ):
            raise self.refuse(
                f"Is this inside the {first.text} or not? Put its argument in brackets."
            )
        return inside

    def fraction(self) -> Any:
        first, parts = self.take(), []
        if [t.text for t in self.group()] == ["{", "partial", "}"]:
            return self.derivative()
        for _ in range(2):
            if self.peek().kind == "number":  # \frac12
                self.cut([self.peek().text[0], self.peek().text[1:]])
            parts.append(self.argument())
        if first.text == "binom":
            return FUNCTIONS["binomial"][2](*parts)
        if self.at("^"):
            raise self.refuse("Put brackets round what is raised to this power.")
        return parts[0] * parts[1] ** -1

    def derivative(self) -> Any:
        r"""\frac{\partial}{\partial \alpha} (...)"""
        self.place += 3
        self.need("{")
        self.need("partial")
        first, variable = self.peek(), self.argument()
        self.need("}")
        if not variable.is_Symbol:
            raise self.refuse("A derivative is taken in a symbol.", first)
        return self.term().diff(variable)
