"""Runs the hidden tests beside a student's answers, inside their kernel.

The tests have a namespace of their own, so no name that a student reuses can harm them.
"""

import random
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from .course import HIDDEN, Assignment, Question, read_assignment
from .marker import Marker
from .results import RIGHT, WRONG, Part


class Examiner:
    """`tell` is passed each call as it starts, and each question's parts at its end."""

    def __init__(
        self,
        assignment: Assignment,
        edition: int,
        answers: dict[str, Any],
        tell: Callable[[dict[str, Any]], None],
    ) -> None:
        self.assignment, self.answers, self.tell = assignment, answers, tell
        self.parts: list[Part] = []
        self.private: dict[str, Any] = {}
        exec(f"{assignment.setup}\n{assignment.preparation}", self.private)
        self.private["mark"] = Marker(answers, self._hear, edition)
        # Given first, so that it is there even if the student's copy of it fails.
        exec(assignment.setup, answers)

    def examine(self, number: int) -> None:
        question = self.assignment.questions[number]
        hidden = "\n".join(HIDDEN.findall(question.check))
        self.parts = []
        random.seed(number)
        np.random.seed(number)  # noqa: NPY002 (for a student who ignores `rng`)
        if "mark." in hidden:
            exec(hidden, self.private)
        else:
            self._run_assertions(question)
        # The marks of a part that this edition did not ask for go to the others.
        scale = question.marks / sum(part.marks for part in self.parts)
        parts = [replace(part, marks=part.marks * scale) for part in self.parts]
        self.tell({"parts": [asdict(part) for part in parts]})

    def _run_assertions(self, question: Question) -> None:
        """A check of plain assertions, as nbgrader has them, gives all or nothing."""
        part = Part("answer", question.marks, RIGHT)
        try:
            exec(question.check, self.answers)
        except Exception as error:
            part.outcome, part.why = WRONG, f"{type(error).__name__}: {error}"[:500]
        self.parts.append(part)

    def _hear(self, news: Part | str) -> None:
        if isinstance(news, Part):
            self.parts.append(news)
        else:
            self.tell({"calling": news})


_examiner: Examiner  # this kernel's, once `begin` has run


def begin(source: str, edition: int, media_type: str) -> None:
    """Set up this kernel's examiner, for the assignment in that source notebook."""
    global _examiner
    from IPython import get_ipython

    shell: Any = get_ipython()
    publisher = shell.display_pub
    # Otherwise a stray exit() would end the kernel at some later cell.
    shell.ask_exit = lambda: None

    def tell(news: dict[str, Any]) -> None:
        publisher.publish({media_type: news})

    assignment = read_assignment(Path(source))
    _examiner = Examiner(assignment, edition, shell.user_ns, tell)


def examine(number: int) -> None:
    _examiner.examine(number)
