"""Blocks as Markdown for notebooks and the book, as plain text, and as JSON for the form."""

from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from typing import Any

from .blocks import Aside, Block, Caption, Formula, Headline, Mark, Maths, Piece, Words
from .latex import as_text, display


def markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_markdown, blocks))


def _markdown(block: Block) -> str:
    match block:
        case Words(pieces):
            return "".join(map(_markdown_piece, pieces))
        case Maths(latex, name, number):
            return display(latex, name, number)
        case Headline(status, words, label):
            outcome = _span(status, f"**{as_text(words)}**")
            return f"{outcome}: {as_text(label)}" if label else outcome
        case Aside(blocks):
            # JupyterLab lifts out the maths before it reads the Markdown, so a ">" that
            # began a line within a formula would be typeset. Each block gets one line.
            lines = (_markdown(inner).replace("\n", " ") for inner in blocks)
            return "\n>\n".join(f"> {line}" for line in lines)


def _markdown_piece(piece: Piece) -> str:
    match piece:
        case Formula(latex, _):
            return f"${latex}$"
        case Caption(text):
            return text
        case Mark(status, words, label):
            return _span(status, "; ".join(filter(None, map(_escaped, [words, label]))))
    before = " " if piece[:1].isspace() else ""
    after = " " if piece[-1:].isspace() and piece.strip() else ""
    return before + as_text(piece) + after


def _escaped(words: str) -> str:
    """As `as_text`, but a leading tick stays a character that can be searched for."""
    return "✓" + _markdown_piece(words[1:]) if words[:1] == "✓" else as_text(words)


def _span(status: str, content: str) -> str:
    """The book's style sheet and its PDF find a verdict by this class."""
    return f'<span class="verdict-{status}">{content}</span>'


def plain(blocks: Iterable[Words | Headline]) -> str:
    """A line for each block."""
    return "\n".join(map(_plain, blocks))


def _plain(block: Words | Headline) -> str:
    if isinstance(block, Headline):
        return f"{block.words}: {block.label}" if block.label else block.words
    return "".join(map(_plain_piece, block.pieces))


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
