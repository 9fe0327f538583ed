"""The answer boxes under the exercises, as a reader types into them."""

import json
from dataclasses import asdict

import pytest
import sympy as sp
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from publishing.answer_boxes.lines import FormulaAnswer, NumberAnswer, read_answers
from publishing.form.exercise import from_srepr
from publishing.pages import ROOT, notebooks
from served_site import HTML

PATIENCE = 120_000  # milliseconds
NUMBER_BOXES = ".exercise .answer-box[data-value]"
FORMULA_BOXES = ".exercise .answer-box[data-formula]"
OPEN_FOLDS = "document.querySelectorAll('details').forEach(e => e.open = true)"


def answers_by_page(kind):
    """From the notebooks' stored outputs, so that a box which is missing is noticed."""
    found = {}
    for notebook in notebooks():
        name = notebook.relative_to(ROOT).with_suffix(".html").as_posix()
        for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
            if "answer" in cell["metadata"].get("tags", []):
                printed = "".join("".join(output["text"]) for output in cell["outputs"])
                for answer in read_answers(printed):
                    if isinstance(answer, kind):
                        found.setdefault(name, []).append(answer)
    return found


NUMBERS, FORMULAS = answers_by_page(NumberAnswer), answers_by_page(FormulaAnswer)


@pytest.fixture
def both():
    """A page with boxes of both kinds."""
    return min(NUMBERS.keys() & FORMULAS.keys())


def give(box, text):
    box.get_by_role("textbox").fill(text)
    box.get_by_role("textbox").press("Enter")
    return box.get_by_role("status")


def says(result, words):
    expect(result.locator(".headline")).to_have_text(words, timeout=PATIENCE)


def own_solution(answer):
    return answer.printed.split("±")[0]


def spoiled(answer):
    if not answer.step:
        return f"{answer.value + 1:.0f}"
    value = answer.value + abs(answer.value) / 5 + 2 * (answer.tolerance + answer.step)
    return f"{value:.7%}" if answer.is_percentage else f"{value:.7e}"


@pytest.mark.parametrize("name", NUMBERS)
def test_each_number_box_takes_only_its_solution(page, site, name):
    page.goto(site + name)
    page.evaluate(OPEN_FOLDS)
    boxes = page.locator(NUMBER_BOXES).all()
    assert page.locator(FORMULA_BOXES).count() == len(FORMULAS.get(name, []))
    for box, answer in zip(boxes, NUMBERS[name], strict=True):
        expect(give(box, own_solution(answer))).to_contain_text("✓ Right")
        expect(give(box, spoiled(answer))).to_contain_text("✗ Not right")


# What the solution printed, what the reader types, the verdict, and words that go with it.
TYPED = [
    *(
        ("0.250", text, "agrees", "")
        for text in "0.25 .25 +0.25 1/4 ¼ 25% 2.5e-1 2.5E-01 2.5×10⁻¹ 0.2504 0.25.".split()
    ),
    ("0.250", " p = 25 per cent ", "agrees", "Read as 25%."),
    ("0.250", "2.5 x 10^-1", "agrees", "Read as 0.25."),
    ("0.250", "0,25", "agrees", "Read as 0.25."),
    ("0.250", "0,250", "agrees", "Read as 0.250."),
    ("0.250", "25", "unclear", "add the % sign"),
    ("0.250", "-0.25", "differs", ""),
    ("25.0", "25%", "unclear", "Did you mean the % sign?"),
    ("0.00100", "10^-3", "agrees", ""),
    ("-1.53", "−1.5", "agrees", ""),
    ("0.826", "0.83", "agrees", ""),
    ("0.826", "0.82649", "agrees", ""),
    ("0.826", "0.8", "coarse", "two significant figures"),
    ("0.826", "0.82", "close", "keep more digits"),
    ("0.826", "0.827", "close", ""),
    ("0.826", "0.830", "close", ""),
    ("0.826", "0.80", "differs", ""),
    ("0.826", "1", "differs", ""),
    ("0.826", "0", "differs", ""),
    ("0.825", "0.82", "agrees", ""),  # the digits that would settle it were not printed
    ("0.825", "0.83", "agrees", ""),
    ("0.996", "1.0", "agrees", ""),
    ("0.000", "0", "agrees", ""),
    ("0.000", "0.01", "differs", ""),
    ("12,345.6", "12,000", "agrees", "Read as 12000."),
    ("12,345.6", "$12 300", "agrees", "Read as 12300."),
    ("12,345.6", "1e4", "coarse", ""),
    ("12,345.6", "13000", "differs", ""),
    ("1250", "1,250", "agrees", "Read as 1250."),
    ("1.250", "1,250", "agrees", "Read as 1.250."),
    ("7.00", "1,250", "differs", "Read as 1250, or as 1.250."),
    ("34", "34.0", "agrees", ""),
    ("34", "33.9", "differs", ""),
    ("34", "30", "differs", ""),
    ("1234", "1200", "differs", ""),
    ("95.1%", "95", "agrees", "Read as 95%."),
    ("95.1%", "0.951", "agrees", "Read as 0.951 (95.1%)."),
    ("95.1%", "0.951%", "differs", ""),
    ("95.1%", "100%", "coarse", ""),
    ("95.1%", "0.5", "differs", "Read as 0.5%, or as 0.5 (50%)."),
    ("95.1% ± 1.5%", "93.6%", "agrees", ""),
    ("95.1% ± 1.5%", "93.5%", "differs", ""),
    ("200 ± 10", "207.5", "agrees", ""),
    *(
        ("5.50", text, "unread", "Type one number")
        for text in ["1 1/2", "1½", "5.5 days", "1/0", "1/2/3", "5.5.0", "5, 6", "%"]
    ),
]


def test_how_a_typed_number_is_read_and_judged(page):
    page.add_script_tag(path=ROOT / "book/_static/answer_numbers.js")
    wrong = []
    for printed, text, status, words in TYPED:
        (answer,) = read_answers(f"It: {printed}")
        expected = asdict(answer) | {"unit": "%" * answer.is_percentage}
        found = page.evaluate("given => judgeNumber(...given)", [text, expected])
        if found["status"] != status or words not in " ".join(found["notes"]):
            wrong.append((printed, text, found))
    assert not wrong, "\n".join(map(str, wrong))


def test_formula_boxes_on_a_phone(page, site, both):
    fetched, errors = [], []
    page.context.on("request", lambda request: fetched.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(site + both)
    box, formula = (
        page.locator(FORMULA_BOXES).first,
        from_srepr(FORMULAS[both][0].srepr).formula,
    )
    says(give(page.locator(NUMBER_BOXES).first, "?"), "? Not read")
    box.get_by_role("textbox").fill(str(formula))
    assert not [address for address in fetched if "/lab/" in address]

    box.get_by_role("button", name="Check").click()
    result = box.get_by_role("status")
    says(result, "✓ Right")
    expect(
        result.locator("p", has_text="Read as").locator("mjx-container")
    ).to_be_visible()
    box.get_by_role("textbox").press("1")
    expect(result).to_be_empty()

    says(give(box, f"the answer = {sp.latex(sp.together(formula))}"), "✓ Right")
    says(give(box, f"1.0000001 * ({formula})"), "? Undecided")
    says(give(box, "<b>x</b>"), "? Not read")
    expect(result).to_contain_text("<b>x</b>")
    assert result.locator("b").count() == 0
    says(give(box, f"2 * ({formula}) + 1"), "✗ Not right")

    page.add_style_tag(content="* { transition: none !important }")
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        found = Axe().run(page, context=".answer-box").response["violations"]
        assert not [(theme, v["id"], v["nodes"][0]["html"][:200]) for v in found]
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not errors


def test_an_answer_that_is_changed_while_the_checker_loads(page, site, both):
    page.goto(site + both)
    box = page.locator(FORMULA_BOXES).first
    formula = from_srepr(FORMULAS[both][0].srepr).formula
    expect(give(box, str(formula))).to_contain_text("Loading")
    says(give(box, f"2 * ({formula}) + 1"), "✗ Not right")


def test_a_checker_that_cannot_be_loaded_says_so(page, site, both):
    page.context.route("**/checker.zip", lambda route: route.fulfill(status=404))
    page.goto(site + both)
    says(give(page.locator(FORMULA_BOXES).first, "1"), "? The checker failed")


def test_no_box_is_shown_where_it_would_not_work(browser, page, site, both):
    page.goto((HTML / both).as_uri())
    expect(page.locator(f"{FORMULA_BOXES}:visible")).to_have_count(0)
    says(
        give(page.locator(NUMBER_BOXES).first, own_solution(NUMBERS[both][0])),
        "✓ Right",
    )

    page.emulate_media(media="print")
    expect(page.locator(".answer-box:visible")).to_have_count(0)

    with browser.new_context(java_script_enabled=False) as context:
        still = context.new_page()
        still.goto(site + both)
        assert still.locator(".answer-box").count() > 0
        assert still.locator(".answer-box:visible").count() == 0
