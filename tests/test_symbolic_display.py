"""How verdicts and reviews are shown. tests/browser has them as a browser draws them."""

import json
from dataclasses import replace

import pytest
import sympy as sp
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from paretolab.symbolic import Verdict, compare
from paretolab.symbolic._printing.blocks import Aside, words
from paretolab.symbolic._printing.render import as_json, markdown
from paretolab.symbolic._verdict import Typed

a, n = sp.symbols("a n", positive=True)
MARKUP = [
    *"<b> </b> <img *x* _y_ ` [a](b) ![a](b) # > - + 1. 12) | ~~ &amp; $ $$ {".split(),
    *r"\ \( \[ \begin{align} \href{a}{b} www.a.org https://a.org a@b.org x".split(),
    " ",
    "\n\n",
]


def drawn(text):
    parser = MarkdownIt().enable(["table", "strikethrough"]).use(dollarmath_plugin)
    return BeautifulSoup(parser.render(text), "html.parser")


def proof(**typed):
    shown = Typed("U = n/a", "U = n/a", has_sides=True, **typed)
    notes = ("U was taken as a label.", "C was left out.")
    return Verdict("agrees", n / a, n / a, "the score", notes=notes, _typed=shown)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(MARKUP), max_size=6).map("".join))
def test_words_stay_words(text):
    page = drawn(markdown([Aside((words(text),))]))
    assert {tag.name for tag in page.find_all()} <= {"blockquote", "p", "code"}
    assert page.get_text().split() == text.split()
    for code in page.find_all("code"):
        code.decompose()
    assert "$" not in page.get_text()


@pytest.mark.parametrize(
    ("derived", "printed"),
    [(n / a, r"U = -\frac{n}{a}"), (sp.Matrix([[a, n], [n, a]]), sp.eye(2) * a)],
)
def test_no_formula_of_a_quoted_verdict_runs_over_a_line(derived, printed):
    lines = compare(derived, printed)._repr_markdown_().splitlines()
    assert {line.count("$$") for line in lines} == {0, 2}


def test_a_quiet_verdict_leaves_out_its_remarks():
    remarks = ("U was taken as a label.",)
    for show in (repr, Verdict._repr_markdown_):
        assert "taken as a label" in show(proof(remarks=remarks))
        quiet = show(proof(remarks=remarks, quiet=True))
        assert "taken as a label" not in quiet and "C was left out" in quiet


@pytest.mark.parametrize("quiet", [False, True])
def test_a_caveat_always_follows_the_word_proved(quiet):
    verdict = proof(caveat="to first order", quiet=quiet)
    assert ">✓ proved to first order; the score<" in verdict._repr_markdown_()
    assert repr(verdict).startswith("agrees to first order: the score")
    assert verdict._view_().for_form()[0].words == "✓ Agrees: proved to first order"
    assert "first order" not in repr(replace(verdict, status="undecided"))


def test_the_form_gets_words_and_formulas_apart():
    blocks = as_json(compare(n / a, "n/a^2")._view_().for_form())
    assert json.loads(json.dumps(blocks))[0]["status"] == "differs"
    sentences = [block["pieces"] for block in blocks if block["kind"] == "words"]
    formula = {"kind": "formula", "latex": r"\frac{1}{a}", "text": "1/a"}
    assert [" should be ", formula, "."] in [pieces[-3:] for pieces in sentences]
