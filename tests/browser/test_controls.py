"""The switch for the code, the equations, and links into what is folded or has moved."""

import zipfile
from io import BytesIO

import nbformat
import pytest
import yaml
from playwright.sync_api import expect
from publishing.released_anchors import LIST
from test_pages import HTML, PHONE, visit

PAGE = "book/2-biswas/derivation.html"
CODE = "div.cell_input:visible, details.above-input:visible"
# The widest space above or below any equation that stands between two paragraphs.
WIDEST_GAP = """() => Math.max(...[...document.querySelectorAll(
    "section > p + div.cell:has(> .cell_output > .equation:only-child):has(+ p)"
)].flatMap(cell => {
    const [above, it, below] = [
        cell.previousElementSibling, cell.querySelector(".equation"), cell.nextElementSibling
    ].map(node => node.getBoundingClientRect());
    return [it.top - above.bottom, below.top - it.bottom];
}))"""


@pytest.mark.parametrize("size", [{"width": 1300, "height": 900}, PHONE])
def test_hiding_the_code_is_remembered(page, site, size):
    page.set_viewport_size(size)
    visit(page, site + PAGE)
    assert page.locator(CODE).count() > 10
    page.get_by_role("button", name="Hide code").press("Enter")
    expect(page.locator(CODE)).to_have_count(0)
    assert 0 < page.evaluate(WIDEST_GAP) < 25

    # On the next page it holds before there is any body to draw.
    page.add_init_script(
        """new MutationObserver(() => {
            if (document.body) window.atFirst ??= document.documentElement.dataset.code ?? "";
        }).observe(document, {childList: true, subtree: true})"""
    )
    visit(page, site + "book/2-biswas/simulation.html")
    assert page.evaluate("atFirst") == "hidden"
    expect(page.locator(CODE)).to_have_count(0)
    expect(page.locator("article figure img").first).to_be_visible()
    page.get_by_role("button", name="Show code").click()
    expect(page.locator(CODE).first).to_be_visible()


def test_the_switch_keeps_the_readers_place(page, site):
    visit(page, site + PAGE)
    heading = page.locator("article h2").nth(3)
    heading.evaluate("h => h.scrollIntoView({behavior: 'instant'})")
    page.evaluate(
        "y => scrollBy({top: y - 50, behavior: 'instant'})", heading.bounding_box()["y"]
    )
    before = heading.bounding_box()["y"]
    page.evaluate("toggleCode()")
    assert heading.bounding_box()["y"] == pytest.approx(before, abs=2)


def test_a_link_opens_the_cell_that_checks_even_with_the_code_hidden(page, site):
    visit(page, site + "book/2-biswas/overview.html")
    page.get_by_role("button", name="Hide code").click()
    links = page.eval_on_selector_all(
        "a[href*='#checks-']", "all => all.map(a => a.href)"
    )
    assert links
    for link in links:
        page.goto(link)
        expect(page.locator("div.cell:is(:target, :has(:target))")).to_be_in_viewport()
        expect(
            page.locator("div.cell:is(:target, :has(:target)) .cell_input")
        ).to_be_visible()


def test_an_equation_follows_its_sentence_and_its_code_follows_it(page, site):
    visit(page, site + PAGE)
    cell = page.locator("section > p + div.cell", has=page.locator("#equation-2-8"))
    equation, code = cell.locator(".equation"), cell.locator(".cell_input")
    assert equation.bounding_box()["y"] < code.bounding_box()["y"]
    expect(code).to_contain_text("sp.solve(score3, alpha)")
    expect(code).to_contain_text("<equation above>")
    assert r"\frac" not in code.inner_text()
    notebook = page.request.get(site + "_sources/" + PAGE.replace("html", "ipynb"))
    assert "sp.solve(score3" in notebook.text() and "<equation" not in notebook.text()


def test_the_page_that_teaches_check_shows_it_as_typed(page, site):
    visit(page, site + "book/appendices/check-your-own.html")
    assert page.locator(".cell_input + .cell_output .equation").count() > 3
    assert page.locator(".equation-first").count() == 0


def test_assertions_are_off_the_page_and_each_fold_says_what_it_holds(page, site):
    visit(page, site + PAGE)
    folds = page.locator("div.cell summary:visible").all_inner_texts()
    assert {fold.strip() for fold in folds} == {
        "Show the code for the figure",
        "Show the code for the result",
    }
    for path in HTML.glob("book/**/*.html"):
        assert "Show code cell" not in path.read_text("utf-8"), path


def test_a_long_equation_scrolls_beside_its_number(page, site):
    page.set_viewport_size({"width": 240, "height": 800})
    visit(page, site + PAGE)
    equation = page.locator(".equation:has(.math.more):has(.equation-number)").first
    formula = equation.locator(".math").bounding_box()
    number = equation.locator(".equation-number").bounding_box()
    assert formula["x"] + formula["width"] <= number["x"] + 1
    assert number["x"] + number["width"] <= 240
    assert equation.locator("mjx-labels").count() == 0  # MathJax's own number


def test_a_number_in_the_text_leads_to_its_equation(page, site):
    visit(page, site + PAGE)
    link = page.locator("section > p > a[href^='#equation-']").first
    number = link.inner_text()
    link.click()
    expect(page.locator(":target .equation-number")).to_have_text(number)


def test_a_citation_leads_to_its_entry(page, site):
    visit(page, site + "book/2-biswas/overview.html")
    page.locator("a[href$='#cite-biswas2025']").first.click()
    expect(page.locator("p.work:has(:target)")).to_contain_text("Ananda Biswas")


def test_released_anchors_are_all_there():
    for name, anchors in yaml.safe_load(LIST.read_text("utf-8")).items():
        text = (HTML / f"{name}.html").read_text("utf-8")
        assert not [(name, old) for old in anchors if f'id="{old}"' not in text]


def test_an_anchor_follows_its_section_to_another_page(page, site):
    old = next(
        p for p in HTML.glob("book/*/*.html") if 'class="moved"' in p.read_text("utf-8")
    )
    page.goto(site + old.relative_to(HTML).as_posix())
    anchor, now = page.locator("a.moved").first.evaluate("a => [a.id, a.href]")
    page.goto(f"{page.url}#{anchor}")
    page.wait_for_url(now)


def test_the_first_page_gives_the_package_and_the_notebooks(page, site):
    visit(page, site + "book/index.html")
    wheel = page.locator(".downloads pre").first.inner_text().split()[-1]
    assert wheel.startswith(site)
    assert "paretolab/__init__.py" in _unzip(page, wheel).namelist()
    address = page.get_by_role("link", name="All the notebooks").evaluate("a => a.href")
    archive = _unzip(page, address)
    names = [name for name in archive.namelist() if name.endswith(".ipynb")]
    assert len(names) > len(list(HTML.glob("_sources/**/*.ipynb"))) > 10
    for name in names:
        notebook = nbformat.reads(archive.read(name), 4)
        nbformat.validate(notebook)
        assert "install_paretolab" in notebook.cells[0].source
        assert "BEGIN SOLUTION" not in str(notebook)
        text = "".join(c.source for c in notebook.cells if c.cell_type == "markdown")
        for markup in ("```{", ":::", "](#", ")=\n", "}`"):
            assert markup not in text, name


def _unzip(page, address):
    return zipfile.ZipFile(BytesIO(page.request.get(address).body()))
