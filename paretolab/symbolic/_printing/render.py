"""Blocks as Markdown for notebooks and the book, as plain text, and as JSON for the form."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from typing import Any

from .blocks import (
    Aside,
    Block,
    Caption,
    Detail,
    Formula,
    Headline,
    Line,
    Mark,
    Maths,
    Piece,
    Question,
    Verbatim,
    Words,
)
from .latex import as_text, display


def markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(filter(None, map(_markdown, blocks)))


def _markdown(block: Block) -> str:
    match block:
        case Words(pieces):
            return "".join(map(_markdown_piece, pieces)).strip()
        case Maths(latex, name, number):
            return display(latex, name, number)
        case Headline(status, words, label):
            outcome = _span(status, f"**{as_text(words)}**")
            return f"{outcome}: {as_text(label)}" if label else outcome
        case Aside(blocks):
            return _quoted(blocks)
        case Line(step, mark):
            return f"{_markdown_mark(mark)}\n\n{_markdown(step)}"
        case Question():
            return _markdown(_how_to_answer(block))
        case Detail():
            return ""


def _quoted(blocks: Iterable[Block]) -> str:
    """A line for each block.

    JupyterLab lifts out the maths before it reads the Markdown, so a ">" that began a
    line within a formula would be typeset.
    """
    lines = (_markdown(block).replace("\n", " ") for block in blocks)
    return "\n>\n".join(f"> {line}" for line in lines if line)


def _markdown_piece(piece: Piece) -> str:
    match piece:
        case Formula(latex, _):
            # A backslash at the end, left of a "\ ", would escape the dollar sign.
            return f"${latex} {{}}$" if latex.endswith("\\") else f"${latex}$"
        case Caption(text):
            return text
        case Mark(place=place):
            return f"({_markdown_mark(piece)})" if place else _markdown_mark(piece)
        case Verbatim(text, at_fault):
            return f"<mark>{_code(text)}</mark>" if at_fault else _code(text)
    return _spaced(piece)


def _markdown_mark(mark: Mark) -> str:
    words = "; ".join(as_text(part) for part in (mark.words, mark.label) if part)
    if not mark.place:
        return _span(mark.status, words)
    stressed = f"**{words}**" if mark.status == "differs" else words
    return f"{as_text(mark.place)}: {_span(mark.status, stressed)}"


def _code(text: str) -> str:
    """In code, no viewer curls a prime into a quotation mark."""
    if "`" in text or not text.strip():
        return _spaced(text)
    return _spaced(text, lambda text: f"`{' '.join(text.split())}`")


def _spaced(text: str, escape: Callable[[str], str] = as_text) -> str:
    """The text escaped. A space at either end still parts it from its neighbour."""
    before = " " if text[:1].isspace() else ""
    after = " " if text[-1:].isspace() and text.strip() else ""
    return before + escape(text) + after


def _how_to_answer(question: Question) -> Words:
    first, *others = (*question.meanings, "its formula")
    example = Verbatim(f'where={{"{question.name}": "{first}"}}')
    choices = "".join(f", or “{meaning}”" for meaning in others[:-1])
    return Words(
        ("To answer, pass ", example, choices, ", or a formula." if others else ".")
    )


def _span(status: str, content: str) -> str:
    """The book's style sheet and its PDF find a verdict by this class."""
    return f'<span class="verdict-{status}">{content}</span>'


def plain(blocks: Iterable[Block]) -> str:
    """A line for each block of words. Displayed maths has no plain form."""
    return "\n".join(line for line in map(_plain, blocks) if line is not None)


def _plain(block: Block) -> str | None:
    match block:
        case Headline(_, words, label):
            return f"{words}: {label}" if label else words
        case Words(pieces):
            return "".join(map(_plain_piece, pieces))
        case Question():
            return _plain(_how_to_answer(block))
    return None


def _plain_piece(piece: Piece) -> str:
    if isinstance(piece, str):
        return piece
    return piece.words if isinstance(piece, Mark) else piece.text


def as_json(shown: Any) -> Any:
    """Each block or piece as a dict of its fields, with its type under "kind"."""
    if isinstance(shown, list | tuple):
        return [as_json(part) for part in shown]
    if not is_dataclass(shown):
        return shown
    parts = {part.name: as_json(getattr(shown, part.name)) for part in fields(shown)}
    return {"kind": type(shown).__name__.lower(), **parts}
