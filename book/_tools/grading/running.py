"""Run one notebook as the student left it, and mark each question on the way."""

from contextlib import closing
from pathlib import Path

from .course import Question
from .doubts import explain
from .kernel import CRASHED, MESSAGE, Kernel, Run
from .notebooks import Work
from .results import (
    MISSING,
    RIGHT,
    STOPPED,
    WRONG,
    Part,
    Result,
    Shown,
    Stop,
    is_decided,
)

CELL_SHARE = 1 / 5  # of the notebook's time, for one cell or one call of a function
_START = 300  # seconds for loading the libraries, which are not the student's
_MAX_RESTARTS = 20  # each costs that share of the notebook's time
_NO_TIME_LEFT = Stop(
    "was not run", "was not run, because the notebook's time had run out"
)
# An expression for that module, which leaves no name among the student's.
_EXAMINER = "__import__('importlib').import_module('grading.examiner')"

Step = tuple[str, int]  # ("cell", its place) or ("question", its place)


def run_notebook(work: Work, limit: float) -> Result:
    """If a step brings Python down, start again and leave that step out."""
    fatal: dict[Step, Run] = {}  # the steps to leave out, and what became of them
    left = limit
    while True:
        try:
            with closing(Kernel()) as kernel:
                one_pass = _Pass(work, kernel, limit * CELL_SHARE, left, fatal)
                if result := one_pass.complete():
                    return result
                left -= kernel.spent + limit / _MAX_RESTARTS
        except RuntimeError as error:
            return Result(doubts=[f"the marker could not start: {error}"])


class _Pass:
    """One pass through a notebook, in one kernel."""

    def __init__(
        self,
        work: Work,
        kernel: Kernel,
        cell_limit: float,
        limit: float,
        fatal: dict[Step, Run],
    ) -> None:
        self.work, self.kernel, self.fatal = work, kernel, fatal
        self.cell_limit, self.limit = cell_limit, limit
        self.questions = work.assignment.questions
        self.result = Result(cells=[Shown() for _ in work.cells])

    def complete(self) -> Result | None:
        """None if Python came down."""
        self._begin()
        for kind, place in _steps(self.work):
            if kind == "cell":
                run = self._run((kind, place), self.work.cells[place].source)
                self.result.cells[place] = Shown(
                    run.outputs, run.error, run.error_type, run.stopped
                )
            else:
                self.result.questions[self.questions[place].name] = self._mark(place)
            if not self.kernel.alive:
                return None
        for place, question in enumerate(self.questions):
            parts = self.result.questions[question.name]
            self.result.questions[question.name] = self._mark_again(place, parts)
            if not self.kernel.alive:
                return None
        explain(self.work, self.result)
        return self.result

    def _begin(self) -> None:
        tools, source = Path(__file__).parents[1], self.work.assignment.source
        run = self.kernel.run(
            f"__import__('sys').path.append({str(tools)!r})\n"
            f"{_EXAMINER}.begin({str(source)!r}, {self.work.edition}, {MESSAGE!r})",
            _START,
        )
        if run.error or run.stopped:
            raise RuntimeError(run.error or run.stopped)
        self.kernel.spent = 0

    def _run(self, step: Step, code: str) -> Run:
        if step in self.fatal:
            return self.fatal[step]
        left = self.limit - self.kernel.spent
        if left <= 0:
            return Run(stopped=_NO_TIME_LEFT)
        run = self.kernel.run(code, self.cell_limit, left)
        if not self.kernel.alive:
            run.stopped = run.stopped or CRASHED
            self.fatal[step] = run
        return run

    def _mark(self, place: int) -> list[Part]:
        run = self._run(("question", place), f"{_EXAMINER}.examine({place})")
        last = run.messages[-1] if run.messages else {}
        if "parts" in last and not run.stopped:
            return [Part(**part) for part in last["parts"]]
        marks = self.questions[place].marks
        part = Part("answer", marks, STOPPED, given=last.get("calling", ""))
        if run.stopped:
            part.leave_undecided(run.stopped.brief, f"It {run.stopped}.")
        else:
            part.leave_undecided(
                "could not be marked", f"The marker failed: {run.error}"
            )
        return [part]

    def _mark_again(self, place: int, parts: list[Part]) -> list[Part]:
        """The answer, its correction, or something it uses may stand in a later cell."""
        has_added = any(cell.is_code and cell.is_added for cell in self.work.cells)
        open_to_change = (*MISSING, WRONG) if has_added else MISSING
        if not any(part.outcome in open_to_change for part in parts):
            return parts
        again = self._mark(place)
        if not is_decided(again):
            return again
        return [_better(*pair) for pair in zip(parts, again, strict=True)]


def _better(first: Part, later: Part) -> Part:
    """A later cell can supply or correct an answer, but cannot spoil a right one."""
    is_supplied = first.outcome in MISSING and later.outcome not in MISSING
    return later if is_supplied or later.outcome == RIGHT else first


def _steps(work: Work) -> list[Step]:
    """Every code cell in order. A question is marked where the student checked it."""
    keys = [cell.key for cell in work.cells]
    marked_after = [
        _last_place(question, keys) for question in work.assignment.questions
    ]
    steps: list[Step] = []
    for place in range(len(keys) + 1):
        if place < len(keys) and work.cells[place].is_code:
            steps.append(("cell", place))
        steps += [
            ("question", k) for k, last in enumerate(marked_after) if last == place
        ]
    return steps


def _last_place(question: Question, keys: list[str]) -> int:
    """That of the question's last cell, or one past the end if they were all deleted."""
    own = [place for place, key in enumerate(keys) if key in question.cells]
    if not own:
        return len(keys)
    last = own[-1]
    if question.cells[-1] not in keys:  # with no check, the cells added below count too
        while last + 1 < len(keys) and not keys[last + 1]:
            last += 1
    return last
