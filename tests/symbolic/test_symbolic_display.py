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
from paretolab.symbolic._parsing import UnknownName
from paretolab.symbolic._printing.blocks import Aside, words
from paretolab.symbolic._printing.render import as_json, markdown
from paretolab.symbolic._steps import Review, Step
from paretolab.symbolic._verdict import Typed

a, n = sp.symbols("a n", positive=True)
MARKUP = [
    *"<b> </b> <img *x* _y_ ` [a](b) ![a](b) # > - + 1. 12) | ~~ &amp; $ $$ {".split(),
    *r"\ \( \[ \begin{align} \href{a}{b} www.a.org https://a.org a@b.org x ' ``".split(),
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
    assert verdict._view_.for_form()[0].words == "✓ Agrees: proved to first order"
    assert "first order" not in repr(replace(verdict, status="undecided"))


def test_the_form_gets_words_and_formulas_apart():
    blocks = as_json(compare(n / a, "n/a^2")._view_.for_form())
    assert json.loads(json.dumps(blocks))[0]["status"] == "differs"
    sentences = [block["pieces"] for block in blocks if block["kind"] == "words"]
    formula = {"kind": "formula", "latex": r"\frac{1}{a}", "text": "1/a"}
    assert [" should be ", formula, "."] in [pieces[-3:] for pieces in sentences]


def marked(text, *steps):
    """A review of `text`. Each step is its own text, its status, and any other fields."""
    made, end = [], 0
    for typed, status, *more in steps:
        start = text.index(typed, end)
        end = start + len(typed)
        made.append(Step((start, end), status, typed, typed, **dict(*more)))
    return Review(text, tuple(made))


def with_statuses(statuses):
    steps = [
        ("a = 1", "undecided", {"checked": False}) if s == "later" else ("a = 1", s)
        for s in statuses.split()
    ]
    return marked("$$a = 1$$" * len(steps), *steps)


@pytest.mark.parametrize(
    ("statuses", "summary"),
    [
        (
            "given agrees agrees",
            "✓ No slip was found: of 3 steps, 2 are proved and 1 is taken as given.",
        ),
        (
            "agrees differs follows differs unread",
            "✗ The first slip is in step 2: of 5 steps, 1 is proved, 2 are slips, "
            "1 follows from a slip and 1 could not be read.",
        ),
        ("unread differs", "✗ The first slip found is in step 2: "),
        ("given given", "? No step was proved or refuted: "),
        ("agrees undecided", "? No slip was found, but not every step was decided: "),
        ("agrees unread", "? No slip was found, but not every step was decided: "),
        ("agrees later", "1 is proved and 1 is not checked."),
        ("given", "The one step: taken as given"),
    ],
)
def test_a_summary_says_no_more_than_was_checked(statuses, summary):
    review = with_statuses(statuses)
    assert summary in repr(review).splitlines()[0]
    assert summary in drawn(review._repr_markdown_()).blockquote.get_text()


def test_a_caveat_reaches_the_mark_and_the_summary():
    rough = {"verdict": proof(caveat="to first order")}
    review = marked("a = 1\nb = 2", ("a = 1", "agrees", rough), ("b = 2", "agrees"))
    assert "2 are proved (1 with a caveat)" in repr(review)
    assert "1. ✓ proved to first order: a = 1" in repr(review)


def test_a_derivation_is_shown_in_order_without_its_furniture():
    text = r"""\newcommand{\rate}{\alpha} By~\eqref{one}, for any $\rate$,
    \begin{align*} U &= n/a^2 \label{two} \tag{3.1} \\[2pt] &= n a^{-2}. \end{align*}
    So \(V = U\) too.
    $$W = k$$
    (7)"""
    unknown = UnknownName("What is k?", "W = k", 4, 5)
    unknown.name, unknown.meanings = "k", ("the number of failures",)
    review = marked(
        text,
        ("U &= n/a^2", "differs", {"verdict": compare(n / a, "n/a^2")}),
        ("&= n a^{-2}", "follows", {"follows_from": 0}),
        ("V = U", "given", {"notes": ("V was defined.",)}),
        ("W = k", "unread", {"refusal": unknown}),
    )
    page = drawn(review._repr_markdown_())
    shown = [" ".join(part.get_text().split()) for part in page.select("p, div.math")]
    equation = r"\begin{{equation*}} {} \end{{equation*}}".format
    assert shown.pop(6).startswith("At a = ")  # the counterexample
    assert shown[1:] == [
        r"By (one), for any \alpha,",
        "Step 1, eq. 3.1: ✗ slip",
        equation("U &= n/a^2"),
        "The slip",
        r"The power is wrong: \frac{1}{a^{2}} should be \frac{1}{a}.",
        "Step 2: follows from the slip in step 1",
        equation("&= n a^{-2}"),
        "So V = U (Step 3: taken as given) too.",
        "Step 3",
        "V was defined.",
        "Step 4, eq. 7: ? not read",
        equation("W = k"),
        "What is k?",
        "W = k",
        'To answer, pass where={"k": "the number of failures"}, or a formula.',
    ]
    assert page.mark.get_text() == "k"
    assert "    The power is wrong: a**(-2) should be 1/a." in repr(review).splitlines()
    assert "should be" in review.first_slip._repr_markdown_()


SOME_MARKUP = st.lists(st.sampled_from([*MARKUP, r"\)", r"\]", r"\ ", "}"]), max_size=7)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(*[SOME_MARKUP.map("".join)] * 3)
def test_nothing_in_a_derivation_becomes_markup(before, typed, after):
    step = Step((len(before), len(before + typed)), "unread", typed)
    page = drawn(Review(before + typed + after, (step,))._repr_markdown_())
    tags = {tag.name for tag in page.find_all()}
    assert tags <= {"blockquote", "p", "span", "strong", "code"}
    assert len(page.select("strong")) == len(page.select("blockquote")) == 1
    assert not [maths for maths in page.select(".math") if "href" in maths.get_text()]
