"""Take the one obvious reading of an unknown letter, and say so.

Such a reading is a guess. It may show that a formula is right, since a wrong guess would
hardly do that. It never shows that one is wrong: the question is asked instead.
"""

from typing import Any

from . import meanings
from .definitions import define
from .equation import Equation, take_apart
from .names import Names, as_sequence
from .refusals import UnknownName
from .statement import Statement, statements
from .tokens import unbraced


def statements_with_obvious_names(
    equation: Equation, names: Names, labels: int = 0
) -> list[Statement]:
    """The readings. Any guess that they need is added to `names`."""
    while True:
        try:
            return statements(equation, names, labels)
        except UnknownName as unknown:
            if not take_obvious_meaning(unknown, names):
                raise


def take_obvious_meaning(unknown: UnknownName, names: Names) -> bool:
    """Add the guess to the names, if there is one to make."""
    meaning = _obvious_meaning(unknown, take_apart(unknown.text), names)
    if not meaning or not meanings.give_meaning(names, unknown.name, meaning):
        return False
    names.remarks[unknown.name] = f"{unknown.name} was read as {meaning}."
    names.guesses[unknown.name] = unknown
    return True


def define_with_obvious_names(names: Names, name: str, meaning: Any) -> None:
    while True:
        try:
            return define(names, name, meaning)
        except UnknownName as unknown:
            if not take_obvious_meaning(unknown, names):
                raise


def _obvious_meaning(
    unknown: UnknownName, equation: Equation, names: Names
) -> str | None:
    data = names.data
    if data is None or data.times is None or unknown.name in names.guesses:
        return None
    if unknown.name == "N" and "n" not in _words(equation):
        return meanings.UNITS
    letter, label = as_sequence(unknown.name.replace("_*", "_c"))
    if label in ("0", "c", "C") and letter in names.sequences:  # as in t_0
        return meanings.END
    if unknown.counts:
        return _count_of_rows(equation, names)
    if as_sequence(unknown.name)[1] == "i":
        return _unnamed_column(unknown.name, equation, names)
    return None


def _count_of_rows(equation: Equation, names: Names) -> str | None:
    """A sum ends at the last of the recorded times, if that has no other name here."""
    data = names.data
    assert data
    known_names = {name for name, value in names.values.items() if value == data.rows}
    if _words(equation) & known_names:
        return None
    return meanings.UNITS if data.rows == data.units else meanings.FAILURES


def _unnamed_column(name: str, equation: Equation, names: Names) -> str | None:
    """A sequence is the one column of the sample that has no other name here."""
    assert names.data
    words = _subscripted(equation) & names.sequences.keys()
    used = [names.sequences[word](0) for word in words]
    columns = names.data.columns.items()
    unused = [meaning for meaning, column in columns if column(0) not in used]
    if meanings.TIMES in unused and name[0] in "zZuUwWvV":
        return meanings.TIMES
    return unused[0] if len(unused) == 1 else None


def _words(equation: Equation) -> set[str]:
    return {word for member in equation.members for word in unbraced(member)}


def _subscripted(equation: Equation) -> set[str]:
    found = set()
    for member in equation.members:
        words = unbraced(member)
        found |= {
            word if len(word) > 3 else word[-1]
            for word, mark in zip(words, words[1:], strict=False)
            if mark in ("_", "[")
        }
    return found
