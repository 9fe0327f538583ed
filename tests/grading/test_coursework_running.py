"""From a notebook to its marks and feedback, with a tiny assignment and no real kernel.

A cell says `raise Hang` or `raise Crash` for what would take a real kernel seconds.
"""

import json
import os
from datetime import datetime
from types import SimpleNamespace

import grade
import IPython
import pytest
from bs4 import BeautifulSoup
from grading import running
from grading.course import DOTS, read_course
from grading.kernel import CRASHED, MESSAGE, Run
from grading.results import Stop
from made_up_class import added, gradebook, type_in, zipped

NEVER_ENDED = Stop("never ended", "never ended: it was stopped")


class Hang(BaseException):
    pass


class Crash(BaseException):
    pass


class PretendKernel:
    """Runs code in this process. A hang costs its whole limit, and all else is free."""

    latest = None
    started = 0

    def __init__(self):
        self.user_ns = {"Hang": Hang, "Crash": Crash}
        self.display_pub = SimpleNamespace(publish=self.hear)
        self.alive, self.spent = True, 0.0
        PretendKernel.latest = self
        PretendKernel.started += 1

    def hear(self, data):
        self.current.messages.append(data[MESSAGE])

    def run(self, code, limit, most=float("inf")):
        assert self.alive
        run = self.current = Run()
        try:
            exec(code, self.user_ns)
        except Hang:
            run.stopped = NEVER_ENDED
            run.take("error", {"ename": "KeyboardInterrupt", "evalue": ""})
            self.spent += min(limit, most)
        except Crash:
            run.stopped, self.alive = CRASHED, False
        except Exception as error:
            run.take("error", {"ename": type(error).__name__, "evalue": str(error)})
        return run

    def close(self):
        pass


def ours(key, source, kind="code", **role):
    return added(source, kind) | {"id": key, "metadata": {"nbgrader": role}}


def hidden(test):
    return f"### BEGIN HIDDEN TESTS\n{test}\n### END HIDDEN TESTS"


def tiny(q1="x = 2", q2="def f(a): return a, 2 * a", written="Words."):
    """As a student returns it. Q1 has 1 mark, Q2 has 2 + 3, and the writing has 4."""
    return [
        ours("title", "# Assignment 1: Tiny", "markdown"),
        ours("setup", "given = 2"),
        ours("text1", "Choose x = one of the options.", "markdown"),
        ours("answer1", q1, solution=True),
        ours("check1", "x", grade=True, points=1),
        ours("text2", "Write f.", "markdown"),
        ours("answer2", q2, solution=True),
        ours("check2", "f", grade=True, points=5),
        ours("text3", "Discuss.", "markdown"),
        ours("written", written, "markdown", grade=True, points=4),
    ]


def without(cells, *keys):
    return [cell for cell in cells if cell.get("id") not in keys]


def with_cell(cells, after, new):
    place = [cell.get("id") for cell in cells].index(after) + 1
    return [*cells[:place], new, *cells[place:]]


class Lecturer:
    def __init__(self, root):
        self.folder, self.output = root / "returned", root / "marked"
        self.folder.mkdir()

    def mark(self, cells=None, **options):
        if cells:
            path = self.folder / "ann_assignment1.ipynb"
            path.write_text(json.dumps({"cells": cells}))
        (self.row,) = grade.grade(self.folder, self.output, **options).values()
        return self.row["Q1"], self.row["Q2"], *self.row["status"].split("; ")[1:]

    def type(self, **cells):
        type_in(self.output / "marks.csv", {"ann": cells})

    @property
    def page(self):
        html = (self.output / self.row["page"]).read_text("utf-8")
        return BeautifulSoup(html, "html.parser")

    @property
    def text(self):
        return (self.output / self.row["page"]).with_suffix(".txt").read_text("utf-8")


@pytest.fixture
def lecturer(tmp_path, monkeypatch):
    cells = tiny()
    cells[4]["source"] = hidden('mark.choice("x", 2, marks=1)')
    cells[7]["source"] = hidden(
        'cases = [({"a": 3}, (3, 6))]\n'
        'mark.function("f", cases, marks=2, part="first", entry=0)\n'
        'mark.function("f", cases, marks=3, part="second", entry=1)'
    )
    source = tmp_path / "source" / "assignment1"
    source.mkdir(parents=True)
    (source / "assignment1.ipynb").write_text(json.dumps({"cells": cells}))
    monkeypatch.setattr(grade, "read_course", lambda: read_course(source.parent))
    monkeypatch.setattr(running, "Kernel", PretendKernel)
    monkeypatch.setattr(IPython, "get_ipython", lambda: PretendKernel.latest)
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    monkeypatch.setattr(PretendKernel, "started", 0)
    monkeypatch.syspath_prepend(tmp_path)  # so that what marking appends is undone
    return Lecturer(tmp_path)


def undecided(question, why):
    return f"{question} {why}, so type its mark"


def ran(cell):
    return cell | {"execution_count": 1}


HALF_RIGHT = "def f(a): return a, 0"
DELETED = "cells were deleted"
IN_TEXT = "may be answered in a text cell"
LACKS = (
    "this machine may lack something (ModuleNotFoundError: No module named 'absent')"
)
FAILED_HERE = "a cell that ran for the student failed here"
ERROR = {"outputs": [{"output_type": "error"}]}

# A notebook, and then its two marks and its notes.
NOTEBOOKS = {
    "right": (tiny(), "1", "5"),
    "each part has its marks": (tiny("x = 1", HALF_RIGHT), "0", "2"),
    "blank": (tiny(f"x = {DOTS}", DOTS, "YOUR ANSWER HERE"), "0", "0", "blank"),
    "only the writing": (tiny("", ""), "0", "0"),
    "corrected later": ([*tiny("x = 1"), added("x = 2")], "1", "5"),
    "spoilt later": ([*tiny(), added("x = 1")], "1", "5"),
    "a part spoilt later": (
        [*tiny(q2=HALF_RIGHT), added("def f(a): return 0, 0")],
        "1",
        "2",
    ),
    "a wrong answer's name reused": (
        tiny("x = 1", "x = 2\ndef f(a): return a, x * a"),
        "0",
        "5",
    ),
    "supplied by the next answer": (
        tiny("", "x = 2\ndef f(a): return a, x * a"),
        "1",
        "5",
    ),
    "setup deleted": (without(tiny("x = given"), "setup"), "1", "5"),
    "writing deleted": (without(tiny(), "written"), "1", "5", DELETED),
    "check deleted": (
        with_cell(without(tiny("", "x = 0"), "check1"), "answer1", added("x = 2")),
        "1",
        "0",
        DELETED,
    ),
    "ends at a deleted check": (tiny()[:7], "1", "5", DELETED),
    "marked again, and crashes": (
        tiny(
            "",
            "def f(a): return a, 2 * a\nclass X:\n    def __str__(_): raise Crash\nx = X()",
        ),
        "",
        "5",
        undecided("Q1", "crashed"),
    ),
    "a cell below the check is not the answer": (
        with_cell(tiny(), "check1", added("x = 1")),
        "1",
        "5",
    ),
    "question deleted": (
        [*without(tiny(), "text1", "answer1", "check1"), added("x = 2")],
        "1",
        "5",
        DELETED,
    ),
    "answer hangs": (
        tiny("raise Hang"),
        "",
        "5",
        undecided("Q1", "never ended"),
        "a cell never ended",
    ),
    "hangs after answering": (
        tiny("x = 2; raise Hang"),
        "1",
        "5",
        "a cell never ended",
    ),
    "another cell hangs": (
        [added("raise Hang"), *tiny("x = 1", "def f(a): return 1 / 0")],
        "0",
        "0",
        "a cell never ended",
    ),
    "needs a cell that crashed": (
        [added("raise Crash"), *tiny("x = helper")],
        "",
        "5",
        undecided("Q1", "crashed"),
        "a cell crashed",
    ),
    "its function needs a cell that hung": (
        [added("raise Hang"), *tiny(q2="def f(a): return helper")],
        "1",
        "",
        undecided("Q2", "never ended"),
        "a cell never ended",
    ),
    "function crashes": (
        tiny(q2="def f(a): raise Crash"),
        "1",
        "",
        undecided("Q2", "crashed"),
    ),
    "correction crashes": (
        [*tiny(q2=HALF_RIGHT), added("def f(a): raise Crash")],
        "1",
        "",
        undecided("Q2", "crashed"),
    ),
    "a right answer is not tried again": (
        [*tiny(), added("def f(a): raise Crash")],
        "1",
        "5",
    ),
    "time runs out": (
        [*tiny()[:6], *[added("raise Hang")] * 5, *tiny()[6:]],
        "1",
        "",
        undecided("Q2", "was not run"),
        "a cell never ended",
        "a cell was not run",
    ),
    "time nearly runs out": (
        [*[added("raise Hang")] * 4, *tiny()],
        "1",
        "5",
        "a cell never ended",
    ),
    "restarts use up the time": (
        [*[added("raise Crash")] * 21, *tiny()],
        "",
        "",
        undecided("Q1", "was not run"),
        undecided("Q2", "was not run"),
        "a cell crashed",
        "a cell was not run",
    ),
    "a cell lacks a package": ([ran(added("import absent")), *tiny()], "1", "5", LACKS),
    "a function lacks one": (tiny(q2="def f(a): import absent"), "1", "0", LACKS),
    "ran for the student": ([ran(added("later")), *tiny()], "1", "5", FAILED_HERE),
    "never ran for them": ([added("later"), *tiny()], "1", "5"),
    "failed for them too": ([ran(added("later")) | ERROR, *tiny()], "1", "5"),
    "only a check failed": (list(map(ran, tiny(""))), "0", "5"),
    "answer cell made Markdown": (
        [c | {"cell_type": "markdown"} if c["id"] == "answer1" else c for c in tiny()],
        "",
        "5",
        undecided("Q1", IN_TEXT),
    ),
    "made Markdown, and answered elsewhere": (
        [
            added("x = 2"),
            *(c | {"cell_type": "markdown"} for c in tiny()[:4]),
            *tiny()[4:],
        ],
        "1",
        "5",
    ),
    "defined in text at the end": (
        [*tiny(q2=""), added("def f(a): return a, 2 * a", "markdown")],
        "1",
        "",
        undecided("Q2", IN_TEXT),
    ),
    "text beside a missing answer": (
        with_cell(tiny("", ""), "check1", added("The second.", "markdown")),
        "",
        "0",
        undecided("Q1", IN_TEXT),
    ),
    "text beside a wrong answer": (
        with_cell(tiny("x = 1"), "answer1", added("The first.", "markdown")),
        "0",
        "5",
    ),
    "code beside a missing answer": (
        with_cell(tiny(""), "answer1", added("y = 2")),
        "0",
        "5",
    ),
    "our text without its label": (
        [*without(tiny(""), "text1"), added(tiny()[2]["source"], "markdown")],
        "0",
        "5",
    ),
}


@pytest.mark.parametrize("case", NOTEBOOKS)
def test_marks_and_notes(lecturer, case):
    cells, *expected = NOTEBOOKS[case]
    assert list(lecturer.mark(cells)) == expected


@pytest.mark.parametrize(
    ("cells", "line"),
    [
        (tiny(), "Q1: 1/1\n"),
        (tiny("x = 3"), "Q1: 0/1 (x: expected 2, but got 3.)"),
        (tiny(q2=HALF_RIGHT), "Q2: 2/5 (f, second: expected 6, but got 0.)"),
        (tiny(""), "Q1: 0/1 (x: You did not answer this.)"),
        (tiny(q2="def f(a): pass"), "or your function returns nothing"),
        (tiny("x = 1 / 0"), "Q1: 0/1 (x: ZeroDivisionError: division by zero)"),
        (tiny("x = 'two'; 1 / 0"), "Q1: 0/1 (x: ValueError: One whole number"),
        (tiny("raise Hang"), "Q1: ?/1 (x: Your cell never ended: it was stopped.)"),
        ([*tiny(""), added("x = 3")], "Q1: 0/1 (x: expected 2, but got 3.)"),
        ([*tiny("x = 3"), added("x = 1")], "Q1: 0/1 (x: expected 2, but got 3.)"),
    ],
)
def test_the_student_is_told_why(lecturer, cells, line):
    lecturer.mark(cells)
    assert line in lecturer.text


def test_the_page_shows_the_call_that_went_wrong_or_never_ended(lecturer):
    for answer in (HALF_RIGHT, "def f(a): raise Hang"):
        lecturer.mark(tiny(q2=answer))
        (loss,) = lecturer.page.select(".loss")
        assert "f(a=3)" in loss.get_text()
    assert "never ended" in loss.get_text()


def test_the_feedback_has_what_the_lecturer_typed(lecturer):
    lecturer.mark(tiny(q2=HALF_RIGHT))
    assert lecturer.text.endswith("Written question: -/4\nTotal: -\n")
    lecturer.type(Q2="4", written="3", comment="Good.")
    lecturer.mark()
    assert lecturer.text == (
        "ann, assignment1\n\nQ1: 1/1\nQ2: 4/5 (set by your lecturer)\n\n"
        "Automatic marks: 5/6\nWritten question: 3/4\nTotal: 8\n\nGood.\n"
    )
    cells = [cell.get_text() for cell in lecturer.page.select("td")]
    assert cells == ["1 / 1", "4 / 5", "5 / 6", "3 / 4", "8"]
    assert lecturer.page.h1.get_text() == "Assignment 1: Tiny"
    assert lecturer.page.select_one(".written").get_text().strip() == "Words."
    assert "given = 2" in lecturer.page.select_one(".notebook").get_text()


def test_the_written_answer_is_all_the_text_added_after_the_last_check(lecturer):
    cells = with_cell(tiny(), "answer2", added("On Q2.", "markdown"))
    cells = with_cell(cells, "text3", added("First.", "markdown"))
    moved_check = cells.pop([cell.get("id") for cell in cells].index("check2"))
    cells = with_cell(cells, "text3", moved_check | {"source": ""})
    lecturer.mark([*cells, added("1"), added("Last.", "markdown"), moved_check])
    assert lecturer.row["written_answer"] == "First.\n\nWords.\n\nLast."


def test_a_long_written_answer_fits_a_spreadsheet_s_cell(lecturer):
    lecturer.mark(tiny(written="word " * 10_000))
    written = lecturer.row["written_answer"]
    assert len(written) < 32_767 and written.endswith("[continued in the notebook]")


@pytest.mark.parametrize(("first", "runs"), [("x = 2", 1), ("raise Hang", 2)])
def test_a_result_is_reused_only_if_it_is_beyond_doubt(lecturer, first, runs):
    assert lecturer.mark(tiny(first)) == lecturer.mark()
    assert PretendKernel.started == runs
    assert lecturer.mark(tiny("x = 1")) == ("0", "5")


def test_a_marker_that_cannot_start_gives_no_marks(lecturer, monkeypatch):
    monkeypatch.setattr(IPython, "get_ipython", lambda: None)
    assert lecturer.mark(tiny())[:2] == ("", "")
    assert lecturer.row["status"].startswith("not marked; the marker could not start")


def test_the_run_names_the_rows_that_need_a_look_and_no_others(lecturer, capsys):
    lecturer.mark(tiny())
    assert capsys.readouterr().out == ""
    lecturer.mark([*tiny(), added("raise ImportError('\\x1b[2J')")], due=datetime.now())
    due, row = capsys.readouterr().out.splitlines()
    assert "DUE was not used" in due
    assert row.startswith("'ann': marked; this machine") and "\x1b" not in row


def test_a_damaged_marks_file_is_refused_before_any_notebook_runs(lecturer):
    lecturer.output.mkdir()
    (lecturer.output / "marks.csv").write_text("student\nann")
    with pytest.raises(ValueError, match="'file' column"):
        lecturer.mark(tiny())
    assert PretendKernel.started == 0


def test_a_new_name_replaces_a_student_s_page_and_no_other_file(lecturer):
    (lecturer.folder / "leeann_7_11_a.ipynb").write_text(json.dumps({"cells": tiny()}))
    lecturer.mark()
    (lecturer.output / "feedback" / "my-notes.txt").write_text("Mine.")
    (lecturer.folder / "list.csv").write_text("Student,ID,Section\nAnn Lee,7,B")
    lecturer.mark()
    names = sorted(path.name[:7] for path in lecturer.output.glob("feedback/*"))
    assert names == ["Ann_Lee", "Ann_Lee", "my-note"]


def test_the_command_writes_beside_a_folder_or_a_zip(lecturer, monkeypatch, capsys):
    root = lecturer.folder.parent
    lecturer.mark(tiny())
    (root / "week 3 (1).zip").write_bytes(zipped({"a.ipynb": {"cells": tiny()}}))
    for given, marked in {
        "returned": "returned",
        "week 3 (1).zip": "coursework",
    }.items():
        monkeypatch.setattr("sys.argv", ["grade.py", str(root / given), "--marks", ""])
        grade.main()
        marks = root / f"{marked}-marked" / "marks.csv"
        assert marks.exists() and str(marks) in capsys.readouterr().out
    monkeypatch.setattr("sys.argv", ["grade.py", ""])
    with pytest.raises(SystemExit, match="Name the folder"):
        grade.main()


def test_the_command_asks_for_the_column_and_takes_the_answer(
    lecturer, monkeypatch, capsys
):
    folder, output = lecturer.folder, lecturer.output
    (folder / "leeann_7_11_a.ipynb").write_text(json.dumps({"cells": tiny()}))
    columns = {"Assignment 1: Essay (111)": "20", "Pareto coursework (555)": "20"}
    (folder / "list.csv").write_text(gradebook({7: "Lee, Ann"}, columns))

    def run(*options):
        monkeypatch.setattr(
            "sys.argv", ["", str(folder), f"--marks={output}", *options]
        )
        grade.main()
        return capsys.readouterr().out

    assert "\n    COLUMN=assignment1=555 for" in run() and not list(
        output.glob("import/*")
    )
    type_in(output / "marks.csv", {"ann": {"written": "1"}})
    said = run("--column", "assignment1=555")
    assert "'list.csv'" in said and "in the column 'Pareto coursework (555)'" in said
    grades = (output / "import/canvas-assignment1-grades.csv").read_text()
    assert grades.endswith('"Lee, Ann",7,s7,l7,B,7\n')
    for mistake, cause in {
        "555": "not a choice",
        "assignment1=5,assignment2=5": "repeats",
        "assignment1=5,assignment1=6": "repeats",
        "essay=111": "not an assignment",
    }.items():
        with pytest.raises(SystemExit) as refusal:
            run("--column", mistake)
        assert cause in f"{refusal.value}{capsys.readouterr().err}"


def test_bad_arguments_are_refused(tmp_path):
    with pytest.raises(ValueError, match="outside"):
        grade.grade(tmp_path, tmp_path / "marks")
    (tmp_path / "empty").mkdir()
    (tmp_path / "one.ipynb").write_text("{}")
    for name, cause in {
        "empty": "no files",
        "one.ipynb": "not a folder",
        "no": "not a",
    }.items():
        with pytest.raises(ValueError, match=cause):
            grade.grade(tmp_path / name, tmp_path / "marks")
    with pytest.raises(ValueError, match="positive"):
        grade.grade(tmp_path / "empty", tmp_path / "marks", limit=0)


def test_what_a_spreadsheet_would_alter_is_kept_as_text(lecturer):
    for written, kept in {"=1+1": "'=1+1", "1/2": "'1/2", "12": "12", "e": "e"}.items():
        lecturer.mark(tiny(written=written))
        assert lecturer.row["written_answer"] == kept


def test_our_own_text_is_no_part_of_the_written_answer(lecturer):
    unlabelled = added("Discuss.", "markdown")
    lecturer.mark(with_cell(without(tiny(), "text3"), "check2", unlabelled))
    assert lecturer.row["written_answer"] == "Words."


def test_a_file_that_cannot_be_marked_tells_its_student_why(lecturer):
    for cells, why in [([], "blank"), ([added("1")], "not one of the assignments")]:
        (lecturer.folder / "a.ipynb").write_text(json.dumps({"cells": cells}))
        (row,) = grade.grade(lecturer.folder, lecturer.output).values()
        assert row["feedback"] == f"Not marked: {why}."


def test_a_fault_in_the_marker_leaves_the_mark_undecided(lecturer, monkeypatch):
    monkeypatch.setattr("grading.examiner.examine", lambda number: 1 / 0)
    notes = [undecided(question, "could not be marked") for question in ("Q1", "Q2")]
    assert lecturer.mark(tiny()) == ("", "", *notes)
    assert "The marker failed: ZeroDivisionError" in lecturer.text


def test_the_marker_s_own_cells_are_not_among_what_a_student_is_given():
    for assignment in read_course().values():
        assert "Marker(" in assignment.preparation and "Marker(" not in assignment.setup


def test_the_first_error_is_the_one_that_the_student_is_shown(lecturer):
    lecturer.mark([*tiny(q2="def f(a): return 1 / 0"), added("del f")])
    assert "ZeroDivisionError" in lecturer.text
