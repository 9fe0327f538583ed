"""The form on "Check a formula".

The verdicts on the sources are those of tests/symbolic/formulas/sources.yml and of the errata.
"""

import re
from urllib.parse import quote, unquote, urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from publishing.pages import ROOT
from publishing.plain_markdown import plain_markdown
from sphinx.cmd.build import build_main

PAGE = "book/appendices/check-a-formula.html"
PATIENCE = 120_000  # milliseconds
RIGHT = r"\frac{m}{\alpha} - \sum_{i=1}^m (1 + R_i) \ln(1 + \beta x_i)"
WRONG = RIGHT.replace("(1 + R_i)", "R_i")
# The score has the wrong sign before its sum, and the estimator inherits that.
DERIVATION = r"""For a complete sample the log-likelihood is
\begin{align}
\ell(\lambda) &= \sum_{i=1}^n (\ln\lambda - \lambda x_i) \\
  &= n \ln\lambda - \lambda \sum_{i=1}^n x_i. \label{loglik}
\end{align}
Differentiating in $\lambda$,
$$\ell'(\lambda) = \frac{n}{\lambda} + \sum_{i=1}^n x_i,$$
which vanishes at
$$\hat\lambda = -\frac{n}{\sum_{i=1}^n x_i}.$$
Lastly $\ell''(\lambda) = -n/\lambda^2$."""
WATCH_MARKS = """() => {
    window.waiting = new Set();
    const count = () => waiting.add(document.querySelectorAll(".step-mark.unchecked").length);
    new MutationObserver(count).observe(marked, {childList: true});
}"""


@pytest.fixture
def form(page, site):
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(site + PAGE)
    expect(page.locator("#checker")).to_be_visible(timeout=PATIENCE)
    expect(page.locator("#checker-absent")).to_be_hidden()
    yield page
    assert not errors


def paste(page, text):
    page.get_by_label("Paste a derivation").fill(text)
    page.get_by_role("button", name="Check", exact=True).click()


def verdict(page, words):
    box = page.locator("#verdict")
    expect(box).to_contain_text(words, timeout=PATIENCE)
    expect(box).not_to_have_attribute("data-state", "running", timeout=PATIENCE)
    assert box.locator(":is(.math, .inline) > code").count() == 0  # MathJax took it all
    return box


def marks(page):
    return page.eval_on_selector_all(
        ".step-mark", "all => all.map(m => m.classList[1])"
    )


def assert_accessible(page):
    page.add_style_tag(content="* { transition: none !important }")
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        found = Axe().run(page, context="#checker").response["violations"]
        assert not [(theme, v["id"], v["nodes"][0]["html"][:200]) for v in found]


def test_a_pasted_derivation_has_its_slip_found(form):
    form.get_by_label("Family").select_option("Exponential")
    form.get_by_label("Censoring scheme").select_option("complete")
    form.evaluate(WATCH_MARKS)
    paste(form, DERIVATION)
    box = verdict(form, "The first slip is in step 3")
    assert marks(form) == ["agrees", "agrees", "differs", "follows", "agrees"]
    assert len(form.evaluate("[...waiting]")) > 1  # the marks did not all come at once
    expect(box.locator(".line:has(.differs) + .beside")).to_contain_text("wrong sign")
    assert not re.search(r"[$\\]", box.inner_text())
    expect(form.locator("#summary")).to_be_in_viewport()
    expect(form.locator("#derived")).to_be_hidden()

    form.get_by_role("button", name="Go to the slip").click()
    expect(form.locator(".step-mark.differs")).to_be_focused()
    expect(box.get_by_text("Read as").first).to_be_hidden()
    form.get_by_label("Show how each step was read").check()
    expect(box.get_by_text("Read as").first).to_be_visible()
    assert_accessible(form)

    # While it is being mended the marks stay in view, but no summary speaks for them.
    mended = DERIVATION.replace(r"+ \sum", r"- \sum").replace(r"-\frac", r"\frac")
    form.get_by_label("Paste a derivation").fill(mended)
    expect(verdict(form, "The text has changed")).not_to_contain_text("first slip")
    form.keyboard.press("Control+Enter")
    verdict(form, "No slip was found: of 5 steps, 5 are proved")

    form.get_by_text("The model:").click()
    form.get_by_label("Censoring scheme").select_option("own")
    expect(form.locator("#marked")).to_be_empty()
    expect(form.get_by_label("Family")).to_be_hidden()
    paste(form, DERIVATION)
    verdict(form, "The first slip is in step 3")
    assert marks(form)[0] == "given"


def test_one_formula_with_what_it_claims_to_be(form):
    form.get_by_label("It claims to be").select_option(label="the score for alpha")
    paste(form, RIGHT)
    expect(form.locator("#progress")).to_be_visible()
    expect(verdict(form, "Agrees")).to_contain_text("Read as")
    paste(form, WRONG)
    expect(verdict(form, "Differs")).to_contain_text("should be")

    # What the form derives, it reads back.
    form.get_by_text("The model’s log-likelihood").click()
    form.get_by_role("button", name="Copy LaTeX of score, entry 1").click()
    paste(form, form.evaluate("navigator.clipboard.readText()"))
    verdict(form, "Agrees")

    # A refusal points at the place.
    paste(form, "m/alpha + <img src=x> $$ \\(y\\)")
    expect(verdict(form, "cannot be read")).to_contain_text("<img src=x>")
    assert form.locator("#verdict :is(img, mjx-container)").count() == 0


def test_a_question_is_answered_on_the_spot_and_travels_in_a_link(form):
    requests = []
    form.context.on("request", lambda request: requests.append(request.url))
    text = r"\frac{\partial^2 \ell}{\partial \alpha^2} = -\frac{q}{\alpha^2} + 0"
    paste(form, text)
    expect(verdict(form, "not read").locator("mark")).to_have_text("q")
    assert_accessible(form)
    form.get_by_role("button", name="q is the number of failures").click()
    verdict(form, "✓ proved")
    expect(form.locator("#answers")).to_contain_text("q is the number of failures")

    form.get_by_role("button", name="Take back what q is").click()
    form.get_by_label("give a formula for q").fill("m + 1")
    form.keyboard.press("Enter")
    verdict(form, "✗ slip")

    form.get_by_role("button", name="Copy link").click()
    other = form.context.new_page()
    other.goto(form.evaluate("navigator.clipboard.readText()"))
    verdict(other, "✗ slip")
    expect(other.get_by_label("Paste a derivation")).to_have_value(text)
    expect(other.locator("#answers")).to_contain_text("q is m + 1")
    assert not [url for url in requests if "partial" in url.partition("#")[0]]


def test_links_written_by_hand_or_from_python(form, site):
    manual = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    form.goto(site + PAGE + re.search(r"check-a-formula\.html(#.*)", manual)[1])
    verdict(form, "✓ proved")

    markup = r"<img src=x> [a](b) $\href{javascript:alert(1)}{c}$ \(\require{html}\)"
    fields = {
        "parameters": "a",
        "text": f"{markup}\n$$L(a) = a + 1$$ $$U = \\style{{}}{{a}}$$",
    }
    form.goto(f"{site}{PAGE}#{urlencode(fields, quote_via=quote)}")
    expect(verdict(form, "<img src=x> [a](b)")).to_contain_text(r"\href")
    assert form.locator("#verdict :is(img, a)").count() == 0

    for fragment, words in {
        "example=none": "no example “none”",
        "model=1-x&text=a": "scheme must be one of",
        "example=seo&claim=__init__": "cannot claim to be",
        "txet=a": "no field “txet”",
        "text=100%": "stray “%”",
    }.items():
        form.goto(f"{site}{PAGE}#{fragment}")
        verdict(form, words)

    form.goto(f"{site}{PAGE}#checker-verdicts")  # an anchor is still an anchor
    expect(form.locator("#checker-verdicts")).to_be_in_viewport()


def test_the_examples_and_the_families(form):
    expected = {
        "al-zahrani": "is missing inside the sum",
        "homework": "The first slip is in step 3",
        "own-likelihood": "✓ No slip was found",
        "al-zahrani-information": "needs a subscript",
        "al-zahrani-survival": "not a survival function",
        "seo": "should be",
        **dict.fromkeys(["al-zahrani-score", "biswas", "weibull"], "Agrees"),
    }
    assert form.locator("#example option").count() == len(expected)
    for example, words in expected.items():
        form.locator("#example").select_option(example)
        form.get_by_role("button", name="Try it").click()
        verdict(form, words)
    form.get_by_text("The model:").click()
    form.get_by_text("The model’s log-likelihood").click()
    for place in range(1, form.locator("#family option").count()):
        form.locator("#family").select_option(index=place)
        expect(form.locator("#derived")).to_contain_text("Score", timeout=PATIENCE)
        assert form.locator("#derived .math > code").count() == 0


def test_on_a_phone_by_keyboard_with_a_stop(form):
    form.set_viewport_size({"width": 390, "height": 800})
    form.get_by_label("Paste a derivation").focus()
    form.keyboard.insert_text(r"U(\lambda) = m/\lambda - \sum (1+R_i) x_i")
    for _ in range(6):  # past the examples, the fold, the family and the scheme
        form.keyboard.press("Tab")
    form.keyboard.insert_text(r"f(t) = \lambda e^{-\lambda t}")
    form.keyboard.press("Tab")
    form.keyboard.insert_text("lambda")
    form.keyboard.press("Enter")
    form.get_by_role("button", name="Stop").press("Enter")
    verdict(form, "Stopped")
    expect(form.locator("#progress")).to_be_hidden()

    form.keyboard.press("Control+Enter")
    verdict(form, "✓ proved")
    form.get_by_role("button", name="Try it").press("Enter")
    verdict(form, "The first slip")
    form.get_by_text("The model’s log-likelihood").press("Enter")
    expect(form.locator("#derived")).to_contain_text("Score", timeout=PATIENCE)
    assert form.evaluate("document.documentElement.scrollWidth") <= 390
    assert_accessible(form)


def test_says_so_if_python_cannot_be_loaded(form):
    form.context.route("**/checker.zip", lambda route: route.fulfill(status=404))
    paste(form, RIGHT)
    verdict(form, "could not be loaded")


def test_a_lesson_can_link_to_the_form(tmp_path):
    fields = {"parameters": "a, b", "text": "L = (1 + a)^2 &= \\ln b\n100% é"}
    fragment = urlencode(fields, quote_via=quote)
    lesson = f"# Lesson\n\n[Try it](form.md#{fragment})"
    (tmp_path / "index.md").write_text(
        f"{lesson}\n\n```{{toctree}}\nform\n```", "utf-8"
    )
    (tmp_path / "form.md").write_text("# Form", "utf-8")
    (tmp_path / "conf.py").write_text(
        "from publishing.form.page import connect as setup\nextensions = ['myst_parser']"
    )
    assert build_main(["-qW", str(tmp_path), str(tmp_path / "html")]) == 0
    page = BeautifulSoup(
        (tmp_path / "html/index.html").read_text("utf-8"), "html.parser"
    )
    target, _, built = page.find("a", string="Try it")["href"].partition("#")
    assert target == "form.html"
    assert {k: unquote(v) for k, v in re.findall("(\\w+)=([^&]*)", built)} == fields
    # In a notebook's copy it leads to the site.
    copy = plain_markdown(lesson, {}, lambda link: f"site/{link}")
    assert copy.endswith(f"(site/form.md#{fragment})")
