"""Rules for the book's pages that neither nbval nor Sphinx enforces."""

import ast
import re
from functools import cache

import nbformat
import numpy as np
import pytest
import yaml
from publishing.addresses import Addresses
from publishing.equations import TAG, starred
from publishing.install_cell import with_install_cell
from publishing.pages import BOOK, is_backstage, notebooks, runs_in_browser
from pybtex.database import parse_file

import paretolab as pl
import paretolab.coursework
import paretolab.symbolic

PAGES = [path for path in notebooks() if "coursework" not in path.parts]
TEXTS = [path for path in BOOK.rglob("*.md") if ".ipynb_checkpoints" not in path.parts]
CONTENTS = (BOOK.parent / "_toc.yml").read_text("utf-8")
CHAPTERS = {
    int(folder.name.partition("-")[0]): [
        page
        for name in re.findall(rf"file: book/{folder.name}/(\S+)", CONTENTS)
        for page in folder.glob(f"{name}.*")
    ]
    for folder in sorted(BOOK.glob("[1-9]*"))
}
WORKS = parse_file(BOOK / "references.bib").entries
CITATION = re.compile(r"\[([^\[\]]+)\]\(#cite-([\w-]+)\)")


def each(paths):
    return pytest.mark.parametrize(
        "path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}"
    )


@cache
def all_cells(path):
    return nbformat.read(path, 4).cells


def cells(path, kind):
    return [cell for cell in all_cells(path) if cell.cell_type == kind]


def prose(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    return "\n\n".join(cell.source for cell in cells(path, "markdown"))


@each(notebooks())
def test_was_run_from_top_to_bottom(path):
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not [o for cell in code for o in cell.outputs if o.output_type == "error"]


def test_the_contents_list_every_page_and_no_coursework():
    toc, pages = yaml.dump(yaml.safe_load(CONTENTS)), PAGES + TEXTS
    names = {page.relative_to(BOOK.parent).with_suffix("").as_posix() for page in pages}
    assert set(re.findall(r"(?:file|root): (\S+)", toc)) == names


@each([path for path in PAGES if "appendices" not in path.parts])
def test_has_five_exercises_with_solutions(path):
    text = prose(path)
    labels = re.findall(r"\{exercise\}.*\n:label: (\S+)", text)
    assert len(labels) >= 5
    assert labels == re.findall(r"\{solution-start\} (\S+)\n:class: dropdown", text)


@each(PAGES)
def test_figures_have_captions_and_alt_text(path):
    for cell in cells(path, "code"):
        for data in (output.get("data", {}) for output in cell.outputs):
            assert "np.float64" not in data.get("text/plain", "")
            if "image/png" in data and "text/html" not in data:
                assert (
                    cell.metadata.mystnb.figure.caption
                    and cell.metadata.mystnb.image.alt
                )


@each(list(filter(runs_in_browser, PAGES)))
def test_derivations_need_only_sympy_outside_numeric_cells(path):
    for cell in cells(path, "code"):
        tags = cell.metadata.get("tags", [])
        if "numeric" not in tags and not is_backstage(tags):
            assert not re.search(
                r"\b(np|pl|plt|pd|stats)\.|import (numpy|scipy)", cell.source
            )


@each(notebooks())
def test_uses_no_sphinx_role(path):
    """JupyterLab would show one as raw text."""
    assert not re.findall(r"\{[\w:-]+\}`[^`\n]+`", prose(path))


@each(notebooks())
def test_is_prepared(path):
    """If not, `make refresh PAGES=...` mends it."""
    for cell in cells(path, "markdown"):
        assert starred(cell.source) == cell.source
    if path in PAGES:
        blank = nbformat.v4.new_notebook()
        (wanted,) = with_install_cell(blank, Addresses.configured()).cells
        first = all_cells(path)[0]
        assert (first.source, first.metadata) == (wanted.source, wanted.metadata)


def what_it_tests(cell):
    """The verdict that each `check` in a cell expects, and "holds" for other assertions."""

    def found(node):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "check":
            expected = [word.value for word in node.keywords if word.arg == "expect"]
            return {ast.unparse(expected[0]).strip("'") if expected else "agrees"}
        inner = set().union(*map(found, ast.iter_child_nodes(node)))
        return inner or ({"holds"} if isinstance(node, ast.Assert) else set())

    return found(ast.parse(cell.source))


@pytest.mark.parametrize("chapter", [2, 3, 4, 5])
def test_each_row_beside_the_source_leads_to_its_check(chapter):
    overview, *lessons = CHAPTERS[chapter]
    tagged = [
        (tag, what_it_tests(cell))
        for lesson in lessons
        for cell in cells(lesson, "code")
        for tag in cell.metadata.get("tags", [])
        if tag.startswith("checks-")
    ]
    tests = dict(tagged)
    assert len(tests) == len(tagged), "two cells share a tag"
    table = prose(overview).partition("## Beside the source")[2]
    rows = re.findall(r"(?m)^\| (.+?) \| (.+?) \| (.+?) \|$", table)[2:]
    assert len(rows) >= 10
    for subject, links, result in rows:
        if subject == "Not in the source":
            continue
        tags = re.findall(r"\(#(checks-[\w-]+)\)", links)
        assert tags and all(tests.get(tag) for tag in tags), subject
        if result.startswith("agree"):
            assert any(tests[tag] & {"agrees", "holds"} for tag in tags), subject


def equation_numbers(path):
    """As the reader meets them: in the text, and in the stored output of a check."""
    if path.suffix == ".md":
        return TAG.findall(prose(path))
    shown = []
    for cell in all_cells(path):
        if cell.cell_type == "markdown":
            shown.append(cell.source)
        for output in cell.get("outputs", []):
            shown.append(output.get("data", {}).get("text/markdown", ""))
    return TAG.findall("\n".join(shown))


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_equations_are_numbered_in_order(chapter):
    numbers = [
        number for page in CHAPTERS[chapter] for number in equation_numbers(page)
    ]
    assert numbers
    assert numbers == [f"{chapter}.{k + 1}" for k in range(len(numbers))]


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_ends_with_key_formulas_and_further_reading(chapter):
    headings = re.findall(r"(?m)^## (.+)", prose(CHAPTERS[chapter][-1]))
    assert headings[-2:] == ["Key formulas", "Further reading"]


def ways_to_cite(work):
    names = [
        " ".join(map(str, person.rich_prelast_names + person.rich_last_names))
        for person in work.persons["author"]
    ]
    *others, last = names
    ways = [f"{', '.join(others)} and {last}" if others else last]
    if len(names) > 2 or last == "others":
        ways.append(f"{names[0]} et al.")
    year = f" ({work.fields['year']})" if "year" in work.fields else ""
    return [way + year for way in ways]


@each(sorted(PAGES + TEXTS))
def test_a_citation_names_the_work_that_it_links_to(path):
    for words, key in CITATION.findall(prose(path)):
        assert key in WORKS
        assert words in ways_to_cite(WORKS[key])


def test_every_work_is_cited():
    cited = {key for page in PAGES + TEXTS for _, key in CITATION.findall(prose(page))}
    assert set(WORKS) <= cited


def test_the_welcome_pages_numbers():
    """Its figure's code is run as it stands, and the sentences are rebuilt from the result."""
    text, page = prose(BOOK / "index.md"), {}
    exec(re.search(r"(?ms)^import .*?(?=^plt\.style)", text)[0], page)
    claims, n, deductible = page["claims"], page["seen"].n, page["deductible"]
    large = claims[claims > 1e6]
    expected = n * page["lomax"].survival(1e6, given=deductible)
    assert n * np.exp(-page["rate"] * (1e6 - deductible)) < 1e-12
    for words in [
        f"the {len(claims):,} claims",
        f"of {deductible:,} dollars or less",
        f"the others at {page['limit']:,},",
        f"from {n} above a thousand",
        "less than one in a trillion",
        f"expects {expected:.0f}. There were {len(large)},",
        f"{large.sum() / claims.sum():.0%} of the year's bill",
    ]:
        assert words in text


def test_the_reference_documents_exactly_the_public_names():
    documented = re.findall(
        r"auto\w+:: (\w+)", (BOOK / "appendices/api.md").read_text("utf-8")
    )
    public = pl.__all__ + paretolab.symbolic.__all__ + paretolab.coursework.__all__
    assert sorted(documented) == sorted(public)
