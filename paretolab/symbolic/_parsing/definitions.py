"""Give names the meanings that a text, or a `where` argument, states for them."""

from typing import Any

import sympy as sp

from .._placeholders import Estimate, without_hats
from .equation import Equation, take_apart
from .meanings import give_meaning, meaning_in
from .names import Names, as_sequence, key, spelling
from .parser import Parser
from .readings import Reading, all_readings
from .tokens import ACCENTS, Token, opens, outside_brackets, split, unbraced

_NOT_IN_A_NAME = (
    "+",
    "-",
    "*",
    "/",
    "frac",
    "sum",
    "prod",
    "int",
    "partial",
    "sqrt",
    "!",
)


def is_plain_name(tokens: list[Token]) -> bool:
    """Whether it is one letter or word, with accents, scripts and arguments at most."""
    head, _ = head_and_arguments(tokens)
    main = [
        token for token in _without_scripts(head) if token.text not in ("'", "star")
    ]
    words = [w for w in unbraced(main) if w not in ("hat", "bar", "tilde", "(", ")")]
    return len(words) == 1 and words[0][0].isalpha() and words[0] not in _NOT_IN_A_NAME


def letter_of(name: list[Token]) -> Token:
    """A name's main letter, under any accents."""
    words = [token for token in name if token.kind == "word"]
    return next((word for word in words if word.text not in ACCENTS), name[0])


def entries_of(side: list[Token]) -> list[list[Token]]:
    """The entries of a side that is one matrix; otherwise the side itself."""
    is_matrix = side[0].text == "begin" and side[-1].text == "end"
    return [e for e in split(side[1:-1], "&", "\\\\") if e] if is_matrix else [side]


def head_and_arguments(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """Part "g_1(x, y)" into its name and the inside of its bracket."""
    outer = list(outside_brackets(tokens))
    if len(outer) > 2 and outer[-2][1].text in ("(", "[") and opens(outer[-2][1]):
        start = outer[-2][0]
        if tokens[start - 1].text not in ("_", "^", "hat", "bar", "tilde"):
            return tokens[:start], tokens[start + 1 : -1]
    return tokens, []


def _without_scripts(tokens: list[Token]) -> list[Token]:
    kept, rest = [], list(tokens)
    while rest:
        token = rest.pop(0)
        if token.text in ("_", "^") and rest:
            outer = [place for place, _ in outside_brackets(rest)]
            del rest[: outer[1] + 1 if opens(rest[0]) and len(outer) > 1 else 1]
        else:
            kept.append(token)
    return kept


def define(names: Names, name: str, meaning: Any) -> None:
    """Give a name a meaning: a sympy formula, a typed one, or words for a part of the data."""
    if not isinstance(meaning, str):
        names.define(name, meaning)
        names.learn([meaning])
        return
    if part := meaning_in(meaning):
        if not give_meaning(names, name, part):
            raise ValueError(f"{name} cannot be {part} here.")
        return
    equation = take_apart(f"{name} = {meaning}")
    if len(equation.members) != 2 or equation.clauses:
        raise equation.refuse("Define a name as “name = formula”.", [])
    define_in_one_way(equation, equation.members[0], equation.members[1], names)


def define_in_one_way(
    equation: Equation, name: list[Token], formula: list[Token], names: Names
) -> Reading:
    """Define it by its most usual reading. If it has others, each use of it is in doubt."""

    def read(reading: Reading) -> tuple[Reading, Any]:
        return reading, read_definition(equation, name, formula, names.copy(), reading)

    (reading, value), *others = all_readings(read)
    read_definition(equation, name, formula, names, Reading(reading.picks))
    doubt = reading.doubt
    if any(other != value and not way.doubt for way, other in others):
        why = "This definition can be read in more than one way. Add brackets."
        doubt = equation.refuse(why, formula)
    if doubt:
        spelt = spelling(head_and_arguments(name)[0])
        names.guesses |= dict.fromkeys([spelt, f"{as_sequence(spelt)[0]}_i"], doubt)
    return reading


def read_definition(
    equation: Equation,
    name: list[Token],
    formula: list[Token],
    names: Names,
    reading: Reading,
) -> Any:
    """Add "name = formula" to the names, and give the formula."""
    head, arguments = head_and_arguments(name)
    spelt, inner = spelling(head), names.copy()
    _check_is_free(equation, name, spelt, names)
    _, index = as_sequence(spelt)
    if index in ("i", "j"):
        inner.values[index] = sp.Symbol(index, integer=True)
    # In s(t_m), the argument is only a reminder of what the formula holds.
    reminds = any(
        item[0].text in names.sequences and len(item) > 1
        for item in split(arguments, ",")
        if item
    )
    slots = [] if reminds else _slots(arguments, inner)
    inner.allows_constant = False
    value = Parser(equation.text, formula, inner, reading).whole()
    if reminds:
        names.reminders[spelt] = unbraced(arguments)
    if slots and index not in ("i", "j"):
        names.functions[spelt] = sp.Lambda(tuple(slots), _in_slots(value, slots))
        names.guesses.pop(spelt, None)
    if index in ("i", "j") or all(slot in names.parameters for slot in slots):
        names.define(spelt, value)
    return value


def _check_is_free(
    equation: Equation, name: list[Token], spelt: str, names: Names
) -> None:
    if not is_plain_name(name) or len(split(name, "^")) > 1:
        raise equation.refuse("Define a name as “name = formula”.", name)
    meaning = names.values.get(spelt)
    # A model's letters, such as T, are only defaults. A formula's own symbols are not.
    is_fixed = (
        meaning in names.parameters
        if names.parameters
        else meaning is not None and meaning.is_Symbol
    )
    if is_fixed:
        raise equation.refuse(f"“{equation.typed(name)}” already has a meaning.", name)


def _slots(arguments: list[Token], inner: Names) -> list[sp.Symbol]:
    """The variables of "g(x, β) = ...". Those after a semicolon only name themselves."""
    slots = []
    for item in split(split(arguments, ";", "|")[0], ",") if arguments else []:
        name = key(spelling(item)).removeprefix("hat ")
        if not isinstance(inner.values.get(name), sp.Symbol):
            inner.values[name] = sp.Symbol(name, positive=True)
        slots.append(inner.values[name])
    return list(dict.fromkeys(slots))


def _in_slots(value: Any, slots: list[sp.Symbol]) -> Any:
    """In "g(β̂) = 1/β̂", the variable is β̂ itself."""
    hatted = {hat: without_hats(hat) for hat in value.atoms(Estimate)}
    return value.xreplace(
        {hat: p for hat, p in hatted.items() if p in slots and not value.has(p)}
    )
