"""Class lists, and where each grade goes. No notebook is run here."""

import csv
import io
import json
import os
import zipfile

import pytest
from made_up_class import (
    RECEIPT,
    WORKSHEETS,
    Class,
    as_csv,
    grade_center,
    gradebook,
    notebook,
    type_in,
    worksheet,
    zipped,
)

HW = "HW [Total Pts: 20 Score] |9"
ATTEMPT = "{}_attempt_2026-11-30-09-00-00_a.ipynb".format
# For each system: Ann Lee's file, its list of her class, and her line to import.
ANN = {
    "moodle": (
        "Ann Lee_210_assignsubmission_file/a.ipynb",
        worksheet({210: "Ann Lee", 8: "Bo Wu"}),
        {"Identifier": "Participant 210", "Grade": "18"},
    ),
    "canvas": (
        "leeann_210_11_a.ipynb",
        gradebook({210: "Lee, Ann", 8: "Wu, Bo"}, {"Assignment 1 (5)": "20.00"}),
        {"ID": "210", "Assignment 1 (5)": "18"},
    ),
    "blackboard": (
        ATTEMPT("HW_al"),
        grade_center({"al": "Ann Lee", "bw": "Bo Wu"}, [HW]),
        {"Username": "al", HW: "18"},
    ),
}


@pytest.fixture
def course(tmp_path):
    return Class(tmp_path)


def assert_that_ann_s_grade_goes_back(course, system):
    (row,) = course.finish()
    assert row["student"] in ("Ann Lee", "Lee, Ann") and row["status"] == "marked"
    (line,) = course.exported(f"{system}-assignment1-grades.csv")
    assert ANN[system][2].items() <= line.items()


@pytest.mark.parametrize("system", ANN)
@pytest.mark.parametrize(
    "name",
    [
        "2027-02-03T0910_Grades-MATH_210_002_27S.csv",
        "gc_4410_2027_spr_fullgc_2027-02-03-09-10-00.xls",
        "Grades-MATH_210_2027_S1-Assignment 1-555.csv",
        "stat_8_2027_list.txt",
        "the list",
    ],
)
@pytest.mark.parametrize("layout", ["zipped", "unpacked", "zipped together"])
def test_a_class_list_is_known_by_its_content(course, system, name, layout):
    path, listed, _ = ANN[system]
    files = {path: notebook()} | ({name: listed} if layout != "zipped" else {})
    if layout == "unpacked":
        zipfile.ZipFile(io.BytesIO(zipped(files))).extractall(course.folder)
    else:
        course.receive("d.zip", files)
    if layout == "zipped":
        course.add(name, listed)
    assert_that_ann_s_grade_goes_back(course, system)


@pytest.mark.parametrize("system", ANN)
@pytest.mark.parametrize(
    ("encoding", "delimiter", "first_line"),
    [("utf-8-sig", ";", ""), ("utf-16", "\t", ""), ("cp1252", ";", "sep=;\r\n")],
)
def test_a_class_list_may_be_saved_in_any_usual_way(
    course, system, encoding, delimiter, first_line
):
    path, listed, _ = ANN[system]
    course.receive("d.zip", {path: notebook()})
    lines = csv.reader(listed.replace("Bo", "Zoë").splitlines())
    course.add("l.csv", first_line + as_csv(*lines, delimiter=delimiter), encoding)
    assert_that_ann_s_grade_goes_back(course, system)


@pytest.mark.parametrize(
    ("system", "path"),
    [
        ("moodle", "Ann Lee_210_assignsubmission_file/list.csv"),
        ("canvas", "leeann_210_12_list.csv"),
        ("canvas", "wubo_8_12_list.csv"),
        ("blackboard", "HW_al_attempt_2026-11-30-09-00-00_list.csv"),
    ],
)
def test_a_list_that_a_student_hands_in_is_not_the_lecturer_s(course, system, path):
    own, listed, _ = ANN[system]
    course.receive("d.zip", {own: notebook(), path: listed})
    rows = course.mark()
    assert course.returned.lists == []
    assert any(path in row["file"] + row["other_files"] for row in rows)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("Grades-MATH_210_002_27S.xlsx", "PK"),
        ("ids.csv", "Student,ID,Room\nAnn,210,B"),
        ("rooms.csv", "Room,ID,Section\nA,210,B"),
        ("mixed.csv", "Identifier,Grade\nS1,2\nT2,3"),
        ("seats_210_2027_a.csv", "No,Name,Room,Seat,Of,Here\nS1,Ann,B,1,20,yes"),
    ],
)
def test_another_table_is_neither_a_class_list_nor_a_student(course, name, content):
    course.receive("d.zip", {ANN["canvas"][0]: notebook()})
    course.add(name, content)
    table, _ = course.mark()
    assert (table["system"], course.returned.lists) == ("", [])
    assert "not a class list" in table["status"]


def test_a_student_who_hands_in_only_a_table_is_still_a_student(course):
    course.receive("d.zip", {"ann_1_11_a.ipynb": notebook(), "bob_2_12_a.csv": "1,2"})
    _, bob = course.mark()
    assert bob["identifier"] == "2" and "class list" not in bob["status"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Assignment 1: Essay (111)": "20", "Pareto coursework (555)": "20"},
        {"Assignment 1: Essay (111)": "", "Pareto coursework (555)": ""},
        {"Assignment 1 (111)": "20", "Pareto coursework (555)": "20"},
        {"Assignment 1 (111)": "100", "Assignment 2 (555)": "20"},
        {"Assignment 1 (111)": "20", "Assignment 1 (555)": "20"},
        {"Assignment 1 resit (111)": "20", "Assignment 10 (555)": "20"},
        {"Essay (555)": "20"},
    ],
)
def test_canvas_s_column_is_asked_for_unless_it_is_certain(course, columns):
    course.receive("d.zip", {ANN["canvas"][0]: notebook()})
    course.finish()
    course.export()  # what an earlier run wrote must not stay to be imported
    totals = {"Final Score (2027)": "(read only)"}
    course.add("l.csv", gradebook({210: "Lee, Ann"}, columns | totals))
    course.mark()
    for answer in ({}, {"assignment1": "2027"}):
        said = course.export(**answer)
        assert course.files_to_import() == [] and "COLUMN=assignment1=555" in said
        assert all(heading in said for heading in columns) and "Final" not in said
    chosen = list(columns)[-1]
    (line,) = course.exported("canvas-assignment1-grades.csv", assignment1="555")
    assert list(line.items())[5:] == [(chosen, "18")]
    assert f"in the column {chosen!r}" in course.export(assignment1="555")


@pytest.mark.parametrize(
    "columns",
    [
        {"Assignment 10 (4)": "20", "Essay (6)": "100", "assignment 1 (5)": "20"},
        {"Assignment 1 (4)": "20", "Assignment 1 - Three kinds of censoring (5)": "20"},
    ],
)
def test_a_column_that_is_certain_is_used_and_named(course, columns):
    course.receive("d.zip", {ANN["canvas"][0]: notebook()})
    course.add("l.csv", gradebook({210: "Lee, Ann"}, columns))
    course.finish()
    heading = list(columns)[-1]
    assert course.exported("canvas-assignment1-grades.csv")[0][heading] == "18"
    assert course.export().endswith(
        f"1 of 1 students' totals, in the column {heading!r}."
    )


def test_without_a_gradebook_the_heading_is_one_that_canvas_must_ask_about(course):
    course.receive("d.zip", {ANN["canvas"][0]: notebook()})
    course.finish()
    (line,) = course.exported("canvas-assignment1-grades.csv")
    assert line["Pareto Lab assignment1"] == "18"
    assert "Canvas will ask" in course.export()
    assert "COLUMN needs" in course.export(assignment1="5")
    assert course.files_to_import() == []


def test_canvas_may_list_first_and_last_names_apart(course):
    course.receive("d.zip", {ANN["canvas"][0]: notebook()})
    course.add(
        "l.csv", "LastName,FirstName,ID,Section,Assignment 1 (5)\nLee,Ann,210,B,"
    )
    assert_that_ann_s_grade_goes_back(course, "canvas")


@pytest.mark.parametrize(
    "titles", [["HW: essay", "Pareto"], ["HW 2", "HW resit"], ["HW", "HW"], []]
)
def test_blackboard_s_column_must_have_the_title_of_the_download(course, titles):
    course.receive("d.zip", {ANN["blackboard"][0]: notebook()})
    columns = [f"{title} [Total Pts: 20] |{k}" for k, title in enumerate(titles)]
    course.add("l.csv", grade_center({"al": "Ann Lee"}, columns))
    course.finish()
    said = course.export()
    assert course.files_to_import() == []
    assert ("COLUMN=assignment1=1" if titles else "has no column") in said


def test_blackboard_s_list_in_another_language_keeps_its_headings(course):
    column = "HW [Puntos totales: 100 Puntuación] |9"
    first = ("Apellidos", "Nombre", "Nombre de usuario")
    course.receive("d.zip", {ANN["blackboard"][0]: notebook()})
    course.add("l.xls", grade_center({"al": "Ann Lee"}, [column], first), "utf-16")
    assert course.finish()[0]["student"] == "Ann Lee"
    (line,) = course.exported("blackboard-assignment1-grades.csv")
    assert line == {"Nombre de usuario": "al", column: "18"}
    assert "out of 100, but the marks are out of 20" in course.export()
    assert "headings for feedback" in course.export()


def test_a_username_that_nothing_confirms_is_held_back(course):
    receipt = RECEIPT.format(name="Bo Wu", username="bw")
    files = {ATTEMPT(f"HW_{sender}"): notebook() for sender in ("bw", "Group 1")}
    course.receive("d.zip", files | {"HW_bw_attempt_2026-11-30-09-00-00.txt": receipt})
    course.finish()
    (line,) = course.exported("blackboard-assignment1-grades.csv")
    assert (line["Username"], line["HW"]) == ("bw", "18")
    assert (
        "'Group 1' is left out" in course.export() and "new column" in course.export()
    )


@pytest.mark.parametrize("group", ["Group A", "The Outliers", "Gruppe 17", "Ann"])
@pytest.mark.parametrize("language", [None, "English", "German"])
@pytest.mark.parametrize("number", [17, 99])
def test_a_moodle_group_is_never_exported_as_a_participant(
    course, group, language, number
):
    course.receive(
        "d.zip", {f"{group}_{number}_assignsubmission_file/a.ipynb": notebook()}
    )
    if language:
        listed = worksheet({17: "Ann Lee"}, language)
        course.add("l.csv", listed.replace("Submitted", "2 days late"))
    (row,) = course.finish()
    assert (row["student"], row["total"]) == (group, "18")
    assert row["status"] == ("marked; not in the class list" if language else "marked")
    assert "group" in course.export() and course.files_to_import() == []


def test_a_canvas_group_is_not_taken_for_the_member_whose_number_it_has(course):
    files = {"groupa_8_12_a.ipynb": notebook(), ANN["canvas"][0]: notebook()}
    course.receive("d.zip", files)
    course.add("l.csv", ANN["canvas"][1])
    assert [row["student"] for row in course.finish()] == ["groupa", "Lee, Ann"]
    assert [one["ID"] for one in course.exported("canvas-assignment1-grades.csv")] == [
        "210"
    ]
    assert "'groupa' is left out: 8 has another name" in course.export()
    with zipfile.ZipFile(course.imports / "canvas-assignment1-feedback.zip") as pages:
        assert len(pages.namelist()) == 1


@pytest.mark.parametrize(
    ("folder", "listed"),
    [
        ("Zoe\u0308 ONeil", "Zoë O'Neil"),  # as macOS spells it, less the apostrophe
        ("Group A-Ann Lee", "Ann Lee"),
        ("Lee Ann", "Ann Lee"),
        ("王小明", "王 小明"),
    ],
)
def test_a_name_is_known_again_in_a_folder_s_name(course, folder, listed):
    course.receive("d.zip", {f"{folder}_7_assignsubmission_file/a.ipynb": notebook()})
    course.add("l.csv", worksheet({7: listed}))
    assert course.finish()[0]["student"] == listed
    assert course.exported("moodle-assignment1-grades.csv")[0]["Grade"] == "18"


@pytest.mark.parametrize("folder", ["Teilnehmerin", "Teilnehmerin7"])
def test_anonymous_marking_in_moodle_is_exported(course, folder):
    course.receive("d.zip", {f"{folder}_7_assignsubmission_file/a.ipynb": notebook()})
    course.add(
        "l.csv",
        "ID,Status,Bewertung,Bestwertung,Kann geändert werden,Zuletzt geändert\n"
        'Teilnehmer/in7,Abgegeben,,"20,00",Ja,-',
    )
    assert course.finish()[0]["student"] == folder
    (line,) = course.exported("moodle-assignment1-grades.csv")
    assert (line["Bewertung"], line["Zuletzt geändert"]) == ("18", "-")
    assert "no column for comments" in course.export()


@pytest.mark.parametrize(
    ("language", "grade"),
    list(zip(WORKSHEETS, ["Grade", "Bewertung", "Note", "成績"], strict=True)),
)
def test_moodle_gets_its_own_worksheet_back(course, language, grade):
    listed = worksheet({8: "Bo Wu", 210: "Ann Lee"}, language)
    course.receive("d.zip", {ANN["moodle"][0]: notebook()})
    course.add("l.csv", listed, "utf-8-sig")
    assert course.finish()[0]["student"] == "Ann Lee"
    _, sent = csv.DictReader(listed.replace("=1+1", "'=1+1").splitlines())
    (line,) = course.exported("moodle-assignment1-grades.csv")
    assert list(line) == list(sent)
    assert line == sent | {grade: "18", list(sent)[-1]: "<p>text</p>"}
    assert ("Lateness" in course.export()) == (language != "English")


def test_moodle_s_other_remarks_are_not_lateness(course):
    remarks = ["Graded", "Extension granted until: Monday", "5 mins late - Graded"]
    files = {f"A_{k}_assignsubmission_file/a.ipynb": notebook() for k in range(3)}
    course.receive("d.zip", files)
    lines = [f"Participant {k},A,Submitted - {text}," for k, text in enumerate(remarks)]
    course.add("l.csv", "\n".join(["Identifier,Full name,Status,Grade", *lines]))
    assert ["late" in row["status"] for row in course.mark()] == [False, False, True]


def test_each_assignment_finds_its_own_worksheet_and_sections_are_joined(course):
    for k, name in enumerate(["assignment1", "assignment1", "assignment2"]):
        path = f"Ann Lee_{k}_assignsubmission_file/a.ipynb"
        (course.folder / f"{k}.zip").write_bytes(zipped({path: notebook(name=name)}))
        language = "German" if name == "assignment2" else "English"
        course.add(f"{k}.csv", worksheet({k: "Ann Lee"}, language))
    course.finish()
    first, second = (course.exported(f"moodle-assignment{k}-grades.csv") for k in "12")
    assert [line["Identifier"] for line in first] == ["Participant 0", "Participant 1"]
    assert [line["ID"] for line in second] == ["Teilnehmer/in2"]


def test_of_two_gradebooks_the_newer_counts(course):
    course.receive("d.zip", {ANN["canvas"][0]: notebook()})
    course.add("a.csv", ANN["canvas"][1])
    course.add("z.csv", gradebook({210: "Ann, Lee"}, {"Assignment 1 (4)": "20"}))
    os.utime(course.folder / "z.csv", (10**9, 10**9))
    assert_that_ann_s_grade_goes_back(course, "canvas")


def test_each_line_to_import_has_its_own_student_and_their_exact_total(course):
    course.receive(
        "d.zip", {"ann_1_11_a.ipynb": notebook(), "bob_2_12_a.ipynb": notebook()}
    )
    course.add("l.csv", gradebook({2: "Bob", 1: "Ann"}, {"Assignment 1 (5)": "20"}))
    course.mark()
    type_in(course.csv, {"ann": {"written": "1.25"}, "bob": {"written": "3.125"}})
    course.mark()
    table = course.exported("canvas-assignment1-grades.csv")
    assert [list(line.values()) for line in table] == [
        ["Ann", "1", "s1", "l1", "B", "17.25"],
        ["Bob", "2", "s2", "l2", "B", "19.125"],
    ]


def test_a_notebook_in_the_wrong_place_gets_no_grade_and_chooses_no_column(course):
    course.receive("1.zip", {ATTEMPT(f"HW1_{u}"): notebook() for u in ("bw", "cy")})
    second = {ATTEMPT(f"HW2_{u}"): notebook(name="assignment2") for u in ("bw", "cy")}
    second[ATTEMPT("HW2_al")] = notebook()
    (course.folder / "2.zip").write_bytes(zipped(second))
    students = {"al": "Ann Lee", "bw": "Bo Wu", "cy": "Cy Young"}
    course.add("l.csv", grade_center(students, ["HW1 |1", "HW2 |2"]))
    course.finish()
    table = course.exported("blackboard-assignment1-grades.csv")
    assert {line["Username"]: line["HW1 |1"] for line in table} == {
        "bw": "18",
        "cy": "18",
    }
    assert "'Ann Lee' is left out: it was handed in under 'HW2'" in course.export()


def test_a_stray_notebook_in_canvas_overwrites_no_grade(course):
    for k in range(4):
        work = notebook(name="assignment2" if k else "assignment1")
        course.add(f"s_{k}_1{k}_a.ipynb", json.dumps(work))
    course.finish()
    assert "the rest of its download is another assignment" in course.export()
    assert not [name for name in course.files_to_import() if "assignment1" in name]


@pytest.mark.parametrize(
    ("system", "pages"),
    [
        ("moodle", ["Ann Lee_210_assignsubmission_file_/feedback.html"]),
        ("canvas", ["leeann_210_11_feedback.html"]),
    ],
)
def test_a_page_is_named_as_its_own_system_looks_for_it(course, system, pages):
    path, listed, _ = ANN[system]
    course.receive("d.zip", {path: notebook()})
    course.add("l.csv", listed)
    (row,) = course.finish()
    course.export()
    with zipfile.ZipFile(course.imports / f"{system}-assignment1-feedback.zip") as zip_:
        assert zip_.namelist() == pages
        assert zip_.read(pages[0]).decode() == f"for {row['student']}"


def test_blackboard_gets_one_quoted_file_and_the_lecturer_s_own_files_stay(course):
    path, listed, _ = ANN["blackboard"]
    course.receive("d.zip", {path: notebook()})
    course.add("l.csv", listed)
    course.finish()
    course.imports.mkdir()
    (course.imports / "blackboard-notes.txt").write_text("Mine.")
    course.export()
    grades, _ = course.files_to_import()
    assert (course.imports / grades).read_text().splitlines()[1:] == [
        '"al","18","","","<p>text</p>","HTML"'
    ]


def test_a_list_without_names_confirms_nobody(course):
    course.receive("d.zip", {"Group A_7_assignsubmission_file/a.ipynb": notebook()})
    course.add("l.csv", "Identifier,Status,Grade\nParticipant 7,Submitted,")
    course.finish()
    assert "may be a group" in course.export() and course.files_to_import() == []


def test_a_student_of_another_course_does_not_get_this_one_s_column(course):
    names = {1: "ann", 2: "bob", 3: "cy"}
    course.receive(
        "d.zip", {f"{v}_{k}_1{k}_a.ipynb": notebook() for k, v in names.items()}
    )
    course.add("a.csv", gradebook({1: "Ann", 2: "Bob"}, {"Assignment 1 (5)": "20"}))
    course.add("b.csv", gradebook({3: "Cy"}, {"Assignment 1 (6)": "20"}))
    course.finish()
    table = course.exported("canvas-assignment1-grades.csv")
    assert [(one["ID"], one["Assignment 1 (5)"]) for one in table] == [
        ("1", "18"),
        ("2", "18"),
    ]
    assert "'Cy' is left out: 3 is not in a.csv" in course.export()


def test_moodle_s_maximum_is_checked_and_a_comment_never_lands_on_a_date(course):
    course.receive("d.zip", {ANN["moodle"][0]: notebook()})
    course.add(
        "l.csv",
        "ID,Name,Status,Bewertung,Bestwertung,Änderbar,Abgabe,Geändert\n"
        'Teilnehmer/in210,Ann Lee,Abgegeben,,"100,00",Ja,"Montag, 09:00",-',
    )
    course.finish()
    assert course.exported("moodle-assignment1-grades.csv")[0]["Geändert"] == "-"
    assert "out of 100" in course.export()


def test_blackboard_s_title_may_lose_its_punctuation_in_a_file_s_name(course):
    column = "HW: 1 [Total Pts: 20 Score] |9"
    course.receive("d.zip", {ATTEMPT("HW 1_al"): notebook()})
    course.add("l.csv", grade_center({"al": "Ann Lee"}, [column]))
    course.finish()
    (line,) = course.exported("blackboard-assignment1-grades.csv")
    assert (line[column], line["Feedback to Learner"]) == ("18", "<p>text</p>")
