"""Run one notebook as the student left it, and mark each question on the way."""

from contextlib import closing
from pathlib import Path

from .course import Question
from .kernel import MESSAGE, Kernel, Run
from .notebooks import Work
from .results import (
    FAILED,
    RIGHT,
    STOPPED,
    UNANSWERED,
    WRONG,
    Part,
    Result,
    Shown,
    is_decided,
)

CELL_SHARE = 1 / 5  # of the notebook's time, for one cell or one call of a function
_START = 300  # seconds for loading the libraries, which are not the student's
_MAX_RESTARTS = 20
# Errors that may come from the marking machine, and not from the student.
_MACHINE = ("ModuleNotFoundError", "ImportError", "FileNotFoundError", "MemoryError")
_MISSING = (UNANSWERED, FAILED)
_IN_TEXT = "Your answer may be in a text cell, and only code cells are run."
_EXAMINER = "__import__('importlib').import_module('grading.examiner')"

Step = tuple[str, int]  # ("cell", its place) or ("question", its place)


def run_notebook(work: Work, limit: float) -> Result:
    """If a step brings Python down, start again and leave that step out."""
    fatal: dict[Step, Run] = {}
    left = limit
    while True:
        try:
            with closing(Kernel()) as kernel:
                sitting = _Sitting(work, kernel, limit * CELL_SHARE, left, fatal)
                if result := sitting.sit():
                    return result
                left -= kernel.spent + limit / _MAX_RESTARTS
        except RuntimeError as error:
            return Result(doubts=[f"the marker could not start: {error}"])


class _Sitting:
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

    def sit(self) -> Result | None:
        """None if Python came down."""
        self._begin()
        for kind, place in _steps(self.work):
            if kind == "cell":
                run = self._run((kind, place), self.work.cells[place].source)
                self.result.cells[place] = Shown(run.outputs, run.error, run.stopped)
            else:
                self.result.questions[self.questions[place].name] = self._mark(place)
            if not self.kernel.alive:
                return None
        for place, question in enumerate(self.questions):
            self._mark_again(place, self.result.questions[question.name])
            if not self.kernel.alive:
                return None
        self._explain()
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
            return Run(stopped="was not run, because the notebook's time had run out")
        run = self.kernel.run(code, self.cell_limit, left)
        if not self.kernel.alive:
            run.stopped = run.stopped or "crashed Python"
            self.fatal[step] = run
        return run

    def _mark(self, place: int) -> list[Part]:
        run = self._run(("question", place), f"{_EXAMINER}.examine({place})")
        last = run.messages[-1] if run.messages else {}
        if "parts" in last and not run.stopped:
            return [Part(**part) for part in last["parts"]]
        why = f"It {run.stopped}." if run.stopped else f"The marker failed: {run.error}"
        marks, given = self.questions[place].marks, last.get("calling", "")
        return [Part("answer", marks, STOPPED, why, given)]

    def _mark_again(self, place: int, parts: list[Part]) -> None:
        """The answer, its correction, or something it uses may stand in a later cell."""
        has_added = any(cell.is_code and cell.is_added for cell in self.work.cells)
        open_to_change = (*_MISSING, WRONG) if has_added else _MISSING
        if not any(part.outcome in open_to_change for part in parts):
            return
        again = self._mark(place)
        if not is_decided(again):
            parts[:] = again
        for k, later in enumerate(again):
            is_found = parts[k].outcome in _MISSING and later.outcome not in _MISSING
            if is_found or later.outcome == RIGHT:
                parts[k] = later

    def _explain(self) -> None:
        """Trace missing answers to the cells that failed, and note every doubt."""
        cells = list(zip(self.work.cells, self.result.cells, strict=True))
        checks = {question.cells[-1] for question in self.questions}
        stopped = [shown.stopped for _, shown in cells if shown.stopped]
        errors = [shown.error for _, shown in cells if not shown.stopped]
        for question in self.questions:
            own = [s for c, s in cells if c.key in question.cells[:-1]]
            for part in self.result.questions[question.name]:
                _blame(part, own, stopped)
                if _may_be_in_text(part, question, self.work):
                    part.outcome, part.why = STOPPED, _IN_TEXT
                errors.append(part.why if part.outcome == FAILED else "")
                if part.outcome == STOPPED:
                    self._doubt(
                        f"{question.name} {_briefly(part.why)}, so type its mark"
                    )
        for reason in stopped:
            self._doubt(f"a cell {_briefly(reason)}")
        for error in errors:
            if error.startswith(_MACHINE):
                self._doubt(f"this machine may lack something ({error[:80]})")
        for cell, shown in cells:
            is_news = not shown.stopped and not shown.error.startswith(_MACHINE)
            if (
                shown.error
                and is_news
                and cell.ran_for_student
                and cell.key not in checks
            ):
                self._doubt("a cell that ran for the student failed here")

    def _doubt(self, note: str) -> None:
        if note not in self.result.doubts:
            self.result.doubts.append(note)


def _steps(work: Work) -> list[Step]:
    """Every code cell in order. A question is marked where the student checked it."""
    steps = [(float(k), ("cell", k)) for k, c in enumerate(work.cells) if c.is_code]
    keys = [cell.key for cell in work.cells]
    for number, question in enumerate(work.assignment.questions):
        checks = [k for k, key in enumerate(keys) if key == question.cells[-1]]
        own = [k for k, key in enumerate(keys) if key in question.cells]
        after = own[-1] if own else len(keys)
        if not checks:  # then any cells that the student added below it count too
            while after + 1 < len(keys) and not keys[after + 1]:
                after += 1
        steps.append((after + 0.5, ("question", number)))
    return [step for _, step in sorted(steps)]


def _blame(part: Part, own: list[Shown], stopped: list[str]) -> None:
    """An answer that is missing because its cell failed is not an unanswered one."""
    if part.outcome not in _MISSING:
        return
    for shown in own:
        if shown.stopped:
            part.outcome, part.why = STOPPED, f"Your cell {shown.stopped}."
            return
        if shown.error and part.outcome == UNANSWERED:
            part.outcome, part.why = FAILED, shown.error
    if stopped and part.why.startswith("NameError"):
        part.outcome, part.why = STOPPED, f"{part.why}. Another cell {stopped[0]}."


def _may_be_in_text(part: Part, question: Question, work: Work) -> bool:
    """Text is not run on a guess that it is code. The lecturer reads it instead."""
    if part.outcome in (RIGHT, STOPPED):
        return False
    if work.has_answer_cell_as_text(question):
        return True
    name = part.name.partition(",")[0]  # a part may be "fit_shifted, rho"
    return part.outcome == UNANSWERED and work.may_answer_in_text(question, name)


def _briefly(reason: str) -> str:
    if reason == _IN_TEXT:
        return "may be answered in a text cell"
    for words in ("never ended", "crashed", "was not run"):
        if words in reason:
            return words
    return "could not be marked" if "marker failed" in reason else "was stopped"
