r"""Write out a text's own macros, and take off markup that says nothing.

This works on the text, before it is cut into tokens. Nothing here is evaluated: a macro
is only ever replaced by its body.
"""

import html
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from .refusals import Unreadable
from .tokens import MAX_LENGTH

_MOST_EXPANSIONS = 2000
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_DEFINITION = re.compile(
    r"""\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?\s*
    (?:\{\s*\\(?P<braced>[A-Za-z]+)\s*\}|\\(?P<bare>[A-Za-z]+))\s*
    (?:\[\s*(?P<count>\d)\s*\]|(?P<slots>(?:\#\d)*))\s*(?=\{)""",
    re.VERBOSE,
)
_ESCAPES = re.compile(r"(?:(?<=\\left)|(?<=\\right))\\(?=\\[{}])|(?m:^[ \t]*(?:#|//)')")
_ENTITY = re.compile(r"&(?:amp|lt|gt|nbsp|minus);")
# "+ terms that do not involve θ", to the end of the formula.
_CONSTANT_IN_WORDS = re.compile(
    r"\+\s*\(?\s*\\(?:text\w*|mbox)\s*\{[^{}]*"
    r"(?:constant|\bnot\b|free of|independent of|without)[^{}]*\}[^=+-]*"
)
_CASES = re.compile(
    r"\\begin\s*\{d?cases\}(.*?)\\end\s*\{d?cases\}"
    r"|\\left\s*\\\{\s*\\begin\s*\{(?:array\}\s*\{[^{}]*|matrix)\}(.*?)"
    r"\\end\s*\{(?:array|matrix)\}\s*\\right\s*\.",
    re.DOTALL,
)


@dataclass(frozen=True)
class Macro:
    count: int  # of its arguments
    write: Callable[..., str]  # from the arguments, to what stands in its place
    labelled: bool = False  # it may be followed by a script that is only a remark


def _template(count: int, body: str) -> Macro:
    def write(*arguments: str) -> str:
        given = dict(enumerate(arguments, 1))
        return re.sub(r"#(\d)", lambda slot: f" {given.get(int(slot[1]), '')} ", body)

    return Macro(count, write)


def _stacked(script: str) -> Macro:
    r"""\overset{a}{b}: a is a limit if b is a sum, or a hat, and otherwise a remark."""

    def write(remark: str, main: str) -> str:
        if re.search(r"\\(sum|prod|int|lim|min|max)(?![A-Za-z])", main):
            return f"{main}{script}{{{remark}}}"
        if remark.strip() in (r"\wedge", r"\land", r"\frown", r"\^"):
            return rf"\hat{{{main}}}"
        return (
            main
            if re.search(r"=|\\(prop|appr|sim|equiv|[A-Z]\w+row|i)", main)
            else r"\?"
        )

    return Macro(2, write)


_BUILT_IN: dict[str, Macro] = {
    "overset": _stacked("^"),
    "stackrel": _stacked("^"),
    "underset": _stacked("_"),
    "underbrace": Macro(1, lambda inside: f"{{{inside}}}", labelled=True),
    "overbrace": Macro(1, lambda inside: f"{{{inside}}}", labelled=True),
    "textcolor": _template(2, "{#2}"),
    **dict.fromkeys(["color", "mspace", "mkern"], _template(1, "")),
    **dict.fromkeys(["boxed", "ensuremath", "smash", "fbox"], _template(1, "{#1}")),
    **dict.fromkeys(["substack", "mathclap", "lefteqn", "mathrel"], _template(1, "#1")),
    "_": _template(0, "_"),  # as Markdown escapes it
    # So many authors define these that the definition is seldom pasted.
    "E": _template(0, r"\mathrm{E}"),
    **{
        name: _template(0, rf"\operatorname{{{name}}}")
        for name in ("Var", "var", "Cov", "cov", "se")
    },
}


def _group(text: str, place: int) -> tuple[str, int]:
    """The argument that starts here, without its braces, and where it ends."""
    place += len(text[place:]) - len(text[place:].lstrip())
    if not text.startswith("{", place):
        command = _COMMAND.match(text, place)
        end = command.end() if command else place + 1
        return text[place:end], end
    depth = 0
    for mark in re.finditer(r"\\.|[{}]", text[place:], re.DOTALL):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if depth == 0:
            return text[place + 1 : place + mark.start()], place + mark.end()
    return text[place + 1 :], len(text)


def definitions(text: str) -> Iterator[tuple[str, Macro, tuple[int, int]]]:
    """Each macro that the text defines: its name, itself, and where the definition is."""
    place = 0
    while found := _DEFINITION.search(text, place):
        body, place = _group(text, found.end())
        count = int(found["count"] or len(found["slots"]) // 2)
        name = found["braced"] or found["bare"]
        yield name, _template(count, body), (found.start(), place)


def without_escapes(text: str) -> str:
    """Blank the second backslash that Markdown needs, and the marks of R's comments."""
    return _ESCAPES.sub(lambda found: " " * len(found[0]), text)


def without_markup(text: str, macros: Mapping[str, Macro] | None = None) -> str:
    """The text with its own macros and these written out, and its decoration gone."""
    known = _BUILT_IN | dict(macros or {})
    text = without_escapes(text)
    defined = list(definitions(text))
    known |= {name: macro for name, macro, _ in defined}
    for _, _, (start, end) in reversed(defined):
        text = text[:start] + text[end:]
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    text = _CONSTANT_IN_WORDS.sub(r"+ \\text{const} ", _expanded(text, known))
    text = re.sub(r"(?<=\d)\{,\}(?=\d{3}(?!\d))", "", text)  # as in 10{,}000
    return _CASES.sub(_main_case, text)


def _expanded(typed: str, macros: Mapping[str, Macro]) -> str:
    text, place, expansions = typed, 0, 0
    while found := _COMMAND.search(text, place):
        place = found.end()
        if not (macro := macros.get(found[1])):
            continue
        arguments = []
        for _ in range(macro.count):
            argument, place = _group(text, place)
            arguments.append(argument)
        if macro.labelled and (script := re.match(r"\s*[_^]", text[place:])):
            _, place = _group(text, place + script.end())
        text = f"{text[: found.start()]} {macro.write(*arguments)} {text[place:]}"
        place, expansions = found.start(), expansions + 1
        if expansions > _MOST_EXPANSIONS or len(text) > 2 * MAX_LENGTH:
            why = "Written out, its macros make this too long."
            raise Unreadable(why, typed, 0, len(typed))
    return text


def _main_case(block: re.Match[str]) -> str:
    """A density that is given as "this if x > 0, and 0 otherwise" is just "this"."""
    rows = [row.split("&") for row in re.split(r"\\\\", block[1] or block[2] or "")]
    main = [row for row in rows if not re.fullmatch(r"[\s01,.;]*", row[0])]
    if len(main) != 1 or len(rows) < 2:
        return block[0]
    formula, *condition = main[0]
    where = re.sub(
        r"\\(?:text\w*|mbox)\s*\{[^{}]*\}|\b(?:if|for)\b", "", " ".join(condition)
    )
    return rf"\left({formula.strip().rstrip(',;')}\right), {where}"
