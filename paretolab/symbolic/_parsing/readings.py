"""Where custom allows more than one reading, make each of them in turn.

The grammar calls `Reading.choose` at every fork. `all_readings` runs it again for each
way that it did not take.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import sympy as sp

from .refusals import Unreadable

_MOST_READINGS = 48

Option = TypeVar("Option")
Result = TypeVar("Result")


@dataclass
class Reading:
    """One way through a text's forks, and what was interpreted on the way."""

    picks: dict[str, int] = field(default_factory=dict)  # by fork; otherwise the first
    forks: dict[str, int] = field(default_factory=dict)  # those met, and their widths
    notes: list[str] = field(default_factory=list)
    # A guess may make a formula agree. If it does not, this refusal is the answer.
    doubt: Unreadable | None = None
    decimals: dict[sp.Dummy, str] = field(default_factory=dict)  # rounded, as typed
    floats: dict[sp.Dummy, sp.Rational] = field(default_factory=dict)  # and in sympy
    shorthand: dict[Any, Any] = field(default_factory=dict)  # a formula's typed name
    constants: dict[sp.Dummy, Unreadable] = field(default_factory=dict)  # if it is none
    versions: set[tuple[sp.Symbol, str]] = field(default_factory=set)  # as in θ_0
    systems: list[tuple[sp.Expr, ...]] = field(default_factory=list)  # as in ℓ(μ, σ²)
    indicators: list[sp.Basic] = field(default_factory=list)  # conditions read as true
    x_is_sample: bool = False  # f(x) was read as the joint density
    is_unusual: bool = False  # it counts only if its equation can be evaluated
    asymptotic: bool = False  # a variance was read as the large-sample one
    expected: bool = False  # a bare I or J was read as the expected information

    def choose(self, fork: str, options: Sequence[Option]) -> Option:
        """One of the options. A fork of the same name gets the same answer each time."""
        self.forks.setdefault(fork, len(options))
        return options[min(self.picks.get(fork, 0), len(options) - 1)]

    def exactly(self, formula: Any) -> Any:
        """The formula with each rounded decimal as the number that was typed."""
        return formula.xreplace(
            {name: sp.Rational(v) for name, v in self.decimals.items()}
        )

    def guess(self, note: str, refusal: Unreadable) -> None:
        self.notes.append(note)
        self.doubt = self.doubt or refusal


def all_readings(read: Callable[[Reading], Result]) -> list[Result]:
    """What `read` gives by each way that can be read at all, the most usual first."""
    results: list[Result] = []
    refusals: list[Unreadable] = []
    waiting: list[dict[str, int]] = [{}]
    while waiting and len(results) + len(refusals) < _MOST_READINGS:
        reading = Reading(waiting.pop(0))
        try:
            results.append(read(reading))
        except Unreadable as refusal:
            refusals.append(refusal)
        picks = dict(reading.picks)
        for fork, width in reading.forks.items():
            if fork not in picks:
                waiting += [picks | {fork: k} for k in range(1, width)]
                picks[fork] = 0
    if not results:
        raise max(refusals, key=lambda refusal: refusal.start)  # it got the furthest
    if waiting:
        raise TooManyReadings
    return results


class TooManyReadings(Exception):
    """Not every reading could be made, so none can be called the only one left."""
