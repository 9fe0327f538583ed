"""A mark in the book means the whole equation: spoil any member, and the mark goes."""

from pathlib import Path

import pytest
from marked_equations import calls_on

from paretolab.symbolic import compare
from paretolab.symbolic._parsing import take_apart

BOOK = Path(__file__).parents[2] / "book"
PAGES = [
    p
    for p in sorted(BOOK.glob("[1-9]*/*.ipynb"))
    if " check(" in p.read_text("utf-8").replace('"', " ")
]


def spoiled(typed):
    """The equation with each member in turn made three times as large."""
    equation = take_apart(typed)
    text, ends = equation.text, [0]
    for member in equation.members:
        # A member starts after the last sign of equality, or of layout, before it.
        signs = ("=", r"\approx", r"\propto", r"\begin{aligned}")
        start = max(
            text.rfind(sign, ends[-1], member[0].start) + len(sign)
            if sign in text[ends[-1] : member[0].start]
            else 0
            for sign in signs
        )
        ends.append(member[-1].end)
        if [token.text for token in member] != ["0"]:
            yield rf"{text[:start]} 3 \cdot {text[start:]}"


@pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: f"{page.parent.name}/{page.stem}"
)
def test_spoiling_any_member_takes_the_mark_away(page):
    marked = [
        call
        for call in calls_on(page)
        if isinstance(call.printed, str)
        and call.options.pop("expect", "agrees") == "agrees"
    ]
    assert marked
    for call in marked:
        verdict = compare(call.derived, call.printed, **call.options)
        assert verdict and "taken as a name" not in repr(verdict), call.printed
        for text in spoiled(call.printed):
            try:
                status = compare(call.derived, text, **call.options).status
            except ValueError:
                status = "refused"  # three times a label is no label
            assert status in ("differs", "refused"), text
