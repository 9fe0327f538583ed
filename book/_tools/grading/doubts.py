"""Say why an answer is missing, and what the lecturer should look at.

A mark is left undecided, and not set to 0, wherever the student may not be to blame.
"""

from .course import Question
from .notebooks import Cell, Work
from .results import FAILED, MISSING, RIGHT, STOPPED, UNANSWERED, Part, Result, Shown

# Errors that may come from the marking machine, and not from the student.
_OF_THE_MACHINE = {
    "ModuleNotFoundError",
    "ImportError",
    "FileNotFoundError",
    "MemoryError",
}
_IN_TEXT = "Your answer may be in a text cell, and only code cells are run."


def explain(work: Work, result: Result) -> None:
    """Trace the result's missing answers to their causes, and fill in its doubts."""
    cells = list(zip(work.cells, result.cells, strict=True))
    for question in work.assignment.questions:
        own = [shown for cell, shown in cells if cell.key in question.cells[:-1]]
        for part in result.questions[question.name]:
            if part.outcome in MISSING:
                _trace_to_a_cell(part, own, result.cells)
            if _may_be_in_text(part, question, work):
                part.leave_undecided("may be answered in a text cell", _IN_TEXT)
    doubts = [
        *_undecided_questions(result),
        *_stopped_cells(result),
        *_errors_of_the_machine(result),
    ]
    if any(_failed_only_here(cell, shown, work) for cell, shown in cells):
        doubts.append("a cell that ran for the student failed here")
    result.doubts = list(dict.fromkeys(doubts))


def _trace_to_a_cell(part: Part, own: list[Shown], every: list[Shown]) -> None:
    """An answer that is missing because its cell failed is not an unanswered one."""
    for shown in own:
        if shown.stopped:
            part.leave_undecided(shown.stopped.brief, f"Your cell {shown.stopped}.")
            return
        if shown.error and part.outcome == UNANSWERED:
            part.outcome, part.why = FAILED, shown.error
            part.error_type = shown.error_type
    # A name that the answer needs may have been lost with a cell that was stopped.
    stops = [shown.stopped for shown in every if shown.stopped]
    if stops and part.error_type == "NameError":
        part.leave_undecided(stops[0].brief, f"{part.why}. Another cell {stops[0]}.")


def _may_be_in_text(part: Part, question: Question, work: Work) -> bool:
    """Text is not run on a guess that it is code. The lecturer reads it instead."""
    if part.outcome in (RIGHT, STOPPED):
        return False
    if work.has_answer_cell_as_text(question):
        return True
    name = part.name.partition(",")[0]  # a part may be "fit_shifted, rho"
    return part.outcome == UNANSWERED and work.may_answer_in_text(question, name)


def _undecided_questions(result: Result) -> list[str]:
    return [
        f"{name} {part.doubt}, so type its mark"
        for name, parts in result.questions.items()
        for part in parts
        if part.outcome == STOPPED
    ]


def _stopped_cells(result: Result) -> list[str]:
    return [f"a cell {shown.stopped.brief}" for shown in result.cells if shown.stopped]


def _errors_of_the_machine(result: Result) -> list[str]:
    errors = [(one.error_type, one.error) for one in result.cells if not one.stopped]
    errors += [
        (one.error_type, one.why) for one in result.parts if one.outcome == FAILED
    ]
    return [
        f"this machine may lack something ({text[:80]})"
        for error_type, text in errors
        if error_type in _OF_THE_MACHINE
    ]


def _failed_only_here(cell: Cell, shown: Shown, work: Work) -> bool:
    """A check fails whenever its answer does, and other causes have their own notes."""
    is_check = any(cell.key == q.cells[-1] for q in work.assignment.questions)
    is_explained = shown.stopped or shown.error_type in _OF_THE_MACHINE
    failed = bool(shown.error) and not is_explained
    return failed and cell.ran_for_student and not is_check
