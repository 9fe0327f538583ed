"""What a result is made of, before it is rendered for a notebook, a terminal or the form.

A plain string is text, and every renderer keeps it so. Whatever is held as LaTeX has
either been written by `latex` or been found safe by the parser's `typeset`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Formula:
    """Maths within a sentence, and what stands for it where nothing is typeset."""

    latex: str
    text: str


@dataclass(frozen=True)
class Caption:
    """Fixed words of the checker's own, such as "Read as:"."""

    text: str


@dataclass(frozen=True)
class Mark:
    """The few words beside an equation that say what became of it."""

    status: str
    words: str
    label: str = ""
    place: str = ""  # in a review, such as "step 3"


@dataclass(frozen=True)
class Verbatim:
    """A formula that is shown as it was typed. `at_fault` draws the eye to it."""

    text: str
    at_fault: bool = False


Piece = str | Formula | Caption | Mark | Verbatim


@dataclass(frozen=True)
class Words:
    """A paragraph."""

    pieces: tuple[Piece, ...]


@dataclass(frozen=True)
class Maths:
    """A displayed formula, with any left-hand side and equation number."""

    latex: str
    name: str = ""
    number: str = ""


@dataclass(frozen=True)
class Headline:
    """The outcome, at the head of a result."""

    status: str
    words: str
    label: str = ""


@dataclass(frozen=True)
class Aside:
    """Blocks that are set off from the text around them."""

    blocks: tuple["Block", ...]


@dataclass(frozen=True)
class Line:
    """A step that has a line to itself, and its mark."""

    step: Maths | Words
    mark: Mark


@dataclass(frozen=True)
class Question:
    """The meanings to offer for an unknown letter."""

    name: str
    meanings: tuple[str, ...]


@dataclass(frozen=True)
class Detail:
    """Blocks that the form shows on request, and that a notebook leaves out."""

    blocks: tuple["Block", ...]


Block = Words | Maths | Headline | Aside | Line | Question | Detail


def words(*pieces: Piece) -> Words:
    return Words(tuple(piece for piece in pieces if piece != ""))
