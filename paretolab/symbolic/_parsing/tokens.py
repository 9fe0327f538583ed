"""Cut LaTeX or plain text into tokens, each of which remembers where it stood."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

MAX_LENGTH = 5000
MAX_DEPTH = 40

GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho
sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi
Omega ell""".split()
ACCENTS = ("hat", "bar", "tilde")
BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "begin": "end"}
INEQUALITIES = ("<", ">", "<=", ">=")

# Commands and characters that are another spelling of a word or of a mark.
_WORDS = {name: name for name in GREEK} | {
    name: name
    for name in """ln log exp sqrt sum prod int frac binom min max sin cos tan sinh cosh
    tanh arctan infty partial hat bar tilde Pr det lim""".split()
}
_WORDS |= {f"var{name}": name for name in "epsilon theta phi rho Gamma Phi Psi".split()}
_WORDS |= dict.fromkeys(["dfrac", "tfrac", "cfrac", "sfrac", "nicefrac"], "frac")
_WORDS |= {"dbinom": "binom", "tbinom": "binom", "overline": "bar"}
_WORDS |= {"widehat": "hat", "widetilde": "tilde"}
_WORDS |= {"∑": "sum", "∏": "prod", "∫": "int", "√": "sqrt", "∞": "infty"}
_WORDS |= {"∂": "partial", "ℓ": "ell"}
_MARKS = {
    spelling: mark
    for mark, spellings in {
        "*": "cdot times ast bullet star · ⋅ × ∗ ∙",
        "/": "div ÷ ∕ ⁄",
        "-": "− – ‐ ‑",
        "=": "equiv coloneqq ≡",
        "∝": "propto",
        "<": "lt",
        ">": "gt",
        "<=": "le leq leqslant ≤",
        ">=": "ge geq geqslant ≥",
        "|": "vert lvert rvert mid",
        "'": "prime ′ ’",
        "in": "in ∈",
        "over": "over",
        "top": "top intercal ⊤",
        "...": "dots ldots cdots …",
        "=>": "Rightarrow implies therefore Longrightarrow ⇒ ∴",
        ":": "colon",
        "[": "lbrack",
        "]": "rbrack",
        "{": "〖",
        "}": "〗",
        r"\{": "lbrace {",
        r"\}": "rbrace }",
        "#": "#",
    }.items()
    for spelling in spellings.split()
}
# Commands that change only how a formula looks.
_LOOKS = {
    *"""left right middle limits nolimits displaystyle textstyle scriptstyle nonumber
    notag rm it bf mathrm mathit mathbf mathsf mathbb mathcal mathscr boldsymbol bm text
    textrm textit textnormal mbox operatorname mathop mathord thinspace enspace funcapply
    , ; : ! > ~ ▒""".split(),
    *(f"{b}{end}" for b in ("big", "Big", "bigg", "Bigg") for end in ("", *"lrm")),
    " ",
    "\n",
}
_GAPS = {"quad", "qquad", "hfill", "eqno"}
_MATRICES = {"matrix", "bmatrix", "pmatrix", "smallmatrix", "Bmatrix"}
LAYOUTS = """equation displaymath align aligned split gather gathered eqnarray multline
array""".split()
KNOWN_COMMANDS = {*_WORDS, *_MARKS, *_LOOKS, *_GAPS, "begin", "end", "\\"}

_TOKEN = re.compile(
    r"""(?P<skip>\\(?:label|[hv]space|[hv]?phantom)\*?\s*\{[^{}]*\}|\{\s*\}(?=\s*[-+=&_^])
        |\\(?:left|right)\s*\.|[\u200b\u2061\u2062\ufeff])
    |\\tag\*?\s*\{(?P<tag>[^{}]*)\}
    |\\(?P<edge>begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}
        (?:(?<=array\})\s*\{(?:[lcr|\s]|\*\{\d+\}\{[lcr]\})*\})?
    |\\(?:operatorname|mathrm(?=\s*\{\s*[a-z]\s))\s*\{\s*(?P<spelt>[a-z](?:\s*[a-z])+)\s*\}
    |\\(?:text|mbox|mathrm)\s*\{\s*(?P<stop>[.,;])\s*\}
    |(?P<row>\\\\(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?)
    |(?P<edge_of_maths>\$+|\\[][()])
    |\\(?P<command>[A-Za-z]+|.)
    |(?P<number>(?:[0-9]+\.[0-9]+|[0-9]+|\.[0-9]+)(?P<exponent>e[-+]?[0-9]+)?)
    |(?P<word>[A-Za-z]+)
    |(?P<star>\^\s*(?:\*|\\ast|\{\s*(?:\*|\\ast)\s*\}))
    |(?P<mark>\*\*|<=|>=|:=|==|\.\.\.?|.)""",
    re.VERBOSE | re.DOTALL,
)


class Unreadable(ValueError):
    """Text that cannot be read in exactly one way. It points at the place."""

    def __init__(self, why: str, text: str, start: int, end: int) -> None:
        first = max(start - 40, 0)
        line = re.sub(r"\s", " ", text[first : min(end, start + 40) + 30])
        pointer = " " * (start - first) + "^" * min(max(end - start, 1), 40)
        super().__init__(f"{why}\n    {line}\n    {pointer}")
        self.why, self.text, self.start, self.end = why, text, start, end

    def __reduce__(self) -> tuple[type, tuple[str, str, int, int]]:
        return Unreadable, (self.why, self.text, self.start, self.end)


@dataclass(frozen=True)
class Token:
    kind: str  # "number", "word", "mark", "gap" (a wide space or new line) or "tag"
    text: str
    start: int
    end: int
    whole: bool = False  # a word that is one name: a command, or a Greek letter


def is_latex(text: str) -> bool:
    return bool(re.search(r"[\\$]|[_^]\{", text))


def tokenize(text: str) -> list[Token]:
    """The tokens, with brackets known to match and looks left out."""
    if len(text) > MAX_LENGTH:
        why = f"The text has {len(text):,} characters, and the limit is {MAX_LENGTH:,}."
        raise Unreadable(why, text, MAX_LENGTH, MAX_LENGTH + 1)
    if control := re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|\r(?!\n)", text):
        why = 'The text holds a control character. In Python, type LaTeX as r"...".'
        raise Unreadable(why, text, *control.span())
    tokens = _join_scripts(list(_scan(text)))
    _match_brackets(tokens, text)
    return tokens


def _scan(text: str) -> Iterator[Token]:
    latex, in_matrix, last, place = is_latex(text), [False], "", 0
    while found := _TOKEN.match(text, place):
        start, place = found.span()
        kind, value, whole = "mark", found[0], False
        if found["skip"]:
            continue
        elif found["tag"] is not None:
            kind, value = "tag", found["tag"].strip()
        elif name := found["environment"]:
            if name not in _MATRICES and name not in LAYOUTS:
                raise Unreadable(f"“{name}” cannot be read.", text, start, place)
            if found["edge"] == "begin":
                boxed = name == "array" and last in ("(", "[")
                in_matrix.append(name in _MATRICES or boxed)
            kind, value = "mark" if in_matrix[-1] else "gap", found["edge"]
            if value == "end" and len(in_matrix) > 1:
                in_matrix.pop()
        elif found["row"] or value == "&":
            kind, value = "mark" if in_matrix[-1] else "gap", value[:2]
        elif found["edge_of_maths"] or found["command"] in _GAPS:
            kind = "gap"
        elif value == "\n" and not latex:
            kind = "gap"
        elif found["number"]:
            kind = "number"
            if latex and found["exponent"]:
                place = found.start("exponent")
                value = text[start:place]
        elif found["word"] or found["spelt"]:
            kind, value = "word", found["word"] or "".join(found["spelt"].split())
            whole = bool(found["spelt"])
        elif found["stop"]:
            value = found["stop"]
        elif found["star"]:
            value = "star"
        elif value.isspace() or value in "~▒" or found["command"] in _LOOKS:
            continue
        elif found["command"] or not value.isascii():
            kind, value = _respell(found["command"] or value, value)
            whole = True
        elif value in (":=", "=="):
            value = "="
        last = last if value == "{" else value
        yield Token(kind, value, start, place, whole)


def _respell(name: str, typed: str) -> tuple[str, str]:
    """The kind and the plain spelling of a command or of a character beyond ASCII."""
    if name in _WORDS:
        return "word", _WORDS[name]
    if name in _MARKS or typed.startswith("\\"):
        return "mark", _MARKS.get(name, typed)
    if accent := {"\u0302": "hat", "\u0304": "bar", "\u0305": "bar"}.get(name):
        return "accent", accent
    form = unicodedata.decomposition(name).split(" ")[0]
    plain = unicodedata.normalize("NFKC", name)
    if form in ("<super>", "<sub>"):
        return form, plain
    letter = re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(plain[0], ""))
    if letter:
        word = letter[2].lower().replace("lamda", "lambda")
        return "word", word.title() if letter[1] == "CAPITAL" else word
    if len(plain) == 1 and plain.isascii() and plain.isalnum():
        return "number" if plain.isdigit() else "word", plain
    return "mark", name


def _join_scripts(tokens: list[Token]) -> list[Token]:
    """Write x², xᵢ and x̄ as LaTeX would, and join Word's italic letters into words."""
    joined: list[Token] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.kind in ("<super>", "<sub>"):
            if before and before.kind == token.kind:
                joined.pop()
            else:
                script = "^" if token.kind == "<super>" else "_"
                joined += [replace(token, kind="mark", text=t) for t in (script, "{")]
            kind, value = _respell(token.text, token.text)
            if kind == joined[-1].kind == "number":
                value = joined.pop().text + value
            joined.append(replace(token, kind=kind, text=value))
            joined.append(replace(token, kind="mark", text="}"))
        elif token.kind == "accent":
            joined.insert(-1, replace(token, kind="word"))
        else:
            joined.append(token)
    return joined


def _match_brackets(tokens: list[Token], text: str) -> None:
    opened: list[Token] = []
    for token in tokens:
        why = ""
        if opens(token):
            opened.append(token)
            if len(opened) > MAX_DEPTH:
                why = f"Brackets may be nested at most {MAX_DEPTH} deep."
        elif closes(token):
            if not opened or BRACKETS[opened.pop().text] != token.text:
                why = "This closes no bracket of its kind."
        if why:
            raise Unreadable(why, text, token.start, token.end)
    if opened:
        last = opened[-1]
        raise Unreadable("This bracket is never closed.", text, last.start, last.end)


def opens(token: Token) -> bool:
    return token.kind == "mark" and token.text in BRACKETS


def closes(token: Token) -> bool:
    return token.kind == "mark" and token.text in BRACKETS.values()


def unbraced(tokens: Iterable[Token]) -> list[str]:
    """The tokens' texts, without the braces, which do not print."""
    return [token.text for token in tokens if token.text not in ("{", "}")]


def outside_brackets(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Each token that no bracket encloses, with its position. Brackets count too."""
    depth = 0
    for place, token in enumerate(tokens):
        depth -= closes(token)
        if depth == 0:
            yield place, token
        depth += opens(token)


def split(tokens: list[Token], *separators: str) -> list[list[Token]]:
    """The stretches between these separators, where they stand outside brackets."""
    cuts = [k for k, token in outside_brackets(tokens) if token.text in separators]
    ends = zip([-1, *cuts], [*cuts, len(tokens)], strict=True)
    return [tokens[first + 1 : last] for first, last in ends]
