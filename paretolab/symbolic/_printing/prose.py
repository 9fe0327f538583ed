"""Lay out the text of a derivation: its steps in their places, and the rest tidied.

The rest stays text, apart from maths that the parser finds safe to typeset.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from .._parsing import Unreadable
from .._parsing.markup import Macro, definitions, without_markup
from .._parsing.tokens import LAYOUTS, tokenize
from .._parsing.typeset import typeset
from .blocks import Formula, Piece, Verbatim

Span = tuple[int, int]

_LAYOUT = rf"(?:{'|'.join(LAYOUTS)})\*?"
_MATHS = re.compile(
    rf"""(?<!\\)(?:
    (?P<displayed>\$\$.+?\$\$ | \\\[.+?\\\]
        | \\begin\s*\{{(?P<layout>{_LAYOUT})\}} .*? \\end\s*\{{(?P=layout)\}})
    | \$(?:(?!\n\s*\n)[^$])+\$(?!\d) | \\\(.+?\\\))""",
    re.VERBOSE | re.DOTALL,
)
# What only arranges formulas on a page.
_FURNITURE = re.compile(
    rf"""\\(?:begin|end)\s*\{{{_LAYOUT}\}}(?:\s*\{{[lcr|\s\d]*\}})?
    | \\(?:label|tag|[hv]space)\*?\s*\{{[^{{}}]*\}} | \\\\(?:\[[^]]*\])? | \\[][()]
    | \\(?:nonumber|notag|q?quad|hfill|eqno)\b | \$ | &""",
    re.VERBOSE,
)
_NOTHING = re.compile(r"(?:[\s.,;{}~]|\\[,;:! ]|\\(?:boxed|displaystyle)\b)*")
_TAG = r"\\tag\*?\s*\{([\w.]{1,8})\}"
_NUMBER = re.compile(rf"(?m){_TAG}|(?<!\S)\(([A-Z]?[\d.]{{1,7}}[a-z]?)\)[\s$]*?$")
_PROSE = [
    (r"\\eqref\s*\{([^{}]*)\}", r"(\1)"),
    (r"\\(?:ref|emph|text(?:bf|it|rm)?|(?:sub)*section\*?)\s*\{([^{}]*)\}", r"\1"),
    (r"\\label\s*\{[^{}]*\}|\\(?:noindent|item|par)\b", ""),
    (r"\*\*(?=[A-Z])([^*\n]+)\*\*", r"\1"),
    (r"(?m)^[ \t]*(?:#{1,6} |```\w*$)|</?(?:p|br|math)\s*/?>", ""),
    (r"(?<=\w)~|\\\\|\\ ", " "),
]


@dataclass(frozen=True)
class Slot:
    """The place of a step: within a sentence, or on a line of its own."""

    position: int
    inline: bool
    number: str = ""  # the text's own number for the equation


Paragraph = tuple[Piece | Slot, ...]
_BREAK = None
_Item = Piece | Slot | None


@lru_cache(maxsize=1)  # the form lays out one text again after each of its steps
def lay_out(text: str, spans: tuple[Span, ...]) -> tuple[Paragraph | Slot, ...]:
    """Paragraphs, and between them the steps that have a line of their own."""
    parts: list[Paragraph | Slot] = []
    pieces: list[Piece | Slot] = []
    for item in [*_Layout(text, spans).items(), _BREAK]:
        if item is _BREAK or isinstance(item, Slot) and not item.inline:
            parts += filter(None, [_paragraph(pieces), item])
            pieces = []
        else:
            pieces.append(item)
    return tuple(parts)


def _paragraph(pieces: list[Piece | Slot]) -> Paragraph:
    """Without the punctuation that belonged to a displayed formula before it."""
    if pieces and isinstance(pieces[0], str):
        pieces = [re.sub(r"^[\s.,;]+", "", pieces[0]), *pieces[1:]]
    blank = all(isinstance(piece, str) and not piece.strip() for piece in pieces)
    return () if blank else tuple(pieces)


class _Layout:
    def __init__(self, text: str, spans: tuple[Span, ...]) -> None:
        self.macros: dict[str, Macro] = {}
        for name, macro, (start, end) in list(definitions(text)):
            self.macros[name] = macro
            text = text[:start] + " " * (end - start) + text[end:]
        self.text, self.spans = text, spans
        self.regions = list(_MATHS.finditer(text))
        # The text with its maths and its steps blotted out, to see what is a sentence.
        letters = list(text)
        for start, end in [*spans, *(region.span() for region in self.regions)]:
            letters[start:end] = "\0" * (end - start)
        self.prose = "".join(letters)

    def items(self) -> Iterator[_Item]:
        starts = [*(start for start, _ in self.spans), len(self.text)]
        yield from self._between(0, starts[0])
        for position, (start, end) in enumerate(self.spans):
            slot, stop = (
                Slot(position, self._in_sentence(start, end)),
                starts[position + 1],
            )
            if not slot.inline and (number := self._number(end, stop)):
                slot, end = replace(slot, number=number[1] or number[2]), number.end()
            elif tag := re.search(_TAG, self.text[start:end]):
                slot = replace(slot, number=tag[1])
            yield slot
            yield from self._between(end, stop)

    def _in_sentence(self, start: int, end: int) -> bool:
        if any(
            r["displayed"] and r.start() < end and start < r.end() for r in self.regions
        ):
            return False
        line = (
            self.prose[:start].rpartition("\n")[2] + self.prose[end:].partition("\n")[0]
        )
        return bool(re.search(r"[^\W\d_]{2}", line))

    def _number(self, start: int, stop: int) -> re.Match[str] | None:
        """The equation number, if one comes straight after a step."""
        number = _NUMBER.search(self.text, start, stop)
        if number and _NOTHING.fullmatch(
            _FURNITURE.sub("", self.text[start : number.start()])
        ):
            return number
        return None

    def _between(self, start: int, stop: int) -> Iterator[_Item]:
        for region in self.regions:
            first, last = max(start, region.start()), min(stop, region.end())
            if first < last:
                yield from _sentences(self.text[start:first])
                apart = [_BREAK] if region["displayed"] else []
                yield from [*apart, *_maths(self.text[first:last], self.macros), *apart]
                start = last
        yield from _sentences(self.text[start:stop])


def _sentences(text: str) -> Iterator[_Item]:
    for pattern, replacement in _PROSE:
        text = re.sub(pattern, replacement, text)
    first, *later = re.split(r"\n\s*\n", text)
    for item in [first, *(part for each in later for part in (_BREAK, each))]:
        if item != "":
            yield item


def _maths(typed: str, macros: dict[str, Macro]) -> Iterator[Piece]:
    """Maths that is no step: a symbol in a sentence, or a link such as ⇒."""
    body = " ".join(_FURNITURE.sub(" ", typed).split())
    if _NOTHING.fullmatch(body):
        if stop := re.search(r"(?<!\\)[.,;]", body):
            yield f"{stop[0]} "
        return
    try:
        written_out = without_markup(body, macros)
        latex = typeset(f"${written_out}$", tokenize(written_out), [])
    except Unreadable:
        latex = ""
    yield Formula(latex, body) if latex else Verbatim(body)
