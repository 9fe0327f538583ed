"""The book on paper: a sample of two pages, then the PDF itself if it was built."""

import re
import subprocess
import sys

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from publishing.equations import starred
from publishing.pages import ROOT

LATEX = ROOT / "_build" / "latex"
built = pytest.mark.skipif(not (LATEX / "pareto-lab.pdf").exists(), reason="make pdf")


def test_the_plain_forms_in_a_built_book(tmp_path):
    proved = '$$\na \\tag{1.1}\n$$\n\n<span class="verdict-agrees">✓ proved</span>'
    cells = [
        new_markdown_cell("# One"),
        new_code_cell(
            'check(derived, "a")',
            outputs=[new_output("display_data", {"text/markdown": starred(proved)})],
        ),
        new_code_cell("assert a", metadata={"tags": ["hide-cell", "checks-a"]}),
        new_code_cell("assert unlinked", metadata={"tags": ["hide-cell"]}),
        *(
            new_code_cell(
                "table()",
                metadata={"tags": ["hide-output"]},
                outputs=[new_output("display_data", {"text/markdown": table})],
            )
            for table in ("|a|\n|-|\n" + 41 * "|unprinted|\n", "|a|\n|-|\n|fits|")
        ),
        new_markdown_cell(
            "```{exercise} Why\n:label: ex-a\n\nQuestion.\n```\n\n"
            "```{solution-start} ex-a\n```\n\nAnswer.\n\n```{solution-end}\n```\n\nLast."
        ),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "one.ipynb")
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    config["bibtex_bibfiles"] = ["works.bib"]
    config["sphinx"]["local_extensions"] = {
        "publishing.extension": str(ROOT / "book/_tools")
    }
    parts = [
        {"caption": "First", "numbered": 2, "chapters": [{"file": "one"}]},
        {"caption": "Back", "chapters": [{"file": "list"}]},
    ]
    for name, text in {
        "_config.yml": yaml.dump(config),
        "_toc.yml": yaml.dump({"format": "jb-book", "root": "index", "parts": parts}),
        "index.md": "# Top\n\n[Hill](#cite-hill), (1.1), (1.2), [check](#checks-a).",
        "list.md": "# Works\n\n```{bibliography}\n:all:\n```",
        "works.bib": "@misc{hill, author={Hill}, title={Tails}, year={1975}}",
    }.items():
        (tmp_path / name).write_text(text, "utf-8")
    build = "from jupyter_book.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", build, "build", tmp_path, "--builder", "latex"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert re.findall(r"not found: '(.*?)'", done.stderr) == ["equation-1-2"]
    tex = (tmp_path / "_build/latex/pareto-lab.tex").read_text("utf-8")
    for name in ("list:cite-hill", "one:equation-1-1", "one:checks-a"):
        assert rf"\hyperref[\detokenize{{{name}}}]" in tex
        assert rf"\label{{\detokenize{{{name}}}}}" in tex
    assert r"\fitline{a}\tag{1.1}\end{equation*}\proofmark{" in tex
    assert re.findall(r"\\atpage\{\\detokenize\{(.*?)\}", tex) == ["one:checks-a"]
    assert "These 41 rows" in tex and "unprinted" not in tex and "fits" in tex
    assert tex.index(r"\fitline{a}") < tex.index("derived") < tex.index("above")
    assert "assert" not in tex and "unlinked" not in tex
    order = ["Question.", "Last.", "\n\\appendix", "Answer.", r"\chapter{Works}"]
    assert sorted(order, key=tex.index) == order


@built
def test_every_link_in_the_pdf_has_one_target():
    log = (LATEX / "pareto-lab.log").read_text("utf-8", "replace")
    assert "undefined references" not in log and "multiply-defined" not in log


@built
def test_the_contents_agree_with_the_equations_numbers():
    contents = (LATEX / "pareto-lab.toc").read_text("utf-8")
    assert contents.count("{part}") == 4 and contents.count("Bibliography") == 1
    chapters = re.findall(r"\{chapter\}\{\\numberline \{(\d+)\}", contents)
    tex = (LATEX / "pareto-lab.tex").read_text("utf-8")
    texts = tex.split("\n\\appendix")[0].split("\\chapter{")[1:]
    assert chapters
    for number, text in zip(chapters, texts, strict=True):
        assert set(re.findall(r"\\tag\{(\d+)\.", text)) <= {number}


@built
def test_the_lessons_have_the_same_numbers_as_on_the_site():
    contents = (LATEX / "pareto-lab.toc").read_text("utf-8")
    printed = re.findall(r"\{section\}\{\\numberline \{(\d+\.\d+)\}", contents)
    first_page = (ROOT / "_build/html/book/index.html").read_text("utf-8")
    assert printed == re.findall(r'\.html">(\d+\.\d+)\. ', first_page)
    assert "8.1" in printed


@built
def test_the_pdf_speaks_of_no_fold():
    tex = (LATEX / "pareto-lab.tex").read_text("utf-8")
    assert not re.findall(r"(?i).*\b(?:unfold|folded (?!into)).*", tex)


@built
def test_the_site_links_to_the_pdf(page, site):
    page.goto(site + "book/index.html")
    address = page.locator("a[href$='pareto-lab.pdf']").first.evaluate("a => a.href")
    assert page.request.get(address).body().startswith(b"%PDF")
