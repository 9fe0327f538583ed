"""The answer boxes, short of a browser. tests/browser/test_boxes.py types into them."""

import json
import subprocess
import sys

import nbformat
import pytest
import sympy as sp
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from publishing.answer_boxes.lines import FormulaAnswer, read_answers
from publishing.form.exercise import from_srepr, judge, typed_name
from publishing.pages import BOOK, notebooks

alpha, n = sp.symbols("alpha n", positive=True)
VARIANCE = alpha**2 / n


def reply(formula, text):
    return judge(json.dumps({"formula": sp.srepr(formula), "text": text}))


def status(formula, text):
    return json.loads(reply(formula, text))["blocks"][0]["status"]


def as_plain_text(formula):
    """With the spellings that the box lists."""
    listed = {
        s: sp.Symbol(typed_name(s), **s.assumptions0) for s in formula.free_symbols
    }
    return str(formula.xreplace(listed)).replace("**", "^")


def as_latex(formula):
    """By sympy's printer and not the checker's, with the letters that the box shows."""
    (answer,) = read_answers(f"It: {sp.srepr(formula)}")
    shown = dict(answer.letters)
    names = {s: shown[typed_name(s)] for s in formula.free_symbols}
    return sp.latex(formula, symbol_names=names)


def assert_takes_only_its_solution(formula, *assuming):
    printed = sp.Piecewise((formula, sp.And(*assuming)))
    for written in (as_plain_text, as_latex):
        assert status(printed, written(formula)) == "agrees", written(formula)
    assert status(printed, as_plain_text(2 * formula + 1)) == "differs"


def printed_by_answer_cells():
    for page in notebooks():
        for cell in json.loads(page.read_text("utf-8"))["cells"]:
            if "answer" in cell["metadata"].get("tags", []):
                texts = ("".join(output.get("text", "")) for output in cell["outputs"])
                yield page, "".join(texts)


CELLS = list(printed_by_answer_cells())


@pytest.mark.parametrize(
    "page", sorted({page for page, _ in CELLS}), ids=lambda p: str(p.relative_to(BOOK))
)
def test_each_formula_box_of_the_book_takes_only_its_solution(page):
    for printed in (text for source, text in CELLS if source == page):
        for answer in read_answers(printed):
            if isinstance(answer, FormulaAnswer):
                formula, assuming = from_srepr(answer.srepr)
                assert_takes_only_its_solution(formula, *assuming)


@pytest.mark.parametrize(
    "name",
    r"t_m beta lambda lam T S E N I gamma H1 alpha_hat xbar \hat\theta t_{0}".split(),
)
def test_every_kind_of_letter_can_be_typed(name):
    letter = sp.Symbol(name, positive=True)
    assert_takes_only_its_solution(letter * sp.exp(-n) / (n + letter) ** 2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("α²/n", "agrees"),
        ("(alpha/sqrt(n))^2", "agrees"),
        (r"$\operatorname{Var}(\hat\alpha) = \frac{\alpha^2}{n}$", "agrees"),
        (r"\hat\sigma^2 = \alpha^2 n^{-1}", "agrees"),
        ("the variance = alpha**2/n", "agrees"),
        ("n = alpha^2/n", "agrees"),
        ("V = alpha*alpha/n = alpha^2/n", "agrees"),
        ("V = alpha/n = alpha^2/n", "differs"),
        ("alpha/n = alpha^2/n", "differs"),
        ("alpha^2/(n - 1)", "differs"),
        ("1.0001 alpha^2/n", "undecided"),
        ("alpha^2/m", "unread"),
        ("alpha^2/(n", "unread"),
        ("V =", "unread"),
        ("print('hello')", "unread"),
    ],
)
def test_a_typed_formula(text, expected):
    assert status(VARIANCE, text) == expected


def test_a_formula_need_only_be_right_where_the_solution_holds():
    S = sp.Symbol("S", positive=True)
    error = -S * sp.log(S) / sp.sqrt(n)
    assert status(error, "S |ln S| / sqrt(n)") == "differs"
    for_a_chance = sp.Piecewise((error, (S < 1) & (n > 1)))
    assert status(for_a_chance, "S |ln S| / sqrt(n)") == "agrees"
    assert status(for_a_chance, "sqrt(S^2 (ln S)^2 / n)") == "agrees"
    assert status(for_a_chance, "S ln(S) / sqrt(n)") == "differs"


def test_a_rounded_constant_is_pointed_out():
    assert "give that exactly" in reply(sp.log(2) ** 2 / n, "0.48/n")


@pytest.mark.parametrize("text", ["n/alpha", "-1", "k", "[[1, 2], [3, 4]]"])
def test_a_reply_says_nothing_of_the_solution(text):
    assert reply(VARIANCE, text) == reply(alpha + 7 * n, text)


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("0.826", (0.826, 0.001, 0, False)),
        ("−1.50e-03", (-0.0015, 0.00001, 0, False)),
        ("12,000", (12000, 0, 0, False)),
        ("12,000 ± 500", (12000, 1, 500, False)),
        ("95%", (0.95, 0.01, 0, True)),
        ("95.1% ± 1.5%", (0.951, 0.001, 0.015, True)),
    ],
)
def test_a_printed_number(printed, expected):
    (read,) = read_answers(f"Plan A: its cost: {printed}\n")
    assert read.label == "Plan A: its cost"
    assert (read.value, read.step, read.tolerance, read.is_percentage) == expected


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("", "must print a line"),
        ("0.826", "label: value"),
        ("Cost in $: 3", "unpaired"),
        ("Mean: 3.1 days", "no unit"),
        ("Mean: nan", "no unit"),
        ("Mean: 3.1 ± 0.0", "zero"),
        ("Share: 95.1% ± 0.015", "95.1% ± 1.5%"),
        ("Ends: (1.2, 3.4)", "one formula"),
        ("Variance: alpha**2/n", "srepr"),
        (f"Rule: {sp.srepr(alpha > n)}", "one formula"),
        (f"Entry: {sp.srepr(sp.IndexedBase('x')[1])}", "plain symbols"),
        ("Sum: Add(Symbol('n', positive=True), Symbol('n'))", "typed alike"),
    ],
)
def test_a_malformed_line(line, why):
    with pytest.raises(ValueError, match=why):
        read_answers(line)


class TestTheBuild:
    CONF = """
from publishing import folds
from publishing.answer_boxes import page
extensions = ["myst_nb", "sphinx_exercise"]
nb_execution_mode = "off"
exclude_patterns = ["out", "jupyter_execute"]
def setup(app):
    folds.connect(app)
    page.connect(app)
"""
    LINES = f"Units <needed>: 34\nThe variance of $x$: {sp.srepr(VARIANCE)}\n"

    @pytest.fixture(autouse=True)
    def project(self, tmp_path, monkeypatch):
        self.folder = tmp_path
        monkeypatch.setenv("PYTHONPATH", str(BOOK / "_tools"))
        monkeypatch.delenv("PARETO_LAB_BUTTONS", raising=False)
        (tmp_path / "conf.py").write_text(self.CONF)

    def write(self, inside, outside=None):
        def answer(text):
            outputs = [new_output("stream", name="stdout", text=text)]
            return new_code_cell("...", metadata={"tags": ["answer"]}, outputs=outputs)

        cells = [
            new_markdown_cell("# Page\n```{exercise}\n:label: ex-a\nFind it.\n```"),
            new_markdown_cell("```{solution-start} ex-a\n```"),
            answer(inside),
            new_markdown_cell("```{solution-end}\n```"),
            *([answer(outside)] if outside else []),
        ]
        language = {"language_info": {"name": "python"}}
        notebook = new_notebook(cells=cells, metadata=language)
        nbformat.write(notebook, self.folder / "index.ipynb")

    def build(self, builder="html"):
        command = [
            sys.executable,
            "-m",
            "sphinx",
            "-aqW",
            "--keep-going",
            "-b",
            builder,
        ]
        return subprocess.run(
            [*command, ".", "out"], cwd=self.folder, capture_output=True, text=True
        )

    def labels(self):
        assert not self.build().stderr
        html = (self.folder / "out/index.html").read_text("utf-8")
        page = BeautifulSoup(html, "html.parser")
        assert "34" not in page.select_one(".body").text
        return [label.text for label in page.select(".exercise .answer-box label")]

    def test_boxes_appear_only_where_they_work(self, monkeypatch):
        self.write(self.LINES)
        assert self.labels() == ["Units <needed>"]
        monkeypatch.setenv("PARETO_LAB_BUTTONS", "1")
        assert self.labels() == ["Units <needed>", r"The variance of \(x\)"]
        assert not self.build("latex").stderr
        printed = next(self.folder.glob("out/*.tex")).read_text("utf-8")
        assert "Find it." in printed and "Units" not in printed

    def test_a_faulty_cell_fails_it(self):
        self.write("Units: 34 or so\n", outside=self.LINES)
        done = self.build()
        assert done.returncode
        assert "Cell 3: The answer line 'Units: 34 or so' is malformed" in done.stderr
        assert "Cell 5: An answer cell must be inside a solution" in done.stderr
