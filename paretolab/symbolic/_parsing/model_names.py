"""The part of the grammar that reads the names which a model binds: ℓ, U, I, f, S ...

They are read only where the text has not declared them as something else.
"""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from .._calculus import inverse
from .._placeholders import (
    Density,
    Estimate,
    LogLikelihood,
    Mean,
    Profile,
    Survival,
    hats,
    without_hats,
)
from .derivatives import Derivatives
from .refusals import UnknownName, Unreadable
from .symbols import is_symbol
from .tokens import Token, split, unbraced

_PLAIN, _LOG, _NEGATIVE = (
    "the likelihood",
    "the log-likelihood",
    "minus the log-likelihood",
)
# What each name may be, the more usual first.
LIKELIHOODS: dict[str, tuple[str, ...]] = {
    "L": (_PLAIN, _LOG),
    **dict.fromkeys(["ell", "l"], (_LOG, _PLAIN)),
    **dict.fromkeys(["lik", "Lik", "likelihood", "Likelihood"], (_PLAIN,)),
    **dict.fromkeys(["LL", "ll", "loglik", "logLik", "log-likelihood"], (_LOG,)),
    **dict.fromkeys(["NLL", "nll"], (_NEGATIVE,)),
}
SCORES = ("U", "score", "Score", "S", "s", "u")
INFORMATIONS = ("I", "J", "F")
_INFORMATIONS = {
    "observed": "the observed information",
    "expected": "the expected information",
    "one unit": "the expected information in one observation",
}
CURVES = ("f", "p", "g", "F", "S", "R", "h", "lambda", "H", "Lambda")
# Letters that papers use for much else. With no argument, one of these is not bound.
COMMON_LETTERS = ("S", "s", "u", "F", "H", "J", "V", "f", "h", "p", "R")


@dataclass
class Arguments:
    """What the bracket after a model's name says."""

    point: dict[sp.Symbol, sp.Expr]  # the value of each parameter
    coordinates: list[sp.Expr] = field(default_factory=list)  # the parameters it names
    times: list[sp.Expr] = field(default_factory=list)
    is_sample: bool = False  # it names all the data, as x_1, ..., x_n does

    @property
    def names_parameters(self) -> bool:
        return bool(self.coordinates) or any(
            p != value for p, value in self.point.items()
        )


@dataclass(frozen=True)
class Name:
    """A bound name with all that is written round it, as in Î_{12}''(θ)."""

    head: list[Token]  # the letter, after any accents
    script: list[Token]
    order: int  # of its primes
    is_starred: bool
    arguments: Arguments | None

    @property
    def letter(self) -> str:
        return self.head[-1].text


class ModelNames(Derivatives):
    def model_name(self, head: list[Token]) -> Any:
        """The value of a bound name; or None, with nothing read, if it is not one."""
        start, letter = self.place, head[-1].text
        if letter not in (*LIKELIHOODS, *SCORES, *INFORMATIONS, *CURVES):
            return None
        script = self.take_group() if self.skip("_") else []
        order = self.primes() + self.order_in_brackets()
        is_starred, exponent = self.skip("star"), self.power_before_arguments()
        arguments = self.model_arguments(letter, head[0])
        name = Name(head, script, order, is_starred, arguments)
        value = self.curve(head, script, order, arguments)
        if value is None and "bar" not in unbraced(head):
            value = self.of_likelihood(name)
        if value is None:
            self.place = start
            return None
        self.calls += 1
        return inverse(value) if value.is_Matrix and exponent == -1 else value**exponent

    def order_in_brackets(self) -> int:
        """The 2 of ℓ^{(2)}."""
        script = unbraced(self.group(1))
        if not self.at("^") or script[::2] != ["(", ")"] or script[1] not in "1234":
            return 0
        self.take(), self.take_group()
        return int(script[1])

    def power_before_arguments(self) -> sp.Expr:
        """The -1 of I^{-1}(θ), or the 2 of U²(θ)."""
        script = unbraced(self.group(1))
        is_called = self.peek(1 + len(self.group(1))).text == "("
        if self.at("^") and is_called and script in (["-", "1"], ["2"]):
            self.take(), self.take_group()
            return sp.Integer("".join(script))
        return sp.S.One

    def model_arguments(self, letter: str, first: Token) -> Arguments | None:
        if not self.at_bracket():
            return None
        parameters = self.names.parameters
        arguments, values = Arguments({p: p for p in parameters}), []
        items = split(self.take_group()[1:-1], ",", ";", "|", ":")
        for item in items:
            value = self.argument_value(
                item, arguments, letter in CURVES and item is items[0]
            )
            if value is not None and not self.is_coordinate(item, value, arguments):
                values.append(value)
        self.place_values(values, arguments, letter in CURVES, first)
        if len(set(arguments.coordinates)) == len(parameters) > 1:
            self.reading.systems.append(tuple(dict.fromkeys(arguments.coordinates)))
        return arguments

    def argument_value(
        self, item: list[Token], arguments: Arguments, is_time: bool
    ) -> Any:
        """None for an item that only names the data, or all the parameters at once."""
        words = unbraced(item)
        if "..." in words:
            arguments.is_sample = True
            return None
        try:
            return self.part(item)
        except Unreadable as refusal:
            if (
                is_time
                and isinstance(refusal, UnknownName)
                and words[-1].lower() not in ("theta", "data", *self.names.sequences)
            ):
                refusal.is_time = self.is_left_side
                raise
            name = [
                token for token in item if token.kind != "mark" or token.text in "_{}"
            ]
            if not is_symbol(name) or words[-1] in ("i", "j"):
                raise
        if "hat" in words:
            arguments.point = dict(hats(self.names.parameters))
        elif words[-1] in self.names.sequences or words[-1] == "data":
            arguments.is_sample = True
        return None

    def is_coordinate(
        self, item: list[Token], value: Any, arguments: Arguments
    ) -> bool:
        """Take the item as naming a parameter, if it does: θ, θ̂, σ², or α̂(β)."""
        parameters, plain = self.names.parameters, without_hats(value)
        if isinstance(value, Profile):
            arguments.point[parameters[value.point[0]]] = value
            arguments.coordinates.append(parameters[value.point[0]])
            return True
        if (
            value.is_Matrix
            or not plain.free_symbols
            or plain.free_symbols - set(parameters)
        ):
            return False
        is_moved = plain.is_Add or plain.as_coeff_Mul()[0] != 1  # as in ℓ(2θ)
        if is_moved and not is_symbol(item):
            return False
        arguments.coordinates.append(plain)
        arguments.point |= {without_hats(hat): hat for hat in value.atoms(Estimate)}
        return True

    def place_values(
        self, values: list[Any], arguments: Arguments, takes_time: bool, first: Token
    ) -> None:
        """Sort the other items into times, and values for the parameters not yet named."""
        parameters = self.names.parameters
        named = sp.Tuple(*arguments.coordinates).free_symbols
        vacant = [p for p in parameters if p not in named]
        for value in values:
            wants_time = takes_time and not arguments.times
            is_datum = value.is_Symbol or value.is_Indexed
            if without_hats(value).has(*parameters) or not (wants_time or is_datum):
                # f(z_i), with parameters in z_i, is some standard density and not ours.
                if not vacant or wants_time and value.has(sp.Indexed):
                    raise self.refuse("These arguments are not the model's.", first)
                arguments.point[vacant.pop(0)] = value
            elif wants_time or not value.is_integer:  # the n of L(θ; n) is no time
                arguments.times.append(value)

    def curve(
        self,
        head: list[Token],
        script: list[Token],
        order: int,
        arguments: Arguments | None,
    ) -> Any:
        """f(x), F(x), S(x), h(x) or H(x); or f of the whole sample, the likelihood."""
        letter = head[-1].text
        if letter == "f" and arguments is None and self.names.time is not None:
            arguments = Arguments(
                {p: p for p in self.names.parameters}, times=[self.names.time]
            )
        if (
            letter not in CURVES
            or arguments is None
            or unbraced(script) in (["0"], ["1"], ["2"])
        ):
            return None
        if letter == "g":  # a density only if it is used as one, and was never defined
            if self.is_left_side:
                return None
            why = "Is g the density? If not, give its formula."
            self.reading.guess("g was read as the density.", self.refuse(why, head[0]))
        point = list(arguments.point.values())
        self.doubt_other_variable(head, script)
        if letter in "fp" and self.is_joint(arguments):
            self.reading.notes.append("The joint density was read as the likelihood.")
            return sp.exp(LogLikelihood.at(*point))
        if len(arguments.times) != 1:
            return None
        time = sp.Dummy(positive=True)
        f, S = Density.at(time, *point), Survival.at(time, *point)
        curves = {
            "f": f,
            "p": f,
            "g": f,
            "F": 1 - S,
            "S": S,
            "R": S,
            "h": f / S,
            "H": -sp.log(S),
        }
        curves |= {"lambda": curves["h"], "Lambda": curves["H"]}
        value = 1 - curves[letter] if "bar" in unbraced(head) else curves[letter]
        return value.diff(time, order).xreplace({time: arguments.times[0]})

    def doubt_other_variable(self, head: list[Token], script: list[Token]) -> None:
        """f_Y may be the density of something other than the lifetime, such as a total."""
        words = [
            word for word in unbraced(script) if word not in ("_", ",", "...", *"in1")
        ]
        lifetimes = ("X", "T", "x", "t", "Theta", "theta")
        if any(
            w not in lifetimes and self.names.values.get(w) not in self.names.parameters
            for w in words
        ):
            why = "Is this the distribution of the lifetime, or of something else?"
            self.reading.doubt = self.reading.doubt or self.refuse(why, head[0])

    def is_joint(self, arguments: Arguments) -> bool:
        if arguments.is_sample or len(arguments.times) > 1:
            return True
        is_bare = arguments.times == [self.names.time]
        self.reading.x_is_sample |= is_bare and self.reading.choose(
            "f(x)", [False, True]
        )
        return is_bare and self.reading.x_is_sample

    def of_likelihood(self, name: Name) -> Any:
        """The likelihood, a score or an information, as the letter says; or None."""
        entry = self.entry_named(name.script, name.letter)
        if not self.is_bound(name, entry):
            return None
        arguments = name.arguments or Arguments({p: p for p in self.names.parameters})
        if name.letter in LIKELIHOODS:
            value = self.likelihood_or_derivative(name, entry, arguments)
        else:
            order = name.order + (1 if name.letter in SCORES else 2)
            value = self.slope(
                self.log_likelihood(arguments), order, name, entry, arguments
            )
        if name.letter in INFORMATIONS:
            value = self.information(-value, name.letter, name.script)
        return value.xreplace(arguments.point)

    def is_bound(self, name: Name, entry: list[sp.Expr]) -> bool:
        """One unit's share, as L_i, is not. Nor is a common letter, with nothing to show it."""
        is_share = unbraced(name.script) in (["i"], ["j"])
        if is_share or name.letter not in (*LIKELIHOODS, *SCORES, *INFORMATIONS, "H"):
            return False
        if name.letter not in COMMON_LETTERS or entry or name.order:
            return True
        return (
            name.arguments.names_parameters
            if name.arguments
            else self.stands_alone(name.head)
        )

    def likelihood_or_derivative(
        self, name: Name, entry: list[sp.Expr], arguments: Arguments
    ) -> Any:
        if self.logs and name.order and not entry:
            # ln L' is printed for (ln L)'. The logarithm that is open undoes this exp.
            slope = self.slope(
                self.log_likelihood(arguments), name.order, name, [], arguments
            )
            if slope.is_Matrix:
                raise self.refuse(
                    "Say which parameter this derivative is in.", name.head[0]
                )
            return sp.exp(slope)
        is_profile = name.is_starred or unbraced(name.script) in (
            ["p"],
            ["P"],
            ["prof"],
        )
        value = self.likelihood(name.letter, arguments, is_profile and not entry)
        return self.slope(value, len(entry) or name.order, name, entry, arguments)

    def slope(
        self,
        value: Any,
        order: int,
        name: Name,
        entry: list[sp.Expr],
        arguments: Arguments,
    ) -> Any:
        """A derivative: first in what the subscript names, and then in the arguments."""
        for variable in entry:
            value = self.partial(value, variable, name.head[0])
        if order <= len(entry):
            return value
        variables = tuple(entry[:1] or arguments.coordinates) or self.coordinates()
        return self.derivatives(value, variables, order - len(entry), name.head[0])

    def stands_alone(self, head: list[Token]) -> bool:
        """Whether the name is the whole left side of the equation."""
        is_whole = self.tokens[0].start == head[0].start and self.peek().kind == "stop"
        return is_whole and self.is_left_side and self.depth == 1

    def entry_named(self, script: list[Token], letter: str) -> list[sp.Expr]:
        """The parameters that a subscript names, as αβ or as 12. Any other is a label."""
        digits = "".join(unbraced(script)).replace(",", "")
        size = len(self.names.parameters)
        if digits.isdigit():
            wanted = 1 if letter in SCORES else 2
            if len(digits) != wanted or not all(0 < int(k) <= size for k in digits):
                return []
            coordinates = self.coordinates()
            return [coordinates[int(k) - 1] for k in digits]
        try:
            variables = self.parameters_in(script) if script else []
        except Unreadable:
            return []
        parameters = set(self.names.parameters)
        if not all(v.free_symbols and v.free_symbols <= parameters for v in variables):
            return []
        if letter in LIKELIHOODS and len(variables) == 1:  # L_θ may be L itself
            return self.reading.choose(f"{letter}_{digits}", [variables, []])
        return variables

    def log_likelihood(self, arguments: Arguments) -> sp.Expr:
        """Of the sample; or, where one time is named, perhaps of that unit alone."""
        parameters = self.names.parameters
        names_one_entry = len(arguments.times) == 1 and arguments.times[0].is_Indexed
        if names_one_entry and not arguments.is_sample:
            if self.reading.choose("one unit", [False, True]):
                self.reading.notes.append("It was read as for one observation.")
                return sp.log(Density.at(*arguments.times, *parameters))
        return LogLikelihood.at(*parameters)

    def likelihood(
        self, letter: str, arguments: Arguments, is_profile: bool
    ) -> sp.Expr:
        value = self.profiled(self.log_likelihood(arguments), arguments, is_profile)
        meanings = (_PLAIN,) if self.logs else LIKELIHOODS[letter]
        meaning = (
            self.reading.choose(letter, meanings) if len(meanings) > 1 else meanings[0]
        )
        if meaning != LIKELIHOODS[letter][0] or meaning == _NEGATIVE:
            self.reading.notes.append(
                f"{letter.replace('ell', 'ℓ')} was read as {meaning}."
            )
        self.reading.is_unusual |= meaning == _PLAIN and len(meanings) > 1
        return {_PLAIN: sp.exp(value), _LOG: value, _NEGATIVE: -value}[meaning]

    def profiled(
        self, value: sp.Expr, arguments: Arguments, is_profile: bool
    ) -> sp.Expr:
        """In ℓ(β), the parameter that is not named may be held fixed, or estimated."""
        parameters = self.names.parameters
        named = sp.Tuple(*arguments.coordinates).free_symbols
        others = [p for p in parameters if p not in named and arguments.point[p] == p]
        if not named and is_profile:
            others = [self.reading.choose("profiled", parameters)]
        if len(others) != 1 or len(parameters) == 1:
            return value
        if not self.reading.choose("profile", [is_profile, not is_profile]):
            return value
        self.reading.notes.append(
            f"It was read as the profile, with {others[0]} estimated."
        )
        self.reading.is_unusual |= not is_profile
        return value.xreplace({others[0]: self.profile(others[0])})

    def profile(self, parameter: sp.Symbol) -> sp.Expr:
        parameters = self.names.parameters
        point = [sp.S.One if p == parameter else p for p in parameters]
        return Profile.at(parameters.index(parameter), *point)

    def information(self, observed: Any, letter: str, script: list[Token]) -> Any:
        """Custom has I and J each for the observed and for the expected information."""
        kinds, label = self.names.informations, "".join(unbraced(script))
        if label == "1":
            kinds = ("one unit",)
        elif label.lower() in ("o", "obs"):
            kinds = ("observed",)
        kind = self.reading.choose(f"information {letter}", kinds)
        if len(kinds) > 1 or kind not in self.names.informations:
            self.reading.notes.append(f"{letter} was read as {_INFORMATIONS[kind]}.")
        if kind == "observed":
            return observed
        self.reading.expected = len(kinds) > 1
        expected = observed.applyfunc(Mean) if observed.is_Matrix else Mean(observed)
        data = self.names.data
        return expected if kind == "expected" or data is None else expected / data.units
