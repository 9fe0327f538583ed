"""What a verdict says, as blocks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy as sp

from .._special import plain_text
from .blocks import (
    Aside,
    Block,
    Caption,
    Formula,
    Headline,
    Mark,
    Maths,
    Piece,
    Words,
    words,
)
from .latex import latex

if TYPE_CHECKING:
    from .._verdict import Typed, Verdict

_LONGEST = 400  # characters of a difference; a longer one teaches nothing


@dataclass(frozen=True)
class VerdictView:
    """The parts of a verdict, and their order in a notebook, a terminal and the form."""

    verdict: "Verdict"
    typed: "Typed"

    def for_notebook(self) -> list[Block]:
        """A proof is a mark beside its equation. Anything else is set off, in full."""
        verdict, (equation, *reading) = self.verdict, self._as_given()
        if verdict:
            mark = Mark("agrees", self.proved(), verdict.label)
            return [equation, words(mark), *reading, *self.notes()]
        headline = Headline(verdict.status, verdict.status, verdict.label)
        return [Aside((headline, *self._in_full()))]

    def for_terminal(self) -> list[Block]:
        verdict = self.verdict
        outcome = f"agrees {self.typed.caveat}".strip() if verdict else verdict.status
        lines: list[Block] = [Headline(verdict.status, outcome, verdict.label)]
        if self.typed.text:
            lines.append(words(f"Read as: {plain_text(verdict.printed)}"))
        return [*lines, *self.reasons(), *self.notes()]

    def for_form(self) -> list[Block]:
        verdict = self.verdict
        if verdict:
            headline = Headline(
                "agrees", f"✓ Agrees: proved {self.typed.caveat}".strip()
            )
        elif verdict.up_to_constant:
            headline = Headline("constant", "≈ Differs only by a constant")
        elif verdict.status == "differs":
            headline = Headline("differs", "✗ Differs")
        else:
            headline = Headline("undecided", "? Undecided")
        return [headline, *self._in_full()]

    def proved(self) -> str:
        """The words of a proof's mark."""
        return f"✓ proved {self.typed.caveat}".strip()

    def reading(self) -> list[Block]:
        return [words(Caption("Read as:")), Maths(latex(self.verdict.printed))]

    def derived(self) -> list[Block]:
        """The derived side; of a matrix, only the entry that was refuted."""
        derived, entry = self.verdict.derived, self.verdict.entry
        if entry:
            return [words(Caption("Derived:")), Maths(latex(derived[entry]))]
        return [words(Caption("Derived:")), Maths(latex(derived), self.typed.name)]

    def reasons(self) -> list[Words]:
        """For a refuted formula: what is wrong with it, and the counterexample."""
        return [self._fault(), self._counterexample()] if self.verdict.values else []

    def notes(self) -> list[Words]:
        left_out = self.typed.remarks if self.typed.quiet else ()
        return [words(note) for note in self.verdict.notes if note not in left_out]

    def _in_full(self) -> list[Block]:
        derived = [] if self.verdict or self._is_brief() else self.derived()
        return [*self._as_given(), *derived, *self.reasons(), *self.notes()]

    def _is_brief(self) -> bool:
        """An expected proof, or an expected slip that one sentence explains."""
        return self.typed.quiet and bool(self.verdict or self.verdict.slip)

    def _as_given(self) -> list[Block]:
        """The printed side as an equation; then, for text, the other view of it."""
        typed = self.typed
        if not typed.latex:
            equation = Maths(latex(self.verdict.printed), typed.name, typed.number)
            source = words(Caption("Read from: "), typed.text.strip())
            return [equation, source] if typed.text else [equation]
        name = "" if typed.has_sides else typed.name
        equation = Maths(typed.latex, name, typed.number)
        return [equation] if self._is_brief() else [equation, *self.reading()]

    def _entry(self) -> str:
        if not self.verdict.entry:
            return ""
        row, column = self.verdict.entry
        return f"Entry ({row + 1}, {column + 1})"

    def _fault(self) -> Words:
        verdict, entry = self.verdict, self._entry()
        start = f"{entry}: " if entry else ""
        if slip := verdict.slip:
            return words(start, *_filled_in(slip.words, slip.parts))
        gap = verdict.difference[verdict.entry] if entry else verdict.difference
        if len(plain_text(gap)) > _LONGEST:
            return words(start, "No single edit was found that mends it.")
        start = f"{entry}, derived" if entry else "Derived"
        return words(f"{start} minus printed: ", _formula(gap))

    def _counterexample(self) -> Words:
        assert self.verdict.values
        derived, printed = _told_apart(*self.verdict.values)
        what = self._entry().lower() or "value"
        outcome = f"derived {what} is {derived} and the printed is {printed}."
        facts = _facts(self.verdict.counterexample)
        if not facts:
            return words(f"The {outcome}")
        return words("At ", *_joined(facts, "; "), f", the {outcome}")


def _formula(formula: Any) -> Formula:
    return Formula(latex(formula), plain_text(formula))


def _filled_in(sentence: str, formulas: Iterable[Any]) -> list[Piece]:
    """The sentence with a formula in place of each "{}"."""
    first, *rest = sentence.split("{}")
    pieces: list[Piece] = [first]
    for formula, after in zip(formulas, rest, strict=False):
        pieces += [_formula(formula), after]
    return pieces


def _joined(groups: Iterable[list[Piece]], separator: str) -> list[Piece]:
    return [piece for group in groups for piece in (separator, *group)][1:]


def _facts(point: dict[Any, Any]) -> list[list[Piece]]:
    """Each single value, and then each sequence as one fact."""
    facts: list[list[Piece]] = []
    sequences: dict[Any, dict[Any, Any]] = defaultdict(dict)
    for name, value in point.items():
        if isinstance(name, sp.Indexed) and len(name.indices) == 1:
            sequences[name.base][name] = value
        else:
            facts.append([_formula(name), f" = {_number(value)}"])
    return facts + [_sequence(entries) for entries in sequences.values()]


def _sequence(entries: dict[Any, Any]) -> list[Piece]:
    names: list[list[Piece]] = [[_formula(entry)] for entry in entries]
    places = [int(entry.indices[0]) for entry in entries]
    if len(places) > 3 and places == [*range(places[0], places[0] + len(places))]:
        names = [names[0], ["…"], names[-1]]
    return [*_joined(names, ", "), f" = {', '.join(map(_number, entries.values()))}"]


def _told_apart(first: sp.Expr, second: sp.Expr) -> tuple[str, str]:
    """Two numbers, to as many digits as it takes to see that they differ."""
    for digits in (5, 10, 20, 40, 80):
        shown = _number(first.evalf(digits)), _number(second.evalf(digits))
        if shown[0] != shown[1]:
            break
    return shown


def _number(value: sp.Expr) -> str:
    if value is sp.nan:
        return "not a real number"
    if value.is_Rational and value.q > 2 and 10**9 % value.q == 0:
        return f"{float(value):.9g}"
    return str(value.evalf(6) if value.is_Float and value._prec > 300 else value)
