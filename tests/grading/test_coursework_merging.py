"""The lecturer's typed work, through one run after another. No notebook is run here."""

import json

import pytest
from grading import marks, merging
from grading.merging import EarlierRow, merge
from hypothesis import given
from hypothesis import strategies as st
from made_up_class import Class, notebook, type_in

ANN = "ann_1_11_a.ipynb"


@pytest.fixture
def course(tmp_path):
    course = Class(tmp_path)
    course.receive("d.zip", {ANN: notebook()})
    course.mark()
    return course


def graded_row(download, student, assignment):
    return {
        "file": f"{download}/s_{student}_1{student}_a.ipynb",
        "system": "Canvas",
        "identifier": student,
        "assignment": assignment,
        "status": "marked",
        "written_answer": "",
        "_digest": download,
    }


DOWNLOADS = st.tuples(
    st.sampled_from(["d.zip", "e.zip"]),
    st.dictionaries(
        st.sampled_from("123"), st.sampled_from(["one", "two"]), min_size=1
    ),
)


@given(st.lists(DOWNLOADS, min_size=2, max_size=6))
def test_whatever_is_downloaded_a_typed_cell_stays_once_with_its_owner(downloads):
    earlier, typed = {}, {}
    for run, (download, assignments) in enumerate(downloads):
        rows = [graded_row(download, *one) for one in assignments.items()]
        merged = merge({row["file"]: row for row in rows}, earlier, {})
        sheet = merged.counted | merged.set_aside
        found = [
            (row["comment"], (row["identifier"], row["assignment"]))
            for row in sheet.values()
            if "comment" in row
        ]
        assert sorted(found) == sorted(typed.items())
        assert len(sheet) == len({*typed.values(), *assignments.items()})
        for key, row in sheet.items():
            assert row["file"] == key
            row.setdefault("comment", f"{key} in run {run}")
            typed[row["comment"]] = row["identifier"], row["assignment"]
        earlier = {k: EarlierRow(k, row, merged.base[k]) for k, row in sheet.items()}


def test_what_a_spreadsheet_alters_by_itself_is_not_typed(course):
    course.receive("d.zip", {ANN: notebook("=Two  words")})
    course.mark()
    altered = {"Q1": "3,00", "written_answer": "=Two words", "Q2": " "}
    type_in(course.csv, {ANN: altered})
    course.receive("d.zip", {ANN: notebook("New.")})
    (row,) = course.mark(stopped="Q1")
    assert (row["Q1"], row["Q2"], row["written_answer"]) == ("", "3", "New.")


@pytest.mark.parametrize(
    ("typed", "total"),
    [
        ({"written": "0"}, "16"),
        ({"written": "4"}, "20"),
        ({"written": "4.5"}, ""),
        ({"written": "5", "written_max": "5"}, "21"),
        ({"written": "1", "automatic": "10"}, "11"),
        ({"written": "1", "automatic": "17"}, ""),
        ({"written": "1", "Q1": "0"}, "14"),
        ({"automatic": "10"}, ""),
    ],
)
def test_the_total(course, typed, total):
    type_in(course.csv, {ANN: typed})
    assert course.mark()[0]["total"] == total


@pytest.mark.parametrize(("total", "exported"), [("20", ["20"]), ("20.5", [])])
def test_a_typed_total_may_reach_the_maximum_but_not_pass_it(course, total, exported):
    type_in(course.csv, {ANN: {"total": total}})
    course.mark()
    lines = course.exported("canvas-assignment1-grades.csv")
    assert [line["Pareto Lab assignment1"] for line in lines] == exported


def test_a_file_of_no_assignment_has_a_total_once_both_marks_are_typed(course):
    course.receive("d.zip", {"bob.ipynb": "{"})
    course.mark()
    for typed, total in [
        ({"written": "3"}, ""),
        ({"automatic": "30"}, "33"),
        ({"total": "31"}, "31"),
    ]:
        type_in(course.csv, {"bob": typed})
        row = course.mark()[0]
        assert row["total"] == total and "check the mark" not in row["status"]


@pytest.mark.parametrize(
    ("before", "typed", "after", "notes"),
    [
        ("A", {}, "B", [merging.CHANGED]),
        ("", {}, "B", []),
        ("", {"written": "0"}, "B", [merging.CHANGED]),
        ("", {"total": "9"}, "B", [merging.REPLACED]),
        ("A", {"Q1": "1", "written": "1"}, "A", []),
    ],
)
def test_a_look_is_asked_for_only_where_a_mark_may_be_out_of_date(
    tmp_path, before, typed, after, notes
):
    course = Class(tmp_path)
    course.receive("d.zip", {ANN: notebook(before)})
    course.mark()
    type_in(course.csv, {ANN: typed})
    course.receive("e.zip", {ANN: notebook(after)})
    assert course.mark()[0]["status"].split("; ") == ["marked", *notes]


def test_a_typed_status_and_a_row_of_the_lecturer_s_own_are_left_alone(course):
    type_in(course.csv, {ANN: {"status": "withdrawn"}})
    with course.csv.open("a") as file:
        file.write("Cy on paper\nDi on paper\n")
    course.receive("d.zip", {"bob_2_12_a.ipynb": notebook()})
    for _ in range(2):
        assert [
            (row["student"], row["status"], row["file"]) for row in course.mark()
        ] == [
            ("bob", "marked", "d.zip/bob_2_12_a.ipynb"),
            ("ann", "withdrawn", f"d.zip/{ANN}"),
            ("Cy on paper", "", ""),
            ("Di on paper", "", ""),
        ]


def test_a_student_who_comes_back_is_counted_again(course):
    type_in(course.csv, {ANN: {"written": "3", "student": "Ann", "identifier": "A7"}})
    course.receive("d.zip", {"bob_2_12_a.ipynb": notebook()})
    assert course.mark()[1]["status"] == merging.GONE
    course.receive("e.zip", {ANN: notebook()})
    ann, _ = course.mark()
    assert (ann["student"], ann["status"], ann["total"]) == ("Ann", "marked", "19")


def test_a_comment_on_a_broken_file_goes_on_to_the_mended_one(tmp_path):
    course = Class(tmp_path)
    course.receive("d.zip", {ANN: "{"})
    course.mark()
    type_in(course.csv, {ANN: {"comment": "Asked for it again."}})
    course.receive("e.zip", {"ann_1_12_a.ipynb": notebook()})
    (row,) = course.mark()
    assert (row["status"], row["comment"]) == ("marked", "Asked for it again.")


def test_without_its_record_every_filled_cell_is_kept(course):
    type_in(course.csv, {ANN: {"written": "3", "Q1": "1"}})
    course.csv.with_name(".last-written.json").unlink()
    (row,) = course.mark(stopped="Q2")
    assert (row["written"], row["Q1"], row["Q2"]) == ("3", "1", "3")
    assert row["status"] == "marked" and "Q1 (yours)" not in row


def test_the_version_before_is_kept(course):
    type_in(course.csv, {ANN: {"written": "3"}})
    typed = course.csv.read_bytes()
    course.mark()
    assert course.csv.with_name("marks-previous.csv").read_bytes() == typed


@pytest.mark.parametrize(
    "text", ["", "student\nann", "file,a,a\nx,1,2", "file\nx,3", "file,a\nx,1\nx,2"]
)
def test_a_damaged_file_is_refused_and_left_as_it_is(course, text):
    course.csv.write_text(text)
    with pytest.raises(ValueError, match="marks.csv"):
        marks.write(course.csv, {}, {})
    assert course.csv.read_text() == text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"ann.ipynb": "A"}, {"bob.ipynb": "A"}),  # loose files are not zips
        ({"x.zip/a.ipynb": ""}, {"y.zip/a.ipynb": ""}),  # no writing to know it by
        ({"x.zip/a.ipynb": "A"}, {"y.zip/b.ipynb": "A"}),
        ({"x.zip/a.ipynb": "A"}, {"y.zip/a.ipynb": "A", "z.zip/a.ipynb": "A"}),
        ({"x.zip/a.ipynb": "A", "y.zip/a.ipynb": "A"}, {"z.zip/a.ipynb": "A"}),
    ],
)
def test_a_mark_does_not_pass_to_a_file_that_may_be_another_student_s(old, new):
    def rows(writing):
        loose = graded_row("", "", "one") | {"system": ""}
        return {k: loose | {"file": k, "written_answer": v} for k, v in writing.items()}

    earlier = {k: EarlierRow(k, v | {"written": "3"}, v) for k, v in rows(old).items()}
    merged = merge(rows(new), earlier, {})
    assert not any("written" in row for row in merged.counted.values())
    assert list(merged.set_aside) == list(old)


def test_loose_copies_of_one_student_s_work_are_flagged(tmp_path):
    course = Class(tmp_path)
    names = ["ann_assignment1", "ann_assignment1 (2)", "bob_assignment1", "cy"]
    for name in names:
        course.add(f"{name}.ipynb", json.dumps(notebook()))
    course.add("ann_assignment2.ipynb", json.dumps(notebook(name="assignment2")))
    course.add("di.ipynb", "{")
    course.add("di.txt", "{")
    statuses = {row["file"].split(".")[0]: row["status"] for row in course.mark()}
    assert statuses == {
        "ann_assignment1": "marked; one of several copies",
        "ann_assignment1 (2)": "marked; one of several copies",
        "ann_assignment2": "marked",
        "bob_assignment1": "marked",
        "cy": "marked; renamed",
        "di": "not marked; corrupt, or not a notebook",
    }


def test_a_row_that_has_no_record_still_keeps_to_its_own_assignment(course):
    type_in(course.csv, {ANN: {"written": "3"}})
    course.csv.with_name(".last-written.json").unlink()
    course.receive("d.zip", {ANN: notebook(name="assignment2")})
    rows = [(row["assignment"], row["written"]) for row in course.mark()]
    assert rows == [("assignment2", ""), ("assignment1", "3")]
