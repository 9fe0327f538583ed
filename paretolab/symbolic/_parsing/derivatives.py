r"""The part of the grammar that reads derivatives, limits, and a value at a point.

\frac{∂²ℓ}{∂α ∂β}    \frac{d}{dθ} ℓ    ∂ℓ/∂σ²    d2logL/dalpha2    ∂_α ℓ    ∇²ℓ
"""

from typing import Any

import sympy as sp

from .._calculus import differentiate, inverse, solve_by_undoing, substitute
from .._placeholders import Estimate, Unknown, hats, without_hats
from .functions import LOGS
from .grammar import SIGNS, product
from .names import key
from .symbols import Symbols
from .tokens import GREEK, Token, outside_brackets, split, stripped, unbraced

_HIGHEST_ORDER = 4
Fraction = tuple[
    list[Token], list[Token], int
]  # above, below, and its length in tokens


class Derivatives(Symbols):
    def at_derivative(self) -> bool:
        return self.at("partial") or self.derivative_fraction() is not None

    def derivative_fraction(self) -> Fraction | None:
        """The derivative that is written as a fraction here, if there is one."""
        if self.at("frac"):
            above = self.group(1)
            below = self.group(1 + len(above))
            found = stripped(above, "{"), stripped(below, "{"), 1 + len(above + below)
        elif self.at("{") and len(halves := split(self.group()[1:-1], "over")) == 2:
            found = (
                stripped(halves[0], "{"),
                stripped(halves[1], "{"),
                len(self.group()),
            )
        elif self.is_differential(self.tokens[self.place : self.place + 3]):
            above, *others = split(split(self.rest(), *SIGNS, "*")[0], "/")
            below = self.tokens[self.place + len(above) + 1 : -1] if others else []
            if below and below[0].text == "(":  # as in ∂²ℓ/(∂α ∂β)
                below = self.group(len(above) + 1)
                found = above, below[1:-1], len(above) + 1 + len(below)
            else:  # where it ends is found by reading on
                found = above, below, 0
        else:
            return None
        above, below, _ = found
        marked_above = self.is_differential(above) or unbraced(below)[:1] == ["partial"]
        return found if marked_above and self.is_differential(below, True) else None

    def is_differential(
        self, tokens: list[Token], needs_variable: bool = False
    ) -> bool:
        """Whether these begin with ∂, with a δ that is no name, or with the letter d."""
        word, *after = unbraced(tokens) or [""]
        if after[:1] in (["_"], ["["]) and word != "partial":
            return False
        if (
            word in ("partial", "d")
            or word == "delta"
            and word not in self.names.values
        ):
            return not needs_variable or bool(after) and after[0] not in "+-*/,)"
        is_name = word in GREEK or word in self.known_words() or word in ("dot", "ddot")
        return word.startswith("d") and not is_name

    def take_differential(self) -> int:
        """Read ∂ or ∂², and give the order."""
        self.drop_idle_braces()
        if not self.at("partial", "delta", "d"):
            self.cut(["d", self.peek().text[1:]])
        self.take()
        if self.skip("^", "**") or self.peek().kind == "number" and not self.latex:
            if self.peek().kind == "number":
                self.cut([self.peek().text[0], self.peek().text[1:]])
            order = self.argument()
            if order not in range(1, _HIGHEST_ORDER + 1):
                raise self.refuse("This derivative's order cannot be read.")
            return int(order)
        return 1

    def derivative(self) -> Any:
        first, fraction = self.peek(), self.derivative_fraction()
        if fraction is None:
            return self.subscripted_derivative()
        above, below, length = fraction
        with self.within(above):
            order = self.take_differential() if self.is_differential(above) else 1
            operand = None if self.peek().kind == "stop" else self.whole()
        self.place += length or len(above) + 1
        if length:
            with self.within(below):
                powers = self.variables()
                if self.peek().kind != "stop":
                    raise self.unexpected()
        else:
            powers = self.variables()
        value = self.operand() if operand is None else operand
        for variable in self.in_turn(powers, order, first):
            value = self.partial(value, variable, first)
        return value

    def subscripted_derivative(self) -> Any:
        """∂_α ℓ, ∂²_α ℓ, or ∂_{αβ} ℓ."""
        first = self.take()
        self.put_subscript_first("")
        self.need("_")
        variables = self.parameters_in(self.take_group())
        order = self.argument() if self.skip("^") else len(variables)
        value = self.operand()
        for variable in self.in_turn([(v, sp.S.One) for v in variables], order, first):
            value = self.partial(value, variable, first)
        return value

    def parameters_in(self, script: list[Token]) -> list[sp.Expr]:
        """The variables of a subscript such as αβ, or α,σ²."""
        found = []
        with self.within(stripped(script)):
            while self.peek().kind != "stop":
                found.append(self.factor())
                self.skip(",")
        return found

    def variables(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """The ∂α ∂β² under the line, as pairs of a base and its power."""
        powers = []
        while self.is_differential(self.tokens[self.place : -1], True):
            power = sp.Integer(self.take_differential())
            self.drop_idle_braces()
            if not self.peek().whole and self.peek().text not in self.known_words():
                self.cut_at_next_differential()
            self.split_word()
            if self.skip(*LOGS):
                base = sp.log(self.atom())
            else:
                base = self.bare_atom()
            if self.skip("^", "**") or self.peek().kind == "number" and not self.latex:
                power *= self.argument()
            powers.append((base, power))
            self.drop_idle_braces()
        return powers

    def bare_atom(self) -> Any:
        """A variable alone: in d/dθ (a + b), the bracket is not θ's argument."""
        length = len(self.group())
        while self.at("hat", "tilde") and length == 1 or self.peek(length).text == "_":
            skip = self.peek(length).text == "_"
            length += skip + len(self.group(length + skip))
        tokens = self.tokens[self.place : self.place + length]
        self.place += length
        return self.part(tokens)

    def cut_at_next_differential(self) -> None:
        """Cut the "adb" of dadb into a and db."""
        word = self.peek().text
        for stop in range(1, len(word)):
            if word[stop] == "d" and word[:stop] in self.known_words():
                return self.cut([word[:stop], word[stop:]])

    def in_turn(self, powers: list[Any], order: int, first: Token) -> list[sp.Expr]:
        """The variables, one for each order. In ∂ℓ/∂σ², σ² is one; in ∂²ℓ/∂σ², σ is two."""
        if len(powers) >= order:
            return [base**power for base, power in powers]
        if sum(power for _, power in powers) == order:
            return [base for base, power in powers for _ in range(power)]
        if len(powers) == 1 and (powers[0][1] % order == 0 or powers[0][1] == 1):
            base, power = powers[0]
            return [base ** max(power // order, 1)] * order
        raise self.refuse("The orders above and below the line do not match.", first)

    def operand(self) -> Any:
        """What an operator such as d/dθ acts on."""
        bracketed = self.at("(", "[", r"\{")
        value = product([sp.Integer(self.sign()), *self.factors()])
        if self.names.parameters and self.at(*SIGNS) and not bracketed:
            later = self.rest()
            has_own = any(t.text in ("partial", "nabla", "d") for t in later)
            if not has_own and not self.either(
                "",
                "The derivative was read as of the next term alone.",
                "The derivative was read as of all the terms after it.",
            ):
                value += self.expression()
        return value

    def gradient(self) -> Any:
        """∇ℓ or ∇²ℓ, in all the parameters or in those of the subscript."""
        first = self.take()
        self.put_subscript_first("")
        script = self.take_group() if self.skip("_") else []
        order = self.argument() if self.skip("^") else 1
        value, variables = self.operand(), self.coordinates()
        if any(key(word) in self.names.values for word in unbraced(script)):
            variables = tuple(self.parameters_in(script))
        if isinstance(value, Unknown) or value.has(Unknown):
            return Unknown()
        if not variables or order not in (1, 2):
            raise self.refuse("Say which variables this derivative is in.", first)
        return self.derivatives(value, variables, int(order), first)

    def derivatives(self, value: Any, variables: Any, order: int, first: Token) -> Any:
        """The derivative in one variable; in several, the gradient or the Hessian."""
        if len(variables) == 1:
            for _ in range(order):
                value = self.partial(value, variables[0], first)
            return value
        for _ in range(order):
            if value.is_Matrix and value.cols > 1:
                raise self.refuse("This derivative cannot be read.", first)
            slopes = [self.partial(value, variable, first) for variable in variables]
            stacked = value.is_Matrix
            value = (
                sp.ImmutableMatrix.hstack(*slopes)
                if stacked
                else sp.ImmutableMatrix(slopes)
            )
        return value

    def coordinates(self) -> tuple[sp.Expr, ...]:
        """The parameters of a vector or matrix, in order; the text's own, if it gave any."""
        stated = [*reversed(self.reading.systems), *self.names.systems]
        parameters = self.names.parameters
        if stated or len(parameters) != 2:
            return stated[0] if stated else parameters
        order = self.reading.choose("order", [parameters, parameters[::-1]])
        if order != parameters:
            self.reading.notes.append(f"The parameters were read in the order {order}.")
        return order

    def partial(self, value: Any, variable: sp.Expr, first: Token) -> Any:
        """The derivative in a symbol, or in a function of the parameters such as ln λ."""
        if value.has(Unknown) or variable.has(Unknown):
            return Unknown()
        variable = without_hats(variable) if variable.has(Estimate) else variable
        moving = variable.free_symbols & set(self.names.parameters)
        # In ∂ℓ(θ̂)/∂θ, the hat goes on after the derivative is taken.
        hatted = {
            p: hat
            for p, hat in hats(moving).items()
            if value.has(hat) and not value.has(p)
        }
        value = value.xreplace({hat: p for p, hat in hatted.items()})
        slopes = [
            rate * differentiate(value, p)
            for p, rate in self.rates(variable, first)
            if rate
        ]
        return sum(slopes[1:], slopes[0]).xreplace(hatted)

    def rates(self, variable: sp.Expr, first: Token) -> list[tuple[sp.Expr, sp.Expr]]:
        """How fast each symbol moves with the variable, when the others stay fixed."""
        parameters, symbols = self.names.parameters, variable.free_symbols
        if variable.is_Matrix or not symbols or variable.has(sp.Indexed):
            raise self.refuse(
                "A derivative is taken in a parameter or a symbol.", first
            )
        if symbols <= set(parameters):
            column = _column(self.system_with(variable), variable, parameters)
            return list(zip(parameters, column, strict=True))
        if len(symbols) > 1:
            raise self.refuse("Say what this derivative holds fixed.", first)
        return [(symbol, 1 / variable.diff(symbol)) for symbol in symbols]

    def system_with(self, variable: sp.Expr) -> tuple[sp.Expr, ...]:
        """The set of parameters in which a derivative in this variable is taken.

        After a change of parameter it is the new set, so the new parameter is held fixed.
        """
        parameters = self.names.parameters
        stated = [*reversed(self.reading.systems), *self.names.systems]
        systems = [system for system in stated if variable in system]
        is_mixed = len(variable.free_symbols) > 1
        if not (is_mixed and systems):
            systems += _in_place_of_one(variable, parameters)
        distinct: dict[tuple[sp.Expr, ...], tuple[sp.Expr, ...]] = {}
        for system in systems:
            distinct.setdefault(_column(system, variable, parameters), system)
        system = self.reading.choose(f"fixed with {variable}", list(distinct.values()))
        if is_mixed or len(distinct) > 1:
            fixed = ", ".join(str(other) for other in system if other != variable)
            self.reading.notes.append(
                f"In the derivative in {variable}, {fixed} was held fixed."
            )
        if is_mixed and system not in stated:
            self.reading.systems.append(system)
        return system

    def evaluated(self, value: Any) -> Any:
        """The value at the point that the next subscript gives, as θ = θ̂ or just θ̂."""
        first = self.take()
        if value.has(Unknown):
            return self.take_group() and value
        point: dict[sp.Symbol, sp.Expr] = {}
        for item in split(stripped(self.take_group(), "{"), ","):
            point |= self.point_in(item, first)
        return substitute(value, point)

    def point_in(self, item: list[Token], first: Token) -> dict[sp.Symbol, sp.Expr]:
        *name, given = split(item, "=")
        estimates = hats(self.names.parameters)
        letters = {key(word) for word in unbraced(given) if word.isalpha()} - {"hat"}
        if "hat" in unbraced(given) and not letters & self.names.bases():
            return dict(estimates)  # the whole vector, under a name such as Θ
        at = self.part(given)
        variable = self.part(name[0]) if name else without_hats(at)
        if at.has(Estimate) and without_hats(at) == variable:
            return {p: hat for p, hat in estimates.items() if variable.has(p)}
        if name and len(variable.free_symbols) == 1 and not variable.is_Matrix:
            (symbol,) = variable.free_symbols
            if (solved := solve_by_undoing(variable, symbol, at)) is not None:
                return {symbol: solved}
        raise self.refuse("Give the point as, say, θ = 2.", first)

    def limit_of(self) -> Any:
        r"""\lim_{x \to a}, of the rest of the term."""
        first = self.take()
        script = stripped(self.take_group(), "{") if self.skip("_") else []
        sides = split(script, "to")
        if len(sides) != 2 or not all(sides):
            if self.takes_unknowns and self.factors():
                return Unknown()
            raise self.refuse(r"Write a limit as \lim_{x \to a}.", first)
        (name, end), outer = sides, self.names
        self.names, spelt = outer.copy(), key(self.text[name[0].start : name[-1].end])
        variable = self.names.values.setdefault(spelt, sp.Symbol(spelt, positive=True))
        marks = [token.text for _, token in outside_brackets(end)]
        side = "-" if "^" in marks and "-" in unbraced(end)[-1:] else "+"
        target, value = self.part(split(end, "^")[0]), self.operand()
        self.names = outer
        if value.has(Unknown):
            return Unknown()
        if not variable.is_Symbol:
            raise self.refuse("A limit is taken in a symbol.", first)
        found = sp.Limit(value, variable, target, side).doit(deep=False)
        if found.has(sp.Limit, sp.AccumBounds):
            raise self.refuse("This limit could not be found.", first)
        return found


def _in_place_of_one(
    variable: sp.Expr, parameters: tuple[sp.Symbol, ...]
) -> list[tuple[sp.Expr, ...]]:
    """The parameters, with the variable for each of those that it holds in turn."""
    held = [p for p in parameters if variable.has(p)]
    return [tuple(variable if q == p else q for q in parameters) for p in held]


def _column(system: Any, variable: sp.Expr, parameters: Any) -> tuple[sp.Expr, ...]:
    """∂(parameters)/∂(variable): a column of the inverse of the system's Jacobian."""
    jacobian = sp.Matrix(system).jacobian(parameters)
    return tuple(inverse(jacobian)[:, system.index(variable)])
