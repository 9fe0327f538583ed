"""A notebook has no drop-down boxes, so in a copy the solutions follow the exercises."""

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
_SECTION = re.compile(r"(?:\([\w-]+\)=\n)?## ")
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


def _sections(cells: list[NotebookNode]) -> Iterator[list[NotebookNode]]:
    """The cells, cut before each heading of the second level."""
    section: list[NotebookNode] = []
    for cell in cells:
        if cell.cell_type == "markdown" and _SECTION.match(cell.source):
            yield section
            section = []
        section.append(cell)
    yield section


def _solutions_last_in(
    section: list[NotebookNode], numbers: Mapping[str, str]
) -> list[NotebookNode]:
    lesson: list[NotebookNode] = []
    solutions: list[NotebookNode] = []
    current = lesson
    for cell in section:
        if cell.cell_type != "markdown" or not _GATE.fullmatch(cell.source):
            current.append(cell)
        elif start := _START.match(cell.source):
            name = f"exercise {numbers.get(start[1], '')}".strip()
            invitation = f"# Try {name} here. Its solution follows the exercises."
            lesson.append(new_code_cell(invitation, id=f"try-{cell.id}"))
            if not solutions:
                solutions.append(new_markdown_cell("## Solutions", id=f"all-{cell.id}"))
            heading = f"### Solution to {name}"
            solutions.append(new_markdown_cell(heading, id=f"solution-{cell.id}"))
            current = solutions
        else:
            current = lesson
    return lesson + solutions


def solutions_last(
    cells: list[NotebookNode], numbers: Mapping[str, str]
) -> list[NotebookNode]:
    """Each solution leaves a cell to try in, and moves to the end of its section.

    It goes no further, so that the code still runs in the order that was tested.
    """
    sections = _sections(list(_pieces(cells)))
    return [
        cell for section in sections for cell in _solutions_last_in(section, numbers)
    ]
