"""What the flags in a column mean."""

import difflib
import re
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from . import _names as names
from ._cells import INTERVALS_LESSON, MISSING, RIGHT_ONLY, Column, code, is_number

_YES = "1 true t yes y wahr verdadero verdadeiro vrai vero waar ja oui sí si sì sim"
NO = "0 false no n falsch falso faux onwaar nein nee non não".split()
# Flags are written in lower case and, unlike the headings in `_names`, with their accents.
_FAILED = (
    "failed,failure,fail,dead,died,death,deceased,event,observed,uncensored,broken"
)
_SURVIVED = (
    "censored,cens,c,suspended,suspension,s,alive,survived,running,working,withdrawn,"
    "right censored,right-censored,still running,no event,not failed"
)
_YES_NO = dict.fromkeys(_YES.split(), True) | dict.fromkeys(NO, False)
#: For each word that is clear under any heading, whether it means a failure.
_WORDS = dict.fromkeys(_FAILED.split(","), True) | dict.fromkeys(
    _SURVIVED.split(","), False
)
_LEAVING = re.compile(r"censor|suspen|lost to follow")
_UNSUPPORTED = re.compile(r"^(left|interval)\b.?(cens|$)")
#: Words that often describe a survivor, though not surely enough to act on.
SURVIVING = re.compile(
    r"\b(ok|okay|none|intact|still|ongoing|active|alive|running|working|operating"
    r"|operational|lost|removed|surviv\w+|run-?out|unfailed"
    r"|in (service|use|operation)|[cz]ens[iuo]e?r\w*"
    r"|no(t|n)?[- ](yet|fail|fault|defect|damage)\w*|keine?r?|intakt|läuft|in betrieb|i\.o"
    r"|aucune?|en (service|marche)|ningun[oa]|nenhuma?|nessuno|funciona\w*|viv[oa](nt)?)\b"
)


def look_like_flags(column: Column) -> bool:
    """True for a column of two values, of likely flags, or with a word like *alive*."""
    present = set(column.codes.values())
    if len(column.cells) > 2 and len(present) == 2:
        return True
    if any((len(c) > 1 and c in _WORDS) or _LEAVING.search(c) for c in present):
        return True
    known = {*_YES_NO, *_WORDS, "2", "f"}
    flags = sum(column.codes[cell] in known for cell in column.cells)
    return flags > 0.75 * (len(column.cells) - column.cells.count(""))


def are_yes_or_no(column: Column) -> bool:
    """True if only the heading can say what the flags mean."""
    return not _YES_NO.keys().isdisjoint(column.codes.values())


def read_flags(
    column: Column, failed: list[Any], censored: list[Any]
) -> NDArray[np.bool_]:
    """True for a failure."""
    if {*map(code, failed)} & {*map(code, censored)}:
        raise ValueError("failed= and censored= must not share a value.")
    present = set(column.codes.values())
    told = {code(v): True for v in failed} | {code(v): False for v in censored}
    if told and len(present - {""}) > 1 and not told.keys() & present:
        raise ValueError(f"column {column.name!r} has no value {min(told)!r}.")
    told = told or _legend(column.name)
    meaning = _as_told(told, present) if told else _unaided(column.name, present)
    _settle_f(meaning, present)
    if unclear := present - meaning.keys():
        _refuse_unclear(column, unclear, present)
    return np.array([meaning[column.codes[cell]] for cell in column.cells])


def _settle_f(meaning: dict[str, bool], present: set[str]) -> None:
    """F is "failed" beside S or C, and "false" beside T. Alone it could be either."""
    if present & {"s", "c"}:
        meaning.setdefault("f", True)
    elif "t" in present and "t" in meaning:
        meaning.setdefault("f", not meaning["t"])


def _legend(name: str) -> dict[str, bool]:
    """The meanings given in a heading such as "status (1 = failed)"."""
    entry = r"(\w+)\s*[=:]\s*([\w -]+?)\s*(?=$|[,;/)\]]|\b\w+\s*[=:])"
    legend = re.findall(entry, name.casefold())
    return {key: _WORDS[word] for key, word in legend if word in _WORDS}


def _unaided(name: str, present: set[str]) -> dict[str, bool]:
    """What each flag means, going by its own word and by the heading alone."""
    meaning, yes_failed = dict(_WORDS), names.yes_means_failed(name)
    if yes_failed is not None:
        meaning |= {flag: is_yes == yes_failed for flag, is_yes in _YES_NO.items()}
    # S is also sí and sim, and C is also complete: they need a failure to set them against.
    opposed = any(meaning.get(flag) or flag == "f" for flag in present)
    alone = present == {"c"} or (present == {"s"} and names.is_flags(name))
    if "n" in present or not (opposed or alone):
        del meaning["s"], meaning["c"]
    return meaning


def _as_told(told: dict[str, bool], present: set[str]) -> dict[str, bool]:
    """Naming one of two values settles the other. Naming the survivors settles any
    number of other words, since a unit can fail in many ways."""
    known = {word: said for word, said in _WORDS.items() if len(word) > 1} | told
    sides = {known[flag] for flag in present & known.keys()}
    if len(sides) != 1 or len(set(told.values())) != 1:
        return _WORDS | told
    rest = present - known.keys() - MISSING - {""}
    rest_failed = sides == {False}
    if len(rest) > 1:
        rest = set(filter(_may_be_mode_of_failure, rest)) if rest_failed else set()
    settled = {flag for flag in rest if not _needs_asking(flag, told)}
    return _WORDS | told | dict.fromkeys(settled, rest_failed)


def _may_be_mode_of_failure(flag: str) -> bool:
    """True for a word that has no other likely meaning."""
    is_known = flag in _YES_NO or flag in _WORDS
    return not (is_known or is_number(flag) or SURVIVING.search(flag))


def _needs_asking(flag: str, told: dict[str, bool]) -> bool:
    """True for a misspelling of a value that was named, or another kind of censoring."""
    misspelt = difflib.get_close_matches(flag, told, cutoff=0.8)
    return bool(misspelt or _UNSUPPORTED.match(flag))


def _refuse_unclear(column: Column, unclear: set[str], present: set[str]) -> NoReturn:
    """Ask about the first unclear flag, unless there is one that no answer could help."""
    column.refuse_any(
        column.among(set(filter(_UNSUPPORTED.match, unclear))), f"but {RIGHT_ONLY}"
    )
    place = int(column.among(unclear).argmax())
    if column.cells[place] == "":
        raise ValueError(
            f"row {column.rows[place]}, column {column.name!r}, is empty; fill it in, "
            "or list '' in failed= or censored= if that is what it means."
        )
    if "2" in present and present <= {"1", "2", ""}:
        column.refuse(
            place, "and the coding is ambiguous; set failed=2 (as in R) or failed=1"
        )
    if present <= {"0", "1", ""}:
        column.refuse(place, "which could mean either; set failed=1 or censored=1")
    problem = (
        "whose meaning is unclear; correct it, or list the values in failed= and "
        f"censored=. The column holds {column.summary()}"
    )
    if column.numeric and np.any(column.values > 3):  # too high for a code
        problem += (
            ". If these are numbers of units, give failures and survivors rows of their "
            "own, with a flag and a count; but if they were found failed at "
            f"inspections, {INTERVALS_LESSON}"
        )
    column.refuse(place, problem)
