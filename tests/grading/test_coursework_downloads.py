"""Names, zips, class lists and the marks file. No notebook is run here."""

import calendar
import csv
import io
import json
import os
import shutil
import time
import zipfile
from functools import partial

import pytest
from bs4 import BeautifulSoup
from grade import _deadline
from grading import archives, merging, rendering, totals
from grading.handout import student_notebook
from grading.notebooks import read_work
from grading.results import RIGHT, STOPPED, WRONG, Part, Result
from grading.rows import make_row
from grading.submissions import collect
from grading.systems import identify
from made_up_class import (
    COURSE,
    FORMAT_1,
    RECEIPT,
    Class,
    added,
    filled,
    first_edition,
    notebook,
    type_in,
    zipped,
)


def zipped_on(days):
    """A zip of notebooks, each saved on its day of November and naming that day."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, day in days.items():
            item = zipfile.ZipInfo(path, (2026, 11, day, 9, 0, 0))
            archive.writestr(item, json.dumps(notebook(f"Day {day}")))
    return content.getvalue()


@pytest.fixture
def course(tmp_path):
    return Class(tmp_path)


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("d.zip/Ann Lee_7_assignsubmission_file/x_1_2_y.ipynb", "Moodle|Ann Lee|7"),
        ("Ann Lee_7_assignsubmission_file_/a/b.ipynb", "Moodle|Ann Lee|7"),
        ("Ann Lee_7_assignsubmission_file_a.ipynb", "Moodle|Ann Lee|7"),
        ("Ann Lee_7_assignsubmission_onlinetext/onlinetext.html", "Moodle|Ann Lee|7"),
        ("d.zip/leeann_LATE_12_345_hw_6_7_x-1.ipynb", "Canvas|leeann|12"),
        ("de_la_cruzann_12_345_w.zip/x_6_7_y.ipynb", "Canvas|de_la_cruzann|12"),
        ("o'neil--mary jo_12_345_a.ipynb", "Canvas|o'neil--mary jo|12"),
        ("शर्मा_LATE_12_345_a.ipynb", "Canvas|शर्मा|12"),
        ("leeann_12_text.html", "Canvas|leeann|12"),
        ("HW_1_2_al3_attempt_2026-11-30-09-00-00_a_b.ipynb", "Blackboard|al3|al3"),
        ("ann_assignment1.ipynb", "|ann|"),
        ("ann_12345_assignment1.ipynb", "|ann_12345|"),
        ("class_2026_11_30_a.zip/ann.ipynb", "|class_2026_11_30_a/ann|"),
    ],
)
def test_whose_file_it_is(path, expected):
    one = identify([path], {})[path]
    assert f"{one.system}|{one.name}|{one.identifier}" == expected


@pytest.mark.parametrize(
    "identifiers",
    [
        {"hw_1_2_ann.ipynb": "", "hw_1_2_bob.ipynb": "", "cy_3_4_a.ipynb": "3"},
        {"ann_1_1_hw.ipynb": "", "bob_1_2_hw.ipynb": ""},
        {"stat_3_26_all.zip/ann.ipynb": "", "stat_3_26_all.zip/bob.ipynb": ""},
        {
            "stat_3_26_a.zip/ann_1_11_a.ipynb": "1",
            "stat_3_26_a.zip/bob_2_12_w.zip/x_6_7_a.ipynb": "2",
            "stat_3_26_a.zip/bob_2_12_w.zip/b.ipynb": "2",
            "stat_4_27_b.zip/ann_1_13_a.ipynb": "1",
            "stat_4_27_b.zip/bob_2_14_a.ipynb": "2",
        },
    ],
)
def test_numbers_in_a_name_by_chance_do_not_merge_students(identifiers):
    senders = identify(identifiers, {})
    assert {path: one.identifier for path, one in senders.items()} == identifiers


def test_usernames_with_underscores_stay_apart_without_receipts():
    paths = [f"A_1_{u}_attempt_2026-11-30-09-00-00_x.ipynb" for u in ("a_lee", "b_lee")]
    assert [one.identifier for one in identify(paths, {}).values()] == [
        "a_lee",
        "b_lee",
    ]


def test_zips_are_opened_only_within_limits(course, monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 200_000)
    course.receive(
        "d.zip",
        {
            "a_1_11_w.zip": zipped({"in.zip": zipped({"x.ipynb": notebook()})}),
            "b_2_12_w.zip": zipped({"in.zip": zipped({"on.zip": zipped({"x": ""})})}),
            "c_3_13_w.zip": zipped({"x.ipynb": " " * 200_001}),
            "d_4_14_w.zip": zipped(
                {f"{k}.txt": "" for k in range(600)} | {"x.ipynb": notebook()}
            ),
            "e_5_15_w.zip": b"not a zip",
            "f_6_16_w.zip": zipped({}),
        },
    )
    a, b, c, d, e, f = course.mark()
    assert a["status"] == d["status"] == "marked" and "too much" in d["other_files"]
    assert "3 deep" in b["status"] and "larger than" in c["status"]
    assert "unreadable" in e["status"] and "empty" in f["status"]


@pytest.mark.parametrize(("count", "size"), [(200, 1), (1, 40_000)])
def test_the_zips_in_a_student_s_zip_share_its_allowance(
    course, monkeypatch, count, size
):
    small = partial(archives._Allowance, size=100_000)
    monkeypatch.setattr(archives, "_Allowance", small)
    inner = zipped({f"{k}": "x" * size for k in range(count)})
    own = {n: zipped({f"{k}.zip": inner for k in range(n)}) for n in (2, 3)}
    course.receive("d.zip", {"a_1_11_w.zip": own[3], "b_2_12_w.zip": own[2]})
    refused = [file.path for file in archives.files_in(course.folder) if file.problem]
    assert refused == ["d.zip/a_1_11_w.zip/2.zip"]


@pytest.mark.parametrize(
    "path",
    [
        "Ann_1_assignsubmission_file/w.zip",
        "ann_1_11_w.zip",
        "HW_ann_attempt_2026-11-30-09-00-00_w.zip",
    ],
)
def test_a_student_s_zip_has_the_same_limits_in_an_unpacked_download(course, path):
    files = {"x.ipynb": notebook(), "in.zip": zipped({"on.zip": zipped({"x": ""})})}
    course.receive("d.zip", {path: zipped(files | {f"{k}": "" for k in range(600)})})
    (packed,) = course.mark()
    shutil.unpack_archive(course.folder / "d.zip", course.folder / "d")
    (course.folder / "d.zip").unlink()
    (unpacked,) = course.mark()
    assert "3 deep" in packed["other_files"] and "too much" in packed["other_files"]
    assert unpacked["other_files"] == packed["other_files"].replace("d.zip", "d")


def test_a_download_is_not_held_to_one_student_s_limits(course):
    course.receive("stat_3_26_a.zip", {f"s_{k}_{k}_a.txt": "" for k in range(600)})
    assert [file.problem for file in archives.files_in(course.folder)] == [""] * 600


@pytest.fixture
def in_london():
    """The marker's clock is an hour ahead of UTC in summer, and at UTC in winter."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "GMT0BST,M3.5.0/1,M10.5.0")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows cannot set the zone")
@pytest.mark.parametrize(("month", "hour_in_utc"), [(1, 9), (7, 8)])
def test_a_date_in_a_zip_is_local_time_in_summer_too(
    tmp_path, in_london, month, hour_in_utc
):
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.ipynb", (2026, month, 15, 9, 0, 0)), "{}")
    (file,) = archives.files_in(tmp_path / "d.zip")
    assert file.saved == (calendar.timegm((2026, month, 15, hour_in_utc, 0, 0)),)


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_two_files_of_one_name_in_a_zip_both_get_a_row(course):
    with zipfile.ZipFile(course.folder / "d.zip", "w") as archive:
        for essay in "AB":
            archive.writestr("assignment1.ipynb", json.dumps(notebook(essay)))
    assert [row["written_answer"] for row in course.mark()] == ["A", "B"]


@pytest.mark.parametrize(
    ("due", "late"),
    [("2026-11-30 09:00", [False, True, True]), ("2026-11-30", [False, False, True])],
)
def test_work_is_late_only_after_the_deadline(course, due, late):
    times = {"a": "11-30-09-00-00", "b": "11-30-09-00-01", "c": "12-01-00-00-00"}
    course.receive(
        "d.zip",
        {f"HW_{u}_attempt_2026-{t}_x.ipynb": notebook() for u, t in times.items()},
    )
    returned = collect(course.folder, COURSE, _deadline(due))
    assert ["late" in one.notes for one in returned.submissions] == late


def test_attempts_that_hold_no_notebook_are_flagged(course):
    files = {}
    for username, day in [("ann", 28), ("ann", 29), ("bob", 28)]:
        receipt = RECEIPT.format(name=username.title(), username=username)
        files[f"HW_{username}_attempt_2026-11-{day}-09-00-00.txt"] = receipt
    course.receive(
        "d.zip", files | {"HW_ann_attempt_2026-11-28-09-00-00_a.ipynb": notebook()}
    )
    ann, bob = course.mark()
    assert ann["status"] == "marked; a later attempt could not be marked"
    assert (bob["student"], bob["status"]) == (
        "Bob",
        "not marked; a receipt, but no file",
    )


@pytest.mark.parametrize(
    ("answered", "blank"),
    [
        ("A_1_assignsubmission_file/a.ipynb", "A_1_assignsubmission_file/b.ipynb"),
        ("ann_1_11_a.ipynb", "ann_1_12_a-1.ipynb"),
    ],
)
def test_a_blank_copy_never_counts_in_place_of_the_work(course, answered, blank):
    for work in (notebook(), filled(notebook(), "assignment1", written="")):
        for copy in (first_edition("assignment1"), student_notebook("assignment1")):
            course.receive("d.zip", {answered: work, blank: copy})
            (row,) = course.mark()
            assert row["file"] == f"d.zip/{answered}"
            assert row["status"].startswith("marked; a blank copy was passed over")


def test_a_new_attempt_keeps_the_typed_marks_and_asks_for_a_look(course):
    course.receive(
        "d.zip", {"ann_1_11_a.ipynb": notebook(), "bob_2_12_a.ipynb": notebook()}
    )
    course.mark()
    type_in(course.csv, {"ann": {"written": "3", "Q1": "1"}})
    course.receive("e.zip", {"ann_LATE_1_13_b.ipynb": notebook("Another.")})
    for _ in range(2):
        ann, bob = course.mark()
        assert (ann["total"], bob["status"]) == ("17", merging.GONE)
        assert ann["status"] == f"marked; late; {merging.CHANGED}; {merging.REPLACED}"
    type_in(course.csv, {"ann": {"status": ""}})
    assert course.mark()[0]["status"] == "marked; late"


def test_of_two_downloads_the_newer_counts(course):
    path = "Ann_1_assignsubmission_file/a.ipynb"
    for saved, name in enumerate(["z.zip", "a.zip"], start=10**9):
        (course.folder / name).write_bytes(zipped({path: notebook(name)}))
        os.utime(course.folder / name, (saved, saved))
    (row,) = course.mark()
    assert row["written_answer"] == "a.zip" and "2 attempts" in row["status"]


@pytest.mark.parametrize(
    ("counts", "other", "day"),
    [  # Only where the system gives no order does the time of saving decide.
        ("A_1_assignsubmission_file/a.ipynb", "A_1_assignsubmission_file/b.ipynb", 3),
        ("ann_1_12_a.ipynb", "ann_1_11_b.ipynb", 1),
        (
            "HW_al_attempt_2026-11-30-09-00-00_a.ipynb",
            "HW_al_attempt_2026-11-29-09-00-00_b.ipynb",
            1,
        ),
    ],
)
def test_which_attempt_counts(course, counts, other, day):
    (course.folder / "d.zip").write_bytes(zipped_on({counts: day, other: 2}))
    (row,) = course.mark()
    assert (row["file"], row["written_answer"]) == (f"d.zip/{counts}", f"Day {day}")


@pytest.mark.parametrize(
    "paths",
    [
        ["ann_1_11_a.ipynb", "ann_1_12_a.ipynb", "ann_1_13_a.ipynb"],
        ["Ann_1_assignsubmission_file/a.ipynb"] * 3,
        ["ann.ipynb"] * 3,
    ],
)
def test_a_typed_mark_stays_with_its_assignment(course, paths):
    for k, path in enumerate(paths, start=1):
        course.receive("d.zip", {path: notebook(name=f"assignment{k}")})
        new = course.mark()[0]
        assert (new["status"].removesuffix("; renamed"), new["written"]) == (
            "marked",
            "",
        )
        text = course.csv.read_text("utf-8")
        course.csv.write_text(text.replace(",16,16,,4,", f",16,16,{k},4,"), "utf-8")
    for _ in range(2):
        assert sorted((r["assignment"], r["written"]) for r in course.mark()) == [
            (f"assignment{k}", f"{k}") for k in (1, 2, 3)
        ]


def test_a_renamed_zip_without_identifiers_keeps_its_marks(course):
    course.receive("d.zip", {"ann.ipynb": notebook("A"), "bob.ipynb": notebook("B")})
    course.mark()
    type_in(course.csv, {"ann": {"written": "1"}, "bob": {"written": "2"}})
    course.receive(
        "e.zip", {"ann.ipynb": notebook("A"), "bob.ipynb": notebook("B, again")}
    )
    assert [row["written"] for row in course.mark()] == ["1", "2"]


def test_one_student_s_zip_is_not_taken_for_another_s(course):
    course.receive("ann.zip", {"final.ipynb": notebook("A")})
    course.mark()
    type_in(course.csv, {"ann": {"written": "1"}})
    course.receive("bob.zip", {"final.ipynb": notebook("B")})
    bob, ann = course.mark()
    assert (bob["written"], ann["written"], ann["status"]) == ("", "1", merging.GONE)


def test_the_first_edition_s_rows_of_one_student_are_joined_and_none_is_lost(course):
    stem = "HW_a_lee_attempt_2026-11-{}-09-00-00"
    first, second = (f"{stem.format(day)}_x.ipynb" for day in (28, 29))
    files = {first: notebook(), second: notebook()}
    files[f"{stem.format(28)}.txt"] = RECEIPT.format(name="Ann Lee", username="a_lee")
    old = {
        f"old.zip/{path}": {
            "file": f"old.zip/{path}",
            "assignment": "" if path.endswith(".txt") else "assignment1",
            "status": "marked",
            "written_answer": "An answer.",
        }
        for path in files
    }
    course.csv.with_name(".last-written.json").write_text(json.dumps(old))
    with course.csv.open("w", newline="") as file:
        writer = csv.DictWriter(
            file, ["file", "assignment", "status", "written_answer"]
        )
        writer.writeheader()
        writer.writerows(old.values())
    type_in(course.csv, {first: {"written": "1"}, second: {"written": "2"}})
    course.receive("new.zip", files)
    for _ in range(2):
        row, spare = course.mark()
        assert (row["student"], row["written"], spare["written"]) == (
            "Ann Lee",
            "2",
            "1",
        )
        assert merging.SEE_SPARE in row["status"] and spare["status"] == merging.SPARE


@pytest.mark.parametrize("column", ["identifier", "system", "page", "other_files"])
def test_a_lecturer_s_column_in_the_first_edition_stays_their_own(course, column):
    shutil.unpack_archive(FORMAT_1, course.csv.parent)
    course.csv = course.csv.parent / "returned-marked" / "marks.csv"
    type_in(course.csv, {"student-a": {column: "mine"}})
    for _ in range(2):
        row = course.mark()[0]
        assert row[f"{column} (yours)"] == "mine" != row[column]


def test_an_undecided_question_holds_back_the_total_until_it_is_typed(course):
    course.receive("d.zip", {"ann_1_11_a.ipynb": notebook()})
    course.mark("Q5")
    type_in(course.csv, {"ann": {"written": "4"}})
    assert course.mark("Q5")[0]["total"] == ""
    assert course.exported("canvas-assignment1-grades.csv") == []
    type_in(course.csv, {"ann": {"Q5": "3"}})
    # It stays the lecturer's mark, though for a while the grader agrees with it.
    assert [course.mark(stopped)[0]["total"] for stopped in ("Q5", "", "Q5")] == [
        "20"
    ] * 3


@pytest.mark.parametrize("column", ["written", "Q2", "total"])
@pytest.mark.parametrize("typed", ["35", "3/4", "-1", "good"])
def test_an_impossible_mark_is_kept_and_reported(course, column, typed):
    course.receive("d.zip", {"ann_1_11_a.ipynb": notebook()})
    course.mark()
    type_in(course.csv, {"ann": {"written": "1", column: typed}})
    (row,) = course.mark()
    assert row[column] == typed and f"{totals.UNUSABLE} under {column}" in row["status"]
    assert course.exported("canvas-assignment1-grades.csv") == []
    type_in(course.csv, {"ann": {column: "3"}})
    assert course.mark()[0]["status"] == "marked"
    total = {"written": "19", "Q2": "17", "total": "3"}[column]
    assert (
        course.exported("canvas-assignment1-grades.csv")[0]["Pareto Lab assignment1"]
        == total
    )


@pytest.mark.parametrize(
    "kind",
    "image/svg+xml image/png text/html text/latex text/markdown text/plain".split(),
)
def test_no_kind_of_output_passes_on_a_student_s_markup(kind):
    markup = '"><svg onload="f()"><script>f()</script></svg>'
    shown = BeautifulSoup(rendering.output({kind: markup}), "html.parser").find_all()
    assert shown and {tag.name for tag in shown} <= {"img", "p", "pre", "code"}
    assert {name for tag in shown for name in tag.attrs} <= {"src", "alt", "style"}


@pytest.mark.parametrize(
    ("paths", "note"),
    [
        (["a_1_11_a.ipynb", "a_1_12_b.ipynb"], ", of which the latest counts"),
        (
            [f"A_1_assignsubmission_file/{name}.ipynb" for name in "abc"],
            " handed in together, so check which counts",
        ),
    ],
)
def test_several_notebooks_from_one_student_are_flagged(course, paths, note):
    course.receive("d.zip", {path: notebook(path) for path in paths})
    (row,) = course.mark()
    assert row["status"] == f"marked; {len(paths)} attempts{note}"
    assert row["other_files"].splitlines() == [
        f"d.zip/{path} (automatic 16)" for path in paths[-2::-1]
    ]


def test_answers_in_added_cells_alone_are_not_a_blank_copy(course):
    work = first_edition("assignment1")
    work["cells"].append(added("lam_hat = 1"))
    blank = first_edition("assignment1")
    course.receive("d.zip", {"a_1_11_a.ipynb": work, "a_1_12_a.ipynb": blank})
    assert course.mark()[0]["file"] == "d.zip/a_1_11_a.ipynb"


def test_a_broken_file_counts_before_its_receipt(course):
    stem = "HW_al_attempt_2026-11-30-09-00-00"
    course.receive("d.zip", {f"{stem}.txt": "", f"{stem}_a.ipynb": "{"})
    (row,) = course.mark()
    assert (row["file"], row["other_files"]) == (f"d.zip/{stem}_a.ipynb", "")


def test_two_assignments_of_one_student_keep_their_own_files_and_marks(course):
    files = {
        "bob_2_14_a.ipynb": notebook(name="assignment2"),
        "ann_1_11_a.ipynb": notebook(),
        "ann_1_12_b.ipynb": notebook(name="assignment2"),
        "ann_1_13_notes.pdf": "%PDF",
    }
    course.receive("d.zip", files)
    course.mark()
    type_in(course.csv, {"1_11": {"written": "1"}, "1_12": {"written": "2"}})
    course.receive("e.zip", files)
    columns = ("student", "assignment", "written", "other_files")
    assert [[row[column] for column in columns] for row in course.mark()] == [
        ["ann", "assignment1", "1", ""],
        ["ann", "assignment2", "2", "e.zip/ann_1_13_notes.pdf"],
        ["bob", "assignment2", "", ""],
    ]


def test_what_an_operating_system_leaves_behind_is_no_submission(course):
    clutter = ["__MACOSX/._a.ipynb", "w/.ipynb_checkpoints/a.ipynb", "w/Thumbs.db"]
    course.receive("d.zip", dict.fromkeys(["w/a.ipynb", *clutter], notebook()))
    course.add(".DS_Store", "")
    assert [row["file"] for row in course.mark()] == ["d.zip/w/a.ipynb"]


def test_a_name_in_utf8_is_read_though_the_zip_does_not_say_so(course):
    content = zipped({"ZoXX_1_assignsubmission_file/a.ipynb": notebook()})
    (course.folder / "d.zip").write_bytes(content.replace(b"ZoXX", "Zoë".encode()))
    assert course.mark()[0]["student"] == "Zoë"


def test_a_zip_with_a_password_says_so(course):
    content = bytearray(zipped({"a.ipynb": notebook()}))
    content[content.rindex(b"PK\x01\x02") + 8] |= 1  # the flag, in the zip's directory
    (course.folder / "d.zip").write_bytes(content)
    assert "it needs a password" in course.mark()[0]["status"]


def test_a_notebook_s_edition_is_known():
    editions = [first_edition("assignment1"), student_notebook("assignment1")]
    works = [read_work(json.dumps(one).encode(), COURSE) for one in editions]
    assert [work.edition for work in works] == [1, 2]


def test_one_part_can_leave_a_question_undecided_or_unread(course):
    course.receive("d.zip", {"a_1_11_a.ipynb": notebook()})
    (one,) = collect(course.folder, COURSE).submissions
    right, unread = Part("", 1, RIGHT), Part("", 2, WRONG, error_type="Unreadable")
    result = Result({"Q1": [right, Part("", 2, STOPPED)], "Q2": [right, unread]})
    row = make_row(one, {one.counted.work.digest: result}, COURSE["assignment1"])
    assert (row["Q1"], row["Q2"]) == ("", "1")
    assert row["status"] == "marked; a formula in Q2 could not be read"
