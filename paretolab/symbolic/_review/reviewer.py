"""Give each step of a derivation its mark."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, product

import sympy as sp

from .._judging.attempts import Attempt, all_hold, last_of
from .._judging.links import anchor_of, links_of
from .._judging.outcomes import as_typed, by_any_reading
from .._judging.senses import LACKS_DATA, Judge
from .._limit import time_limit
from .._models.likelihood import Likelihood
from .._models.source import Source
from .._operands import plain_symbols
from .._parsing import Member, Statement, Unreadable, is_plain_name
from .._placeholders import LogLikelihood, Placeholder, Time, likelihood_orders
from .._steps import Step
from .._verdict import Typed, Verdict
from .beliefs import believing
from .notation import Notation
from .understanding import Understanding

_SUPPOSING = re.compile(
    r"\b(?:if|when(?:ever)?|for|with|let|given|suppos\w+|assum\w+|known|case|tak(?:e|ing)|at|fix\w*)\b[^.,]{0,40}$",
    re.IGNORECASE,
)
_MOST_READINGS = 48
_MOST_BELIEFS = 6
_STARTING_LIKELIHOOD = "It is taken as given, and what follows is checked against it."


@dataclass
class Mark:
    """A step's outcome so far. It is filled in as it goes, since time may run out."""

    status: str = "undecided"
    verdict: Verdict | None = None
    refusal: Unreadable | None = None
    follows_from: int | None = None
    notes: list[str] = field(default_factory=list)
    is_settled: bool = False


class Reviewer:
    def __init__(self, text: str, notation: Notation, source: Source) -> None:
        assert notation.names.data
        self.text, self.notation = text, notation
        self.understanding = Understanding(text, source, notation.names.data)
        self.beliefs: list[
            tuple[int, Likelihood]
        ] = []  # each with the slip that left it
        self.chain: list[
            Statement
        ] = []  # the readings of the equation that "= ..." goes on from
        self.interrupted: list[Statement] = []  # the chain before a remark
        self.chain_slip: int | None = (
            None  # if its last member is wrong, the slip behind that
        )

    def unchecked(self, position: int) -> Step:
        passage, equation = (
            self.notation.passages[position],
            self.notation.equations[position],
        )
        latex = "" if isinstance(equation, Unreadable) else equation.latex
        span = passage.start, passage.end
        return Step(span, "undecided", self.text[slice(*span)], latex, checked=False)

    def step(self, position: int, seconds: float) -> Step:
        mark = Mark()
        earlier = self._chain_before(position)
        if seconds > 0:
            with time_limit(seconds):
                try:
                    self._mark(position, earlier, mark)
                except Unreadable as refusal:
                    mark.status, mark.refusal, mark.verdict = "unread", refusal, None
                    self.chain = self.chain or earlier
                mark.is_settled = True
        if not mark.is_settled and mark.status == "undecided":
            mark.notes.append("Time ran out before it was settled.")
        step = self.unchecked(position)
        verdict = None
        if mark.verdict is not None:
            verdict = replace(
                mark.verdict, _typed=Typed(step.text, step.latex, has_sides=True)
            )
            mark.notes[:0] = verdict.notes
        notes = tuple(dict.fromkeys(mark.notes))
        return replace(
            step,
            status=mark.status,
            verdict=verdict,
            refusal=mark.refusal,
            follows_from=mark.follows_from,
            notes=notes,
            checked=True,
        )

    def _chain_before(self, position: int) -> list[Statement]:
        """The equation that this step goes on from, passing over remarks between its rows."""
        passages, last = self.notation.passages, self.chain
        passage, self.chain = passages[position], []
        after_remark = (
            position > 0
            and passages[position - 1].is_remark
            and not passages[position - 1].continues
        )
        if not after_remark:
            self.interrupted = last
        if not passage.continues:
            self.chain_slip = self.chain_slip if passage.is_remark else None
            return []
        return (
            self.interrupted
            if after_remark and passage.setting == "display" and self.interrupted
            else last
        )

    def _mark(self, position: int, earlier: list[Statement], mark: Mark) -> None:
        """Raises `Unreadable` if the step is unread."""
        notation = self.notation
        if re.search(
            r"arg\W*(?:\\?\w+\{)?\W*m(?:ax|in)", notation.passages[position].text
        ):
            mark.status = "given"
            mark.notes.append(
                "It says what the estimate is, and holds nothing to check."
            )
        elif position in notation.defined_at:
            self._as_definition(position, mark)
        elif notation.may_redefine(position):
            with suppress(Unreadable):
                self._as_claim(position, earlier, mark, is_tentative=True)
            if mark.status not in ("agrees", "given"):
                mark.verdict, mark.notes = None, []
                self._as_definition(position, mark)
        else:
            self._as_claim(position, earlier, mark)

    def _as_definition(self, position: int, mark: Mark) -> None:
        notation = self.notation
        notation.define(position)
        if len(notation.equation(position).members) == 2:
            mark.status = "given"
            with suppress(Unreadable):
                self.chain = notation.read(position, False, labels=1)
            return
        self._judge(position, notation.read(position, False, labels=1), 0, mark)

    def _as_claim(
        self,
        position: int,
        earlier: list[Statement],
        mark: Mark,
        is_tentative: bool = False,
    ) -> None:
        try:
            own, refusal = (
                self.notation.read(
                    position, self.understanding.lacks_likelihood and not is_tentative
                ),
                None,
            )
        except Unreadable as error:
            if position in self.notation.defined_at:  # as a new parameter
                return self._as_definition(position, mark)
            own, refusal = self._readable_part(position, error), error
        if position in self.notation.defined_at:
            return self._as_definition(position, mark)
        passage = self.notation.passages[position]
        if own[0].labels and not refusal and is_plain_name(own[0].labels[0]):
            with suppress(Unreadable):
                self.notation.define(position, len(own[0].labels))
        if passage.continues and not earlier and not refusal:
            refusal = own[0].equation.refuse(
                "The line that this goes on from was not read.", []
            )
        readings = [
            _joined(a, b) for a, b in islice(product(earlier, own), _MOST_READINGS)
        ] or own
        if len(own[0].equation.members) == 1 and not passage.continues:
            if refusal:
                self.chain = own
                raise refusal
            return self._without_left_side(own, mark)
        self._judge(
            position,
            readings,
            len(earlier[0].members) if earlier else 0,
            mark,
            is_tentative,
        )
        if refusal and mark.status not in ("differs", "follows"):
            raise refusal

    def _readable_part(self, position: int, refusal: Unreadable) -> list[Statement]:
        """The readings without the members that cannot be read, so that a slip is still found."""
        equation, error = self.notation.equation(position), refusal
        while error.text == equation.text:
            kept = [
                k
                for k, m in enumerate(equation.members)
                if not m[0].start <= error.start < m[-1].end
            ]
            if not kept or len(kept) == len(equation.members):
                break
            is_headless = kept[0] != 0 and not equation.relations[0]
            relations = [equation.relations[k] for k in kept]
            equation = replace(
                equation,
                members=[equation.members[k] for k in kept],
                relations=relations,
            )
            try:
                readings = self.notation.read(
                    position, self.understanding.lacks_likelihood, equation=equation
                )
            except Unreadable as again:
                error = again
                continue
            for statement in (
                readings if is_headless else ()
            ):  # what it is about is not known
                statement.reading.doubt = refusal
            if len(equation.members) > 1 or relations[0]:
                return readings
            self.chain = readings
            break
        raise refusal

    def _without_left_side(self, readings: list[Statement], mark: Mark) -> None:
        """A bare formula is right if it is one of the model's quantities."""
        parameters = self.understanding.parameters
        whole = LogLikelihood.at(*parameters)
        quantities = {"the log-likelihood": whole, "the likelihood": sp.exp(whole)}
        for k, p in enumerate(parameters):
            quantities[f"the score for {p}"] = whole.diff(p)
            for q in parameters[k:]:
                quantities[f"the second derivative in {p} and {q}"] = whole.diff(p, q)
                quantities[f"the observed information for {p} and {q}"] = -whole.diff(
                    p, q
                )
        for words, quantity in quantities.items():
            named = [
                replace(
                    s, members=[Member(quantity), replace(s.members[0], relation="=")]
                )
                for s in readings
            ]
            with suppress(Unreadable):
                attempt = self._attempt(named, 0, self.understanding.likelihoods(), [])
                if (first := next(attempt)).status != "differs" and (
                    verdict := last_of(attempt, first)
                ):
                    mark.status, mark.verdict = (
                        "agrees",
                        as_typed(verdict, [s.reading for s in readings]),
                    )
                    mark.notes.append(f"It has no left side, but it is {words}.")
                    self.chain = named
                    return
        self.chain = readings
        why = (
            "It has no left side to say what it is, and is not ℓ or a derivative of ℓ."
        )
        raise readings[0].equation.refuse(why, [])

    def _judge(
        self,
        position: int,
        readings: list[Statement],
        new_from: int,
        mark: Mark,
        is_tentative: bool = False,
    ) -> None:
        self.chain = readings
        self._take_doubts(position, readings)
        taken = (
            None
            if is_tentative and not self._gives_number(readings[0])
            else self._taken_as_given(position, readings, new_from, mark)
        )
        if taken is not None:
            readings = self._beside(readings, taken)
            new_from = 0
        if len(readings[0].members) < max(new_from + 1, 2):
            mark.status = "given"
            return
        proved: list[Statement] = []
        attempt = self._attempt(
            readings, new_from, self.understanding.likelihoods(), proved
        )
        verdict = next(attempt)
        if verdict.status == "differs" and is_tentative:
            return
        if verdict.status == "differs":
            mark.status = "differs"
            mark.verdict = as_typed(verdict, [s.reading for s in readings])
            self._after_slip(position, readings, new_from, mark)
        for verdict in _from(verdict, attempt):  # noqa: B020
            mark.verdict = as_typed(verdict, [s.reading for s in readings])
            if mark.status == "follows":
                break
            mark.status = verdict.status
        self.notation.learn_from((proved or readings)[0], bool(proved))
        if proved:
            self.chain_slip = None
            self.chain = proved[:1] if taken is None else self.chain
        elif LACKS_DATA in verdict.notes and likelihood_orders(
            readings[0].members[0].value
        ) in ({0}, {1}):
            self.understanding.suppose(
                believing(readings[0], self.understanding.likelihoods()[0])
            )
            mark.notes.append("What follows is checked against it.")

    def _gives_number(self, statement: Statement) -> bool:
        return bool(
            statement.members[-1]
            .value.xreplace(dict.fromkeys(statement.reading.decimals, sp.S.One))
            .is_number
        )

    def _take_doubts(self, position: int, readings: list[Statement]) -> None:
        """Where the step may have been misread, a counterexample would prove nothing."""
        passage, time = self.notation.passages[position], self.notation.names.time
        for statement in readings:
            values, why = sp.Tuple(*(m.value for m in statement.members)), ""
            loose = values.atoms(Time) | {
                s for s in plain_symbols(values) if s.name in "ij"
            }
            if values.has(LogLikelihood) and loose and not self.notation.is_open:
                why = f"{min(map(str, loose))} stands outside any sum. Is this for one unit?"
                if time in loose:
                    self.understanding.allow_one_observation()
            if any(total.has(Time) for total in values.atoms(sp.Sum, sp.Product)):
                why = "A time in a sum or a product has no subscript here."
            if passage.may_be_cut_short:
                why = "The words beside this may be part of it. Give it a line of its own."
            if why and not statement.reading.doubt:
                statement.reading.doubt = statement.equation.refuse(why, [])

    def _taken_as_given(
        self, position: int, readings: list[Statement], new_from: int, mark: Mark
    ) -> int | None:
        """The position of a member that states something, and so cannot be checked."""
        understanding, first = self.understanding, readings[0]
        if (place := understanding.adopt(readings)) is not None:
            mark.notes.append(_STARTING_LIKELIHOOD)
            return place
        values = [m.value for m in first.members]
        if (
            understanding.lacks_likelihood
            and likelihood_orders(values[0]) == {0}
            and all(v.has(Placeholder) for v in values)
        ):
            mark.notes.append(
                "It gives the likelihood in general terms, with nothing to check."
            )
            return len(values) - 1
        is_supposed = bool(_SUPPOSING.search(self.notation.passages[position].lead))
        if (
            place := understanding.fact_in(first, is_supposed)
        ) is not None and place >= new_from:
            return place
        understanding.notice_numbers(
            [
                v.xreplace(
                    {d: sp.Rational(t) for d, t in first.reading.decimals.items()}
                )
                for v in values
            ]
        )
        return None

    def _beside(self, readings: list[Statement], taken: int) -> list[Statement]:
        """What is left to check: the first member against those after the one taken."""
        return [
            replace(s, members=[s.members[0], *s.members[taken + 1 :]])
            for s in readings
        ]

    def _attempt(
        self,
        readings: list[Statement],
        new_from: int,
        likelihoods: list[Likelihood],
        proved: list[Statement],
    ) -> Attempt:
        """Any reading under which it is proved is added to `proved`."""

        def start(statement: Statement, likelihood: Likelihood) -> Attempt:
            judge = Judge(likelihood, statement.reading, drops_constants=True)
            attempts = [
                judge.attempt(link) for link in links_of(statement.members, new_from)
            ]
            return watched(statement, all_hold(attempts))

        def watched(statement: Statement, attempt: Attempt) -> Attempt:
            for verdict in attempt:
                proved.extend([statement] * bool(verdict))
                yield verdict

        return by_any_reading(
            [(s, partial(start, s, one)) for one in likelihoods for s in readings]
        )

    def _after_slip(
        self, position: int, readings: list[Statement], new_from: int, mark: Mark
    ) -> None:
        """See whether a wrong step follows from an earlier slip. If not, remember it."""
        for slip, statements, start, likelihood in self._excuses(readings, new_from):
            with suppress(Unreadable):
                verdict = next(
                    attempt := self._attempt(statements, start, [likelihood], [])
                )
                if verdict.status != "differs" and (
                    (last := last_of(attempt, verdict)) or last.matches
                ):
                    mark.status, mark.follows_from, self.chain_slip = (
                        "follows",
                        slip,
                        slip,
                    )
                    return
        self.chain_slip = position
        before = (
            self.beliefs[-1][1] if self.beliefs else self.understanding.likelihoods()[0]
        )
        for statement in _one_for_each_anchor(readings):
            self.beliefs += [
                (position, belief) for belief in believing(statement, before.in_general)
            ]

    def _excuses(
        self, readings: list[Statement], new_from: int
    ) -> Iterator[tuple[int, list[Statement], int, Likelihood]]:
        for slip, belief in self.beliefs[: -_MOST_BELIEFS - 1 : -1]:
            yield slip, readings, new_from, self.understanding.with_facts(belief)
        if self.chain_slip is not None and new_from:
            from_last = [
                replace(s, members=s.members[new_from - 1 :]) for s in readings
            ]
            yield self.chain_slip, from_last, 0, self.understanding.likelihoods()[0]


def _from(first: Verdict, rest: Attempt) -> Attempt:
    yield first
    yield from rest


def _one_for_each_anchor(readings: list[Statement]) -> list[Statement]:
    """The first reading of each left side, with the most usual last."""
    found: dict[sp.Basic, Statement] = {}
    for statement in readings:
        found.setdefault(
            statement.members[anchor_of(statement.members)].value, statement
        )
    return list(found.values())[:3][::-1]


def _joined(earlier: Statement, own: Statement) -> Statement:
    """A row that begins with "=", as more members of the equation above it."""
    before, now = earlier.reading, own.reading
    reading = replace(
        now,
        doubt=now.doubt or before.doubt,
        decimals=before.decimals | now.decimals,
        constants=before.constants | now.constants,
        shorthand=before.shorthand | now.shorthand,
        asymptotic=before.asymptotic or now.asymptotic,
        expected=before.expected or now.expected,
    )
    return Statement(own.equation, reading, [], [*earlier.members, *own.members])
