"""The names of a text that has no model: the few usual ones, and any that it brings in."""

import re

import sympy as sp

from .._models.text_source import TextSource
from .._parsing import GREEK, Data, Names, UnknownName, key, meanings
from .._parsing.names import as_sequence
from .._placeholders import Time
from .._sums import indicator

_HAS_FLAGS = re.compile(
    r"(?:delta|δ)\s*_|(?:sum|prod|[∑∏Σ])[^{]{0,12}\{[^{}]*(?:\\in\b|∈)"
)
_COUNTS = (*"mrdkDJMN",)


def open_setting(
    text: str, parameters: tuple[sp.Symbol, ...]
) -> tuple[Names, TextSource]:
    taken = {key(p.name): p for p in parameters}
    n, i = (
        sp.Symbol("n" if "n" not in taken else "N", integer=True, positive=True),
        sp.Symbol("i", integer=True),
    )
    names = Names({"n": n}, span=(sp.S.One, n), parameters=parameters)
    for letter in {*"xty"} - taken.keys():
        times = _sequence(letter, positive=True)
        for spelt in (letter, letter.upper()):
            names.sequences[spelt] = times.__getitem__
            names.values[f"bar {spelt}"] = sp.Sum(times[i], (i, 1, n)) / n
    names.data = Data(None, n, n)
    if _HAS_FLAGS.search(text):
        flags = indicator("delta" if "delta" not in taken else "flag")
        failures = sp.Sum(flags[i], (i, 1, n))
        names.sequences["delta"] = flags.__getitem__
        names.values |= dict.fromkeys("dr", failures)
        numbers = {meanings.FAILURES: failures, meanings.CENSORED: n - failures}
        names.data = Data(
            None, n, n, flags, None, numbers, {meanings.FLAGS: flags.__getitem__}
        )
        for letter in "dr":
            names.remarks[letter] = f"{letter} was read as {meanings.FAILURES}."
    names.values |= taken
    time = Time("x", positive=True)
    return names, TextSource(parameters, time)


def bring_in(unknown: UnknownName, names: Names, text: str) -> bool:
    """Make a new symbol of a letter in the text's own likelihood. False if it is no letter."""
    spelt = unknown.name
    base, index = as_sequence(spelt)
    letter = re.split(r"[_*]", base)[0]
    is_letter = len(letter) == 1 or letter in GREEK
    # g(x_i) is a function that the text does not give, and no product.
    is_called = re.match(r"\s*(?:\\left)?\([^()+-]*\)", unknown.text[unknown.end :])
    is_taken = spelt in names.values or index and base in names.sequences
    if not is_letter or is_called or is_taken:
        return False
    if index == "i" or index and re.search(rf"{letter}\s*_\s*[{{(]*\s*[ij]\b", text):
        facts = (
            {"integer": True, "nonnegative": True}
            if letter == "R"
            else {"positive": True}
        )
        names.sequences[base] = _sequence(base, **facts).__getitem__
    else:
        is_count = unknown.counts or spelt in _COUNTS
        names.values[spelt] = sp.Symbol(spelt, positive=True, integer=is_count or None)
    return True


class _Label(sp.Symbol):
    """A sequence's letter, which sympy would confuse with a number of the same name."""


def _sequence(name: str, **facts: bool) -> sp.IndexedBase:
    return sp.IndexedBase(_Label(name, **facts))
