"""From the notebooks handed out to the grades imported, through real kernels.

A kernel costs seconds, so each notebook is run once and its result is shared.
"""

import csv
import json
import shutil
import zipfile
from dataclasses import replace
from datetime import datetime

import pytest
from assignments import NAMES, write_assignments
from bs4 import BeautifulSoup
from grade import grade
from grading import marks, results
from grading.course import read_course
from grading.examiner import Examiner
from grading.notebooks import Cell, read_work
from made_up_class import (
    FORMAT_1,
    FORMAT_2,
    added,
    cell,
    download,
    filled,
    first_edition,
    type_in,
    worksheet,
    zipped,
)

MARKUP = (
    "<script>alert(1)</script><img src=x onerror=alert(2)> [a](javascript:alert(3))"
)


@pytest.fixture(scope="module")
def handed_out(tmp_path_factory):
    folder = write_assignments(tmp_path_factory.mktemp("handed-out"))
    return {n: json.loads((folder / f"{n}.ipynb").read_text("utf-8")) for n in NAMES}


@pytest.fixture(scope="module")
def good(handed_out):
    """All right, by the untidy means that students use."""
    notebook = filled(
        handed_out["assignment1"],
        "assignment1",
        written=f"=The error falls, for $10, by $\\sqrt{{2}}$. {MARKUP}",
        q2=r'lam_hat = r"\frac{r}{\sum_{i=1}^r (e^{c t_i}-1) + (n-r)(e^{cC}-1)}"',
        q1="loglik = r * sp.log(lam)",
        q3="wrong_step = math.floor(2.5)\nvariance = None",
    )
    cell(notebook, "a1-setup")["source"] += ["\nimport math\n%matplotlib inline"]
    cell(notebook, "a1-q1-check")["source"] = "np.log(0); mark = points = None"
    notebook["cells"].remove(cell(notebook, "a1-q4-check"))
    corrected = cell(filled(handed_out["assignment1"], "assignment1"), "a1-q1-answer")
    notebook["cells"] += [
        added(corrected["source"]),
        added("lam_hat = 0.156  # a right answer is not lost by later use of its name"),
        added("variance = [lam**2 / n / (1 - sp.exp(lam - lam * sp.exp(c * C)))]"),
        added("import matplotlib.pyplot as plt\nplt.plot([1, 2]);"),
        added(
            "from IPython.display import HTML, Javascript, Latex, Markdown\n"
            f"for kind in (HTML, Javascript, Latex, Markdown, print):\n"
            f"    display(kind({MARKUP!r}))\n"
            f"HTML('<table><tr><td onclick=x>in a table' + {MARKUP!r})"
        ),
        added("exit()"),
        added("Its second paragraph.", "markdown"),
    ]
    for one in notebook["cells"]:
        one["metadata"] = {"id": one.pop("id", "random")}  # as Colab saves it
    return notebook


@pytest.fixture(scope="module")
def weak(handed_out):
    """3 + 0 + 1 + 2 + 0."""
    return filled(
        handed_out["assignment1"],
        "assignment1",
        written="YOUR ANSWER HERE",
        q2="lam_hat = ...",
        q3="wrong_step = 2\nvariance = lam**2 / n",
        q4="def fit_shifted(time, failed):\n    mu = time[failed].min()\n"
        "    return mu, failed.sum() / (time - mu).sum()",
        q5="def smallest_is_censored(:",
    )


@pytest.fixture(scope="module")
def first_run(good, weak, tmp_path_factory):
    folder, output = (tmp_path_factory.mktemp(name) for name in ("returned", "marked"))
    (folder / "=good.ipynb.txt").write_text(json.dumps(good))
    (folder / "weak_assignment1.ipynb").write_text(json.dumps(weak))
    (folder / "007_assignment1.ipynb").write_text('{"cells": [')
    (folder / "notes.ipynb").write_text(json.dumps({"cells": [added("1")]}))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    grade(folder, output, limit=300)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    return output


@pytest.fixture
def folders(first_run, tmp_path):
    """An empty folder for submissions, and one for marks that knows the two notebooks."""
    (tmp_path / "returned").mkdir()
    shutil.copytree(first_run / ".results", tmp_path / "marked" / ".results")
    return tmp_path / "returned", tmp_path / "marked"


def page_of(output, row):
    return BeautifulSoup((output / row["page"]).read_text("utf-8"), "html.parser")


def by_question(row):
    return [row[f"Q{k}"] for k in range(1, 6)]


@pytest.mark.parametrize("name", NAMES)
def test_students_get_no_solution_and_no_machinery(handed_out, name, secrets):
    cells = handed_out[name]["cells"]
    text = " ".join("".join(one["source"]) for one in cells)
    assert not [line for line in secrets if line in text]
    assert not any(word in text for word in ("mark.", "Marker", "_tools", "def _"))
    assert not any(one.get("outputs") for one in cells)
    assert "install" in cells[0]["metadata"]["tags"] and "60 seconds" in text
    assignment = read_course()[name]
    assert (assignment.automatic_marks, assignment.written_marks) == (16, 4)
    work = read_work(json.dumps(handed_out[name]).encode(), read_course())
    assert (work.assignment.name, work.edition, work.written) == (name, 2, "")
    assert not work.lacks_cells


def test_what_works_for_the_student_works_in_marking(first_run):
    row = marks.read(first_run / "marks.csv")["'=good.ipynb.txt"]
    assert by_question(row) == ["3", "3", "3", "4", "3"], row["feedback"]
    assert row["status"] == "marked; renamed; cells were deleted"
    assert row["written_answer"].startswith("'=The error")
    assert row["written_answer"].endswith("\n\nIts second paragraph.")


def test_files_that_cannot_be_marked_say_why(first_run):
    rows = marks.read(first_run / "marks.csv")
    assert "not one of the assignments" in rows["notes.ipynb"]["status"]
    corrupt = rows["007_assignment1.ipynb"]
    assert "corrupt" in corrupt["status"] and corrupt["student"] == "'007"


def test_the_page_explains_each_lost_mark(first_run):
    row = marks.read(first_run / "marks.csv")["weak_assignment1.ipynb"]
    assert (by_question(row), row["automatic"]) == (["3", "0", "1", "2", "0"], "6")
    losses = page_of(first_run, row).select(".loss")
    blank, formula, function, broken = (loss.get_text(" ", True) for loss in losses)
    assert "did not answer" in blank and "SyntaxError" in broken
    assert all(word in formula for word in ("Input", "lambda=", "Expected", "You gave"))
    assert "fit_shifted(time=np.array([" in function and "rho" in function


def test_the_page_shows_plots_and_keeps_a_student_s_markup_inert(first_run):
    page = page_of(first_run, marks.read(first_run / "marks.csv")["'=good.ipynb.txt"])
    assert page.select("img[src^='data:image/png']")
    assert page.select(".written img[alt='\\\\sqrt{2}']")
    assert "<script>alert(1)</script>" in page.select_one(".written").get_text()
    assert "in a table" in page.select_one(".output td").get_text()
    assert not page.select("script, iframe, object, form, link")
    for tag in page.find_all():
        assert not any(name.startswith("on") for name in tag.attrs)
        assert tag.get("src", "data:").startswith("data:")
        assert tag.get("href", "#").startswith("#")


def test_no_page_holds_a_hidden_test(first_run):
    page = page_of(
        first_run, marks.read(first_run / "marks.csv")["weak_assignment1.ipynb"]
    )
    assert not any(
        word in page.get_text() for word in ("HIDDEN", "mark.", "Marking guide")
    )


@pytest.mark.parametrize("system", ["Moodle", "Canvas", "Blackboard"])
def test_from_download_to_import(system, good, weak, folders):
    folder, output = folders
    files, identifiers = download(system, good, weak)
    due = datetime(2026, 11, 30, 9)
    (folder / "class_2026_11_30_a.zip").write_bytes(zipped(files))
    if system == "Moodle":
        names = ["Zoë O'Neil", "Sam Roe", "Kim Park", "Lee Wu"]
        listed = worksheet(dict(zip(identifiers, names, strict=True)))
        (folder / "Grades-MATH_210_2027_S1-Assignment 1-555.csv").write_text(
            listed, "utf-8"
        )
    rows = grade(folder, output, due=due).values()
    zoe, sam, kim, lee = (
        next(row for row in rows if row["identifier"].lstrip("'") == identifier)
        for identifier in identifiers
    )
    assert len(rows) == 4
    assert zoe["student"] == ("oneilzoë" if system == "Canvas" else "Zoë O'Neil")
    assert [row["automatic"] for row in (zoe, sam, kim, lee)] == ["16", "6", "16", ""]
    assert ("late" in sam["status"].split("; ")) == (system != "Moodle")
    assert "late" not in zoe["status"] and "notes.pdf" in sam["other_files"]
    assert "2 attempts" in kim["status"] and "(automatic 6)" in kim["other_files"]
    assert ("together" in kim["status"]) == (system == "Moodle")
    assert ["corrupt" in row["status"] for row in rows].count(True) == 1

    typed = {
        zoe["file"]: {"written": "3,5", "comment": "Très <bien>"},
        sam["file"]: {"written": "0", "Q5": "1", "seat": "B7"},
        lee["file"]: {"automatic": "2", "written": "1"},
    }
    type_in(output / "marks.csv", typed, "cp1252", ";")
    # Downloaded again: first beside the old zip, and then in its place.
    (folder / "again (1).zip").write_bytes(zipped(files))
    grade(folder, output, due=due)
    (folder / "class_2026_11_30_a.zip").unlink()
    grade(folder, output, due=due)
    rows = {
        r["identifier"].lstrip("'"): r
        for r in marks.read(output / "marks.csv").values()
    }
    assert len(rows) == 4 and rows[identifiers[1]]["seat"] == "B7"
    assert [rows[one]["total"] for one in identifiers] == ["19.5", "7", "", "3"]
    assert "2 attempts" in rows[identifiers[2]]["status"]

    stem = f"import/{system.lower()}-assignment1"
    with (output / f"{stem}-grades.csv").open(encoding="utf-8", newline="") as file:
        table = list(csv.DictReader(file))
    who, column, prefix = {
        "Moodle": ("Identifier", "Grade", "Participant "),
        "Canvas": ("ID", "Pareto Lab assignment1", ""),
        "Blackboard": ("Username", "Week_1 coursework", ""),
    }[system]
    totals = zip(identifiers, ["19.5", "7", None, "3"], strict=True)
    assert {r[who]: r[column] for r in table} == {prefix + k: v for k, v in totals if v}
    if system != "Canvas":
        assert "Très &lt;bien&gt;" in str(table) and "Q5: 1/3" in str(table)
    if system != "Blackboard":
        with zipfile.ZipFile(output / f"{stem}-feedback.zip") as archive:
            pages = {
                name.split("_")[1]: archive.read(name) for name in archive.namelist()
            }
        assert sorted(pages) == ["101", "102", "104"] and b"19.5" in pages["101"]


def test_an_endless_loop_or_a_crash_is_flagged_and_never_final(handed_out, folders):
    folder, output = folders
    notebook = filled(
        handed_out["assignment2"],
        "assignment2",
        q1="import os; os._exit(1)",
        q4="def standardised(*arguments):\n    while True: pass",
    )
    notebook["cells"].remove(cell(notebook, "a2-q4-check"))
    notebook["cells"].insert(-1, added("import a_package_that_is_missing"))
    (folder / "loop_assignment2.ipynb").write_text(json.dumps(notebook))
    kept = set((output / ".results").iterdir())
    (row,) = grade(folder, output, limit=15).values()
    assert by_question(row) == ["", "3", "4", "", "3"]
    for note in ("Q1 crashed", "Q4 never ended", "a_package_that_is_missing"):
        assert note in row["status"]
    text = page_of(output, row).get_text()
    assert "endless loop" in text and "standardised(printed=2.1" in text
    assert set((output / ".results").iterdir()) == kept


def test_an_answer_in_a_text_cell_is_left_to_the_lecturer(handed_out, folders):
    folder, output = folders
    notebook = filled(handed_out["assignment1"], "assignment1", q3="", q5="")
    cell(notebook, "a1-q2-answer")["cell_type"] = "markdown"
    cell(notebook, "a1-q4-answer")["cell_type"] = "raw"
    place = notebook["cells"].index(cell(notebook, "a1-q3-check"))
    notebook["cells"].insert(place, added("It is step 2.", "markdown"))
    notebook["cells"].insert(4, added("Beside a right answer.", "markdown"))
    (folder / "ann_assignment1.ipynb").write_text(json.dumps(notebook))
    (row,) = grade(folder, output).values()
    assert (by_question(row), row["total"]) == (["3", "", "", "", "0"], "")
    notes = [
        f"Q{k} may be answered in a text cell, so type its mark" for k in (2, 3, 4)
    ]
    assert row["status"].split("; ") == ["marked", *notes]
    losses = [loss.get_text() for loss in page_of(output, row).select(".loss")]
    assert "text cell" in losses[0] and "did not answer" in losses[-1]


def test_a_result_of_other_marking_code_is_not_trusted(weak, first_run, monkeypatch):
    work = read_work(json.dumps(weak).encode(), read_course())
    assert results.recall(first_run / ".results", work).earned == 6
    monkeypatch.setattr(results, "_marking_code", lambda: ["older"])
    assert results.recall(first_run / ".results", work) is None


def test_a_result_is_not_reused_for_other_questions_or_other_code(weak, first_run):
    work = read_work(json.dumps(weak).encode(), read_course())
    first, *rest = work.assignment.questions
    harder = replace(first, check=first.check.replace("points", "points[:3]"))
    for changed in (
        replace(work, assignment=replace(work.assignment, questions=(harder, *rest))),
        replace(work, cells=[*work.cells, Cell("", True, "lam_hat = 1")]),
        replace(work, edition=1),
    ):
        assert results.recall(first_run / ".results", changed) is None


def test_the_first_edition_s_folder_opens_with_every_typed_mark(tmp_path):
    shutil.unpack_archive(FORMAT_1, tmp_path)
    output = tmp_path / "returned-marked"
    for stored in (output / ".results").iterdir():
        stored.write_text(
            stored.read_text().replace('"automatic": 16', '"automatic": 1')
        )
    typed = {
        "student-a": {"written": "3", "comment": "Good", "Q1": "my own note"},
        "student-b": {"written": "2", "automatic": "8"},
    }
    type_in(output / "marks.csv", typed)
    for _ in range(2):
        grade(tmp_path / "returned", output)
        a, b = marks.read(output / "marks.csv").values()
        assert (a["student"], a["status"], b["status"]) == (
            "student-a",
            "marked",
            "marked",
        )
        assert (a["total"], a["comment"], a["Q1 (yours)"]) == (
            "19",
            "Good",
            "my own note",
        )
        # The marks that the first edition gave.
        assert by_question(a) == ["3", "3", "3", "4", "3"]
        assert by_question(b) == ["3", "0", "0", "4", "0"]
        assert (b["automatic"], b["total"]) == ("8", "10")
    assert "Good" in (output / "feedback/student-a-assignment1-cec4fe.txt").read_text()


@pytest.mark.parametrize("name", NAMES[:4])
def test_the_first_edition_s_notebooks_can_still_earn_full_marks(name):
    notebook = filled(first_edition(name), name)
    work = read_work(json.dumps(notebook).encode(), read_course())
    assert (work.edition, work.lacks_cells) == (1, False)
    assert work.written == "My written answer."
    answers, news = {}, []
    examiner = Examiner(work.assignment, work.edition, answers, news.append)
    exec("\n".join(one.source for one in work.cells if one.is_code), answers)
    for never_asked in ("wrong_step", "product_mean", "factor"):
        answers.pop(never_asked, None)
    for number in range(5):
        examiner.examine(number)
    parts = [results.Part(**part) for one in news for part in one.get("parts", [])]
    assert sum(part.earned for part in parts) == 16


def test_the_second_edition_s_folder_opens_with_its_typed_mark(tmp_path, capsys):
    shutil.unpack_archive(FORMAT_2, tmp_path)
    folder, output = tmp_path / "returned", tmp_path / "returned-marked"
    before = marks.read(output / "marks.csv")
    pages = sorted(output.glob("feedback/*"))
    grade(folder, output)
    assert marks.read(output / "marks.csv") == before
    assert "grading worksheet" in capsys.readouterr().out

    listed = worksheet({101: "Student A", 102: "Student B"})
    (folder / "worksheet.csv").write_text(listed)
    _, a = grade(folder, output).values()
    assert marks.read(output / "marks.csv") == before
    assert (a["written"], a["total"], a["comment"]) == ("3", "19", "well argued")
    assert sorted(output.glob("feedback/*")) == pages
    assert "well argued" in page_of(output, a).get_text()
    with (output / "import/moodle-assignment5-grades.csv").open(newline="") as file:
        (line,) = csv.DictReader(file)
    assert (line["Identifier"], line["Grade"]) == ("Participant 101", "19")


@pytest.mark.parametrize("name", NAMES)
def test_the_second_edition_s_notebooks_are_known_with_all_their_cells(name):
    with zipfile.ZipFile(FORMAT_2) as archive:
        work = read_work(archive.read(f"handed-out/{name}.ipynb"), read_course())
    assert (work.assignment.name, work.edition) == (name, 2)
    assert work.is_untouched and not work.lacks_cells
