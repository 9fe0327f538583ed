"""The part of the grammar that reads a parameter with a hat or a label: θ̂_ML, θ_0, θ*."""

import re
from typing import Any

import sympy as sp

from .._calculus import substitute
from .._placeholders import hats, without_hats
from .model_names import ModelNames
from .names import spelling
from .symbols import is_symbol
from .tokens import Token, split, unbraced

_MAXIMUM_LIKELIHOOD = re.compile(r"(?i)\(?(ml|mle|emv|mv|max|hat)\)?")
_ITERATE = re.compile(r"\((\d|[a-z](?:[-+]1)?|old|new)\)")
HATS = ("hat", "tilde")


class Estimates(ModelNames):
    def with_hats(self, value: Any, first: Token) -> Any:
        """The value at the estimates. With no model, an estimate is read as its symbol."""
        if not self.names.parameters:
            self.reading.notes.append(
                f"The estimate of {value} was read as {value} itself."
            )
            return value
        if not value.has(*self.names.parameters, *hats(self.names.parameters).values()):
            raise self.refuse(
                "A hat must stand over a parameter, or a function of one.", first
            )
        if first.text == "tilde":
            why = "Which estimator is this? Give the maximum likelihood one a hat."
            note = f"“{self.typed(first)}” was read as the maximum likelihood estimate."
            self.reading.guess(note, self.refuse(why, first))
        return substitute(value, hats(self.names.parameters))

    def estimate_of_formula(self) -> Any:
        r"""\widehat{σ²}, or \widehat{Var(θ̂)}."""
        first = self.take()
        value = self.part(self.take_group()[1:-1])
        self.skip_estimator_label()
        return self.with_hats(value, first)

    def estimate_of_name(self, head: list[Token]) -> Any:
        """A declared name under a hat; or None, with nothing read."""
        plain, start = head[1:], self.place
        value = self.declared(plain, in_script=False)
        if value is None and self.at("_"):
            value = self.names.values.get(spelling(plain))
        if value is None or isinstance(value, sp.Indexed):
            self.place = start
            return None
        self.skip_estimator_label()
        if value in self.names.parameters and (
            given := self.estimator_arguments(value)
        ):
            self.calls += 1
            return substitute(self.profile(value), given)
        return self.with_hats(value, head[0])

    def skip_estimator_label(self) -> None:
        if self.skip("_"):
            self.take_group()
        if self.at("^") and _MAXIMUM_LIKELIHOOD.fullmatch(
            "".join(unbraced(self.group(1)))
        ):
            self.take(), self.take_group()

    def estimator_arguments(self, parameter: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
        """Read the β of α̂(β). The x of α̂(x) is passed over, and α̂(1 + β) is left."""
        if not self.at("("):
            return {}
        items = split(self.group()[1:-1], ",", ";")
        words = [unbraced(item) for item in items]
        if all(item[:1] == ["..."] or self.is_time(item[0]) for item in words if item):
            if len(items) > 1 or len(words[0]) == 1:
                self.take_group()
                self.calls += 1
            return {}
        if not all(map(is_symbol, items)):
            return {}
        given = {without_hats(value): value for value in map(self.part, items)}
        if not given.keys() <= set(self.names.parameters) - {parameter}:
            return {}
        self.take_group()
        return given

    def labelled_parameter(self, head: list[Token]) -> Any:
        """θ_MLE or θ*, the estimate; or θ_0, some value of θ. None if it is no parameter."""
        parameter = self.names.values.get(spelling(head))
        if parameter not in self.names.parameters or not self.at("_", "star"):
            return None
        label = "".join(unbraced(self.take_group())) if self.take().text == "_" else "*"
        if _MAXIMUM_LIKELIHOOD.fullmatch(label):
            self.skip("star")
            return hats([parameter])[parameter]
        doubt = self.unknown(
            f"{spelling(head)}_{label}", head[0], self.tokens[self.place - 1]
        )
        if label in ("i", "j"):
            raise doubt
        meaning = "the estimate" if label == "*" else str(parameter)
        self.reading.guess(f"“{self.typed(head[0])}” was read as {meaning}.", doubt)
        if label == "*":
            return hats([parameter])[parameter]
        self.reading.versions.add((parameter, label))
        return parameter

    def skip_iterate_label(self, parameter: sp.Symbol, first: Token) -> None:
        """The (0) of θ^{(0)} is a label. The (n) of θ^{(n)} may be a power."""
        label = "".join(unbraced(self.group(1)))
        is_label = self.latex and self.at("^") and bool(_ITERATE.fullmatch(label))
        if is_label and label != "(0)":
            is_label = self.reading.choose(f"label {label}", [True, False])
        if is_label:
            self.take(), self.take_group()
            self.reading.notes.append(f"“{self.typed(first)}” was read as {parameter}.")
            self.reading.versions.add((parameter, label))
        else:
            self.reading.versions.add((parameter, ""))
