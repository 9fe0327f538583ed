"""What the names in a text may stand for. Nothing else is ever given a meaning."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from .tokens import ACCENTS, Token, Unreadable, tokenize, unbraced

_SHORT = {"lam": "lambda", "lamda": "lambda", "lmbda": "lambda", "eps": "epsilon"}


def spelling(tokens: Sequence[Token]) -> str:
    r"""One spelling for a name, however typed: \hat{\beta}_0 is "hat beta_0"."""
    words = unbraced(tokens)
    accents = [word for word in words if word in ACCENTS]
    star = "*" if "star" in words[1:] else ""
    base, *rest = [w for w in words if w not in (*accents, "star", "_")] or [""]
    subscript = "_" + "".join(rest) if rest else ""
    return " ".join([*accents, _SHORT.get(base, base)]) + subscript + star


def key(name: str) -> str:
    """The spelling of a symbol's name, such as "lam", "alpha_hat" or "xbar"."""
    name = re.sub(rf"(?<=[A-Za-z])({'|'.join(ACCENTS)})$", r"_\1", name)
    try:
        return spelling(tokenize(name))
    except Unreadable:
        return name


def substitute(formula: Any, values: dict[sp.Symbol, Any]) -> Any:
    """Substitute, first renaming any index that would capture a value's symbols."""
    wholes = formula.atoms(sp.Sum, sp.Product, sp.Integral)
    incoming = {str(s) for v in values.values() for s in v.atoms(sp.Symbol)}
    taken = incoming | {str(s) for s in formula.atoms(sp.Symbol)}
    spare = (name for name in "jlhqvw" if name not in taken)
    renamed = {
        index: sp.Symbol(next(spare, sp.Dummy().name), **index.assumptions0)
        for index in sorted({v for whole in wholes for v in whole.variables}, key=str)
        if str(index) in incoming or index in values
    }
    formula = formula.replace(
        lambda part: isinstance(part, sp.Sum | sp.Product | sp.Integral),
        lambda whole: whole.xreplace(
            {old: renamed[old] for old in whole.variables if old in renamed}
        ),
    )
    return formula.xreplace(values)


@dataclass
class Names:
    """Meanings, by spelling."""

    values: dict[str, Any] = field(default_factory=dict)
    sequences: dict[str, Callable[[sp.Expr], Any]] = field(default_factory=dict)
    functions: dict[str, sp.Lambda] = field(default_factory=dict)
    span: tuple[sp.Expr, sp.Expr] | None = None  # of a sum that states no limits
    only_failures: bool = False  # whether that span counts the failures
    flags: sp.IndexedBase | None = None  # or else, which of those entries are failures
    remarks: dict[str, str] = field(default_factory=dict)  # to make if a name is used
    allows_constant: bool = False  # a log-likelihood may have a term "const"

    def copy(self) -> "Names":
        return replace(
            self,
            values=dict(self.values),
            sequences=dict(self.sequences),
            functions=dict(self.functions),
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
        """Give "T", "z_i" or "S(x)" a meaning."""
        head, _, arguments = name.rstrip(") ").partition("(")
        free = {key(str(s)): s for s in meaning.free_symbols if s.is_Symbol}
        base, _, index = key(name).rstrip("*").partition("_")
        if isinstance(meaning, sp.IndexedBase):
            self.sequences[base] = meaning.__getitem__
        elif arguments and not head.rstrip("{").endswith("_"):
            slots = [free.get(key(a), sp.Dummy()) for a in arguments.split(",")]
            self.functions[key(head)] = sp.Lambda(tuple(slots), meaning)
        elif index in free and free[index].is_integer:
            star = "*" if key(name).endswith("*") else ""
            self.sequences[base + star] = lambda k: substitute(
                meaning, {free[index]: k}
            )
        else:
            self.values[key(name)] = meaning

    def is_alias(self, name: str) -> bool:
        """Whether it is a second name for a symbol, as C is for T."""
        meaning = self.values.get(name)
        return isinstance(meaning, sp.Symbol) and key(meaning.name) != name

    def bases(self) -> set[str]:
        """The names without accent or subscript, short spellings included."""
        known = [*self.values, *self.sequences, *self.functions]
        bases = {re.split(r"[_*]", name.split(" ")[-1])[0] for name in known}
        return bases | {short for short, full in _SHORT.items() if full in bases}

    def listed(self) -> str:
        names = [*self.values, *(f"{name}_i" for name in self.sequences)]
        return ", ".join(names + [f"{name}(x)" for name in self.functions]) or "none"
