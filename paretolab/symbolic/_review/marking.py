"""Mark an equation that has been read: against the truth, and then against earlier slips."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

import sympy as sp

from .._judging.attempts import Attempt, all_hold, last_of
from .._judging.judge import Judge, Misfit
from .._judging.links import anchor_of, links_of
from .._judging.numbers import LACKS_DATA
from .._judging.outcomes import as_typed, by_any_reading
from .._models.likelihood import Likelihood
from .._parsing import Member, Statement, Unreadable
from .._placeholders import LogLikelihood, likelihood_orders
from .._verdict import Verdict
from .beliefs import believing
from .understanding import Understanding

_MOST_BELIEFS = 6  # that a wrong step is tried against


@dataclass
class Mark:
    """A step's outcome so far. It is filled in as it goes, since time may run out."""

    status: str = "undecided"
    verdict: Verdict | None = None
    refusal: Unreadable | None = None
    follows_from: int | None = None
    notes: list[str] = field(default_factory=list)


@dataclass
class Trial:
    """The readings of one step, each against each likelihood."""

    readings: list[Statement]
    likelihoods: list[Likelihood]
    new_from: int = 0  # the members before this one were marked with earlier rows
    proved_by: tuple[Statement, Likelihood] | None = None

    def attempt(self) -> Attempt:
        """Raises `Unreadable` if no reading makes a claim, or only a guess is refuted."""
        return by_any_reading(
            [
                (statement, partial(self._start, statement, likelihood))
                for likelihood in self.likelihoods
                for statement in self.readings
            ]
        )

    def _start(self, statement: Statement, likelihood: Likelihood) -> Attempt:
        judge = Judge(likelihood, statement.reading, drops_constants=True)
        links = links_of(statement.members, self.new_from)
        if not links:
            raise Misfit("It holds nothing to check.")
        attempt = all_hold([judge.attempt(link) for link in links])
        return self._watched(attempt, statement, likelihood)

    def _watched(
        self, attempt: Attempt, statement: Statement, likelihood: Likelihood
    ) -> Attempt:
        for verdict in attempt:
            if verdict:
                self.proved_by = statement, likelihood
            yield verdict

    def unrefuted(self) -> Verdict | None:
        """The final verdict, unless it differs; no time is spent on explaining that."""
        with suppress(Unreadable):
            attempt = self.attempt()
            if (first := next(attempt)).status != "differs":
                return self.as_typed(last_of(attempt, first))
        return None

    def as_typed(self, verdict: Verdict) -> Verdict:
        return as_typed(verdict, [statement.reading for statement in self.readings])


class Marker:
    def __init__(self, understanding: Understanding) -> None:
        self.understanding = understanding
        self.beliefs: list[
            tuple[int, Likelihood]
        ] = []  # each with the slip that left it
        self.chain_slip: int | None = None  # what made the chain's last member wrong

    def trial(self, readings: list[Statement], new_from: int = 0) -> Trial:
        return Trial(readings, self.understanding.likelihoods(readings), new_from)

    def mark(self, position: int, trial: Trial, mark: Mark) -> None:
        attempt = trial.attempt()
        first = next(attempt)
        mark.status, mark.verdict = first.status, trial.as_typed(first)
        if first.status == "differs":
            mark.follows_from = self._slip_behind(trial)
            if mark.follows_from is not None:
                mark.status, self.chain_slip = "follows", mark.follows_from
                return
            self._remember(position, trial)
        for verdict in chain([first], attempt):
            mark.status, mark.verdict = verdict.status, trial.as_typed(verdict)
        if trial.proved_by:
            self.chain_slip = None
            self.understanding.confirm(*trial.proved_by)
        elif LACKS_DATA in mark.verdict.notes:
            self._go_on_from(trial.readings[0], mark)

    def _slip_behind(self, trial: Trial) -> int | None:
        """The earlier slip from which this wrong step follows, if there is one."""
        for slip, excuse in self._excuses(trial):
            verdict = excuse.unrefuted()
            # The step is wrong in any case, so here a match at the trial points will do.
            if verdict is not None and (verdict or verdict.matches):
                return slip
        return None

    def _excuses(self, trial: Trial) -> Iterator[tuple[int, Trial]]:
        for slip, belief in reversed(self.beliefs[-_MOST_BELIEFS:]):
            yield (
                slip,
                replace(trial, likelihoods=[self.understanding.with_facts(belief)]),
            )
        if self.chain_slip is not None and trial.new_from:
            last = trial.new_from - 1
            from_last = [replace(s, members=s.members[last:]) for s in trial.readings]
            yield self.chain_slip, Trial(from_last, trial.likelihoods)

    def _remember(self, position: int, trial: Trial) -> None:
        self.chain_slip = position
        before = (
            self.beliefs[-1][1] if self.beliefs else trial.likelihoods[0].in_general
        )
        for statement in _one_for_each_left_side(trial.readings):
            self.beliefs += [
                (position, belief) for belief in believing(statement, before)
            ]

    def _go_on_from(self, statement: Statement, mark: Mark) -> None:
        """A likelihood or a score with numbers in it stands for data that are not given."""
        if likelihood_orders(statement.members[0].value) in ({0}, {1}):
            general = self.understanding.likelihoods([])[0].in_general
            self.understanding.suppose(believing(statement, general)[:1])
            mark.notes.append("What follows is checked against it.")

    def identify(self, readings: list[Statement], mark: Mark) -> list[Statement] | None:
        """For a formula with no left side: its readings with one, if it is ℓ or a derivative."""
        for words, quantity in _quantities(self.understanding.parameters):
            named = [
                replace(
                    s, members=[Member(quantity), replace(s.members[0], relation="=")]
                )
                for s in readings
            ]
            if verdict := self.trial(named).unrefuted():
                mark.status, mark.verdict = "agrees", verdict
                mark.notes.append(f"It has no left side, but it is {words}.")
                return named
        return None


def _quantities(parameters: tuple[sp.Symbol, ...]) -> Iterator[tuple[str, sp.Expr]]:
    whole = LogLikelihood.at(*parameters)
    yield "the log-likelihood", whole
    yield "the likelihood", sp.exp(whole)
    for k, p in enumerate(parameters):
        yield f"the score for {p}", whole.diff(p)
        for q in parameters[k:]:
            yield f"the second derivative in {p} and {q}", whole.diff(p, q)
            yield f"the observed information for {p} and {q}", -whole.diff(p, q)


def _one_for_each_left_side(readings: list[Statement]) -> list[Statement]:
    """Up to three readings, with the most usual last."""
    found: dict[sp.Basic, Statement] = {}
    for statement in readings:
        found.setdefault(
            statement.members[anchor_of(statement.members)].value, statement
        )
    return list(found.values())[:3][::-1]
