"""The outcome of a comparison, and how it is shown."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ._numeric.slips import Slip
from ._printing.latex import as_text, display, latex
from ._special import plain_text

_LONGEST = 400  # characters of a difference; a longer one teaches nothing


@dataclass(frozen=True)
class Typed:
    """How the printed side was given."""

    text: str = ""
    latex: str = ""  # the text, if it is LaTeX that is safe to typeset
    name: str = ""  # LaTeX, for a left-hand side where the text has none
    number: str = ""
    has_sides: bool = False  # the text is an equation already
    quiet: bool = False  # if it agrees, do not show how it was read


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a comparison. It is true only if the two sides agree.

    Attributes
    ----------
    status : str
        ``"agrees"`` (proved), ``"differs"`` (refuted) or ``"undecided"``.
    derived : sympy expression or matrix
        The first side, as it was compared.
    printed : sympy expression or matrix
        The second side, as it was read and compared.
    difference : sympy expression, matrix or None
        Derived minus printed, where they differ.
    counterexample : dict
        Values of the symbols at which they differ.
    values : tuple or None
        The derived and the printed value there.
    entry : tuple or None
        For matrices, the row and column (from 0) that the counterexample refutes.
    slip : object or None
        The one edit that would mend the printed side; ``str`` gives the sentence.
    up_to_constant : bool
        Whether they differ only by a term free of the parameters, which is proved.
    matches : int
        If undecided, at how many trial points (up to 8) the two were seen to be equal.
    timed_out : bool
        Whether it is undecided because time ran out.
    notes : tuple of str
        Anything that the comparison had to interpret.
    """

    status: str
    derived: Any
    printed: Any
    label: str = ""
    difference: Any = None
    counterexample: dict[Any, Any] = field(default_factory=dict)
    values: tuple[Any, Any] | None = None
    entry: tuple[int, int] | None = None
    matches: int = 0
    notes: tuple[str, ...] = ()
    slip: Slip | None = None
    up_to_constant: bool = False
    timed_out: bool = False
    _typed: Typed = Typed()

    def __bool__(self) -> bool:
        return self.status == "agrees"

    def __repr__(self) -> str:
        lines = [f"{self.status}: {self.label}" if self.label else self.status]
        if self._typed.text:
            lines.append(f"Read as: {plain_text(self.printed)}")
        return "\n".join([*lines, *self._reasons(plain_text), *self.notes])

    def _repr_markdown_(self) -> str:
        blocks, notes = self._as_given(), [as_text(note) for note in self.notes]
        if self:
            words = "; ".join(filter(None, ["✓ proved", as_text(self.label)]))
            blocks.insert(1, f'<span class="verdict-agrees">{words}</span>')
            return "\n\n".join(blocks + notes)
        word = f'<span class="verdict-{self.status}">**{self.status}**</span>'
        blocks.insert(0, f"{word}: {as_text(self.label)}" if self.label else word)
        if not (self._typed.quiet and self.slip):
            derived = self.derived[self.entry] if self.entry else self.derived
            name = self._typed.name if not self.entry else ""
            blocks += ["Derived:", display(latex(derived), name)]
        blocks += [*self._reasons(lambda part: f"${latex(part)}$"), *notes]
        quoted = ("> " + block.replace("\n", "\n> ") for block in blocks)
        return "\n>\n".join(quoted)

    def _as_given(self) -> list[str]:
        """The printed side as an equation; then, for text, the other view of it."""
        typed, reading = self._typed, latex(self.printed)
        if not typed.latex:
            equation = display(reading, typed.name, typed.number)
            return [equation] + [f"Read from: {as_text(typed.text)}"] * bool(typed.text)
        name = "" if typed.has_sides else typed.name
        equation = display(typed.latex, name, typed.number)
        if typed.quiet and (self or self.slip):
            return [equation]
        return [equation, "Read as:", display(reading)]

    def _reasons(self, show: Callable[[Any], str]) -> list[str]:
        if not self.values:
            return []
        where = (
            "Entry ({}, {})".format(*(k + 1 for k in self.entry)) if self.entry else ""
        )
        gap = self.difference[self.entry] if self.entry else self.difference
        reasons = []
        if self.slip:
            reasons.append(f"{where}: " * bool(where) + self.slip.say(show))
        elif len(show(gap)) <= _LONGEST:
            start = f"{where}, derived" if where else "Derived"
            reasons.append(f"{start} minus printed: {show(gap)}")
        else:
            reasons.append(
                f"{where}: " * bool(where) + "No single edit was found that mends it."
            )
        return [*reasons, self._example(show, where.lower() or "value")]

    def _example(self, show: Callable[[Any], str], what: str) -> str:
        assert self.values
        sequences, facts = defaultdict(dict), []  # type: ignore[var-annotated]
        for name, value in self.counterexample.items():
            if isinstance(name, sp.Indexed) and len(name.indices) == 1:
                sequences[name.base][name] = value
            else:
                facts.append(f"{show(name)} = {_number(value)}")
        for entries in sequences.values():
            names = list(map(show, entries))
            first = int(next(iter(entries)).indices[0])
            run = [e.indices[0] for e in entries] == [*range(first, first + len(names))]
            names = [names[0], "…", names[-1]] if run and len(names) > 3 else names
            facts.append(
                f"{', '.join(names)} = {', '.join(map(_number, entries.values()))}"
            )
        for digits in (5, 10, 20, 40, 80):
            a, b = (_number(value.evalf(digits)) for value in self.values)
            if a != b:
                break
        start = f"At {'; '.join(facts)}, the" if facts else "The"
        return f"{start} derived {what} is {a} and the printed is {b}."


def _number(value: sp.Expr) -> str:
    if value is sp.nan:
        return "not a real number"
    if value.is_Rational and value.q > 2 and 10**9 % value.q == 0:
        return f"{float(value):.9g}"
    return str(value.evalf(6) if value.is_Float and value._prec > 300 else value)
