"""The four kinds of hidden test. An assignment's source notebook calls them.

Each looks an answer up by its name, and records for every lost mark the input, what
was expected and what was given.
"""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from paretolab import Sample
from paretolab.coursework.answers import (
    Point,
    Unanswered,
    read_choice,
    read_formula,
    read_numbers,
    value_at,
)
from paretolab.symbolic._parsing import TooSlowToRead, Unreadable

from .results import FAILED, RIGHT, STOPPED, UNANSWERED, WRONG, Part

Case = tuple[Mapping[str, Any], Any]  # a function's arguments, and its right result

REPLICATES = 2000
STANDARD_ERRORS = 4.5


class Marker:
    """Marks the answers in a namespace.

    In a source notebook they are the model answers, and a lost mark raises an error.
    The grader passes `report`, and hears of each part and of each call instead.
    """

    def __init__(
        self,
        answers: Mapping[str, Any],
        report: Callable[[Part | str], None] | None = None,
        edition: int = 2,
    ) -> None:
        self.answers, self.edition = answers, edition
        self.report = report or _require_right
        # Of the case being tried, to show the student if their answer raises an error.
        self._input = self._expected = ""

    def choice(self, name: str, right: int, *, marks: float, since: int = 1) -> None:
        """A numbered option. `since` is the first edition that asked for this part."""

        def test(answer: Any) -> dict[str, str]:
            self._expected = f"{right}"
            chosen = read_choice(answer)
            if chosen == right:
                return {}
            return {"expected": f"{right}", "gave": f"{chosen}"}

        if since <= self.edition:
            self._mark(name, name, marks, test)

    def formula(
        self,
        name: str,
        right: sp.Expr,
        points: Sequence[Point],
        *,
        marks: float,
        apart_from_terms_free_of: Sequence[str] = (),
        since: int = 1,
    ) -> None:
        """A formula, which must equal `right` to nine digits at every point."""
        parameters = apart_from_terms_free_of

        def test(answer: Any) -> dict[str, str]:
            formula = read_formula(answer, points[0], parameters)
            for k, point in enumerate(points):
                expected, gave = value_at(right, point), value_at(formula, point)
                given = _describe(_used(point, right, formula))
                if parameters:  # a term free of them cancels in a difference
                    others = {p: points[k - 1][p] for p in parameters}
                    expected -= value_at(right, {**point, **others})
                    gave -= value_at(formula, {**point, **others})
                    given = f"The value at {given}, less that with {_describe(others)}"
                if not math.isclose(gave, expected, rel_tol=1e-9):
                    numbers = _difference([expected], [gave])
                    return {"given": given, "formula": sp.latex(formula), **numbers}
            return {}

        if since <= self.edition:
            self._mark(name, name, marks, test)

    def function(
        self,
        name: str,
        cases: Sequence[Case],
        *,
        marks: float,
        part: str = "",
        entry: int | None = None,
        tolerance: float = 1e-4,
    ) -> None:
        """A function's results, or one entry of them, to a relative tolerance."""

        def test(answer: Any) -> dict[str, str]:
            for arguments, right in cases:
                expected = np.ravel(right)
                self._expected = ", ".join(f"{x:.6g}" for x in expected)
                gave = np.array(self._call(name, answer, arguments, len(expected)))
                if entry is not None:
                    expected, gave = expected[[entry]], gave[[entry]]
                if not np.allclose(gave, expected, rtol=tolerance, atol=0):
                    return _difference(list(expected), list(gave))
            return {}

        self._mark(name, f"{name}, {part}" if part else name, marks, test)

    def simulation(self, name: str, cases: Sequence[Case], *, marks: float) -> None:
        """An estimated probability. Its last two arguments are `replicates` and `rng`."""

        def test(answer: Any) -> dict[str, str]:
            for seed, (arguments, exact) in enumerate(cases, start=101):
                extra = {"replicates": REPLICATES, "rng": np.random.default_rng(seed)}
                # The standard error of a binomial proportion is sqrt(p (1 - p) / n).
                reach = STANDARD_ERRORS * math.sqrt(exact * (1 - exact) / REPLICATES)
                self._expected = f"{exact:.4f}, give or take {reach:.4f}"
                (gave,) = self._call(name, answer, {**arguments, **extra}, 1)
                if not abs(gave - exact) <= reach:
                    return {"expected": self._expected, "gave": f"{gave:.4f}"}
            return {}

        self._mark(name, name, marks, test)

    def _call(
        self, name: str, function: Any, arguments: Mapping[str, Any], count: int
    ) -> list[float]:
        if function is None:
            raise Unanswered
        self._input = f"{name}({_describe(arguments)})"
        self.report(self._input)
        return read_numbers(function(*copy.deepcopy(list(arguments.values()))), count)

    def _mark(
        self, name: str, label: str, marks: float, test: Callable[[Any], dict[str, str]]
    ) -> None:
        """`test` returns the fields of Part that explain a loss, or none if it is right."""
        self._input = self._expected = ""
        try:
            loss = test(self.answers.get(name))
        except Unanswered:
            nothing = ", or your function returns nothing" if self._input else ""
            part = Part(label, marks, UNANSWERED, f"You did not answer this{nothing}.")
        except (Exception, SystemExit) as error:
            why = f"{type(error).__name__}: {error}"[:500]
            outcome = STOPPED if isinstance(error, TooSlowToRead) else FAILED
            part = Part(label, marks, outcome, why, self._input, self._expected)
            kind = Unreadable if isinstance(error, Unreadable) else type(error)
            part.error_type = kind.__name__
        else:
            part = Part(label, marks, RIGHT)
            if loss:
                part = Part(label, marks, WRONG, **{"given": self._input, **loss})
        self.report(part)


def _require_right(news: Part | str) -> None:
    if isinstance(news, Part) and news.outcome != RIGHT:
        raise AssertionError(f"The model answer loses marks: {news}")


def _difference(expected: list[float], gave: list[float]) -> dict[str, str]:
    """Both results, with enough digits to tell them apart."""
    for digits in (6, 12):
        texts = [
            ", ".join(f"{x:.{digits}g}" for x in side) for side in (expected, gave)
        ]
        if texts[0] != texts[1]:
            break
    return {"expected": texts[0], "gave": texts[1]}


def _used(point: Point, *formulas: sp.Expr) -> Point:
    """The values that these formulas need."""
    names = {s.name for formula in formulas for s in formula.atoms(sp.Symbol)}
    return {k: v for k, v in point.items() if k in names}


def _describe(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={_as_code(value)}" for name, value in values.items())


def _as_code(value: Any) -> str:
    """In full, so that the student can paste it and try again."""
    if isinstance(value, np.random.Generator):
        seed = value.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        return f"np.random.default_rng({seed})"
    if isinstance(value, Sample):
        if value.removals is not None:
            failures = np.sort(value.time[value.event]).tolist()
            return f"pl.Sample.progressive({failures}, {value.removals.tolist()})"
        return f"pl.Sample({value.time.tolist()}, {value.event.tolist()})"
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()})"
    return str(value)
