"""A lifetime family, from the user's formula, parameters and support."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from .._numeric.evaluate import NotReal, Unusable
from .._parsing import Names, key
from .antiderivatives import antiderivatives
from .curve import Curve, DensityCurve, Support, examples, why_not
from .logs import log_of
from .typed_law import TypedLaw, read_law, scalar

_TAKEN = {
    "x": "the lifetime",
    "n": "the number of units",
    "m": "the number of failures",
    "D": "the number of failures",
    "R": "the removals",
    "T": "the end of the test",
    "i": "the index of the sums",
    "e": "the base of the logarithm",
}


@dataclass(frozen=True)
class Family:
    x: sp.Symbol
    parameters: tuple[sp.Symbol, ...]
    law: TypedLaw  # as it was given
    support: Support
    curves: list[Curve]  # parameter values at which it is a law
    notes: tuple[str, ...]
    seconds: float  # for an integral

    @cached_property
    def density(self) -> sp.Expr:
        if self.law.kind == "density":
            return self.law.formula
        if self.law.kind == "hazard":
            return self.law.formula * self.survival
        return -self.survival.diff(self.x)

    @cached_property
    def survival(self) -> sp.Expr:
        """Of a density, it is worked out only when something needs it."""
        if self.law.kind != "density":
            return self.curves[0].formula
        x, (low, high), curve = self.x, self.support, self.curves[0]
        for area in antiderivatives(self.density, x, self.seconds):
            for candidate in (-area, 1 - area, 1 - area + area.subs(x, low)):
                if not Curve(candidate, x, curve.values, self.support).fault():
                    return candidate
        beyond = sp.Symbol(
            "v" if "u" in map(str, self.parameters) else "u", **x.assumptions0
        )
        return sp.Integral(self.density.subs(x, beyond), (beyond, x, high))

    @cached_property
    def log_survival(self) -> sp.Expr:
        if isinstance(self.survival, sp.Integral):
            return sp.log(self.survival)
        return log_of(self.survival, self.survival, self.curves)

    @cached_property
    def log_density(self) -> sp.Expr:
        typed = (
            self.density if self.law.kind in ("density", "hazard") else self.survival
        )
        return log_of(self.density, typed, self.curves)


def make_family(
    given: Any, parameters: Any, support: Any, real: Any, seconds: float
) -> Family:
    symbols = make_parameters(parameters, real)
    names = Names({key(symbol.name): symbol for symbol in symbols})
    ends = _support(support, names) if support is not None else None
    law = read_law(given, symbols, ends)
    ends = ends or law.support

    supports = [ends] if ends else _usual_supports(symbols)
    curves = next(filter(None, _examples(law, symbols, supports, seconds)), None)
    if not curves and not ends:  # the time was taken to be positive, and may not be
        whole_line = (-sp.oo, sp.oo)
        on_line = read_law(given, symbols, whole_line)
        curves = next(_examples(on_line, symbols, [whole_line], seconds), None)
        law = on_line if curves else law
    if not curves:
        raise ValueError(_why_not(law, symbols, supports))

    low, high = curves[0].support
    notes = []
    if not ends and (low, high) != (0, sp.oo):
        notes.append(f"The support was taken to be {low} < x < {high}.")
    if bounds := _bounding_parameters(symbols, curves[0]):
        notes.append(
            f"The support depends on {' and '.join(bounds)}. The maximum may then lie "
            "on the boundary, where the score is not zero, and the information does "
            "not give a standard error."
        )
        warnings.warn(notes[-1], stacklevel=3)
    return Family(law.x, symbols, law, (low, high), curves, tuple(notes), seconds)


def _usual_supports(parameters: tuple[sp.Symbol, ...]) -> list[Support]:
    """The ends that this literature uses, to be tried where none are stated."""
    bounds = (sp.S.One, *parameters)
    above = [(bound, sp.oo) for bound in bounds]
    below = [(sp.S.Zero, bound) for bound in bounds]
    return [(sp.S.Zero, sp.oo), *above, *below]


def _bounding_parameters(parameters: tuple[sp.Symbol, ...], curve: Curve) -> list[str]:
    in_the_ends = sorted(map(str, sp.Tuple(*curve.support).free_symbols))
    return in_the_ends + [p.name for p in parameters if _ends_early(p, curve)]


def _examples(
    law: TypedLaw,
    parameters: tuple[sp.Symbol, ...],
    supports: list[Support],
    seconds: float,
) -> Iterator[list[Curve]]:
    """For each support in turn, the parameter values at which it is a law there."""
    x = law.x
    if law.kind == "hazard":
        for cumulative in antiderivatives(law.formula, x, seconds):
            for support in supports:
                start = _value_at_start(cumulative, x, support[0])
                yield examples(sp.exp(start - cumulative), x, parameters, support)
        return
    kind = DensityCurve if law.kind == "density" else Curve
    for support in supports:
        yield examples(law.as_curve(), x, parameters, support, kind)


def _value_at_start(cumulative: sp.Expr, x: sp.Symbol, low: sp.Expr) -> sp.Expr:
    value = cumulative.subs(x, low)
    return sp.S.Zero if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else value


def _why_not(
    law: TypedLaw, parameters: tuple[sp.Symbol, ...], supports: list[Support]
) -> str:
    if law.kind == "survival function":
        return why_not(law.formula, law.x, parameters, supports)
    low, high = supports[0]
    needs = {
        "density": "be positive, and integrate to 1",
        "distribution function": "rise from 0 to 1",
        "cumulative hazard": "rise from 0 without bound",
        "hazard": "be positive, with an integral that has a closed form and no bound",
    }
    return (
        f"This cannot be used as a {law.kind}: between {low} and {high}, it must "
        f"{needs[law.kind]}. If the time has another range, give that as support."
    )


def _listed(names: Any) -> list[str]:
    if isinstance(names, str):
        names = re.findall(r"[^,\s]+", names)
    return list(map(str, names if isinstance(names, Sequence | set) else [names]))


def make_parameters(
    given: Any, negative: Any, taken: Any = _TAKEN
) -> tuple[sp.Symbol, ...]:
    """The parameters as symbols. They are positive, but for those that may be negative."""
    names, real = _listed(given), _listed(negative)
    if not 0 < len(names) <= 8:
        raise ValueError(
            "parameters must name from 1 to 8 parameters, as in ['a', 'k']."
        )
    keys = [key(name) for name in names]
    for name, spelt in zip(names, keys, strict=True):
        if not re.fullmatch(r"[A-Za-z]+(_[A-Za-z0-9]+)?", spelt):
            raise ValueError(f"{name!r} cannot name a parameter; try 'beta' or 'k_1'.")
        if spelt in taken:
            raise ValueError(
                f"A parameter cannot be named {name}, which stands for {_TAKEN[spelt]}."
            )
        if keys.count(spelt) > 1:
            raise ValueError(f"The parameter {name} is listed twice.")
    for name in real:
        if key(name) not in keys:
            raise ValueError(f"real lists {name!r}, which is not among the parameters.")
    is_real = {key(name) for name in real}
    return tuple(
        sp.Symbol(
            name if name.isidentifier() and name.isascii() else spelt,
            **{"real" if spelt in is_real else "positive": True},
        )
        for name, spelt in zip(names, keys, strict=True)
    )


def _support(support: Any, names: Names) -> tuple[sp.Expr, sp.Expr]:
    if (
        isinstance(support, str)
        or not isinstance(support, Sequence)
        or len(support) != 2
    ):
        raise ValueError(f"support must be a pair such as (0, 1), not {support!r}.")
    names = Names({"inf": sp.oo, **names.values})
    low, high = (scalar(end, "support", names) for end in support)
    if (high - low).is_extended_positive is False or low == high:
        raise ValueError("support must give its lower end first.")
    if low == -sp.oo and high != sp.oo:
        raise ValueError("support may start at minus infinity only if it never ends.")
    return low, high


def _ends_early(parameter: sp.Symbol, curve: Curve) -> bool:
    """Whether a negative value ends the support, as in the generalized Pareto."""
    if parameter.is_positive:
        return False
    values = curve.values | {parameter: -abs(curve.values[parameter])}
    try:
        for step in (-20, 5, 20):
            Curve(curve.formula, curve.x, values, curve.support).value(
                curve.formula, step
            )
    except Unusable as error:
        return isinstance(error, NotReal)
    return False
