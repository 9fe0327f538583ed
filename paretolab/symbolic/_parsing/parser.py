"""The whole grammar: a word decides which of its parts reads on."""

from typing import Any

import sympy as sp

from .._placeholders import Constant, Unknown
from .calls import Calls
from .estimates import HATS, Estimates
from .functions import CONSTANTS, FUNCTIONS, SUMS
from .indicators import Indicators
from .model_names import LIKELIHOODS
from .moments import MOMENTS, Moments
from .names import spelling
from .tokens import ACCENTS, GREEK, Token, opens, split, stripped, unbraced
from .totals import Totals

_CONSTANT_NAMES = ("const", "Const", "constant", "Constant", "cst", *"ACKMck")
OPERATORS = (*MOMENTS, "MSE", "Bias", "bias")  # each acts on what follows it


class Parser(Calls, Totals, Estimates, Moments, Indicators):
    def known_words(self) -> set[str]:
        bound = {*LIKELIHOODS, "f"} if self.names.parameters else set()
        return super().known_words() | bound

    def atom(self, in_script: bool = False) -> Any:
        if self.at("(") and self.is_operator_in_brackets():
            self.unwrap()
        if not in_script and self.at_derivative():
            return self.derivative()
        return self.indicator() if self.at_indicator() else super().atom(in_script)

    def is_operator_in_brackets(self) -> bool:
        """Whether it is (d/dθ), which acts on what follows the bracket."""
        with self.within(self.group()[1:-1]):
            fraction = self.derivative_fraction()
        if fraction is None:
            return False
        marks = {"partial", "d", "^", "2"}
        return (
            set(unbraced(fraction[0])) <= marks
            and len(split(self.group()[1:-1], "+", "-")) == 1
            and (not fraction[2] or fraction[2] == len(self.group()) - 2)
        )

    def word(self, in_script: bool) -> Any:
        self.split_word()
        word = self.peek().text
        if self.at_beta_function() and "B" not in self.names.functions:
            return self.beta_function()
        if word in HATS and self.at_formula_under_accent():
            return self.estimate_of_formula()
        if word == "bar" and self.at_formula_under_accent() and self.names.data:
            return self.mean_of_formula()
        if self.is_declared(word) or word in ACCENTS or word in ("B", "Beta", "beta"):
            return self.name(in_script)
        readers = {
            **dict.fromkeys(FUNCTIONS, self.function),
            **dict.fromkeys(SUMS, self.big_operator),
            **dict.fromkeys(["frac", "binom"], self.fraction),
            **dict.fromkeys(["dot", "ddot"], self.dotted),
            "int": self.integral,
            "lim": self.limit_of,
            "nabla": self.gradient,
        }
        if word in readers:
            return readers[word]()
        return self.constant_or_name(word, in_script)

    def constant_or_name(self, word: str, in_script: bool) -> Any:
        if word == "Matrix":
            self.take()
            return sp.ImmutableMatrix(self.bracket())
        if word in CONSTANTS and not self.at_named_density():
            return CONSTANTS[self.take().text]
        is_power_of_e = word == "E" and self.peek(1).text in ("**", "^")
        if word == "e" and self.peek(1).text != "_" or is_power_of_e:
            self.take()
            return sp.E
        return self.name(in_script)

    def at_formula_under_accent(self) -> bool:
        return self.peek(1).text in ("{", "(") and not self.is_one_name(self.group(1))

    def at_named_density(self) -> bool:
        """Whether π begins the member as π(θ | x) does, and so is no number."""
        return self.at("pi") and self.place == 0 and self.peek(1).text == "("

    def dotted(self) -> Any:
        """A dot over ℓ is a prime after it."""
        dots = self.take()
        while self.at("{"):
            self.unwrap()
        self.split_word()
        prime = Token("mark", "'", dots.start, dots.end)
        after = self.place + 1
        if self.peek(1).text == "_":
            after += 1 + len(self.group(2))
        self.tokens[after:after] = [prime] * (2 if dots.text == "ddot" else 1)
        return self.name(in_script=False)

    def name(self, in_script: bool) -> Any:
        head = self.accented()
        self.put_subscript_first(spelling(head))
        if self.is_constant_in_disguise(head):
            return self.constant(head)
        value = self.declared(head, in_script)
        if value in self.names.parameters:
            self.skip_iterate_label(value, head[0])
        if value is not None and not self.is_curve_at_time(value, head):
            return value
        if head[0].text in HATS and len(head) > 1:
            if (value := self.estimate_of_name(head)) is not None:
                return value
        if self.names.parameters and (value := self.bound(head)) is not None:
            return value
        if self.names.allows_constant and head[-1].text in _CONSTANT_NAMES:
            return self.constant(head)
        return (
            self.unknown_part(head) if self.takes_unknowns else self.refuse_name(head)
        )

    def is_curve_at_time(self, value: Any, head: list[Token]) -> bool:
        """Whether it is λ(t), the hazard, though λ is a parameter too."""
        words = [word for word in unbraced(self.group()) if word not in "()_ij"]
        is_lambda = value in self.names.parameters and spelling(head) == "lambda"
        if not (is_lambda and self.at("(") and len(words) == 1):
            return False
        is_time = words[0] in self.names.sequences and words[0] in "xtyXTY"
        return is_time and self.reading.choose("λ(t)", [True, False])

    def bound(self, head: list[Token]) -> Any:
        """A name that has its meaning from the model; or None."""
        if head[-1].text in MOMENTS:
            value = self.moment(head[-1])
        elif (value := self.model_name(head)) is None:
            value = self.labelled_parameter(head)
        if value is not None and head[0].text in HATS:
            return self.with_hats(value, head[0])
        return value

    def is_constant_in_disguise(self, head: list[Token]) -> bool:
        """C may be the end of the test, or the constant of a likelihood."""
        if not (self.names.allows_constant and self.names.is_alias(spelling(head))):
            return False
        return spelling(head) == "C" and self.reading.choose(
            f"C at {head[0].start}", [False, True]
        )

    def constant(self, head: list[Token]) -> sp.Expr:
        """const, C, C_J or C(R). It is checked later that it enters as a constant may."""
        refusal = self.refusal_of(head)
        if self.skip("_"):
            self.take_group()
        words = unbraced(self.group())
        if self.at("(") and not set(words) & {"+", "-", "*", "/", "^", "frac"}:
            values = [self.names.values.get(word) for word in words]
            if any(value in self.names.parameters for value in values):
                raise refusal
            self.take_group()
        constant = Constant(head[-1].text, positive=True)
        self.reading.constants[constant] = refusal
        note = f"“{self.typed(head[0])}” was taken as a constant, and left out."
        self.reading.notes.append(note)
        return constant

    def unknown_part(self, head: list[Token]) -> sp.Expr:
        """Pass over a name that is not known, with its scripts and whatever it acts on."""
        if self.skip("_"):
            self.take_group()
        self.primes()
        self.skip("star")
        self.drop_idle_braces()
        if opens(self.peek()):
            self.take_group()
        elif head[-1].text in OPERATORS and self.starts_factor():
            self.factors()
        return Unknown()

    def refusal_of(self, head: list[Token]) -> Any:
        """The refusal of the name that begins with `head`, with any subscript."""
        script = self.group(1) if self.at("_") else []
        name, last = spelling([*head, *script]), (script or head)[-1]
        index = unbraced(split(stripped(script), ":", ",")[0])
        if index and index[0] in map(str, [*self.indices, *"ij"]):
            name = f"{spelling(head)}_i"
        elif self.at("star"):
            name, last = f"{name}*", self.peek()
        word = head[-1]
        if (
            len(word.text) <= 3
            and not word.whole
            and word.text not in (*GREEK, *OPERATORS)
        ):
            # In "nk", it is k that is not known.
            letters = [c for c in word.text if c not in self.known_words()]
            if len(word.text) > 1 and letters:
                is_last = word.text.index(letters[0]) == len(word.text) - 1
                name = letters[0] + (name[len(word.text) :] if is_last else "")
                first = Token(
                    "word", letters[0], word.start + word.text.index(letters[0]), 0
                )
                end = last.end if is_last else first.start + 1
                return self.unknown(name, first, Token("word", "", first.start, end))
        return self.unknown(name, head[0], last)

    def refuse_name(self, head: list[Token]) -> Any:
        raise self.refusal_of(head)
