"""Cut a text wherever one equation might end and another begin.

This is tolerant where the grammar is strict: whatever the text holds, it gives fragments
that lie in order and do not overlap. `passages` then joins them into steps.
"""

import re
from dataclasses import dataclass

from .functions import CONSTANTS, FUNCTIONS, SUMS
from .markup import definitions, without_escapes
from .tokens import GREEK, LAYOUTS

# What may part two fragments, from the weakest to the strongest.
COMMA, SPACE, ROW, EDGE, ARROW, PROSE = range(6)

_IGNORED = re.compile(
    r"""```[ \t]*\{?(?:r|R|py|python|julia|matlab|stata|sas)\b.*?```  # code
    |(?<!\S)%(?=[ %A-Za-z\\])[^\n]*                                   # a LaTeX comment
    |<!--.*?-->|</?(?:p|br|b|i|em|strong|span|div|li|ul|ol|math)\b[^<>=]*(?:="[^"]*"[^<>=]*)*>
    |https?://\S+|\{[\#=][\w:-]+\}|\\(?:eq)?ref\s*\{[^{}]*\}|\\cite\w*\s*\{[^{}]*\}
    |(?<![\w)\]])\*\*(?=[^\W\d_]{3}|\$)|(?<=[a-z]{3}|..[.:$])\*\*(?![\w(-])    # bold
    |(?m:^[ \t]*(?:>+|\#+|\(?(?:\d+|[a-h]|i+)[.)](?=\s)|:+(?=\s*[<$])))        # a list's marks
    |(?m:^[ \t]*[-*+•](?=[ \t]+(?:\$|\\\(|\*\*|[A-Za-z]{3}|\w+(?:\(\w+\))?\s*=)))
    """,
    re.VERBOSE | re.DOTALL,
)
_MARK = re.compile(
    r"""(?P<brace>\\left\s*\\(?:\{|lbrace)\s*\{?\s*)?
        \\begin\s*\{(?P<begin>[A-Za-z]+)\*?\}
        (?:(?:(?<=array\})|(?<=at\})|(?<=at\*\}))\s*\{(?:[lcrC|@*\s\d]|\{[^{}]*\})*\})?
    |\\end\s*\{(?P<end>[A-Za-z]+)\*?\}(?:\s*\\right\s*\.)?
    |(?P<row>\\\\(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?|\\newline\b|\\cr\b)
    |(?P<display>\$\$|\\\[|\\\])
    |(?P<inline>\$|\\\(|\\\))
    |(?P<code>`+)
    |(?P<arrow>\\(?:[Ll]ong)?(?:[Ll]eft)?[Rr]ightarrow|\\(?:implies|iff|therefore|leadsto)\b
        |<?=+>|-+>|[⇒⟹⇔⟺∴→])
    |(?P<space>\\q?quad\b|\\hspace\*?\{[^{}]*\}|(?:\\[;: ]\s*|~){3,})
    |\\(?:text(?:rm|it|bf|normal)?|mbox|(?:short)?intertext)\s*\{(?P<text>(?:[^{}]|\{[^{}]*\})*)\}
    |(?P<open>[([{]|\\\{)|(?P<close>[])}]|\\\})
    |\\(?:[A-Za-z]+|.)
    |(?P<comma>;|,(?!\d)|(?<!\d),)
    |(?P<stop>[.:?](?=\s|$)|[。，：])
    |(?P<newline>\n(?:[ \t\r]*\n)?)
    |(?P<word>[A-Za-zÀ-ÖØ-öø-ÿ]+(?:['’-][a-z]{2,}|['’][st]\b)*|[\u0400-\u04ff\u3040-\ud7ff]+)
    """,
    re.VERBOSE | re.DOTALL,
)
_SHORT_WORDS = """a an and are as at be but by can do for get has if in is it its let no not now
of on or our put see set so the to two use was we wrt you all any one may new how why und der
die das ist et le la les el que si on est""".split()
_NAMES = {
    *GREEK,
    *FUNCTIONS,
    *SUMS,
    *CONSTANTS,
    "lam",
    "const",
    "Var",
    "Cov",
    "hat",
    "bar",
}
# Arithmetic in words. It is kept with its formula, which is then unread and not cut short.
_NAMES |= {"times", "plus", "minus", "over", "divided", "squared"}
_OPERATORS = "=+-−*/^_·×∝≈"


@dataclass(frozen=True)
class Fragment:
    start: int
    end: int
    before: int  # the strongest thing that parts it from the fragment before
    setting: str  # "display", "inline" or "plain"
    is_open: bool  # it began inside a bracket that an earlier row had opened


def blanked(text: str) -> str:
    """The text with spaces in place of code, comments, tags and definitions of macros."""
    text = without_escapes(text)
    for _, _, (start, end) in definitions(text):
        text = text[:start] + " " * (end - start) + text[end:]
    return _IGNORED.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)


class Cutter:
    """One pass over a blanked text."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.fragments: list[Fragment] = []
        self.start, self.before, self.began_open = 0, PROSE, False
        self.depth = 0  # of brackets
        self.environments: list[bool] = []  # for each, whether it only lays rows out
        self.delimiter = ""  # "display" or "inline", between their signs

    def cut_all(self) -> list[Fragment]:
        for mark in _MARK.finditer(self.text):
            kind = next(
                (
                    k
                    for k, v in mark.groupdict().items()
                    if v is not None and k != "brace"
                ),
                "",
            )
            if handler := getattr(self, f"at_{kind}", None):
                handler(mark)
        self.cut(len(self.text), len(self.text), PROSE)
        return self.fragments

    @property
    def setting(self) -> str:
        return self.delimiter or ("display" if self.environments else "plain")

    @property
    def in_matrix(self) -> bool:
        return not all(self.environments)

    def cut(self, start: int, end: int, strength: int) -> None:
        """End the fragment at `start`; the next begins at `end`."""
        piece = self.text[self.start : start]
        core = re.fullmatch(r"(?s)((?:[\s&~]|\\[,;:! ]|\{\s*\})*+)(.*)", piece)
        assert core
        if content := _without_trailing_space(core[2]):
            first = self.start + len(core[1])
            self.fragments.append(
                Fragment(
                    first,
                    first + len(content),
                    self.before,
                    self.setting,
                    self.began_open,
                )
            )
            self.before = strength
        self.before = max(self.before, strength)
        self.depth = self.depth if strength == ROW else 0
        self.start, self.began_open = end, self.depth > 0

    def last_sign(self, mark: re.Match[str]) -> str:
        """The last character of the fragment so far."""
        return self.text[self.start : mark.start()].rstrip(" \t\n&")[-1:]

    def next_sign(self, mark: re.Match[str]) -> str:
        return self.text[mark.end() : mark.end() + 40].lstrip(" \t&")[:1]

    def at_begin(self, mark: re.Match[str]) -> None:
        name, last = mark["begin"], self.last_sign(mark)
        is_rows = name in ("cases", "dcases") or bool(mark["brace"])
        if name not in LAYOUTS and not is_rows and not name.endswith("matrix"):
            return self.cut(*mark.span(), PROSE)  # such as a proof, or a list
        is_operand = (
            self.depth > 0
            and self.setting != "plain"
            or last in [*_OPERATORS, "(", "["]
        )
        is_layout = not is_operand and (is_rows or name in LAYOUTS)
        if is_layout:
            self.cut(*mark.span(), EDGE)
        self.environments.append(is_layout)

    def at_end(self, mark: re.Match[str]) -> None:
        if not self.environments:
            return self.cut(*mark.span(), PROSE)
        if self.environments[-1]:
            self.cut(*mark.span(), EDGE)
        self.environments.pop()

    def at_row(self, mark: re.Match[str]) -> None:
        in_script = re.search(
            r"(?:_|stack)\s*\{[^{}]*$", self.text[self.start : mark.start()][-80:]
        )
        if not self.in_matrix and not in_script:
            self.cut(*mark.span(), ROW)

    def at_display(self, mark: re.Match[str]) -> None:
        is_join = self.delimiter == "inline" and mark[0] == "$$"  # as in $a$$b$
        self.cut(*mark.span(), EDGE)
        self.environments.clear()
        if not is_join:
            opens = mark[0] == r"\[" or mark[0] == "$$" and not self.delimiter
            self.delimiter = "display" if opens else ""

    def at_inline(self, mark: re.Match[str]) -> None:
        if self.setting == "display" and self.delimiter != "inline":
            return
        paragraph = re.split(r"\n\s*\n", self.text[mark.end() : mark.end() + 3000])[0]
        opens = (
            mark[0] == r"\("
            or mark[0] == "$"
            and not self.delimiter
            and "$" in paragraph
        )
        self.cut(*mark.span(), EDGE)
        self.environments.clear()
        self.delimiter = "inline" if opens else ""

    def at_code(self, mark: re.Match[str]) -> None:
        self.cut(*mark.span(), EDGE)

    def at_arrow(self, mark: re.Match[str]) -> None:
        self.cut_outside_brackets(mark, ARROW)

    def at_space(self, mark: re.Match[str]) -> None:
        self.cut_outside_brackets(mark, SPACE)

    def at_comma(self, mark: re.Match[str]) -> None:
        self.cut_outside_brackets(mark, COMMA)

    def cut_outside_brackets(self, mark: re.Match[str], strength: int) -> None:
        if self.depth == 0 and not self.in_matrix:
            self.cut(*mark.span(), strength)

    def at_open(self, mark: re.Match[str]) -> None:
        self.depth += 1

    def at_close(self, mark: re.Match[str]) -> None:
        if (
            self.depth == 0 and self.setting == "plain"
        ):  # it closes a remark in the prose
            self.cut(*mark.span(), PROSE)
        self.depth = max(self.depth - 1, 0)

    def at_stop(self, mark: re.Match[str]) -> None:
        is_dots = self.text[max(mark.start() - 1, 0)] == "." or self.text[
            : mark.start()
        ].endswith(("\\right", "\\left"))
        if self.setting == "plain" and not is_dots:
            self.cut_outside_brackets(mark, PROSE)

    def at_newline(self, mark: re.Match[str]) -> None:
        if self.setting == "plain":
            is_blank_line = mark[0].count("\n") > 1
            self.cut(*mark.span(), EDGE if is_blank_line else ROW)

    def at_text(self, mark: re.Match[str]) -> None:
        r"""\text{and so} is prose, but \text{Var} and \text{const} are names."""
        words = mark["text"].replace("\\", " ").split()
        is_name = (
            self.last_sign(mark) in [*_OPERATORS]
            or self.next_sign(mark) in ["=", "(", "["]
            and not self.last_sign(mark)
            and len(words) < 3
            and not _is_joining(words)
        )
        if words and not is_name and (len(words) > 1 or _is_joining(words)):
            self.cut_outside_brackets(mark, PROSE)

    def at_word(self, mark: re.Match[str]) -> None:
        if self.setting != "plain" or not self.is_prose(mark):
            return
        remark = re.search(r"(?:^|\s)[([]\s*$", self.text[self.start : mark.start()])
        if self.depth == 0:
            self.cut(*mark.span(), PROSE)
        elif remark and self.depth == 1:
            self.cut(self.start + remark.start(), mark.end(), PROSE)
        elif re.search(
            r"\\(?:text|emph|item|(?:sub)*section|paragraph)\w*\*?\s*[{[][^{}]*$",
            self.text[self.start : mark.start()],
        ):
            self.cut(*mark.span(), PROSE)

    def is_prose(self, mark: re.Match[str]) -> bool:
        word, following = mark[0], self.text[mark.end() : mark.end() + 12]
        if not word.isascii():
            return len(word) > 1 or word > "ÿ"
        if (
            word in _NAMES
            or self.last_sign(mark) in [*_OPERATORS]
            and len(self.text[self.start : mark.start()].strip()) > 1
        ):
            return False
        if following[:1] in [*"(_^[/*'"] or self.next_sign(mark) in [*"=∝≈/"]:
            return False
        if len(word) == 1:  # "a" and "I" are words only before another
            return (
                word in "aAI"
                and bool(re.match(r" (?!log|exp|sum|prod|sqrt)[a-z]{3}", following))
                and following.split()[0] not in _NAMES
                and not self.last_sign(mark)
            )
        return len(word) > 3 or word.lower() in _SHORT_WORDS


def _without_trailing_space(piece: str) -> str:
    while True:
        shorter = piece.rstrip(" \t\r\n&~\\").removesuffix("\\,").removesuffix("\\;")
        if shorter == piece:
            return piece
        piece = shorter


def _is_joining(words: list[str]) -> bool:
    """Whether they begin as prose does: with a small word, a long one, or a bracket."""
    word = (words or [""])[0].strip(",.:;").lower()
    joining = (
        "where",
        "with",
        "then",
        "thus",
        "hence",
        "since",
        "gives",
        "when",
        "therefore",
    )
    return word in (*_SHORT_WORDS[1:], *joining, "i.e", "") or word.startswith("(")
