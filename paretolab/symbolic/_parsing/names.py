"""What the names in a text may stand for. Nothing else is ever given a meaning."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from .._calculus import substitute
from .refusals import Unreadable
from .tokens import ACCENTS, Token, tokenize, unbraced

SHORT = {"lam": "lambda", "lamda": "lambda", "lmbda": "lambda", "eps": "epsilon"}

Entries = Callable[[sp.Expr], Any]  # a sequence, from an index to its entry


def spelling(tokens: Sequence[Token]) -> str:
    r"""One spelling for a name, however typed: \hat{\beta}_0 is "hat beta_0"."""
    words = unbraced(tokens)
    accents = [word for word in words if word in ACCENTS]
    star = "*" if "star" in words[1:] else ""
    base, *rest = [w for w in words if w not in (*accents, "star", "_")] or [""]
    subscript = "_" + "".join(rest) if rest else ""
    return " ".join([*accents, SHORT.get(base, base)]) + subscript + star


def key(name: str) -> str:
    """The spelling of a symbol's name, such as "lam", "alpha_hat" or "xbar"."""
    name = re.sub(rf"(?<=[A-Za-z])({'|'.join(ACCENTS)})$", r"_\1", name)
    try:
        return spelling(tokenize(name))
    except Unreadable:
        return name


@dataclass(frozen=True)
class Data:
    """How a model's sample is laid out, which is what gives a sum its meaning."""

    times: sp.IndexedBase | None  # in rising order; None if the text alone names them
    rows: sp.Expr  # how many times are recorded
    units: sp.Expr
    flags: sp.IndexedBase | None = None  # which rows are failures, unless all are
    end: sp.Expr | None = (
        None  # the time of every unit past the last row, if they share one
    )
    # The parts of the sample, in the words that a question about an unknown letter uses.
    numbers: dict[str, sp.Expr] = field(default_factory=dict)
    columns: dict[str, Entries] = field(default_factory=dict)


@dataclass
class Names:
    """Meanings, by spelling."""

    values: dict[str, Any] = field(default_factory=dict)
    sequences: dict[str, Entries] = field(default_factory=dict)
    functions: dict[str, sp.Lambda] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)  # to make if a name is used
    guesses: dict[str, Unreadable] = field(default_factory=dict)  # and its doubt
    reminders: dict[str, list[str]] = field(default_factory=dict)  # the t_m of s(t_m)
    span: tuple[sp.Expr, sp.Expr] | None = None  # of a sum that states no limits
    allows_constant: bool = False  # a log-likelihood may have a term "const"
    # With these, ℓ, L, U, I, f, S, E[...] and hats have a meaning.
    parameters: tuple[sp.Symbol, ...] = ()
    data: Data | None = None
    time: sp.Symbol | None = None  # what a bare x stands for, if it may stand bare
    informations: tuple[str, ...] = ("observed", "expected")  # what I may be
    # The sets of parameters that the text has worked in, the latest first.
    systems: tuple[tuple[sp.Expr, ...], ...] = ()

    def copy(self) -> "Names":
        return replace(
            self,
            values=dict(self.values),
            sequences=dict(self.sequences),
            functions=dict(self.functions),
            remarks=dict(self.remarks),
            guesses=dict(self.guesses),
            reminders=dict(self.reminders),
        )

    def learn(self, formulas: Iterable[Any]) -> None:
        """Add the symbols and sequences of these formulas, under their own names."""
        for formula in formulas:
            bases = sorted(formula.atoms(sp.IndexedBase), key=sp.default_sort_key)
            labels = {base.label for base in bases}
            for base in bases:
                self.sequences.setdefault(key(base.name), base.__getitem__)
            for symbol in sorted(
                formula.free_symbols - labels, key=sp.default_sort_key
            ):
                if isinstance(symbol, sp.Symbol):
                    self.values.setdefault(key(symbol.name), symbol)

    def define(self, name: str, meaning: Any) -> None:
        """Give "T", "z_i", "Q_{1j}" or "S(x)" a meaning."""
        head, _, arguments = name.rstrip(") ").partition("(")
        free = {key(str(s)): s for s in meaning.free_symbols if s.is_Symbol}
        sequence, index = as_sequence(key(name))
        if isinstance(meaning, sp.IndexedBase):
            self.sequences[sequence] = meaning.__getitem__
        elif arguments and not head.rstrip("{").endswith("_"):
            slots = [free.get(key(a), sp.Dummy()) for a in arguments.split(",")]
            self.functions[key(head)] = sp.Lambda(tuple(slots), meaning)
        elif index in free and free[index].is_integer:
            self.sequences[sequence] = lambda k: substitute(meaning, {free[index]: k})
        else:
            self.values[key(name)] = meaning
        for told in (self.remarks, self.guesses):
            told.pop(key(name), None)

    def is_alias(self, name: str) -> bool:
        """Whether it is a second name for a symbol, as C is for T."""
        meaning = self.values.get(name)
        return isinstance(meaning, sp.Symbol) and key(meaning.name) != name

    def bases(self) -> set[str]:
        """The names without accent or subscript, short spellings included."""
        known = [*self.values, *self.sequences, *self.functions]
        bases = {re.split(r"[_*]", name.split(" ")[-1])[0] for name in known}
        return bases | {short for short, full in SHORT.items() if full in bases}

    def listed(self) -> str:
        names = [*self.values, *(f"{name}_i" for name in self.sequences)]
        return ", ".join(names + [f"{name}(x)" for name in self.functions]) or "none"


def as_sequence(spelt: str) -> tuple[str, str]:
    """A sequence's name and its index: "z_i" is z at i, and "Q_1j" is Q_1 at j."""
    base, _, subscript = spelt.rstrip("*").partition("_")
    star = "*" * spelt.endswith("*")
    if tagged := re.fullmatch(r"(\d+),?([a-z])", subscript):
        return f"{base}_{tagged[1]}{star}", tagged[2]
    return base + star, subscript.strip("()")
