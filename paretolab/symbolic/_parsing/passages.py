"""Find the steps of a derivation in a text, prose and all."""

import re
from dataclasses import dataclass, replace

from .fragments import ARROW, COMMA, EDGE, ROW, SPACE, Cutter, Fragment, blanked

_EQUALS = (
    r"(?<![<>!])=|[∝≈≡≃≅≔]"
    r"|\\(?:propto|approx|simeq|equiv|cong|doteq|coloneqq|triangleq)(?![A-Za-z])"
)
_UNEQUAL = r"[<>≤≥]|\\(?:[lg]eq?|[lg]t|[lg]eqslant)(?![A-Za-z])"
_SIGN = r"[-+−–×·*/]|\\(?:times|cdot|div)(?![A-Za-z])"
# What may stand before a row's first sign, and print nothing.
_SILENT = (
    r"(?:[\s&{}~:]|\\[,;:! ]|\\(?:displaystyle|nonumber|notag|left\s*\.|mathrel)"
    r"|\\(?:h?phantom|overset|stackrel)\s*\{(?:[^{}]|\{[^{}]*\})*\})*+"
)
_INNERMOST = re.compile(
    r"\([^()]*\)|\[[^][]*\]|(?:[_^]|\\(?:underset|label|tag))\s*\{[^{}]*\}|\{[^{}=]*\}"
)
_ASIDE = re.compile(
    r"(?:[\s.,&]|\\[,;:! ]|\\(?:label|tag)\*?\s*\{[^{}]*\}"
    r"|\\(?:nonumber|notag|qed|square|blacksquare|checkmark)"
    r"|\(\s*(?:\\?#eq:[^()]*|[A-Z]?[\d.]+[a-z]?|\*+|[ivx]+)\s*\)|[□■∎✓])*"
)
_INDEX_RANGE = re.compile(
    r"(?:\\forall\s*)?[ijk]\s*=\s*\d+\s*(?:\.\.|\\[lc]?dots|…|:|$).*", re.DOTALL
)
_MAY_BE_CHECKED = re.compile(r"partial|∂|['′″]|prime|\\ddot|\bd\^?[2²]")
# Before a formula, these say that its left side is part of a longer phrase.
_PHRASE_GOES_ON = re.compile(
    r"\b(?:of|respect to|wrt|w\.r\.t\.?|log|expected|mean|average)[\s$\\(]*$"
)
_ENDS_A_FORMULA = """and or so where which with for if when is are was as since because then
thus hence therefore gives giving yields we to in at by the that this from implies but i
using after on has have will would can holds follows""".split()


@dataclass(frozen=True)
class Passage:
    """One step, as a stretch of the text."""

    start: int
    end: int
    text: str  # the stretch, with what is no mathematics blanked out
    lead: str  # all that stands between the step before and this one
    setting: str  # "display", "inline" or "plain"
    may_be_cut_short: bool = False  # words beside it may belong to the formula

    @property
    def is_remark(self) -> bool:
        """Whether it may stand between two rows of another equation, as a reason does."""
        this_row = self.lead.rpartition("\\\\")[2]
        return self.setting == "inline" or bool(
            re.search(r"\\(?:text|mbox|because)", this_row)
        )

    @property
    def continues(self) -> bool:
        """Whether it goes on from the step before, as "= ..." does."""
        return _begins(_EQUALS, self.text) or _begins(_UNEQUAL, self.text)


def passages(typed: str) -> list[Passage]:
    """The steps, in reading order. They do not overlap."""
    text = blanked(typed)
    joined: list[Fragment] = []
    is_adjacent = False  # nothing was passed over since the last of `joined`
    for fragment in Cutter(text).cut_all():
        piece = text[fragment.start : fragment.end]
        if _ASIDE.fullmatch(piece):
            is_adjacent = is_adjacent and fragment.before < ARROW
        elif is_adjacent and _goes_with(text, joined[-1], fragment):
            joined[-1] = replace(joined[-1], end=fragment.end)
        elif is_adjacent := not _is_index_range(text, fragment):
            joined.append(fragment)
    steps = [f for f in joined if _is_step(text[f.start : f.end], f, len(joined))]
    ends = [0, *(step.end for step in steps)]
    return [_passage(text, step, end) for step, end in zip(steps, ends, strict=False)]


def _is_index_range(text: str, fragment: Fragment) -> bool:
    """Whether it is "k = 1, ..., n". With no more after it, "k = 1" gives k a value."""
    piece = text[fragment.start : fragment.end]
    if re.fullmatch(r"k\s*=\s*\d+\s*", piece):
        return bool(
            re.match(r"\s*,[\s\\,;]*(?:\d|\.\.|[lc]?dots|…)", text[fragment.end :])
        )
    return bool(_INDEX_RANGE.fullmatch(piece))


def _passage(text: str, step: Fragment, previous_end: int) -> Passage:
    lead = text[previous_end : step.start]
    next_word = re.match(r"[ \t]*([A-Za-z]+)", text[step.end : step.end + 30])
    runs_into_words = (
        step.setting == "plain"
        and next_word
        and next_word[1].lower() not in _ENDS_A_FORMULA
    )
    follows_words = step.setting != "display" and _PHRASE_GOES_ON.search(lead[-30:])
    stretch = text[step.start : step.end]
    return Passage(
        step.start,
        step.end,
        stretch,
        lead,
        step.setting,
        bool(runs_into_words or follows_words),
    )


def _is_step(piece: str, fragment: Fragment, count: int) -> bool:
    if _has(_EQUALS, piece):
        return True
    if _has(_UNEQUAL, piece):
        return (
            bool(_MAY_BE_CHECKED.search(piece))
            or _begins(_UNEQUAL, piece)
            and fragment.setting == "display"
        )
    # A formula with no left side, if it is displayed or is all that there is.
    stands_alone = fragment.setting == "display" and fragment.before >= ROW
    has_operator = re.search(rf"{_SIGN}|\\(?:d?frac|sum|prod)", piece)
    is_statement = re.search(
        r"\\(?:sim|in|to|xrightarrow|pm)(?![A-Za-z])", _outline(piece)
    )
    return bool((stands_alone or count == 1) and has_operator and not is_statement)


def _goes_with(text: str, last: Fragment, fragment: Fragment) -> bool:
    """Whether the fragment is more of the same step."""
    before, piece = text[last.start : last.end], text[fragment.start : fragment.end]
    between = text[last.end : fragment.start]
    if fragment.before >= ARROW:
        return False
    if _is_unfinished(before):
        return True
    if _begins(_EQUALS, piece):  # A left side may have a row to itself.
        return (
            not _has(_EQUALS, before)
            and not re.search(r"[,;]", between)
            or fragment.before == SPACE
        )
    if (
        fragment.before == COMMA
        or re.search(r"(?<!\\)[,;]", between)
        or before.endswith(".")
        and not before.endswith("right.")
    ):
        return False
    if _has(_EQUALS, piece):
        return _ends_a_long_equation(before, piece, between, fragment)
    if _begins(_SIGN, piece) or fragment.is_open:
        return True
    return _is_next_factor(text, piece, fragment) and _has(_EQUALS, before)


def _is_unfinished(piece: str) -> bool:
    core = re.sub(r"(?:[\s&]|\\(?:nonumber|notag|right\s*\.)|\{\})+$", "", piece[-200:])
    return (
        bool(re.search(rf"(?:{_EQUALS}|(?<![_^])(?:{_SIGN}))$", core))
        and len(piece) > 1
    )


def _ends_a_long_equation(
    before: str, piece: str, between: str, fragment: Fragment
) -> bool:
    """Whether "- x = 0" is the last row of an equation, and not an equation of its own."""
    if (
        not (_begins(_SIGN, piece) or fragment.is_open)
        or re.search(rf"&\s*(?:{_EQUALS})", piece)
        and "&" not in between
    ):
        return False
    is_set_to_zero = re.compile(r"=[\s&]*0(?![\d.]\d)[^=]*$")
    if is_set_to_zero.search(before):
        return False
    if fragment.is_open or "&" in between or fragment.before == SPACE:
        return True
    return (
        bool(is_set_to_zero.search(piece))
        and len(re.findall(_EQUALS, _outline(piece))) == 1
        and fragment.before == ROW
    )


def _is_next_factor(text: str, piece: str, fragment: Fragment) -> bool:
    """A row with no sign of its own. To leave it out would be to cut the formula short."""
    if _has(_UNEQUAL, piece) or re.search(
        r"\\(?:in|forall|sim)(?![A-Za-z])|^\(?\s*\\(?:text|because)", piece
    ):
        return False
    starts_sentence = fragment.setting == "plain" and re.match(
        r"[ \t]*[A-Za-z:]", text[fragment.end :][:20]
    )
    return fragment.before < EDGE and not starts_sentence


def _outline(piece: str) -> str:
    """The piece without its brackets and scripts, where the "=" of i = 1 would mislead."""
    for _ in range(50):
        piece, count = _INNERMOST.subn("□", piece)
        if not count:
            break
    return piece


def _has(sign: str, piece: str) -> bool:
    return bool(re.search(sign, piece)) and bool(
        re.search(sign, _outline(piece.replace("{=}", "=")))
    )


def _begins(sign: str, piece: str) -> bool:
    return bool(re.match(rf"{_SILENT}(?:{sign})", piece))
