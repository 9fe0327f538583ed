"""Combine attempts at a verdict: any of several readings, or all of several claims.

An attempt yields ever better verdicts, so that the last one stands when time runs out. Its
first comes when the trial points have been tried, and says whether they refute it. What
follows is the proof, or the explanation, and is asked for only if it is needed.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from typing import Any

from .._verdict import Verdict

Attempt = Iterator[Verdict]
_MOST_EXPLAINED = 3  # readings that are searched for the slip


def any_reading(attempts: Iterable[Attempt]) -> Attempt:
    """It differs only if every one does. Then one whose slip can be named is shown."""
    refuted = yield from _until_proved(attempts)
    shown = None
    for verdict, rest in refuted[:_MOST_EXPLAINED]:
        if shown is None:
            yield (shown := verdict)
        for better in rest:
            is_named = bool(
                better.up_to_constant or better.slip and better.slip.is_edit
            )
            if verdict is shown or is_named:
                yield better
            if is_named:
                yield from rest
                return


def any_sense(attempts: Iterable[Attempt]) -> Attempt:
    """For senses that grow ever weaker. If all fail, the last is the one to show."""
    if refuted := (yield from _until_proved(attempts)):
        verdict, rest = refuted[-1]
        yield verdict
        yield from rest


def _until_proved(
    attempts: Iterable[Attempt],
) -> Generator[Verdict, None, list[tuple[Verdict, Attempt]]]:
    """Run the attempts that are not refuted. If there are none, return the others."""
    refuted, unproved = [], None
    for attempt in attempts:
        verdict = next(attempt)
        if verdict.status == "differs":
            refuted.append((verdict, attempt))
            continue
        yield verdict
        for verdict in attempt:  # noqa: B020
            yield verdict
        if verdict:
            return []
        unproved = verdict if unproved is None else unproved
    if unproved is None:
        return refuted
    yield unproved
    return []


def all_hold(attempts: Iterable[Attempt]) -> Attempt:
    """It is as weak as its weakest part. It shows the last, with the notes of all."""
    started, by_constant = [], None
    for attempt in attempts:
        verdict = next(attempt)
        if verdict.status != "differs":
            started.append((verdict, attempt))
            continue
        yield verdict
        for verdict in attempt:  # noqa: B020
            yield replace(verdict, up_to_constant=False)
        if not verdict.up_to_constant:
            return
        by_constant = verdict  # but a later member may be wrong by more
    if by_constant is not None:
        is_all = all(last_of(attempt, first) for first, attempt in started)
        yield replace(by_constant, up_to_constant=is_all)
        return
    yield replace(started[-1][0], status="undecided", timed_out=True)
    finished = [last_of(attempt, verdict) for verdict, attempt in started]
    weakest = next((verdict for verdict in finished if not verdict), finished[-1])
    notes = dict.fromkeys(note for verdict in finished for note in verdict.notes)
    yield replace(weakest, notes=tuple(notes))


def last_of(attempt: Attempt, verdict: Verdict) -> Verdict:
    for verdict in attempt:  # noqa: B007, B020
        pass
    return verdict


def with_sides(verdict: Verdict, change: Callable[[Any], Any]) -> Verdict:
    return replace(
        verdict, derived=change(verdict.derived), printed=change(verdict.printed)
    )


def noting(verdict: Verdict, *notes: str) -> Verdict:
    return replace(verdict, notes=(*verdict.notes, *notes))


def undecided(start: Verdict, why: str) -> Attempt:
    yield noting(replace(start, status="undecided", timed_out=False), why)


def unless_refuted(attempt: Attempt, start: Verdict, why: str) -> Attempt:
    """For a claim that a counterexample would not settle, such as an approximation."""
    verdict = next(attempt)
    if verdict.status == "differs":
        yield from undecided(start, why)
    else:
        yield verdict
        yield from attempt
