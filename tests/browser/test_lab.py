"""The in-browser notebooks, reached by the button on each page."""

import nbformat
import pytest
from playwright.sync_api import expect
from publishing.pages import BOOK, notebooks, runs_in_browser

NOTEBOOKS = [f"{p.parent.name}/{p.stem}" for p in notebooks() if runs_in_browser(p)]
PATIENCE = 300_000  # milliseconds
# Not the toolbar's indicator, which also says "idle" before the notebook has loaded.
READY = """() => {
    const panel = window.jupyterapp?.shell.currentWidget;
    return panel?.context?.isReady && panel.sessionContext?.session?.kernel?.status == "idle";
}"""
CELLS = """() => window.jupyterapp.shell.currentWidget.content.model.toJSON().cells
    .filter(cell => cell.cell_type == "code")"""


def open_lab(page, site, name):
    page.goto(f"{site}book/{name}.html")
    page.get_by_role("link", name="Run this page in your browser").click()
    page.wait_for_function(READY, timeout=PATIENCE, polling=500)


def run_everything(page, site, name):
    open_lab(page, site, name)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    page.wait_for_function(
        f"""() => ({CELLS})().every(cell => cell.execution_count)
            || ({CELLS})().some(cell => cell.outputs.some(out => out.ename))""",
        timeout=PATIENCE,
        polling=1000,
    )
    outputs = [output for cell in page.evaluate(CELLS) for output in cell["outputs"]]
    assert not [output for output in outputs if "ename" in output]
    in_the_book = [
        cell.get("outputs")
        for cell in nbformat.read(BOOK / f"{name}.ipynb", 4).cells
        if "numeric" not in cell.metadata.get("tags", [])
    ]
    proofs = str(outputs).count("verdict-agrees")
    assert proofs == str(in_the_book).count("verdict-agrees") > 0


def scroll_to_cell(page, words):
    """Show the one code cell that holds these words, and give it with its source.

    The source is the notebook's, not the screen's. JupyterLab lays out a cell only
    once it is near the window, and until then the cell's inner text is empty.
    """
    sources = ["".join(cell["source"]) for cell in page.evaluate(CELLS)]
    (source,) = [source for source in sources if words in source]
    cell = page.locator(".jp-CodeCell").nth(sources.index(source))
    cell.scroll_into_view_if_needed()
    return cell, source


@pytest.mark.parametrize(
    "name", [name for name in NOTEBOOKS if name != "2-biswas/derivation"]
)
def test_runs_to_its_end(page, site, name):
    run_everything(page, site, name)


def test_editing_a_formula_turns_agrees_into_differs(page, site):
    run_everything(page, site, "2-biswas/derivation")
    cell, source = scroll_to_cell(page, '"the distribution function"')
    expect(cell.locator(".jp-OutputArea")).to_contain_text("proved")
    editor = cell.locator(".cm-content")
    editor.click()
    editor.press("ControlOrMeta+a")
    page.keyboard.insert_text(source.replace(r"1 - \left(", r"1 + \left("))
    editor.press("Control+Enter")
    expect(cell.locator("blockquote")).to_contain_text("differs", timeout=PATIENCE)
    expect(cell.locator("blockquote mjx-container").first).to_be_visible()
    assert cell.locator("mjx-merror, mjx-c.mjx-c3E").count() == 0  # no stray ">"


def test_a_citation_opens_the_books_bibliography(page, site):
    open_lab(page, site, "2-biswas/derivation")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Biswas (2025)").first.click()
    opened.value.wait_for_url(
        f"{site}book/appendices/bibliography.html#cite-biswas2025"
    )
