"""Cut LaTeX or plain text into tokens, each of which remembers where it stood."""

import re
import string
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from .refusals import Unreadable

MAX_LENGTH = 5000
MAX_DEPTH = 40

GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho
sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi
Omega ell""".split()
ACCENTS = ("hat", "bar", "tilde")
BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "begin": "end"}
INEQUALITIES = ("<", ">", "<=", ">=")
EQUALITIES = ("=", "∝", "≈")

# Commands and characters that are another spelling of a word or of a mark.
_WORDS = {name: name for name in GREEK} | {
    name: name
    for name in """ln log exp sqrt sum prod int frac binom min max sin cos tan sinh cosh
    tanh arctan infty partial hat bar tilde Pr det lim dot ddot nabla""".split()
}
_WORDS |= {f"var{name}": name for name in GREEK}
_WORDS |= dict.fromkeys(["dfrac", "tfrac", "cfrac", "sfrac", "nicefrac"], "frac")
_WORDS |= {"dbinom": "binom", "tbinom": "binom", "overline": "bar"}
_WORDS |= {"widehat": "hat", "widetilde": "tilde"}
_WORDS |= {"∑": "sum", "∏": "prod", "∫": "int", "√": "sqrt", "∞": "infty"}
_WORDS |= {"∂": "partial", "ℓ": "ell", "∇": "nabla"}
_MARKS = {
    spelling: mark
    for mark, spellings in {
        "*": "cdot times ast bullet star · ⋅ × ∗ ∙",
        "/": "div ÷ ∕ ⁄",
        "-": "− – — ‐ ‑",
        "=": "equiv coloneqq eqqcolon triangleq ≡ ≔",
        "≈": "approx simeq cong doteq ≃ ≅",
        "∝": "propto",
        "<": "lt",
        ">": "gt",
        "<=": "le leq leqslant ≤",
        ">=": "ge geq geqslant ≥",
        "|": "vert lvert rvert mid",
        "'": "prime ′ ’",
        "in": "in ∈",
        "notin": "notin ∉",
        "to": "to rightarrow longrightarrow →",
        "choose": "choose",
        "over": "over",
        "top": "top intercal ⊤",
        "...": "dots ldots cdots dotsb dotsc dotsm … ⋯",
        "=>": "Rightarrow implies therefore Longrightarrow iff Leftrightarrow ⇒ ∴ ⟹ ⇔",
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
    textbf textup textsf texttt pmb bold mathfrak mathds Bbb cal scr up large Large small
    normalsize allowbreak negthinspace medspace thickspace space mathstrut strut
    vec underline
    , ; : ! > ~ ▒""".split(),
    *(f"{b}{end}" for b in ("big", "Big", "bigg", "Bigg") for end in ("", *"lrm")),
    " ",
    "\n",
}
_COMBINING = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar"}
_COMBINING |= {"\u0307": "dot", "\u0308": "ddot"}
# The letters that Unicode has ready-made with an accent, such as â.
_ACCENTED = {
    joined: (letter, accent)
    for letter in string.ascii_letters
    for mark, accent in _COMBINING.items()
    if len(joined := unicodedata.normalize("NFC", letter + mark)) == 1
}
_GAPS = {"quad", "qquad", "hfill", "eqno"}
_MATRICES = {"matrix", "bmatrix", "pmatrix", "smallmatrix", "Bmatrix"}
LAYOUTS = """equation displaymath align aligned split gather gathered eqnarray multline
array alignat alignedat flalign subequations math dmath IEEEeqnarray""".split()
KNOWN_COMMANDS = {*_WORDS, *_MARKS, *_LOOKS, *_GAPS, "begin", "end", "\\"}

_TOKEN = re.compile(
    r"""(?P<skip>\\(?:label|[hv]space|[hv]?phantom)\*?\s*\{[^{}]*\}|\{\s*\}(?=\s*[-+=&_^])
        |\\(?:left|right)\s*\.|\(\\?\#eq:[^()]*\)|[\u200b\u2061\u2062\ufeff])
    |\\tag\*?\s*\{(?P<tag>[^{}]*)\}
    |\\(?P<edge>begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}
        (?:(?:(?<=array\})|(?<=at\})|(?<=at\*\}))\s*\{(?:[lcrC|@*\s\d]|\{[^{}]*\})*\})?
    |\\(?:operatorname|mathrm(?=\s*\{\s*[a-z]\s))\s*\{\s*(?P<spelt>[a-z](?:\s*[a-z])+)\s*\}
    |\\(?:text|mbox|mathrm)\s*\{\s*(?P<stop>[.,;])\s*\}
    |\\(?:text\w*|mbox)\s*\{\s*(?P<phrase>[A-Za-z]{2,}(?:[- ][A-Za-z]+)+)\s*\}
    |(?P<row>\\\\(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?)
    |(?P<edge_of_maths>\$+|\\[][()])
    |\\(?P<command>[A-Za-z]+|.)
    |(?P<number>(?:[0-9]+\.[0-9]+|[0-9]+|\.[0-9]+)(?P<exponent>e[-+]?[0-9]+)?)
    |(?P<loglik>[Ll]og[- ]?[Ll]ikelihood)
    # A digit ends a word, except in a call such as log10(x) or log1p(x).
    |(?P<word>[A-Za-z]{0,9}(?:(?:log|expm?|tan)[0-9]+|ln1p)[A-Za-z]*(?=\}?\s*(?:\\left)?[([{])
        |[A-Za-z]+)
    |(?P<star>\^\s*(?:\*|\\ast|\{\s*(?:\*|\\ast)\s*\}))
    |(?P<mark>\*\*|<=|>=|:=|==|=>|\.\.\.?|.)""",
    re.VERBOSE | re.DOTALL,
)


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
    tokens = _accents_first(_join_scripts(list(_scan(text))))
    _match_brackets(tokens, text)
    return _without_frames(tokens)


def _scan(text: str) -> Iterator[Token]:
    latex, in_matrix, last, place = is_latex(text), [False], "", 0
    while found := _TOKEN.match(text, place):
        start, place = found.span()
        if latex and found["exponent"]:  # in print, 2e-3 is 2e less 3
            place = found.start("exponent")
        if found["environment"]:
            pieces = [
                _environment(found, in_matrix, follows_bracket=last in ("(", "["))
            ]
        elif found["row"] or found[0] == "&":
            pieces = [("mark" if in_matrix[-1] else "gap", found[0][:2], False)]
        elif found["number"]:
            pieces = [("number", text[start:place], False)]
        else:
            pieces = _named(found) or _single(found, latex)
        for kind, value, whole in pieces:
            last = last if value == "{" else value
            yield Token(kind, value, start, place, whole)


Piece = tuple[str, str, bool]  # a token's kind and text, and whether it is whole


def _environment(
    found: re.Match[str], in_matrix: list[bool], follows_bracket: bool
) -> Piece:
    """The edge of a matrix is a bracket. That of a layout is only a gap."""
    name, edge = found["environment"], found["edge"]
    if name not in _MATRICES and name not in LAYOUTS:
        raise Unreadable(f"“{name}” cannot be read.", found.string, *found.span())
    if edge == "begin":
        in_matrix.append(name in _MATRICES or name == "array" and follows_bracket)
    kind = "mark" if in_matrix[-1] else "gap"
    if edge == "end" and len(in_matrix) > 1:
        in_matrix.pop()
    return kind, edge, False


def _named(found: re.Match[str]) -> list[Piece]:
    """The token of a group that `_TOKEN` names; or nothing."""
    if found["tag"] is not None:
        return [("tag", found["tag"].strip(), False)]
    if found["word"]:
        return [("word", found["word"], False)]
    if found["spelt"]:
        return [("word", "".join(found["spelt"].split()), True)]
    if found["loglik"] or found["phrase"]:
        return [("word", found["phrase"] or "log-likelihood", True)]
    if found["stop"] or found["star"]:
        return [("mark", found["stop"] or "star", False)]
    return []


def _single(found: re.Match[str], latex: bool) -> list[Piece]:
    """The tokens of one command or character. What only changes the look has none."""
    typed, command = found[0], found["command"]
    if found["edge_of_maths"] or command in _GAPS or typed == "\n" and not latex:
        return [("gap", typed, False)]
    if found["skip"] or typed.isspace() or typed in "~▒" or command in _LOOKS:
        return []
    if typed in _ACCENTED:
        letter, accent = _ACCENTED[typed]
        return [("word", accent, True), ("word", letter, True)]
    if typed == "″":
        return [("mark", "'", False)] * 2
    if command or not typed.isascii():
        return [(*_respell(command or typed, typed), True)]
    return [("mark", "=" if typed in (":=", "==") else typed, False)]


def _respell(name: str, typed: str) -> tuple[str, str]:
    """The kind and the plain spelling of a command or of a character beyond ASCII."""
    if name in _WORDS:
        return "word", _WORDS[name]
    if name in _MARKS or typed.startswith("\\"):
        return "mark", _MARKS.get(name, typed)
    if accent := _COMBINING.get(name):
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


def _accents_first(tokens: list[Token]) -> list[Token]:
    """Write xbar, x_bar and theta-hat as LaTeX would, with the accent in front."""
    ordered: list[Token] = []
    for token in tokens:
        stem, accent = token.text[:-3], token.text[-3:]
        if token.kind != "word" or token.whole or accent not in ("hat", "bar"):
            ordered.append(token)
        elif len(stem) == 1 or stem in (*GREEK, "lam"):
            ordered += [replace(token, text=accent), replace(token, text=stem)]
        elif not stem and _ends_with_joined_letter(ordered, token):
            letter = replace(ordered[-2], end=token.end)
            ordered[-2:] = [replace(letter, text=accent), letter]
        else:
            ordered.append(token)
    return ordered


def _ends_with_joined_letter(tokens: list[Token], accent: Token) -> bool:
    if len(tokens) < 2 or tokens[-2].kind != "word":
        return False
    return tokens[-1].text in ("_", "-") and tokens[-2].end + 1 == accent.start


def _without_frames(tokens: list[Token]) -> list[Token]:
    """Take off braces that stand round a whole equation, as a box or a colour leaves."""
    for (start, opener), (stop, _) in pairwise(outside_brackets(tokens)):
        in_script = start > 0 and tokens[start - 1].text in ("_", "^")
        if opener.text == "{" and not in_script:
            inside = _without_frames(tokens[start + 1 : stop])
            if len(split(inside, *EQUALITIES)) > 1:
                return tokens[:start] + inside + _without_frames(tokens[stop + 1 :])
    return tokens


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


def stripped(tokens: list[Token], *openers: str) -> list[Token]:
    """The tokens without the brackets that enclose them all; by default, of any kind."""
    while len(tokens) > 1 and tokens[0].text in (openers or ("(", "[", "{", r"\{")):
        if [place for place, _ in outside_brackets(tokens)] != [0, len(tokens) - 1]:
            break
        tokens = tokens[1:-1]
    return tokens
