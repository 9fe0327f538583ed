"""Work out what the printed side claims, in the symbols of the derived side."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ._claims import as_claimed
from ._limit import time_limit
from ._operands import formula, plain_symbols, with_plain_indices
from ._parsing import Names, Statement, define, key, read
from ._quantity import Quantity
from ._sums import bound_indices


def read_printed(
    quantity: Quantity,
    printed: Any,
    rules: list[sp.Basic],
    where: Mapping[str, Any],
    seconds: float,
) -> tuple[Quantity, Statement]:
    """The statement, and the quantity that it is about."""
    with time_limit(seconds):
        if isinstance(printed, str):
            statement = read(printed, _names(quantity, rules, where))
            return as_claimed(quantity, statement), statement
        statement = Statement("")

        def read_entry(text: str) -> Any:
            entry = read(text, _names(quantity, rules, where))
            if len(entry.members) > 1 or entry.conditions:
                raise ValueError(f"An entry must be one formula, not {text!r}.")
            statement.decimals |= entry.decimals
            statement.notes += [*entry.notes, f"{text} was read as {entry.members[0]}."]
            return entry.members[0]

        given = printed._formula if isinstance(printed, Quantity) else printed
        given = formula(given, "printed", read_entry)
        statement.members = [_translated(given, quantity, statement.notes)]
        return quantity, statement
    raise ValueError(f"The formula could not be read in {seconds:g} seconds.")


def _names(
    quantity: Quantity, rules: list[sp.Basic], where: Mapping[str, Any]
) -> Names:
    names, derived = quantity._names.copy(), with_plain_indices(quantity._formula, [])
    names.learn([derived, *rules])
    names.allows_constant = bool(quantity._parameters)
    for index in bound_indices(derived) - plain_symbols(derived):
        names.values.pop(key(index.name), None)  # it came from a rule about every entry
    if derived.has(sp.EulerGamma):
        for name in ("gamma", "gamma_E", "gamma_e"):
            names.values.setdefault(name, sp.EulerGamma)
    spans = {limit[1:] for w in derived.atoms(sp.Sum, sp.Product) for limit in w.limits}
    if len(spans) == 1 and not quantity.name:
        low, high = names.span = tuple(spans.pop())
        i = sp.Symbol("i", integer=True)
        for name, entry in names.sequences.items():
            mean = sp.Sum(entry(i), (i, low, high)) / (high - low + 1)
            names.values.setdefault(f"bar {name}", mean)
    for name, meaning in where.items():
        if not isinstance(meaning, str | sp.IndexedBase):
            meaning = formula(meaning, f"where[{name!r}]")
        define(names, str(name), meaning)
    return names


def _translated(printed: Any, quantity: Quantity, notes: list[str]) -> Any:
    """A model's other names, such as t[i] for x[i], serve in sympy as in text."""
    if not quantity.name:
        return printed
    names, printed = quantity._names, with_plain_indices(printed, notes)
    changes = {s: names.values.get(key(s.name)) for s in plain_symbols(printed)}
    for entry in printed.atoms(sp.Indexed):
        sequence = names.sequences.get(key(entry.base.name))
        changes[entry] = sequence and sequence(entry.indices[0].xreplace(changes))
    for name in sorted(map(str, (old for old, new in changes.items() if new is None))):
        raise ValueError(f"{name} is not a known name. Known: {names.listed()}.")
    return printed.xreplace(changes)
