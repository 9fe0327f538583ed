"""A notebook has no drop-down boxes, so in a copy the solutions go to the end."""

import re
from collections.abc import Iterator, Mapping

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

_WHOLE = re.compile(
    r"(?ms)^(`{3,}|:{3,})\{solution\} +(\S+)\n(?::[\w-]+:[^\n]*\n)*(.*?)^\1$"
)
_GATE = re.compile(
    r"(?m)^((?:`{3,}|:{3,})\{solution-(?:start|end)\}.*\n(?::[\w-]+:.*\n)*\s*[`:]{3,})$"
)
_START = re.compile(r"[`:]+\{solution-start\} +(\S+)")
_AS_GATES = r"```{solution-start} \2\n```\n\3\n```{solution-end}\n```"


def _pieces(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """The same cells, cut so that a solution's start and end are cells of their own."""
    for place, cell in enumerate(cells):
        texts = _GATE.split(_WHOLE.sub(_AS_GATES, cell.source))
        if cell.cell_type != "markdown" or len(texts) == 1:
            yield cell
            continue
        for count, text in enumerate(filter(None, map(str.strip, texts))):
            yield new_markdown_cell(text, id=f"text-{place}-{count}")


def solutions_last(
    cells: list[NotebookNode], numbers: Mapping[str, str]
) -> list[NotebookNode]:
    """Each solution leaves a cell to try in. They keep their order, so they still run."""
    lesson: list[NotebookNode] = []
    solutions: list[NotebookNode] = []
    current = lesson
    for cell in _pieces(cells):
        if cell.cell_type != "markdown" or not _GATE.fullmatch(cell.source):
            current.append(cell)
        elif start := _START.match(cell.source):
            name = f"exercise {numbers.get(start[1], '')}".strip()
            invitation = f"# Try {name} here. Its solution is at the end."
            lesson.append(new_code_cell(invitation, id=f"try-{len(lesson)}"))
            heading = f"### Solution to {name}"
            solutions.append(new_markdown_cell(heading, id=f"solution-{len(lesson)}"))
            current = solutions
        else:
            current = lesson
    if solutions:
        lesson.append(new_markdown_cell("## Solutions", id="solutions"))
    return lesson + solutions
