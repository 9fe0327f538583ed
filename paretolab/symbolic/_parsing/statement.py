"""Read an equation's members as mathematics, the first included.

The one thing that is not evaluated is a label: a left-hand side that only names what
follows it. Whatever else cannot be read is refused.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import sympy as sp

from .._placeholders import LogLikelihood, Mean, Time, Unknown
from .definitions import head_and_arguments, is_plain_name, letter_of, read_definition
from .equation import DEFINING_WORDS, Equation, take_apart
from .functions import FUNCTIONS
from .meanings import give_meaning
from .model_names import COMMON_LETTERS
from .names import Names, spelling
from .parser import Parser
from .readings import Reading, TooManyReadings, all_readings
from .refusals import UnknownName, Unreadable
from .tokens import (
    EQUALITIES,
    GREEK,
    INEQUALITIES,
    Token,
    outside_brackets,
    split,
    unbraced,
)


@dataclass(frozen=True)
class Member:
    value: Any
    relation: str = ""  # the sign before it
    tokens: list[Token] = field(default_factory=list)


@dataclass
class Statement:
    """One reading of an equation."""

    equation: Equation
    reading: Reading
    labels: list[list[Token]] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)  # all but the labels
    conditions: list[sp.Basic] = field(default_factory=list)


def read(text: str, names: Names) -> Statement:
    """The text's most usual reading. With no model among the names, it has no other."""
    return statements(take_apart(text), names)[0]


def statements(equation: Equation, names: Names, labels: int = 0) -> list[Statement]:
    """Every reading, the most usual first. The first `labels` members are labels."""
    try:
        return all_readings(
            lambda reading: _statement(equation, names, reading, labels)
        )
    except TooManyReadings:
        why = "This can be read in too many ways. Add brackets."
        raise equation.refuse(why, []) from None


def _statement(
    equation: Equation, names: Names, reading: Reading, labels: int
) -> Statement:
    statement, names = Statement(equation, reading), names.copy()
    _read_clauses(statement, names)
    last = len(equation.members) - 1
    for place, tokens in enumerate(equation.members):
        may_be_label = (
            not statement.members and place < last and not equation.relations[0]
        )
        if place < labels:
            value = None
        elif may_be_label:
            value = _left_side(equation, tokens, names, reading)
        else:
            value = Parser(equation.text, tokens, names, reading).whole()
        if value is None:
            statement.labels.append(tokens)
        else:
            statement.members.append(Member(value, equation.relations[place], tokens))
    _check_versions(statement)
    if reading.x_is_sample and any(
        member.value.has(Time) for member in statement.members
    ):
        raise equation.refuse("x cannot be both one time and the whole sample.", [])
    if _sets_notation(statement):
        statement.labels.append(statement.members.pop(0).tokens)
    return statement


def _sets_notation(statement: Statement) -> bool:
    """Whether it begins as "H = E[ℓ'']" does, by giving a common letter its own meaning."""
    if statement.labels or len(statement.members) < 2 or statement.members[0].relation:
        return False
    name, meaning = statement.members[:2]
    if not is_plain_name(name.tokens) or not name.value.has(LogLikelihood):
        return False
    letter, is_entry = letter_of(name.tokens).text, "_" in unbraced(name.tokens)
    is_common = (
        letter in COMMON_LETTERS
        or letter == "I"
        and is_entry
        and not meaning.value.has(Mean)
    )
    return is_common and meaning.relation == "=" and meaning.value.has(LogLikelihood)


def _left_side(
    equation: Equation, tokens: list[Token], names: Names, reading: Reading
) -> Any:
    """Its value; or None if it is a label."""
    strict = names.copy()
    strict.allows_constant = names.allows_constant and not is_plain_name(tokens)
    parser, notes = Parser(equation.text, tokens, strict, reading), len(reading.notes)
    parser.is_left_side = True
    try:
        value = parser.whole()
    except Unreadable as refusal:
        if not _is_label(equation, tokens, names, refusal):
            raise
    else:
        if not _only_looks_like_a_product(tokens, parser):
            return value
    del reading.notes[notes:]
    return None


def _is_label(
    equation: Equation, tokens: list[Token], names: Names, refusal: Unreadable
) -> bool:
    """Whether a left side that cannot be evaluated is only a name for the right side."""
    if not is_plain_name(tokens):
        return not names.parameters and _is_made_of_one_name(equation, tokens, names)
    head, arguments = head_and_arguments(tokens)
    if (
        names.parameters
    ):  # A model binds names, so only a name that it lacks is a label.
        return refusal.start <= letter_of(head).start and refusal.end <= head[-1].end
    letter = letter_of(head).text
    if letter in FUNCTIONS and not (
        letter == "B" or letter in GREEK and letter.islower()
    ):
        return False  # the trouble is with its argument
    is_arithmetic = "^" in unbraced(head) or {"+", "-"} & set(unbraced(arguments))
    return not (is_arithmetic and spelling(split(head, "^")[0]) in names.values)


def _is_made_of_one_name(equation: Equation, tokens: list[Token], names: Names) -> bool:
    """Whether it is ∂ℓ/∂α, -ln L or Var ln x, where nothing is known of ℓ, L or Var.

    Such a side has no value, so it can only be a name for the other side.
    """
    parser = Parser(equation.text, tokens, names, Reading())
    parser.takes_unknowns = True
    try:
        value = parser.whole()
    except Unreadable:
        return False
    return all(map(_is_unknown_alone, value if value.is_Matrix else [value]))


def _is_unknown_alone(value: sp.Expr) -> bool:
    """It may have a sign, a logarithm or a power, as -ln L and ρ² have."""
    value = -value if value.could_extract_minus_sign() else value
    if value.is_Pow and value.exp.is_Integer or isinstance(value, sp.log):
        value = value.args[0]
    return isinstance(value, Unknown)


def _only_looks_like_a_product(tokens: list[Token], parser: Parser) -> bool:
    """Whether it is a name with arguments, as h(t) is, though h and t are both symbols."""
    head, arguments = head_and_arguments(tokens)
    if not arguments or parser.calls or not is_plain_name(tokens):
        return False
    is_known = spelling(head) in parser.names.values
    return is_known and not set(unbraced(arguments)) & {"+", "-"}


def _check_versions(statement: Statement) -> None:
    """θ_0 may be read as θ, but not beside θ itself or θ_1."""
    parameters = [parameter for parameter, _ in statement.reading.versions]
    for parameter in parameters:
        if parameters.count(parameter) > 1:
            why = f"This holds two different values of {parameter}, and cannot be checked."
            raise statement.equation.refuse(why, [])


def _read_clauses(statement: Statement, names: Names) -> None:
    equation, definitions, others = statement.equation, [], []
    for name, meaning in equation.meanings:
        if not give_meaning(names, name, meaning):
            raise equation.refuse(f"{name} cannot be {meaning} here.", [])
    for clause in equation.clauses:
        introduced = clause[0].text in DEFINING_WORDS
        sides = split(clause[introduced:], *EQUALITIES)
        is_range = any(token.text == "..." for token in clause)
        if (
            len(sides) > 1
            and not is_range
            and (introduced or _is_used(sides[0], equation))
        ):
            definitions.append(sides)
        else:
            others.append(clause[introduced:])
    _read_definitions(statement, definitions, names)
    for clause in others:
        _read_condition(statement, clause, names)


def _is_used(name: list[Token], equation: Equation) -> bool:
    """Whether the formula has this name in it, so that "w = ..." after it defines w."""
    spelt, formula = (
        "".join(f" {text} " for text in unbraced(tokens))
        for tokens in (name, equation.members[-1])
    )
    return spelt.strip() not in "ijk" and spelt in formula


def _read_definitions(
    statement: Statement, waiting: list[list[list[Token]]], names: Names
) -> None:
    """One definition may use another that comes after it."""
    equation = statement.equation
    while waiting:
        refusals, left = [], []
        for sides in waiting:
            if len(sides) != 2 or not all(sides):
                clause = [token for side in sides for token in side]
                raise equation.refuse("Define a name as “name = formula”.", clause)
            try:
                read_definition(equation, sides[0], sides[1], names, statement.reading)
            except UnknownName as refusal:
                refusals.append(refusal)
                left.append(sides)
        if len(left) == len(waiting):
            raise refusals[-1]
        waiting = left


def _read_condition(statement: Statement, tokens: list[Token], names: Names) -> None:
    """Take "x > 1" as an assumption. "i = 1, ..., m" only says what i may be."""
    equation = statement.equation
    signs = [t.text for _, t in outside_brackets(tokens) if t.text in INEQUALITIES]
    if not signs:
        if not _is_part_of_range(tokens, equation.text):
            raise equation.refuse("Check one formula at a time.", tokens)
        return
    try:
        sides = [
            Parser(equation.text, side, names, Reading()).whole()
            for side in split(tokens, *INEQUALITIES)
        ]
        pairs = zip(pairwise(sides), signs, strict=True)
        rules = [sp.Rel(a, b, sign) for (a, b), sign in pairs]
    except (TypeError, ValueError):
        statement.reading.notes.append(
            f"The condition {equation.typed(tokens)} was not used."
        )
        return
    if sp.false in rules:
        raise equation.refuse("This condition cannot hold.", tokens)
    statement.conditions += rules


def _is_part_of_range(tokens: list[Token], text: str) -> bool:
    """Whether it is a piece of "i = 1, ..., m", of "α, β > 0" or of "x ∈ ℝ"."""
    words = unbraced(tokens)
    if (
        words[1:2] == ["in"]
        or words[1:2] == ["="]
        and words[0] in "ijk"
        and words[-1].isdigit()
    ):
        return True
    has_list = re.search(r"dots|\.\.\.|…|[<>≤≥]|\\[lg]e", text)
    return bool(has_list) and (len(words) == 1 or "..." in words and len(words) < 4)
