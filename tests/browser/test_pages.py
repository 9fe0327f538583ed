import html
import re
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from served_site import HTML

PAGES = sorted(
    path.relative_to(HTML).as_posix() for path in HTML.glob("book/**/*.html")
)
WITH_SLIDERS = [
    name for name in PAGES if 'class="slider"' in (HTML / name).read_text("utf-8")
]
PHONE = {"width": 390, "height": 800}
AXE = {"resultTypes": ["violations"], "preload": False}
PROSE = """() => {
    const copy = document.querySelector("article").cloneNode(true);
    copy.querySelectorAll("pre, code, script, mjx-container").forEach(e => e.remove());
    return copy.textContent;
}"""
UNFOLD = """() => {
    document.querySelectorAll("details").forEach(e => e.open = true);
    document.querySelectorAll(".toggle-hidden").forEach(e => e.classList.remove("toggle-hidden"));
}"""


def visit(page, address):
    page.goto(address)
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")


def test_the_site_was_built():
    assert len(PAGES) > 20
    assert len(WITH_SLIDERS) >= 2


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    problems = []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on(
        "response", lambda reply: reply.status >= 400 and problems.append(reply.url)
    )
    visit(page, site + name)
    page.evaluate(UNFOLD)

    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\{\w+\}`", page.evaluate(PROSE))

    for link in page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)"):
        if link.startswith("http://127.0.0.1"):
            assert link.startswith(site)
            parts = urlsplit(link.removeprefix(site))
            target = HTML / unquote(parts.path)
            assert target.is_file(), link
            if parts.fragment and "=" not in parts.fragment:  # which fills in the form
                assert f'id="{parts.fragment}"' in target.read_text("utf-8"), link

    page.add_style_tag(content="* { transition: none !important }")
    for size in (page.viewport_size, PHONE):
        page.set_viewport_size(size)
        for theme in ("light", "dark")[: 1 if size == PHONE else 2]:
            page.evaluate(
                "theme => document.documentElement.dataset.theme = theme", theme
            )
            page.wait_for_timeout(500)  # for the scripts that react to a new size
            found = (
                Axe().run(page, context="article", options=AXE).response["violations"]
            )
            serious = [v for v in found if v["impact"] in ("serious", "critical")]
            assert not [(theme, v["id"], v["nodes"][0]["html"][:200]) for v in serious]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not problems


def test_phone_menu(page, site):
    page.set_viewport_size(PHONE)
    visit(page, site + "book/index.html")
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary a:visible", has_text="Your own data").click()
    expect(page.locator("article h1")).to_contain_text("Your own data")


def test_search(page, site):
    visit(page, site + "book/index.html")
    page.locator(".search-button__button:visible").click()
    page.locator("input[type=search]:visible").fill("blackouts")
    page.keyboard.press("Enter")
    expect(page.locator("a:visible", has_text="Your own data").nth(1)).to_be_visible(
        timeout=30_000
    )


def test_a_solution_drops_down(page, site):
    visit(page, site + "book/2-biswas/derivation.html")
    solution = page.locator(".solution").first
    folded = solution.bounding_box()["height"]
    solution.locator("button.toggle-button").click()
    expect(solution.locator(".verdict-agrees")).to_be_visible()
    page.wait_for_function(  # it opens gradually
        "([solution, least]) => solution.getBoundingClientRect().height > least",
        arg=[solution.element_handle(), folded + 150],
    )


@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_sliders(page, site, name):
    visit(page, site + name)
    page.evaluate(UNFOLD)
    sliders = page.locator(".slider").all()
    assert sliders
    for slider in sliders:
        shown, frames = slider.locator("img:visible"), slider.locator("img").all()
        pictures, sizes = set(), set()
        for frame in frames:
            expect(frame).to_be_visible()
            expect(slider.locator("output")).to_have_text(
                shown.get_attribute("data-value")
            )
            pictures.add(shown.get_attribute("src"))
            sizes.add(shown.evaluate("i => `${i.naturalWidth} ${i.naturalHeight}`"))
            slider.locator("input").press("ArrowRight")
        assert len(pictures) > 1
        assert len(sizes) == 1 and sizes != {"0 0"}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_with_its_images_is_under_3_mb(name):
    file = HTML / name
    sources = re.findall(
        r'<img\b[^>]*?\bsrc="(?!data:)([^"]+)"', file.read_text("utf-8")
    )
    images = {file.parent / unquote(source) for source in sources}
    assert sum(part.stat().st_size for part in (file, *images)) < 3_000_000


def test_downloads(page, site):
    visit(page, site + "book/appendices/coursework.html")
    assert page.locator("a.download[href$='.ipynb']").count() == 5
    visit(page, site + "book/6-your-data/analysis.html")
    page.locator(".dropdown-download-buttons button").first.hover()
    address = page.locator("a.btn-download-source-button").evaluate("a => a.href")
    assert page.request.get(address).json()["cells"]


def test_no_solution_or_hidden_test_is_anywhere_in_the_site(secrets):
    for path in HTML.rglob("*"):
        if (
            path.suffix in (".html", ".ipynb", ".md", ".txt")
            or path.name == "searchindex.js"
        ):
            text = path.read_text("utf-8", "replace").replace('\\"', '"')
            if path.suffix == ".html":
                text = html.unescape(re.sub("<[^>]*>", "", text))
            assert not [line for line in secrets if line in text], path
