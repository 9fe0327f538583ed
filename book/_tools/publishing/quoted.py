"""Hold the numbers in the book's text to the numbers that its code computes.

A cell tagged ``quoted`` prints each result that the text above it quotes, rounded as the
text has it. nbval holds that output to the code, and `faults` holds the text to that
output, in both directions: the text may have no number that was not printed, and a
number that was printed may not be missing from the text.

The inputs of an example are not results. A line that starts with "given:" lists them,
and serves for the whole page. A page of plain Markdown has no cells of its own, so a
lesson prints for it, in a cell tagged ``quoted-in-`` and the page's name.
"""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .pages import BOOK, notebooks

GIVEN = "given:"

# Levels and round sizes, which stand on most pages. Any change to one is still caught,
# because the number that it becomes has to be accounted for.
CUSTOMARY = {"95", "0.95", "0.05", "2.5", "97.5", "1.96", "0.5", "10", "100", "1000"}

_NUMBER = re.compile(r"(?<![\d.])(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?")
_THOUSANDS_IN_LATEX = re.compile(r"(?<=\d)(?:\{,\}|\\,)(?=\d{3})")
_PLACE = r"\(?\d+(?:\.\d+)?\)?"
_NOT_A_QUANTITY = re.compile(
    "|".join(
        [
            r"\[[^\[\]]*\]\(#cite-[\w-]+\)",  # a citation, with its year
            r"\]\([^()\s]*\)",  # a link's address
            r"^\(.*\)=$",  # a label
            r"^:[\w-]+:.*$",  # a directive's option
            r"\{(?:solution(?:-start)?|code-cell)\}.*$",
            r"(?<!`)`[^`\n]+`",  # code
            r"\\tag\{[^{}]*\}",
            r"(?<![\w\\}])\([1-9]\.[1-9]\d?\)",  # an equation's number
            r"(?i:\b(?:chapter|lesson|section|table|equation|exercise|figure|step|lemma"
            rf"|theorem|page|python)s?) {_PLACE}(?:(?:,| and| to| or) {_PLACE}|–{_PLACE})*",
            r"_\{[^{}]*\}|[_^]\d",  # a subscript, or a small power
            r"\\[td]?frac\d\d",
            r"^\d+\. ",  # an item of a numbered list
        ]
    ),
    re.MULTILINE,
)
_CODE_CELL = re.compile(r"(?ms)^```\{code-cell\}.*?^```$")


def numbers(text: str) -> set[str]:
    """The quantities in a text, as written but without signs or thousands marks."""
    text = _NOT_A_QUANTITY.sub(" ", _THOUSANDS_IN_LATEX.sub(",", text))
    return {number.replace(",", "") for number in _NUMBER.findall(text)}


@dataclass
class Passage:
    """Some text, and what was printed for it."""

    text: str = ""
    results: set[str] = field(default_factory=set)
    given: set[str] = field(default_factory=set)

    def take_output(self, cell: NotebookNode) -> None:
        printed = "".join(output.get("text", "") for output in cell.outputs)
        for line in printed.splitlines():
            found = {number.replace(",", "") for number in _NUMBER.findall(line)}
            (self.given if line.startswith(GIVEN) else self.results).update(found)


def faults(page: Path) -> list[str]:
    """Each way in which the page's text and its computed numbers disagree."""
    if page.suffix == ".md":
        return list(disagreements([markdown_passage(page)]))
    cells = nbformat.read(page, as_version=4).cells
    return [*_typed_results(cells), *disagreements(passages(cells))]


def passages(cells: list[NotebookNode]) -> list[Passage]:
    """A lesson's text and captions, cut after each ``quoted`` cell."""
    found = [Passage()]
    for cell in cells:
        if cell.cell_type == "markdown":
            found[-1].text += cell.source + "\n\n"
        elif "quoted" in _tags(cell):
            found[-1].take_output(cell)
            found.append(Passage())
        elif figure := cell.metadata.get("mystnb", {}).get("figure"):
            found[-1].text += figure.caption + "\n\n"
    return found


def markdown_passage(page: Path) -> Passage:
    """An overview is served by its own chapter's lessons, and any other page by all."""
    passage = Passage(_CODE_CELL.sub("", page.read_text("utf-8")))
    for lesson in notebooks():
        if page.stem == "overview" and lesson.parent != page.resolve().parent:
            continue
        for cell in nbformat.read(lesson, as_version=4).cells:
            if f"quoted-in-{page.stem}" in _tags(cell):
                passage.take_output(cell)
    return passage


def disagreements(page: list[Passage]) -> Iterator[str]:
    given = set().union(*(passage.given for passage in page))
    for passage in page:
        written = numbers(passage.text)
        for number in sorted(written - passage.results - given - CUSTOMARY):
            # A lone digit is nearly always algebra, so it is held only if it is printed.
            if len(number) > 1:
                yield f"{number} is not computed: {_around(number, passage.text)}"
        for number in sorted(passage.results - written):
            opening = " ".join(passage.text.split()[:8])
            yield f"{number} is computed, but is not in the text from '{opening}'"
    on_the_page = numbers("\n".join(passage.text for passage in page))
    for number in sorted(given - on_the_page):
        yield f"{number} is listed as given, but is not in the text"


def _typed_results(cells: list[NotebookNode]) -> Iterator[str]:
    """A result that is typed into the string that prints it would be held to nothing."""
    for cell in cells:
        if any(tag.startswith("quoted") for tag in _tags(cell)):
            for words in _literal_text(ast.parse(cell.source)):
                if re.search(r"\d", words) and not words.startswith(GIVEN):
                    yield f"{words!r} is typed, and not computed"


def _literal_text(code: ast.AST) -> Iterator[str]:
    """The fixed words that the code prints, without the fields of its f-strings."""
    for node in ast.walk(code):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "print":
            for argument in node.args:
                is_f_string = isinstance(argument, ast.JoinedStr)
                for piece in (
                    ast.iter_child_nodes(argument) if is_f_string else [argument]
                ):
                    if isinstance(piece, ast.Constant):
                        yield str(piece.value)


def _around(number: str, text: str) -> str:
    flat = " ".join(text.split()).replace("{,}", "").replace(",", "")
    place = re.search(rf"(?<![\d.]){re.escape(number)}(?!\.?\d)", flat)
    start = max(place.start() - 35, 0) if place else 0
    return f"…{flat[start : start + 70]}…"


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def held_pages() -> list[Path]:
    """The lessons, and the Markdown pages that quote their results."""
    lessons = sorted(BOOK.glob("[1-9]*/*.ipynb"))
    overviews = sorted(BOOK.glob("[1-9]*/overview.md"))
    return [*lessons, *overviews, BOOK / "index.md", BOOK / "appendices/errata.md"]
