"""The PDF's index, as Sphinx writes it for a book of three short pages."""

import io
import re

import pytest
from publishing.pages import BOOK
from publishing.print_index import GLOSSARY, headings, key, reads_as_a_term
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

PAGES = {
    "conf.py": """
from publishing import print_index, print_layout

extensions = ["myst_parser"]
myst_enable_extensions = ["deflist"]
latex_engine = "xelatex"
latex_documents = [("index", "book.tex", "Book", "Us", "manual")]

def setup(app):
    print_layout.connect(app)
    print_index.connect(app)
""",
    "index.md": f"""
# Book

A **warm welcome**.

```{{toctree}}
book/1-first/lesson
book/2-second/lesson
{GLOSSARY}
```
""",
    "book/1-first/lesson.md": """
# First

(hazard)=
## The hazard

Opening words. We name a model after Lomax.

This is the **hazard function**. **Step 1: look.** It is **never** **a sure thing**.

(entry)=
## Entering late

Some units are never seen.
""",
    "book/2-second/lesson.md": """
# Second

Two **hazards** and a **Markov chain**, both due to Markov.

```{py:function} fit(sample)
```
""",
    f"{GLOSSARY}.md": """
# Glossary

[Hazard](#hazard)
: A rate.

[Late entry (LE)](#entry)
: Also called *left truncation*.

[Lomax](../1-first/lesson.md)
: A model.

Orphan
: It has no link.
""",
}


def build(folder, builder):
    """The warnings of a build of `PAGES`, whose output is left in ``folder / "out"``."""
    for name, text in PAGES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.lstrip(), "utf-8")
    out, warnings = folder / "out", io.StringIO()
    with docutils_namespace():
        Sphinx(
            folder, folder, out, out / "trees", builder, None, None, warnings
        ).build()
    return warnings.getvalue()


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    warnings = build(folder, "latex")
    return folder / "out", (folder / "out/book.tex").read_text("utf-8"), warnings


def marks(latex):
    """Each entry's name, and whether its page number is bold."""
    found = re.findall(r"\\index\{([^@]+)@\\spxentry\{[^{}]+\}(\|spxpagem)?\}", latex)
    return [(name, bool(main)) for name, main in found]


def line_with(words, latex):
    return next(line for line in latex.splitlines() if words in line)


def test_the_index_has_the_terms_and_nothing_else(printed):
    _, latex, _ = printed
    names = {name for name, _ in marks(latex)}
    glossary = {"hazard", "late entry", "LE", "left truncation", "Lomax"}
    assert names == glossary | {"Markov chain"}
    assert latex.count(r"\index{") == len(marks(latex))


def test_a_term_is_marked_where_it_is_bold_or_else_where_the_glossary_points(printed):
    _, latex, _ = printed
    assert marks(line_with("This is the", latex)) == [("hazard", True)]
    assert ("hazard", False) in marks(line_with("both due to", latex))
    assert ("left truncation", True) in marks(line_with("never seen", latex))
    assert marks(line_with("Opening words", latex)) == [("Lomax", True)]


def test_a_term_that_leads_nowhere_is_reported(printed):
    *_, warnings = printed
    assert "'Orphan' links to no lesson" in warnings


def test_makeindex_sorts_it_and_the_book_prints_it(printed):
    out, latex, _ = printed
    assert r"\makeindex" in latex and r"\printindex" in latex
    assert "xindy" not in (out / "latexmkrc").read_text("utf-8")


def test_the_site_gains_no_entries(tmp_path):
    build(tmp_path, "html")
    assert "Markov" not in (tmp_path / "out/genindex.html").read_text("utf-8")


@pytest.mark.parametrize(
    "one, other",
    [
        ("Bootstrap, parametric", "parametric bootstrap"),
        ("Gamma distribution", "gamma law"),
        ("Kaplan–Meier estimate", "Kaplan-Meier estimator"),
        ("Order statistic", "order statistics"),
        ("Hill's estimator", "Hill’s estimator"),
    ],
)
def test_variants_are_one_entry(one, other):
    assert key(one) == key(other)


@pytest.mark.parametrize(
    "one, other",
    [("Type I censoring", "Type II censoring"), ("gamma law", "inverse gamma")],
)
def test_different_terms_stay_apart(one, other):
    assert key(one) != key(other)


@pytest.mark.parametrize(
    "phrase",
    ["there is no MLE", "Small rates.", "An exact interval", "at time 0", "entered"],
)
def test_other_bold_text_is_no_term(phrase):
    assert not reads_as_a_term(phrase)


def test_a_family_of_terms_is_also_listed_under_its_noun():
    kinds = ["hybrid censoring", "random censoring", "Type I censoring"]
    lines = headings([*kinds, "Hill plot", "probability plot"])
    assert lines["Type I censoring"] == ["Type I censoring", "censoring; Type I"]
    assert lines["Hill plot"] == ["Hill plot"]


def test_no_two_terms_of_the_glossary_are_variants_of_one():
    glossary = (BOOK.parent / f"{GLOSSARY}.md").read_text("utf-8")
    keys = [key(term) for term in re.findall(r"(?m)^\[(.+)\]\(.+\)\n: ", glossary)]
    assert len(set(keys)) == len(keys) == glossary.count("\n: ")
