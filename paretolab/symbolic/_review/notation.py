"""The names that a text defines as it goes, before or after it uses them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy as sp

from .._calculus import solve_by_undoing
from .._operands import formula
from .._parsing import (
    Equation,
    Names,
    Statement,
    UnknownName,
    Unreadable,
    define,
    head_and_arguments,
    is_plain_name,
    meanings,
    statements,
    take_apart,
)
from .._parsing.definitions import define_in_one_way
from .._parsing.markup import definitions
from .._parsing.model_names import COMMON_LETTERS, CURVES
from .._parsing.names import as_sequence, spelling
from .._parsing.obvious import take_obvious_meaning
from .._parsing.passages import Passage
from .._parsing.tokens import Token, unbraced
from .open_setting import bring_in

_AFTERTHOUGHT = re.compile(r"\b(?:where|with|in which|here|wherein)\b", re.IGNORECASE)
_DEFINING = re.compile(
    r"\b(?:where|with|let(?:ting)?|defin\w+|denot\w+|put|writ(?:e|ing)|call)\b[^.]*$",
    re.IGNORECASE,
)
SENTENCE_END = re.compile(r"(?:[a-z]{2}|[$)]|^)\.\s+[A-Z]|\n\s*\n\s*[A-Z]")
# An estimator under one of these labels is not the maximum likelihood one.
_OTHER_METHOD = re.compile(
    r"(?i)(mo?m|mme|b|bayes|map|o?ls|lse|u|ub|unb\w*|u?mvue|mod|pm|bs|sel?)"
)
_CUES = {
    "S": "score",
    "s": "score",
    "u": "score",
    "H": "hessian",
    "J": "information",
    "F": "information",
}


class Notation:
    def __init__(
        self,
        text: str,
        passages: list[Passage],
        names: Names,
        time: sp.Symbol,
        where: Mapping[str, Any],
        is_open: bool,
    ) -> None:
        self.text, self.passages, self.names, self.is_open = (
            text,
            passages,
            names,
            is_open,
        )
        macros = {name: macro for name, macro, _ in definitions(text)}
        self.equations = [_taken_apart(passage.text, macros) for passage in passages]
        self.defined_at: set[int] = set()  # the steps whose definitions are in force
        self._under_way: set[int] = set()
        self._own: set[str] = set()  # the names that the text has defined
        names.time, names.allows_constant = time, True
        names.informations = ("observed", "expected", "one unit")
        for letter in ("i", "j"):
            names.values.setdefault(letter, sp.Symbol(letter, integer=True))
        for letter in _time_letters(names):
            names.values.setdefault(letter, time)
        for name, meaning, _ in meanings.stated_meanings(text):
            if (
                meaning != meanings.TIMES
            ):  # "x is the time" speaks of one, and not of all
                meanings.give_meaning(names, name, meaning)
        for name, meaning in meanings.counted_units(text).items():
            meanings.give_meaning(names, name, meaning)
        if (
            names.data
            and names.data.flags is not None
            and meanings.flags_mark_censoring(text)
        ):
            flags = names.data.flags
            names.sequences["delta"] = lambda index: 1 - flags[index]
            names.remarks["delta_i"] = (
                "δ was read as 1 for a censored unit, as the text says."
            )
        for name, meaning in where.items():
            self._define_given(str(name), meaning)

    def _define_given(self, name: str, meaning: Any) -> None:
        if not isinstance(meaning, str | sp.IndexedBase):
            meaning = formula(meaning, f"where[{name!r}]")
        while True:
            try:
                return define(self.names, name, meaning)
            except UnknownName as unknown:
                if not self._supply(unknown, may_invent=self.is_open):
                    raise

    def read(
        self,
        position: int,
        may_invent: bool,
        labels: int = 0,
        equation: Equation | None = None,
    ) -> list[Statement]:
        """The step's readings, with any names that later steps define."""
        equation = equation or self.equation(position)
        self._look_ahead(position)
        while True:
            names = self.names.copy()
            names.allows_constant = not may_invent
            try:
                return statements(equation, names, labels)
            except UnknownName as unknown:
                if self._supply(
                    unknown, may_invent and not self._is_constant(unknown, equation)
                ):
                    continue
            return statements(equation, self.names, labels)

    def _is_constant(self, unknown: UnknownName, equation: Equation) -> bool:
        """Whether it is the C of C(R), which is no symbol times a bracket."""
        return unknown.name in ("C", "A", "K", "c") and bool(
            re.match(r"\s*\(\s*[^()+-]*\)", equation.text[unknown.end :])
        )

    def equation(self, position: int) -> Equation:
        """Raises `Unreadable` if the step could not be taken apart."""
        if isinstance(equation := self.equations[position], Unreadable):
            raise equation
        return equation

    def _supply(self, unknown: UnknownName, may_invent: bool) -> bool:
        """Find the name a meaning: in a later step, or else as a new symbol."""
        wanted = {unknown.name, as_sequence(unknown.name)[0] + "_i"}
        for position in range(len(self.passages)):
            if position not in self.defined_at and self._head(position) in wanted:
                return self.try_to_define(position)
        for position in range(len(self.passages)):
            if self.new_parameter(position, unknown.name):
                return True
        if unknown.is_time and unknown.name not in self.names.values:
            self.names.values[unknown.name] = self.names.time
            return True
        if may_invent:
            return bring_in(unknown, self.names, self.text)
        return take_obvious_meaning(unknown, self.names)

    def _head(self, position: int) -> str:
        """The name that the step would define: its plain left side, as "A" or "z_i"."""
        equation = self.equations[position]
        if (
            isinstance(equation, Unreadable)
            or len(equation.members) < 2
            or equation.relations[:2] != ["", "="]
        ):
            return ""
        if not is_plain_name(equation.members[0]):
            return ""
        spelt = spelling(head_and_arguments(equation.members[0])[0])
        base, index = as_sequence(spelt)
        return f"{base}_i" if index in ("i", "j") else spelt

    def _look_ahead(self, position: int) -> None:
        """A "where" after an equation overrides what its letters would otherwise mean."""
        in_clause = False
        for later in range(position + 1, len(self.passages)):
            lead = self.passages[later].lead
            if SENTENCE_END.search(lead):
                break
            if _AFTERTHOUGHT.search(lead):
                in_clause = True
            elif in_clause and re.search(
                r"[A-Za-z]{4}", re.sub(r"\\\w+(\{\w+\*?\})?", "", lead)
            ):
                break
            if in_clause and self.may_redefine(later) and not self._is_number(later):
                self.try_to_define(later)

    def _is_number(self, position: int) -> bool:
        return all(token.kind != "word" for token in self.equation(position).members[1])

    def may_redefine(self, position: int) -> bool:
        """Whether the step may be giving its own meaning to a letter that has a usual one."""
        head = self._head(position)
        if not head:
            return False
        name, arguments = head_and_arguments(self.equation(position).members[0])
        letter, *label = unbraced(name)
        names, is_introduced = self.names, self.is_introduced(position)
        if letter in ("hat", "tilde"):
            return letter == "tilde" or bool(
                _OTHER_METHOD.fullmatch("".join(label[2:]))
            )
        if head == "n" or names.values.get(head) in names.parameters:
            return False
        if head in self._own:
            return is_introduced
        if head in names.values or head in (f"{base}_i" for base in names.sequences):
            return not arguments or is_introduced
        if names.values.get(letter) in names.parameters:
            return bool(re.fullmatch(r".*_\d", head))  # such as a starting value θ_0
        return self._may_take_bound_letter(position, letter, arguments)

    def _may_take_bound_letter(
        self, position: int, letter: str, arguments: list[Token]
    ) -> bool:
        """U and I are seldom anything else. S is the score only in a text that speaks of one."""
        first_argument = (
            self.names.values.get(unbraced(arguments)[0]) if arguments else None
        )
        if letter in CURVES and first_argument == self.names.time:
            return (
                letter not in "fFS"
                and self.is_introduced(position)
                and not self.is_open
            )
        if (
            letter in ("U", "I")
            or letter in _CUES
            and _CUES[letter] in self.text.lower()
        ):
            return self._is_statistic(position)
        return letter in (*COMMON_LETTERS, *"ACKMck")

    def is_introduced(self, position: int) -> bool:
        """Whether "let" or "where" leads up to it, perhaps through other definitions."""
        lead = self.passages[position].lead
        if _DEFINING.search(lead[-120:]):
            return True
        words = re.findall(r"(?<![\\{A-Za-z])[A-Za-z]+", lead)
        return (
            position > 0
            and set(words) <= {"and"}
            and "rightarrow" not in lead.lower()
            and self.is_introduced(position - 1)
        )

    def _is_statistic(self, position: int) -> bool:
        """Whether its right side is a total of the data, with no parameter in it."""
        words = unbraced(self.equation(position).members[1])
        has_parameter = any(
            self.names.values.get(word) in self.names.parameters for word in words
        )
        return not has_parameter and bool({"sum", "Sigma", "prod"} & set(words))

    def try_to_define(self, position: int) -> bool:
        with suppress(Unreadable):
            return self.define(position)
        return False

    def define(self, position: int, member: int = 1) -> bool:
        """Put the step's definition in force. False if it is so already, or is circular."""
        if position in self.defined_at | self._under_way:
            return False
        equation = self.equation(position)
        self._under_way.add(position)
        try:
            self._define(equation, member)
        finally:
            self._under_way.remove(position)
        self.defined_at.add(position)
        self._own.add(self._head(position))
        return True

    def _define(self, equation: Equation, member: int) -> None:
        while True:
            try:
                define_in_one_way(
                    equation, equation.members[0], equation.members[member], self.names
                )
                return
            except UnknownName as unknown:
                if not self._supply(unknown, may_invent=self.is_open):
                    raise

    def new_parameter(self, position: int, name: str) -> bool:
        """Take "λ = 1/θ", for a θ that is not known, as the definition of θ."""
        old = self.names.values.get(self._head(position))
        if (
            old not in self.names.parameters
            or position in self.defined_at
            or "_i" in name
        ):
            return False
        names, new = self.names.copy(), sp.Dummy(positive=True)
        names.values[name], names.allows_constant = new, False
        with suppress(Unreadable):
            value = statements(self.equation(position), names)[0].members[1].value
            if value.has(new) and value.free_symbols <= {new, *names.parameters} - {
                old
            }:
                if (solved := solve_by_undoing(value, new, old)) is not None:
                    self.names.define(name, solved)
                    self.defined_at.add(position)
                    return True
        return False

    def learn_from(self, statement: Statement, agreed: bool) -> None:
        """Keep the order of the parameters; and a guess, once it has made a step agree."""
        names = self.names
        names.systems = tuple(
            dict.fromkeys([*statement.reading.systems[::-1], *names.systems])
        )
        if agreed:
            names.guesses = {
                k: v
                for k, v in names.guesses.items()
                if v is not statement.reading.doubt
            }


def _time_letters(names: Names) -> list[str]:
    """Those that may stand bare for one time, as in f(x)."""
    if names.data is None or names.data.times is None:
        return [letter for letter in "xtyXY" if letter in names.sequences]
    first = names.data.times[1]
    return [letter for letter, entry in names.sequences.items() if entry(1) == first]


def _taken_apart(text: str, macros: Any) -> Equation | Unreadable:
    try:
        return take_apart(text, macros)
    except Unreadable as refusal:
        return refusal
