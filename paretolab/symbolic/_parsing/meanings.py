"""The parts of a sample in words: to ask what a letter means, and to take the answer."""

import re
from collections.abc import Iterator

from .names import Names, as_sequence, key

FAILURES = "the number of failures"
CENSORED = "the number of censored units"
UNITS = "the number of units"
END = "the end of the test"
TIMES = "the times"
FLAGS = "the failure flags"
REMOVALS = "the removals"
ENTRIES = "the entry times"

_COUNT = r"(?:total )?(?:number|no\.|count) of "
_NOUN = r"(?:units|observations|subjects|items|patients|individuals|cases|data points)"
_PHRASES = {
    FAILURES: rf"{_COUNT}(?:observed )?(?:failures|deaths|events|uncensored|failed)"
    rf"|{_COUNT}{_NOUN} (?:that|who|which) (?:fail|die)",
    CENSORED: rf"{_COUNT}(?:right.)?censored",
    UNITS: rf"(?:total )?sample size|{_COUNT}{_NOUN}(?! (?:that|who|which|at|rem|cen|fail))",
    END: r"end of the (?:test|study)|(?:fixed )?(?:censoring|termination|stopping) time\b",
    TIMES: r"(?:observed |failure |survival |life ?)times?|times\b",
    FLAGS: r"(?:failure |event |death )(?:flag|indicator)",
    REMOVALS: r"removals",
    ENTRIES: r"(?:entry|truncation) (?:time|age)",
}
_SAID = re.compile(
    r"""(?:\$|\\\(|(?<![\w\\$]))(?P<name>\\?[A-Za-zα-ω]+(?:_\{?\w+\}?)?)(?:\$|\\\))?
    \s*(?:\\text\s*\{\s*)?(?<=[\s{])(?:is|are|be|for|as|=|denotes?|represents?)
    \s+(?:the\s+)?(?=(?P<words>[a-z][a-z .\n-]*))""",
    re.VERBOSE,
)
_COUNTED = re.compile(
    r"""(?P<name>\$[b-hk-z]\$|\\\([b-hk-z]\\\)|(?<=[a-z,]\ )[b-hk-z])\s+
    (?:(?:are|were)\s+)?
    (?:(?P<censored>(?:right.)?censored)\b(?!\s+samples?)|failures|deaths|uncensored)""",
    re.VERBOSE,
)
_FLAG_IS_ONE = re.compile(
    r"(?:delta|δ)[^.0]{0,40}?\b1[\s$&\\),]*(?:text\s*\{\s*)?"
    r"(?:if|for|when|means|indicat\w+|denot\w+)(?P<when>(?:(?! and )[^.;,0\n]){0,60})"
)


def meaning_in(words: str) -> str | None:
    """Which part of a sample these words begin by naming, if any."""
    words = " ".join(words.lower().split()).removeprefix("the ")
    return next(
        (name for name, said in _PHRASES.items() if re.match(said, words)), None
    )


def stated_meanings(text: str) -> Iterator[tuple[str, str, int]]:
    """Each "k is the number of failures" of a text: the name, the meaning, the place."""
    for found in _SAID.finditer(text):
        is_letter = re.fullmatch(r"(\\\w+|.)(_.*)?", found["name"])
        if is_letter and (meaning := meaning_in(found["words"])):
            yield found["name"], meaning, found.start()


def counted_units(text: str) -> dict[str, str]:
    """The letters of "r failures and m censored times", each with what it counts."""
    counted = {
        found["name"].strip("$\\() "): CENSORED if found["censored"] else FAILURES
        for found in reversed(list(_COUNTED.finditer(text)))
    }
    if (
        CENSORED not in counted.values()
    ):  # "all n failures" is only a manner of speaking
        counted.pop("n", None)
    return counted


def flags_mark_censoring(text: str) -> bool:
    """Whether it says that δ is 1 for a censored unit, against the usual way round."""
    said = _FLAG_IS_ONE.search(text)
    return bool(
        said and re.search(r"(?<![a-z])(?<!not )(?<!non-)censored", said["when"])
    )


def give_meaning(names: Names, name: str, meaning: str) -> bool:
    """Let the name stand for that part of the sample, if the sample has such a part."""
    data, (sequence, index) = names.data, as_sequence(key(name))
    if data is None or names.values.get(key(name)) in names.parameters:
        return False
    if meaning in data.numbers and index not in ("i", "j"):
        names.define(name, data.numbers[meaning])
    elif meaning in data.columns and index in ("", "i", "j"):
        names.sequences[sequence] = data.columns[meaning]
    else:
        return False
    return True


def question(name: str, meanings: tuple[str, ...]) -> str:
    if not meanings:
        return ""
    *others, last = meanings
    choices = f"{', '.join(others)} or {last}" if others else last
    return (
        f"Is {name} {choices}? Say so, as in “where {name} is {meanings[0]}”, or give "
        f"its formula, as in “where {name} = …”."
    )
