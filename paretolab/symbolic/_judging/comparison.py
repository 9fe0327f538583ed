"""Read the printed side of a comparison in every way, and judge each reading."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from .._numeric.counterexample import Trials
from .._operands import formula, plain_symbols, with_plain_indices
from .._parsing import (
    Equation,
    Member,
    Names,
    Reading,
    Statement,
    entries_of,
    is_plain_name,
    key,
    letter_of,
    read,
    take_apart,
)
from .._parsing.model_names import COMMON_LETTERS
from .._parsing.names import spelling
from .._parsing.obvious import define_with_obvious_names, statements_with_obvious_names
from .._parsing.parser import OPERATORS
from .._parsing.tokens import Token
from .._quantity import Subject
from .._sums import bound_indices
from .._verdict import Typed, Verdict
from .attempts import Attempt
from .claims import Claim, OffTopic
from .outcomes import as_typed, by_any_reading
from .plain import SET_TO_ZERO, against_formula, on_one_footing

_NO_TEXT = Equation("", [], [], [], [], "", "")


class Comparison:
    def __init__(
        self,
        subject: Subject,
        printed: Any,
        rules: list[sp.Basic],
        where: Mapping[str, Any],
        parameters: tuple[sp.Symbol, ...],
        labels: int = 0,
    ) -> None:
        self.subject, self.rules, self.parameters = subject, rules, parameters
        self.where = where
        if isinstance(printed, str):
            self.statements = self._readings(take_apart(printed), labels)
        else:
            self.statements = [self._from_sympy(printed)]
        last = self.statements[0].members[-1].value
        self.start = Verdict(
            "undecided",
            subject.formula,
            last if not subject.likelihood else subject.formula,
            timed_out=True,
        )

    def attempt(self) -> Attempt:
        if not self.subject.likelihood:
            trials = Trials(self.rules)
            return against_formula(
                self.subject.formula, self.statements[0], trials, self.parameters
            )
        try:
            return self._against_model()
        except OffTopic:
            # S, H or f may be the text's own name for the quantity that was asked about.
            equation = self.statements[0].equation
            left = equation.members[0]
            if not is_plain_name(left) or letter_of(left).text not in COMMON_LETTERS:
                raise
            self.statements = self._readings(equation, labels=1)
            return self._against_model()

    def _against_model(self) -> Attempt:
        claims = [Claim(self.subject, s, tuple(self.rules)) for s in self.statements]
        return by_any_reading([(claim.statement, claim.attempt) for claim in claims])

    def finished(self, verdict: Verdict, number: str) -> Verdict:
        """The verdict in the user's own terms, with what it needs to be shown."""
        statement = self.statements[0]
        equation = statement.equation
        remarks = [
            f"“{equation.typed(label)}” was taken as a label."
            for label in statement.labels
        ]
        notes = tuple(dict.fromkeys([*verdict.notes, *remarks]))
        shown = equation.number if re.fullmatch(r"[\w.]*", equation.number) else ""
        typed = Typed(
            equation.text,
            equation.latex,
            self.subject.name,
            number or shown,
            has_sides=len(equation.members) > 1 or any(equation.relations),
            remarks=(*remarks, SET_TO_ZERO),
            caveat=self._caveat(statement),
        )
        readings = [s.reading for s in self.statements]
        return replace(as_typed(verdict, readings), notes=notes, _typed=typed)

    def _caveat(self, statement: Statement) -> str:
        if statement.labels and statement.members[0].relation == "≈":
            return "for the right side; the approximation is not checked"
        if not all(map(_is_name_of_a_quantity, statement.labels)):
            return "with its left side taken as a name"
        return ""

    def _readings(self, equation: Equation, labels: int = 0) -> list[Statement]:
        names, entries = self._names(), entries_of(equation.members[0])
        if len(equation.members) > 1 and not self.subject.likelihood:
            if all(self._is_solved_for(entry, names) for entry in entries):
                labels = 1
        return statements_with_obvious_names(equation, names, labels)

    def _is_solved_for(self, name: list[Token], names: Names) -> bool:
        """With no model, "λ = n/T" and "λ̂ = ..." say what a formula is the value of."""
        spelt = spelling(name)
        if spelt.startswith("hat ") and spelt not in names.values:
            return is_plain_name(name)
        meaning = names.values.get(spelt) if is_plain_name(name) else None
        in_derived = {str(symbol) for symbol in self.subject.formula.free_symbols}
        return isinstance(meaning, sp.Symbol) and str(meaning) not in in_derived

    def _names(self) -> Names:
        subject = self.subject
        names, derived = subject.names.copy(), with_plain_indices(subject.formula, [])
        names.learn([derived, *self.rules] if not subject.likelihood else self.rules)
        names.allows_constant = bool(self.parameters) or subject.kind == "loglik"
        if subject.kind in ("observed", "expected"):
            names.informations = (subject.kind,)
        for index in bound_indices(derived) - plain_symbols(derived):
            names.values.pop(
                key(index.name), None
            )  # it came from a rule about every entry
        if derived.has(sp.EulerGamma):
            for name in ("gamma", "gamma_E", "gamma_e"):
                names.values.setdefault(name, sp.EulerGamma)
        if not subject.likelihood:
            _learn_range(names, derived)
        for name, meaning in self.where.items():
            if not isinstance(meaning, str | sp.IndexedBase):
                meaning = formula(meaning, f"where[{name!r}]")
            define_with_obvious_names(names, str(name), meaning)
        return names

    def _from_sympy(self, printed: Any) -> Statement:
        statement = Statement(_NO_TEXT, reading := Reading())

        def read_entry(text: str) -> Any:
            entry = read(text, self._names())
            if len(entry.members) > 1 or entry.conditions:
                raise ValueError(f"An entry must be one formula, not {text!r}.")
            reading.decimals |= entry.reading.decimals
            value = entry.members[0].value
            reading.notes += [*entry.reading.notes, f"{text} was read as {value}."]
            return value

        value = formula(printed, "printed", read_entry)
        if self.subject.likelihood:
            value = self._in_model_symbols(value, statement)
        statement.members = [Member(value)]
        return statement

    def _in_model_symbols(self, printed: Any, statement: Statement) -> Any:
        """A model's other names, such as t[i] for x[i], serve in sympy as in text."""
        names, reading = self.subject.names, statement.reading
        printed = with_plain_indices(printed, reading.notes)
        changes = {s: names.values.get(key(s.name)) for s in plain_symbols(printed)}
        for entry in printed.atoms(sp.Indexed):
            sequence = names.sequences.get(key(entry.base.name))
            changes[entry] = sequence and sequence(entry.indices[0].xreplace(changes))
        for name in sorted(
            map(str, (old for old, new in changes.items() if new is None))
        ):
            raise ValueError(f"{name} is not a known name. Known: {names.listed()}.")
        printed, derived = printed.xreplace(changes), self.subject.formula
        if derived.is_Matrix and printed.is_Matrix and printed.shape != derived.shape:
            printed = printed.T
        start, trials = on_one_footing(derived, printed, statement, Trials())
        reading.notes = list(start.notes)
        reading.decimals |= {
            name: f"{float(value):.13e}"
            for name, value in reading.floats.items()
            if name not in reading.decimals
        }
        return start.printed


def _is_name_of_a_quantity(label: list[Token]) -> bool:
    """Whether it is a plain name, a matrix of them, or such as Var ln x."""
    is_moment = letter_of(label).text in OPERATORS
    return is_moment or all(map(is_plain_name, entries_of(label)))


def _learn_range(names: Names, derived: Any) -> None:
    """If all the formula's sums have one range, that of a sum with no limits is the same."""
    spans = {limit[1:] for w in derived.atoms(sp.Sum, sp.Product) for limit in w.limits}
    if len(spans) == 1:
        low, high = names.span = tuple(spans.pop())
        i = sp.Symbol("i", integer=True)
        for name, entry in names.sequences.items():
            mean = sp.Sum(entry(i), (i, low, high)) / (high - low + 1)
            names.values.setdefault(f"bar {name}", mean)
