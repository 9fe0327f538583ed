"""The tools that turn the notebooks into the site. tests/browser looks at the result."""

import importlib.util
import re
import subprocess

import nbformat
import pytest
from docutils import nodes
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from publishing import copies
from publishing.addresses import WHEEL, Addresses
from publishing.equation_first import without_latex
from publishing.equations import MENTION, _is_prose, starred
from publishing.folds import only_asserting
from publishing.install_cell import with_install_cell
from publishing.lesson_numbers import renumbered
from publishing.notebook_solutions import solutions_last
from publishing.pages import notebooks
from publishing.places import Places
from publishing.plain_markdown import plain_markdown

KNOWN = Addresses("https://github.com/uni/lab", "https://uni.example/lab/")
PLACES = Places(
    {
        "clock": ("book/1/clock", "clock"),
        "cite-hill": ("book/list", "cite-hill"),
        "fig-a": ("book/2/page", "fig-a"),
    },
    {"fig-a": "2.1", "ex-a": "2.3"},
)
PICTURE = "AAAA"


@pytest.fixture(autouse=True)
def outside_a_workflow(monkeypatch):
    for name in ("GITHUB_REPOSITORY", "GITHUB_SERVER_URL", "PARETO_COLAB_BRANCH"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("name", "site"),
    [
        ("Uni/Lab", "https://uni.github.io/Lab/"),
        ("Uni/uni.github.io", "https://uni.github.io/"),
    ],
)
def test_a_workflow_needs_no_setting(monkeypatch, name, site):
    assert Addresses().or_github().for_pip == []
    monkeypatch.setenv("GITHUB_REPOSITORY", name)
    expected = [f"{site}downloads/{WHEEL}", f"git+https://github.com/{name}"]
    assert Addresses().or_github().for_pip == expected
    assert KNOWN.or_github() == KNOWN


def test_a_companys_own_github_has_no_known_site(monkeypatch):
    monkeypatch.setenv("GITHUB_REPOSITORY", "uni/lab")
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://git.example")
    assert Addresses().or_github().for_pip == ["git+https://git.example/uni/lab"]


def test_where_the_buttons_lead(monkeypatch):
    given = Addresses.given("https://github.com/uni/lab.git/", None, "v2")
    assert given.colab("a.ipynb").endswith("/github/uni/lab/blob/v2/a.ipynb")
    monkeypatch.setenv("PARETO_COLAB_BRANCH", "copies")
    assert given.colab("a.ipynb").endswith("/blob/copies/a.ipynb")
    assert given.binder("a.ipynb").endswith("/gh/uni/lab/v2?urlpath=lab/tree/a.ipynb")
    elsewhere = Addresses("https://git.example/lab")
    assert elsewhere.colab("a.ipynb") is None
    assert "/git/https%3A%2F%2Fgit.example%2Flab/main?" in elsewhere.binder("a.ipynb")
    assert Addresses().binder("a.ipynb") is None


def test_the_install_cell_is_renewed_not_repeated():
    notebook = with_install_cell(new_notebook(cells=[new_code_cell("1")]), Addresses())
    first, second = with_install_cell(notebook, KNOWN).cells
    assert KNOWN.site in first.source and second.source == "1"
    nbformat.validate(notebook)


class TestRunningTheInstallCell:
    """With a stand-in for pip. .ci/check-wheel uses the real one."""

    @pytest.fixture(autouse=True)
    def pip(self, monkeypatch, tmp_path):
        def run(command, **options):
            self.tried.append(command[-1])
            return subprocess.CompletedProcess(
                command, command[-1] != self.works, stderr="no luck"
            )

        self.tried, self.works, self.top = [], None, tmp_path
        (tmp_path / "book/2").mkdir(parents=True)
        monkeypatch.chdir(tmp_path / "book/2")
        monkeypatch.setattr(subprocess, "run", run)

    def run(self, addresses, missing=True):
        with pytest.MonkeyPatch.context() as patch:
            if missing:
                patch.setattr(importlib.util, "find_spec", lambda name: None)
            exec(with_install_cell(new_notebook(), addresses).cells[0].source, {})

    def test_does_nothing_where_the_package_is_present(self, capsys):
        self.run(KNOWN, missing=False)
        assert not self.tried and not capsys.readouterr().out

    def test_tries_git_when_the_site_fails(self):
        self.works = KNOWN.for_pip[1]
        self.run(KNOWN)
        assert self.tried == KNOWN.for_pip

    def test_prefers_the_wheel_that_came_with_it(self):
        (self.top / WHEEL).touch()
        self.works = str(self.top / WHEEL)
        self.run(KNOWN)
        assert self.tried == [self.works]

    def test_says_what_to_do_and_never_asks_for_the_bare_name(self):
        with pytest.raises(ModuleNotFoundError, match="beside this notebook"):
            self.run(Addresses())
        assert not self.tried
        with pytest.raises(ModuleNotFoundError, match="no luck"):
            self.run(KNOWN)


@pytest.mark.parametrize("indent", ["", "  ", "> "])
@pytest.mark.parametrize("typed", ["$$\nx \\\\\ny\n$$", "$$x \\\\\ny$$"])
def test_displays_are_starred_once(indent, typed):
    def page(display):
        return re.sub("(?m)^", indent, f"So $a$\n\n{display}\n\nand\n\n{display}")

    expected = page("$$\n\\begin{equation*}\nx \\\\\ny\n\\end{equation*}\n$$")
    assert starred(page(typed)) == starred(expected) == expected


def test_what_counts_as_an_equations_number():
    text = "By (2.4) and (9.12), not f(1.5), (0.5), (2.05) or the source's (3.1)."
    assert MENTION.findall(text) == ["2.4", "9.12"]


def test_a_standard_error_in_an_output_is_no_equation():
    prose, printed = nodes.Text("By (2.4)"), nodes.Text("7.1 (2.4)")
    output = nodes.container("", nodes.paragraph("", "", printed), nb_element="output")
    nodes.section("", nodes.paragraph("", "", prose), output)
    assert _is_prose(prose) and not _is_prose(printed)


def test_a_label_is_found_whatever_its_case():
    assert PLACES.find("#Clock", "book/2/page") == ("book/1/clock", "clock")


def test_each_chapters_lessons_are_numbered_from_one():
    counted = {
        "later": {"": (8, 10)},
        "overview": {"": (8,), "#symbols": (8, 1)},
        "first": {"": (8, 9), "#part": ()},
        "next": {"": (9, 4)},
    }
    assert renumbered(counted) == {
        "overview": {"": (8,), "#symbols": ()},
        "first": {"": (8, 1), "#part": ()},
        "later": {"": (8, 2)},
        "next": {"": (9, 1)},
    }


def test_markdown_for_any_viewer():
    page = (
        "(a)=\n## A\n\n````{exercise} Two\n:label: ex-a\n\nIs $E[X](t)$ in "
        "[the figure](#fig-a)?\n\n```{warning}\nSee [this](#b).\n```\n````"
    )
    expected = (
        "## A\n\n### Exercise 2.3. Two\n\nIs $E[X](t)$ in Fig. 2.1?\n\n"
        "> **Warning.** See [this](there)."
    )
    assert plain_markdown(page, PLACES.numbers, {"#b": "there"}.get) == expected


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(copies, "ROOT", tmp_path)
    figure = {"figure": {"name": "fig-a", "caption": "A dot."}, "image": {"alt": "dot"}}
    cells = [
        new_markdown_cell("[Hill](#cite-hill), [clock](#clock), [list](../list.md)"),
        new_code_cell(
            "plot()",
            metadata={"tags": ["numeric", "hide-input"], "mystnb": figure},
            outputs=[new_output("display_data", {"image/png": PICTURE})],
        ),
        new_code_cell("sp.diff(x)", outputs=[new_output("stream", text="1")]),
    ]
    for name in ("1/clock", "2/page"):
        path = tmp_path / f"book/{name}.ipynb"
        path.parent.mkdir(parents=True)
        nbformat.write(with_install_cell(new_notebook(cells=cells)), path)
    return path


def test_a_download_links_to_the_site_or_else_to_its_neighbours(page):
    install, text, plot, caption, _ = copies.for_download(page, PLACES, KNOWN).cells
    assert KNOWN.site in install.source and plot.metadata.jupyter.source_hidden
    assert caption.source == "**Fig. 2.1.** A dot."
    assert re.findall(r"\(https://uni.example/lab/book/(.*?)\)", text.source) == [
        "list.html#cite-hill",
        "1/clock.html#clock",
        "list.html",
    ]
    text = copies.for_download(page, PLACES, Addresses()).cells[1]
    assert text.source == "Hill, [clock](../1/clock.ipynb), list"


def test_the_browsers_copy_keeps_the_figure_but_not_its_code(page):
    _, text, figure, code = copies.for_browser(page, PLACES).cells
    assert "[Hill](#book/list.html#cite-hill)" in text.source
    assert figure.attachments["figure0.png"] == {"image/png": PICTURE}
    assert (
        figure.source.endswith("**Fig. 2.1.** A dot.") and code.source == "sp.diff(x)"
    )


def test_the_browsers_copy_shows_no_result_before_it_is_run(page):
    assert copies.for_download(page, PLACES, KNOWN).cells[-1].outputs
    assert not copies.for_browser(page, PLACES).cells[-1].outputs


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ('check(α, r"a = b", "é")', 'check(α, <equation above>, "é")'),
        (
            'f = 1\ncheck(\n    f,\n    r"""a\n    = b""",\n    number="1.1",\n)',
            'f = 1\ncheck(f, <equation above>, number="1.1")',
        ),
        (
            'check(\n    f,  # why\n    "a = b",\n)',
            "check(\n    f,  # why\n    <equation above>,\n)",
        ),
        (
            'typed = (\n    "a = b"\n)\ncheck(f, typed)',
            "typed = <equation above>\ncheck(f, typed)",
        ),
        (
            'assert check(g, "c")\ncheck(f, "a = b")',
            'assert check(g, "c")\ncheck(f, <equation above>)',
        ),
    ],
)
def test_the_latex_is_not_shown_twice(code, shown):
    assert without_latex(code, "a = b") == shown


@pytest.mark.parametrize(
    "code",
    [
        'check(f, "a = c")',
        "check(f, a + b)",
        'compare(f, "a = b")',
        'typed = "a ="\ntyped += "b"\ncheck(f, typed)',
        "check(f, from_an_earlier_cell)",
        '%time check(f, "a = b")',
    ],
)
def test_only_the_equation_above_is_ever_left_out(code):
    assert without_latex(code, "a = b") == code


def built_cell(code, *tags, output=False):
    cell = nodes.container(nb_element="cell_code", cell_metadata={"tags": tags})
    block = nodes.literal_block(code, code)
    cell += nodes.container("", block, nb_element="cell_code_source")
    if output:
        cell += nodes.container(nb_element="cell_code_output")
    return cell


def test_a_cell_leaves_the_page_only_if_it_does_nothing_but_assert():
    cells = [
        built_cell("used = 1\nassert used", "hide-cell"),
        built_cell("private = 1\nassert private", "hide-cell"),
        built_cell("assert [used for used in private]", "hide-cell"),
        built_cell("assert a\ncheck(a, b)", "hide-cell", output=True),
        built_cell("set_up()", "hide-cell"),
        built_cell("assert used"),
    ]
    assert sorted(map(cells.index, only_asserting(cells))) == [1, 2]


def test_solutions_follow_the_exercises_and_leave_a_cell_to_try_in():
    cells = [
        new_markdown_cell(
            "Ask.\n\n```{solution-start} ex-a\n:class: dropdown\n```\n\nSo"
        ),
        new_code_cell("answer()"),
        new_markdown_cell("Done.\n\n```{solution-end}\n```\n\nAsk again."),
        new_markdown_cell("````{solution} ex-b\n:class: dropdown\n\nNo.\n````\n\nBye."),
        new_markdown_cell("(more)=\n## More"),
    ]
    moved = solutions_last(cells, {"ex-a": "2.3", "ex-b": "2.4"})
    assert [cell.source for cell in moved] == [
        "Ask.",
        "# Try exercise 2.3 here. Its solution follows the exercises.",
        "Ask again.",
        "# Try exercise 2.4 here. Its solution follows the exercises.",
        "Bye.",
        "## Solutions",
        "### Solution to exercise 2.3",
        "So",
        "answer()",
        "Done.",
        "### Solution to exercise 2.4",
        "No.",
        "(more)=\n## More",
    ]
    assert moved[1].cell_type == moved[3].cell_type == "code"
    assert len({cell.id for cell in moved}) == len(moved)


@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_a_copy_runs_its_code_in_the_order_that_was_tested(path):
    cells = nbformat.read(path, 4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    moved = solutions_last(cells, {})
    assert [cell for cell in moved if cell in code] == code
    assert not [cell for cell in moved if "{solution" in cell.source]
