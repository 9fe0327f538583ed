"""Work out what kind of step each is: a definition, something given, or a claim."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

import sympy as sp

from .._limit import SYMPY_ERRORS, time_limit
from .._models.source import Source
from .._operands import plain_symbols
from .._parsing import Equation, Statement, Unreadable, is_plain_name
from .._parsing.passages import Passage
from .._placeholders import (
    Density,
    LogLikelihood,
    Placeholder,
    Survival,
    Time,
    likelihood_orders,
)
from .._steps import Step
from .._verdict import Typed
from .marking import Mark, Marker
from .notation import SENTENCE_END, Notation
from .understanding import Understanding

_SUPPOSING = re.compile(
    r"\b(?:if|when(?:ever)?|for|with|let|given|suppos\w+|assum\w+|known|case|tak(?:e|ing)"
    r"|at|fix\w*)\b[^.,]{0,40}$",
    re.IGNORECASE,
)
_IN_PASSING = re.compile(
    r"\b(?:if|when(?:ever)?|for|case|at)\b[^.,]{0,40}$", re.IGNORECASE
)
_ARG_MAX = re.compile(r"arg\W*(?:\\?\w+\{)?\W*m(?:ax|in)")
_MOST_READINGS = 48


class Reviewer:
    def __init__(self, text: str, notation: Notation, source: Source) -> None:
        assert notation.names.data
        self.text, self.notation = text, notation
        self.understanding = Understanding(text, source, notation.names.data)
        self.marker = Marker(self.understanding)
        # The readings of the equation that a row "= ..." would go on from.
        self.chain: list[Statement] = []
        self.chain_before_remark: list[Statement] = []

    def unchecked(self, position: int) -> Step:
        passage, equation = (
            self.notation.passages[position],
            self.notation.equations[position],
        )
        latex = "" if isinstance(equation, Unreadable) else equation.latex
        span = passage.start, passage.end
        return Step(span, "undecided", self.text[slice(*span)], latex, checked=False)

    def step(self, position: int, seconds: float) -> Step:
        mark, is_finished = Mark(), False
        earlier = self._chain_before(position)
        if SENTENCE_END.search(self.notation.passages[position].lead):
            self.understanding.forget_special_case()
        if seconds > 0:
            with time_limit(seconds):
                self._mark_or_refuse(position, earlier, mark)
                is_finished = True
        if not is_finished and mark.status == "undecided":
            mark.notes.append("Time ran out before it was settled.")
        step, verdict = self.unchecked(position), mark.verdict
        if verdict is not None:
            verdict = replace(
                verdict, _typed=Typed(step.text, step.latex, has_sides=True)
            )
            mark.notes[:0] = verdict.notes
        return replace(
            step,
            status=mark.status,
            verdict=verdict,
            refusal=mark.refusal,
            follows_from=mark.follows_from,
            notes=tuple(dict.fromkeys(mark.notes)),
            checked=True,
        )

    def _chain_before(self, position: int) -> list[Statement]:
        """The equation that this step goes on from, passing over remarks between its rows."""
        passage, above = (
            self.notation.passages[position],
            self.notation.passages[position - 1],
        )
        last, self.chain = self.chain, []
        follows_remark = position > 0 and above.is_remark and not above.continues
        if not follows_remark:
            self.chain_before_remark = last
        if not passage.continues:
            if not passage.is_remark:
                self.marker.chain_slip = None
            return []
        if follows_remark and passage.setting == "display":
            return self.chain_before_remark or last
        return last

    def _mark_or_refuse(
        self, position: int, earlier: list[Statement], mark: Mark
    ) -> None:
        try:
            self._mark(position, earlier, mark)
        except Unreadable as refusal:
            mark.status, mark.refusal, mark.verdict = "unread", refusal, None
            self.chain = self.chain or earlier
        except SYMPY_ERRORS as error:
            if mark.status == "undecided":
                mark.notes.append(
                    f"sympy could not work with it ({type(error).__name__})."
                )

    def _mark(self, position: int, earlier: list[Statement], mark: Mark) -> None:
        notation = self.notation
        if _ARG_MAX.search(notation.passages[position].text):
            mark.status = "given"
            mark.notes.append(
                "It says what the estimate is, and holds nothing to check."
            )
        elif position in notation.defined_at:
            self._as_definition(position, mark)
        elif notation.may_redefine(position) and not self._has_usual_meaning(position):
            self._as_definition(position, mark)
        else:
            self._as_claim(position, earlier, mark)

    def _has_usual_meaning(self, position: int) -> bool:
        """Whether a step such as "d = ∑ δ_i" or "T = 50" leaves its letter as it was."""
        with suppress(Unreadable):
            readings = self.notation.read(position, may_invent=False)
            first = readings[0]
            if first.labels:
                return False
            gives_number = first.reading.exactly(first.members[-1].value).is_number
            if gives_number and not first.members[0].value.has(
                *self.understanding.parameters
            ):
                return len(first.members) == 2
            return bool(self.marker.trial(readings).unrefuted())
        return False

    def _as_definition(self, position: int, mark: Mark) -> None:
        self.notation.define(position)
        if len(self.notation.equation(position).members) > 2:
            self._judge(
                position, self.notation.read(position, False, labels=1), 0, mark
            )
            return
        mark.status = "given"
        with suppress(Unreadable):
            self.chain = self.notation.read(position, may_invent=False, labels=1)

    def _as_claim(self, position: int, earlier: list[Statement], mark: Mark) -> None:
        notation, refusal = self.notation, None
        try:
            own = notation.read(position, self.understanding.lacks_likelihood)
        except Unreadable as error:
            if position not in notation.defined_at:
                own, refusal = self._readable_part(position, error), error
        if position in notation.defined_at:  # on being read, it gave a new parameter
            return self._as_definition(position, mark)
        if not refusal:
            self._define_labels(position, own[0])
        continues = notation.passages[position].continues
        if continues and not earlier and not refusal:
            why = "The line that this goes on from was not read."
            refusal = own[0].equation.refuse(why, [])
        if len(own[0].equation.members) == 1 and not continues and not refusal:
            return self._without_left_side(own, mark)
        new_from = len(earlier[0].members) if earlier else 0
        self._judge(position, _each_joined(earlier, own), new_from, mark)
        if refusal and mark.status not in ("differs", "follows"):
            raise refusal

    def _define_labels(self, position: int, statement: Statement) -> None:
        """A new name on the left of an equation may be used in the steps below."""
        if statement.labels and is_plain_name(statement.labels[0]):
            with suppress(Unreadable):
                self.notation.define(position, len(statement.labels))

    def _readable_part(self, position: int, refusal: Unreadable) -> list[Statement]:
        """The readings without the members that cannot be read, so that a slip is still found."""
        whole, error = self.notation.equation(position), refusal
        equation: Equation | None = whole
        while equation and (equation := _without_member_at(error, equation)):
            try:
                readings = self.notation.read(
                    position, self.understanding.lacks_likelihood, equation=equation
                )
            except Unreadable as again:
                error = again
                continue
            if not whole.relations[0] and equation.members[0] != whole.members[0]:
                for statement in readings:  # what the equation is about is not known
                    statement.reading.doubt = refusal
            return readings
        raise refusal

    def _without_left_side(self, readings: list[Statement], mark: Mark) -> None:
        named = self.marker.identify(readings, mark)
        self.chain = named or readings
        if not named:
            why = "It has no left side to say what it is, and is not ℓ or a derivative of ℓ."
            raise readings[0].equation.refuse(why, [])

    def _judge(
        self, position: int, readings: list[Statement], new_from: int, mark: Mark
    ) -> None:
        self.chain, passage = readings, self.notation.passages[position]
        for statement in readings:
            if why := _reason_to_doubt(statement, passage, self.notation.is_open):
                statement.reading.doubt = statement.equation.refuse(why, [])
        taken = self._member_that_is_given(passage, readings, new_from, mark)
        if taken is not None:  # What is left to check is whatever comes after it.
            readings = [
                replace(s, members=[s.members[0], *s.members[taken + 1 :]])
                for s in readings
            ]
            new_from = 0
        if len(readings[0].members) < max(new_from + 1, 2):
            mark.status = "given"
            return
        trial = self.marker.trial(readings, new_from)
        self.marker.mark(position, trial, mark)
        proved = trial.proved_by[0] if trial.proved_by else None
        self.notation.learn_from(proved or readings[0], agreed=bool(proved))
        if proved and taken is None:
            self.chain = [proved]

    def _member_that_is_given(
        self, passage: Passage, readings: list[Statement], new_from: int, mark: Mark
    ) -> int | None:
        """The position of a member that states something, and so cannot be checked."""
        understanding, first = self.understanding, readings[0]
        if (place := understanding.adopt(readings)) is not None:
            mark.notes.append(
                "It is taken as given, and what follows is checked against it."
            )
            return place
        values = [first.reading.exactly(member.value) for member in first.members]
        is_general = likelihood_orders(values[0]) == {0} and all(
            v.has(Placeholder) for v in values
        )
        if understanding.lacks_likelihood and is_general:
            mark.notes.append(
                "It gives the likelihood in general terms, with nothing to check."
            )
            return len(values) - 1
        if _IN_PASSING.search(passage.lead) and understanding.is_special_case(values):
            understanding.begin_special_case()
        place = understanding.fact_in(first, bool(_SUPPOSING.search(passage.lead)))
        if place is not None and place >= new_from:
            return place
        understanding.notice_numbers(first)
        return None


def _without_member_at(refusal: Unreadable, equation: Equation) -> Equation | None:
    """None if the refusal points at no member, or at the only one."""
    kept = [
        place
        for place, member in enumerate(equation.members)
        if not member[0].start <= refusal.start < member[-1].end
    ]
    if refusal.text != equation.text or len(kept) in (0, len(equation.members)):
        return None
    return replace(
        equation,
        members=[equation.members[place] for place in kept],
        relations=[equation.relations[place] for place in kept],
    )


def _reason_to_doubt(statement: Statement, passage: Passage, is_open: bool) -> str:
    """Where the step may have been misread, a counterexample would prove nothing."""
    values = sp.Tuple(*(member.value for member in statement.members))
    if passage.may_be_cut_short:
        return "The words beside this may be part of it. Give it a line of its own."
    if values.has(Time) and values.has(Density, Survival) and values[-1] in (0, 1):
        return "This may be for times outside the support, where nothing is checked."
    if any(total.has(Time) for total in values.atoms(sp.Sum, sp.Product)):
        return "A time in a sum or a product has no subscript here."
    loose = values.atoms(Time) | {
        s for s in plain_symbols(values) if s.name in ("i", "j")
    }
    if loose and values.has(LogLikelihood) and not is_open:
        return f"{min(map(str, loose))} stands outside any sum. Is this for one unit?"
    return ""


def _each_joined(earlier: list[Statement], own: list[Statement]) -> list[Statement]:
    rows = islice(product(earlier, own), _MOST_READINGS)
    return [_joined(above, row) for above, row in rows] or own


def _joined(earlier: Statement, own: Statement) -> Statement:
    """A row that begins with "=", as more members of the equation above it."""
    before, now = earlier.reading, own.reading
    reading = replace(
        now,
        doubt=now.doubt or before.doubt,
        decimals=before.decimals | now.decimals,
        constants=before.constants | now.constants,
        shorthand=before.shorthand | now.shorthand,
        is_unusual=before.is_unusual or now.is_unusual,
        asymptotic=before.asymptotic or now.asymptotic,
        expected=before.expected or now.expected,
    )
    return Statement(own.equation, reading, [], [*earlier.members, *own.members])
