"""From the attempts on each reading of a statement, to the one verdict that is shown."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import sympy as sp

from .._parsing import Reading, Statement, Unreadable
from .._verdict import Verdict
from .attempts import Attempt, any_reading
from .judge import Misfit


def by_any_reading(
    readings: Sequence[tuple[Statement, Callable[[], Attempt]]],
) -> Attempt:
    """Raises `Unreadable` if no reading makes a claim, or if only a guess is refuted."""
    attempts, refusals = [], []
    for statement, start in readings:
        try:
            attempts.append((statement.reading, start()))
        except Unreadable as refusal:
            refusals.append(refusal)
        except Misfit as misfit:
            refusals.append(statement.equation.refuse(str(misfit), []))
    if not attempts:
        raise refusals[0]
    doubts = [reading.doubt for reading, _ in attempts]
    attempt = any_reading(_worth_trying(attempts))
    return _unless_in_doubt(attempt, doubts[0] if all(doubts) else None)


def _worth_trying(attempts: list[tuple[Reading, Attempt]]) -> Iterator[Attempt]:
    """An unusual reading that cannot even be evaluated must not hide a counterexample."""
    has_usual = not all(reading.is_unusual for reading, _ in attempts)
    for reading, attempt in attempts:
        first = next(attempt)
        is_void = first.status == "undecided" and not first.matches
        if not (is_void and reading.is_unusual and has_usual):
            yield chain([first], attempt)


def _unless_in_doubt(attempt: Attempt, doubt: Unreadable | None) -> Attempt:
    for verdict in attempt:
        if doubt and verdict.status == "differs":
            raise doubt
        yield verdict


def as_typed(verdict: Verdict, readings: Sequence[Reading]) -> Verdict:
    """The verdict with its decimals as they were typed, and its slip in the text's names."""
    numbers: dict[Any, Any] = {}
    shorthand: dict[Any, Any] = {}
    for reading in readings:
        numbers |= {name: sp.Rational(text) for name, text in reading.decimals.items()}
        numbers |= reading.floats
        shorthand |= reading.shorthand
    sides = {
        side: value.xreplace(numbers)
        for side in ("derived", "printed", "difference")
        if (value := getattr(verdict, side)) is not None
    }
    if slip := verdict.slip:
        sides["slip"] = replace(
            slip, parts=tuple(part.xreplace(shorthand) for part in slip.parts)
        )
    return replace(verdict, notes=tuple(dict.fromkeys(verdict.notes)), **sides)
