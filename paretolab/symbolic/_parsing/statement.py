"""Take a printed equation apart: its name, members, conditions and number."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import sympy as sp

from .names import Names, key, spelling
from .parser import Parser
from .tokens import (
    ACCENTS,
    INEQUALITIES,
    Token,
    Unreadable,
    closes,
    opens,
    outside_brackets,
    split,
    tokenize,
    unbraced,
)
from .typeset import typeset

_JOINS = ("=", "∝", "+", "-", "*", "/", ",", "=>", "where", "with", "and", "for")
_CLAUSE_WORDS = ("where", "with", "and", "for")
_NUMBER = re.compile(r"[A-Z]?\.?\d+(\.\d+)*[a-z]?")
_CONSTANT = re.compile(
    r"const(ant)?( \.)?|(ln |log )?(?P<name>[ACKc])( _ [\dDJRmnr]| \( [Rr] \))?"
)
# What the unknown part of a second name may be, as in "I_{11} = -E[...] = ...".
_NAME_PARTS = {*"partial ell Pr Var Cov var l d E H I J L P S U V".split()}


@dataclass
class Statement:
    """One printed equation. Every member is claimed to equal the same thing."""

    text: str
    members: list[Any] = field(default_factory=list)
    name: list[Token] = field(default_factory=list)  # the last, if it has several
    left: Any = None  # the name's own value, if it is a formula and not only a name
    left_error: Unreadable | None = None  # it looks like a formula, but cannot be read
    named_after: Any = None  # the name's meaning, if it is one symbol
    has_sides: bool = False
    set_to_zero: bool = False
    conditions: list[sp.Basic] = field(default_factory=list)
    number: str = ""
    latex: str = ""  # as typed, if that can be typeset safely
    decimals: dict[sp.Dummy, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    shorthand: dict[Any, Any] = field(default_factory=dict)  # a formula's typed name

    def parse(self, tokens: list[Token], names: Names) -> Any:
        parser = Parser(self.text, tokens, names)
        value = parser.whole()
        self.decimals |= parser.decimals
        self.notes += parser.notes
        self.shorthand |= parser.shorthand
        return value

    def typed(self, tokens: list[Token]) -> str:
        return self.text[tokens[0].start : tokens[-1].end]

    def refuse(self, why: str, tokens: list[Token]) -> Unreadable:
        span = (tokens[0].start, tokens[-1].end) if tokens else (0, len(self.text))
        return Unreadable(why, self.text, *span)


def read(text: str, names: Names) -> Statement:
    """Raises `Unreadable` unless the text has exactly one reading."""
    statement, names = Statement(text), names.copy()
    tokens, number = _without_number(statement, _bare_clause_words(tokenize(text)))
    equation, *clauses = _clauses(statement, tokens)
    for clause in list(clauses):
        introduced = clause[0].text in ("where", "with")
        if introduced or _defines_part_of(equation, clause):
            clauses.remove(clause)
            _read_definition(statement, clause[introduced:], names)
    for clause in clauses:
        _read_condition(statement, clause, names)
    _read_members(statement, equation, names)
    statement.latex = typeset(text, tokens, number)
    return statement


def define(names: Names, name: str, meaning: Any) -> None:
    """Give a name a meaning, which may itself be text."""
    if isinstance(meaning, str):
        statement = Statement(f"{name} = {meaning}")
        _read_definition(statement, tokenize(statement.text), names)
    else:
        names.define(name, meaning)
        names.learn([meaning])


def _bare_clause_words(tokens: list[Token]) -> list[Token]:
    r"""Take the braces off \text{where}."""
    texts = [token.text for token in tokens]
    braces = {
        k + side
        for k, word in enumerate(texts)
        if word in (*_CLAUSE_WORDS, "const", "constant")
        and texts[k - 1 : k + 2] == ["{", word, "}"]
        for side in (-1, 1)
    }
    return [token for k, token in enumerate(tokens) if k not in braces]


def _without_number(
    statement: Statement, tokens: list[Token]
) -> tuple[list[Token], list[Token]]:
    """The tokens of the formula, and those of its equation number."""
    number = [token for token in tokens if token.kind == "tag"]
    statement.number = number[0].text if number else ""
    for (start, opener), (stop, _) in pairwise(outside_brackets(tokens)):
        label = "".join(token.text for token in tokens[start + 1 : stop])
        if opener.text != "(" or start == 0 or not _NUMBER.fullmatch(label):
            continue
        before, rest = tokens[start - 1], tokens[stop + 1 :]
        last = all(token.kind == "gap" or token.text == "." for token in rest)
        apart = before.kind == "gap" or before.text in (".", ",", "#", "...")
        # After a mere space it is a number only where no function could claim it.
        spaced = statement.text[before.end : opener.start].startswith((" ", "\t"))
        operand = closes(before) or before.kind == "number" or len(before.text) == 1
        operand = operand and (closes(before) or before.kind != "mark")
        if (
            apart
            and (last or rest[0].kind == "gap" or rest[0].text == "=")
            or (last and spaced and operand)
        ):
            statement.number = label
            number += tokens[start - (before.text in ("#", "...")) : stop + 1]
    return [token for token in tokens if token not in number], number


def _clauses(statement: Statement, tokens: list[Token]) -> list[list[Token]]:
    """The equation, then what follows it after commas, wide spaces or "where"."""
    joined: list[Token] = []
    gap = None
    for token in tokens:
        if token.kind == "gap":
            gap = token
            continue
        if gap and joined:
            before = joined[-1]
            if before.text in ("+", "-") and token.text in ("+", "-"):
                raise statement.refuse("Is this sign repeated, or new?", [token])
            hinge = before.text in _JOINS or token.text in (*_JOINS, ".")
            if not (hinge or opens(before) or closes(token)):
                joined.append(Token("mark", ",", gap.start, gap.end))
                if len(split(joined, ",")[-1]):
                    raise statement.refuse("An operator is missing here.", [gap])
        if joined or token.text != "=>":
            joined.append(token)
        gap = None
    while joined and joined[-1].text in (".", ",", ";", ":"):
        joined.pop()
    clauses: list[list[Token]] = [[]]
    outer = dict(outside_brackets(joined))
    lead: list[Token] = []
    for place, token in enumerate(joined):
        if place in outer and token.text in (",", ";", *_CLAUSE_WORDS):
            lead = [token] if token.text in ("where", "with") else lead
            clauses.append([*lead])
        else:
            clauses[-1].append(token)
    if not clauses[0]:
        raise statement.refuse("There is no formula in this text.", [])
    return [c for c in clauses if c and c[-1].text not in ("where", "with")]


def _defines_part_of(equation: list[Token], clause: list[Token]) -> bool:
    """Whether the clause is "w = ...", for a w that the formula uses."""
    sides, formula = split(clause, "="), split(equation, "=", "∝")[-1]
    name, whole = (
        "".join(f" {text} " for text in unbraced(tokens))
        for tokens in (sides[0], formula)
    )
    return len(sides) == 2 and name.strip() not in "ijk" and name in whole


def _read_definition(statement: Statement, tokens: list[Token], names: Names) -> None:
    sides = split(tokens, "=")
    if len(sides) == 1 or any(token.text == "..." for token in tokens):
        return _read_condition(statement, tokens, names)
    if len(sides) != 2 or not all(sides) or len(split(sides[0], *"+-/*")) > 1:
        raise statement.refuse("Define a name as “name = formula”.", tokens)
    name, inner = statement.typed(sides[0]), names.copy()
    if key(name) in names.values and names.values[key(name)].is_Symbol:
        raise statement.refuse(f"“{name}” already has a meaning.", sides[0])
    subscript = key(name).partition("_")[2]
    if subscript in ("i", "j"):
        inner.values[subscript] = sp.Symbol(subscript, integer=True)
    elif not subscript.startswith("(") and "(" in name:
        for slot in name.rstrip(") ").partition("(")[2].split(","):
            inner.values.setdefault(key(slot), sp.Symbol(key(slot), positive=True))
    names.define(name, statement.parse(sides[1], inner))


def _read_condition(statement: Statement, tokens: list[Token], names: Names) -> None:
    """Take "x > 1" as an assumption. "i = 1, ..., m" only says what i may be."""
    signs = [t.text for _, t in outside_brackets(tokens) if t.text in INEQUALITIES]
    if not signs:
        texts = [token.text for token in tokens]
        counts = texts[1:2] == ["="] and texts[0] in "ijk" and texts[-1].isdigit()
        listed = len(tokens) == 1 and re.search(
            r"dots|\.\.\.|…|[<>≤≥]|\\[lg]e", statement.text
        )
        if (
            counts
            or listed
            or "..." in statement.text
            and texts[-1].isalpha()
            and len(texts) < 4
        ):
            return
        raise statement.refuse("Check one formula at a time.", tokens)
    try:
        sides = [statement.parse(side, names) for side in split(tokens, *INEQUALITIES)]
        pairs = zip(pairwise(sides), signs, strict=True)
        rules = [sp.Rel(a, b, sign) for (a, b), sign in pairs]
    except (Unreadable, TypeError, ValueError):
        statement.notes.append(f"The condition {statement.typed(tokens)} was not used.")
        return
    if sp.false in rules:
        raise statement.refuse("This condition cannot hold.", tokens)
    statement.conditions += rules


def _read_members(statement: Statement, tokens: list[Token], names: Names) -> None:
    members = split(tokens, "=", "∝")
    statement.has_sides = len(members) > 1
    if len(members) > 1 and not members[0]:
        del members[0]
    if not all(members):
        raise statement.refuse("Something is missing beside “=”.", tokens[-1:])
    ends_in_zero = len(members) > 1 and [t.text for t in members[-1]] == ["0"]
    if len(members) > 1:
        statement.name = name = members.pop(0)
        _read_left_side(statement, name, names)
        if ends_in_zero and len(members) == 1 and statement.left_error:
            raise statement.left_error  # or a slip would pass for a name of zero
        if ends_in_zero and len(members) == 1 and statement.left is not None:
            members, statement.name, statement.left = [name, *members], [], None
        while (
            statement.name
            and members[1:]
            and _is_second_name(statement, members[0], names)
        ):
            statement.name = members.pop(0)
    if ends_in_zero and len(members) > 1:
        statement.set_to_zero = True
        members.pop()
    for member in members:
        member = _without_constant(statement, member, names)
        statement.members.append(statement.parse(member, names))


def _without_constant(
    statement: Statement, tokens: list[Token], names: Names
) -> list[Token]:
    """Leave out the "const" or "ln C" of a log-likelihood."""
    terms = split(tokens, "+", "-")
    if len(terms) < 2 or not names.allows_constant:
        return tokens
    taken = names.bases() - ({"C"} if names.is_alias("C") else set())
    for term in terms:
        found = _CONSTANT.fullmatch(" ".join(unbraced(term)))
        if not found or found["name"] in taken:
            continue
        start = tokens.index(term[0])
        before, after = tokens[: max(start - 1, 0)], tokens[start + len(term) :]
        if not before or before[-1].kind != "mark" or closes(before[-1]):
            statement.notes.append(
                f"“{statement.typed(term)}” was taken as a constant, and left out."
            )
            return before + after
    return tokens


def _read_left_side(statement: Statement, tokens: list[Token], names: Names) -> None:
    """A left-hand side may be a formula, such as n/α, and not a name, such as U(α)."""
    operators = {"frac", "sum", "Sum", *"+-*/"} & {token.text for token in tokens}
    head, outer = tokens, list(outside_brackets(tokens))
    if tokens[-1].text == ")" and len(outer) > 2 and not operators:
        head = tokens[: outer[-2][0]]  # without its arguments
    letters = [t for t in split(head, "_")[0] if t.kind != "mark"]
    one_letter = [t.kind for t in letters if t.text not in ACCENTS] == ["word"]
    if one_letter and re.fullmatch(r"(\w+ )*\w+(_\w*)?\*?", spelling(head)):
        if head is tokens or spelling(head).startswith("hat "):
            statement.named_after = names.values.get(
                spelling(head).removeprefix("hat ")
            )
        return
    trial = Statement(statement.text)
    try:
        statement.left = trial.parse(tokens, names)
        statement.decimals |= trial.decimals
    except Unreadable as error:
        if operators and not _is_about_name(error):
            statement.left_error = error


def _is_about_name(error: Unreadable) -> bool:
    word = re.match(r"\\?([A-Za-z]+)", error.text[error.start : error.end])
    typed = word[1] if word else error.text[error.start : error.start + 1]
    return typed in _NAME_PARTS or typed in "∂ℓ"


def _is_second_name(statement: Statement, tokens: list[Token], names: Names) -> bool:
    if len([term for term in split(tokens, "+", "-") if term]) > 1:
        return False
    try:
        Statement(statement.text).parse(tokens, names)
    except Unreadable as error:
        return _is_about_name(error)
    return False
