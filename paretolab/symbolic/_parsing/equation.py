"""Take a printed equation apart, into members, clauses and number. No name is read yet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from .markup import Macro, without_markup
from .meanings import stated_meanings
from .refusals import Unreadable
from .tokens import (
    EQUALITIES,
    INEQUALITIES,
    Token,
    closes,
    opens,
    outside_brackets,
    split,
    tokenize,
)
from .typeset import typeset

DEFINING_WORDS = ("where", "with")
_CLAUSE_WORDS = (*DEFINING_WORDS, "and", "for", "if")
_RELATIONS = (*EQUALITIES, *INEQUALITIES)
_JOINS = (*_RELATIONS, "+", "-", "*", "/", ",", "=>", *_CLAUSE_WORDS)
_NUMBER = re.compile(r"[A-Z]?\.?\d+(\.\d+)*[a-z]?")
_CLAUSE_START = re.compile(
    r"[,;\s]*(\\q?quad\s*)?(\\text\s*\{)?[,\s]*(where|with|and)[\s}]*$"
)


@dataclass(frozen=True)
class Equation:
    """A chain of members, such as "ℓ = a = b", and the clauses that follow it."""

    text: str  # with its macros written out
    members: list[list[Token]]
    relations: list[str]  # the sign before each member; before the first, usually none
    clauses: list[list[Token]]  # such as "where z = x/θ", or "x > 0"
    meanings: list[tuple[str, str]]  # from "where k is the number of failures"
    number: str
    latex: str  # as typed, if that can be typeset safely

    def typed(self, tokens: list[Token]) -> str:
        return self.text[tokens[0].start : tokens[-1].end]

    def refuse(self, why: str, tokens: list[Token]) -> Unreadable:
        return _refusal(why, self.text, tokens)


def take_apart(typed: str, macros: Mapping[str, Macro] | None = None) -> Equation:
    """Raises `Unreadable` unless the text is one equation, or one formula."""
    text, meanings = _without_meanings(without_markup(typed, macros))
    tokens, number, label = _without_number(text, _bare_clause_words(tokenize(text)))
    chain, *clauses = _clauses(text, tokens)
    members = split(chain, *_RELATIONS)
    signs = [
        token.text for _, token in outside_brackets(chain) if token.text in _RELATIONS
    ]
    relations = ["", *signs]
    if signs and not members[0]:  # it goes on from the line before
        del members[0], relations[0]
    if not all(members):
        raise _refusal("Something is missing beside “=”.", text, chain[-1:])
    if arrows := [token for _, token in outside_brackets(chain) if token.text == "=>"]:
        why = "Check one equation at a time, or give the whole derivation to review."
        raise _refusal(why, text, arrows[:1])
    latex = typeset(text, tokens, number)
    return Equation(text, members, relations, clauses, meanings, label, latex)


def _refusal(why: str, text: str, tokens: list[Token]) -> Unreadable:
    span = (tokens[0].start, tokens[-1].end) if tokens else (0, len(text))
    return Unreadable(why, text, *span)


def _without_meanings(text: str) -> tuple[str, list[tuple[str, str]]]:
    """The text up to a closing "where k is the number of failures", and what that says."""
    said = list(stated_meanings(text))
    for _, _, place in said:
        if (start := _CLAUSE_START.search(text[:place])) and "=" not in text[place:]:
            return text[: start.start()], [(name, meaning) for name, meaning, _ in said]
    return text, []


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
    text: str, tokens: list[Token]
) -> tuple[list[Token], list[Token], str]:
    """The tokens of the formula, those of its equation number, and that number."""
    number = [token for token in tokens if token.kind == "tag"]
    shown = number[0].text if number else ""
    for (start, opener), (stop, _) in pairwise(outside_brackets(tokens)):
        label = "".join(token.text for token in tokens[start + 1 : stop])
        if opener.text != "(" or start == 0 or not _NUMBER.fullmatch(label):
            continue
        before = tokens[start - 1]
        if _stands_as_number(text, before, opener, tokens[stop + 1 :]):
            shown = label
            number += tokens[start - (before.text in ("#", "...")) : stop + 1]
    return [token for token in tokens if token not in number], number, shown


def _stands_as_number(
    text: str, before: Token, opener: Token, rest: list[Token]
) -> bool:
    """Whether "(3)" is the equation's number here, and no factor or argument."""
    is_last = all(token.kind == "gap" or token.text == "." for token in rest)
    if before.kind == "gap" or before.text in (".", ",", "#", "..."):
        return is_last or rest[0].kind == "gap" or rest[0].text == "="
    # After a mere space it is a number only where no function could claim it.
    is_spaced = text[before.end : opener.start].startswith((" ", "\t"))
    is_letter = before.kind == "word" and len(before.text) == 1
    return (
        is_last
        and is_spaced
        and (closes(before) or before.kind == "number" or is_letter)
    )


def _clauses(text: str, tokens: list[Token]) -> list[list[Token]]:
    """The equation, then what follows it after commas, wide spaces or "where"."""
    joined = _without_gaps(text, tokens)
    while joined and joined[-1].text in (".", ",", ";", ":"):
        joined.pop()
    clauses: list[list[Token]] = [[]]
    outer = dict(outside_brackets(joined))
    lead: list[Token] = []  # a "where" holds for all the clauses after it
    for place, token in enumerate(joined):
        if place in outer and token.text in (",", ";", *_CLAUSE_WORDS):
            lead = [token] if token.text in DEFINING_WORDS else lead
            clauses.append([*lead])
        else:
            clauses[-1].append(token)
    if not clauses[0]:
        raise _refusal("There is no formula in this text.", text, [])
    return [c for c in clauses if c and c[-1].text not in DEFINING_WORDS]


def _without_gaps(text: str, tokens: list[Token]) -> list[Token]:
    """Join the rows up. A gap with no sign beside it parts two clauses, as a comma does."""
    joined: list[Token] = []
    gap = None
    for token in tokens:
        if token.kind == "gap":
            gap = token
            continue
        if gap and joined and _parts_clauses(text, joined[-1], gap, token):
            joined.append(Token("mark", ",", gap.start, gap.end))
            if split(joined, ",")[-1]:  # it is inside a bracket
                raise _refusal("An operator is missing here.", text, [gap])
        if joined or token.text != "=>":
            joined.append(token)
        gap = None
    return joined


def _parts_clauses(text: str, before: Token, gap: Token, after: Token) -> bool:
    if before.text in ("+", "-") and after.text in ("+", "-"):
        raise _refusal("Is this sign repeated, or new?", text, [after])
    has_sign = before.text in _JOINS or after.text in (*_JOINS, ".")
    return not (
        has_sign or opens(before) or closes(after) or _goes_on(text, gap, after)
    )


def _goes_on(text: str, gap: Token, after: Token) -> bool:
    """Whether the gap only lines rows up, or breaks a product before its next factor."""
    if text[gap.start : gap.end] == "&":
        return True
    return after.text in ("prod", "exp") and text[gap.start : gap.end].startswith(
        "\\\\"
    )
