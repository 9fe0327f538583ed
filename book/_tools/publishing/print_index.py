"""The printed book's index, made from the glossary and from the lessons' bold terms.

The glossary gives each of its terms, and each further name that a definition sets in
italics. A lesson adds the pages on which it sets one of those in bold, and any other
bold phrase that reads as a term.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

from .print_layout import page_of

logger = logging.getLogger(__name__)
GLOSSARY = "book/appendices/glossary"
# A noun that ends this many terms, such as "censoring", also lists them under itself.
FAMILY_SIZE = 3

_IN_A_CHAPTER = re.compile(r"book/\d")
_ABBREVIATED = re.compile(r"(.+) \((\w+)\)")
# "Gamma law" and "gamma distribution" are one entry, as are "hazard" and "hazard function".
_GENERIC_NOUN = re.compile(r" (?:law|distribution|function|estimate|estimator)$")
_TWO_TO_FOUR_WORDS = re.compile(r"[^\W\d][\w'’–-]*(?: [^\W\d][\w'’–-]*){1,3}")
_WORD_OF_A_SENTENCE = re.compile(
    r"(?i)^(?:an?|the|at|in|for) |\b(?:is|are|has|have|no|not|must|can|we|you|your|it)\b"
)


@dataclass
class Entry:
    """A term, the place that the glossary gives for it, and the others that define it."""

    name: str
    main: nodes.Element | None = None
    others: list[nodes.Element] = field(default_factory=list)


def key(term: str) -> str:
    """What the variants of a term have in common."""
    noun, _, adjective = term.lower().replace("’", "'").partition(", ")
    words = re.sub(r"[\s–-]+", " ", f"{adjective} {noun}").strip()
    singular = re.sub(r"(?<![s'iu])s$", "", words)
    return _GENERIC_NOUN.sub("", singular)


def reads_as_a_term(phrase: str) -> bool:
    """Not a stressed sentence or a run-in heading; nor a lone word, which may be either."""
    is_short = _TWO_TO_FOUR_WORDS.fullmatch(phrase)
    return bool(is_short) and not _WORD_OF_A_SENTENCE.search(phrase)


def _words(node: nodes.Element) -> str:
    return " ".join(node.astext().split())


def _destinations(book: nodes.document) -> dict[str, nodes.Element]:
    """Each place to which a link can lead, by the address that LaTeX's links use."""
    found: dict[str, nodes.Element] = {}
    for page in book.findall(addnodes.start_of_file):
        found[f"%{page['docname']}"] = page
    for node in book.findall(nodes.Element):
        for name in node["ids"]:
            found[f"%{page_of(node)}#{name}"] = node
    return found


def _glossary(book: nodes.document) -> Iterator[tuple[str, nodes.Element]]:
    """Each name in the glossary, with the first paragraph of the place that teaches it."""
    destinations = _destinations(book)
    for item in book.findall(nodes.definition_list_item):
        if page_of(item) != GLOSSARY:
            continue
        term, link = item[0], item[0].next_node(nodes.reference)
        if link is None or link.get("refuri") not in destinations:
            logger.warning(f"the glossary's '{_words(term)}' links to no lesson")
            continue
        place = next(destinations[link["refuri"]].findall(nodes.paragraph, ascend=True))
        for name in [term, *item.findall(nodes.emphasis)]:
            yield _words(name), place


def _bold_phrases(book: nodes.document) -> Iterator[nodes.strong]:
    for bold in book.findall(nodes.strong):
        if _IN_A_CHAPTER.match(page_of(bold)) and not _is_output(bold):
            yield bold


def _is_output(node: nodes.Element) -> bool:
    while node.parent and "cell" not in node["classes"]:
        node = node.parent
    return bool(node.parent)


def entries(book: nodes.document) -> list[Entry]:
    found: dict[str, Entry] = {}
    for name, place in _glossary(book):
        abbreviated = _ABBREVIATED.fullmatch(name)
        for spelling in abbreviated.groups() if abbreviated else [name]:
            found.setdefault(key(spelling), Entry(spelling, place))
    for bold in _bold_phrases(book):
        phrase = _words(bold)
        if key(phrase) in found or reads_as_a_term(phrase):
            found.setdefault(key(phrase), Entry(phrase)).others.append(bold)
    for entry in found.values():
        _prefer_the_bold_word(entry)
    return list(found.values())


def _prefer_the_bold_word(entry: Entry) -> None:
    """A section may start a page or two before the sentence that defines its term."""
    for bold in entry.others:
        if entry.main is None or page_of(bold) == page_of(entry.main):
            entry.main = bold
            entry.others.remove(bold)
            return


def _as_within_a_sentence(name: str, usage: Counter[str]) -> str:
    """The glossary starts every term with a capital, which only a proper name keeps."""
    first = re.split(r"\W", name)[0]
    is_possessive = name.startswith((f"{first}'", f"{first}’"))
    if first.isupper() or is_possessive or usage[first] > usage[first.lower()]:
        return name
    return name[0].lower() + name[1:]


def headings(names: list[str]) -> dict[str, list[str]]:
    """For each name, the lines of the index that lead to it, in Sphinx's syntax."""
    lines = {name: [name] for name in names}
    families = defaultdict(list)
    for name in names:
        if " " in name and not re.search(r",| (?:of|on|over|to) ", name):
            families[name.rpartition(" ")[2]].append(name)
    for noun, members in families.items():
        if len(members) >= FAMILY_SIZE:
            for name in members:
                lines[name].append(f"{noun}; {name.removesuffix(noun).strip()}")
    return lines


def _mark(place: nodes.Element, lines: list[str], main: str) -> None:
    marks = [("single", line, "", main, None) for line in lines]
    mark = addnodes.index(entries=marks, inline=True)
    if isinstance(place, nodes.paragraph):
        place.insert(0, mark)
    else:  # not within it: LaTeX would respell the term, and so list it twice
        place.parent.insert(place.parent.index(place) + 1, mark)


def add_index(book: nodes.document) -> None:
    for automatic in list(book.findall(addnodes.index)):
        automatic["entries"] = []  # autodoc's, one for each attribute of each class
    prose = "\n".join(part.astext() for part in book.findall(nodes.paragraph))
    usage = Counter(re.findall(r"(?<=[a-z,] )\w+", prose))
    named = {_as_within_a_sentence(entry.name, usage): entry for entry in entries(book)}
    for name, lines in headings(list(named)).items():
        entry = named[name]
        assert entry.main is not None
        _mark(entry.main, lines, "main")
        for place in entry.others:
            _mark(place, lines, "")


def _index_the_pdf(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format == "latex":
        add_index(doctree)


def _use_makeindex(app: Sphinx, config: Any) -> None:
    config.latex_use_xindy = False  # it needs Lisp, and makeindex comes with TeX


def connect(app: Sphinx) -> None:
    app.connect("config-inited", _use_makeindex)
    # After the layout has mended the joined tree, and before the solutions move.
    app.connect("doctree-resolved", _index_the_pdf, priority=600)
