"""Invented students' notebooks, and their downloads from three learning systems."""

import csv
import io
import json
import zipfile
from pathlib import Path

from grading import marks
from grading.course import SOURCE, read_course
from grading.exports import Report, export
from grading.results import RIGHT, STOPPED, Part, Result
from grading.rows import make_row
from grading.submissions import collect

COURSE = read_course()

# As commit 74235f1 wrote them: its four assignments, two returned notebooks, and their
# marked folder. They are zipped so that no formatter or notebook runner touches them.
FORMAT_1 = Path(__file__).with_name("fixtures") / "format-1.zip"
# The same from commit 82de8b7, with five assignments and a download from Moodle.
FORMAT_2 = FORMAT_1.with_name("format-2.zip")

RECEIPT = """Name: {name} ({username})
Assignment: Week_1 coursework
Date Submitted: Monday, 30 November 2026 09:00:00 o'clock GMT

Comments:
There are no student comments for this assignment.
"""


def first_edition(name):
    with zipfile.ZipFile(FORMAT_1) as archive:
        return json.loads(archive.read(f"handed-out/{name}.ipynb"))


def notebook(written="An answer.", name="assignment1"):
    content = first_edition(name)
    content["cells"][-1]["source"] = written
    return content


def filled(handed_out, name, written="My written answer.", **answers):
    """A copy with the model answers, but for those given, as in q2="lam_hat = 1"."""
    notebook = json.loads(json.dumps(handed_out))
    source = json.loads((SOURCE / name / f"{name}.ipynb").read_text("utf-8"))
    model = {cell["id"]: "".join(cell["source"]) for cell in source["cells"]}
    for cell in notebook["cells"]:
        if cell["id"].endswith("-answer"):
            cell["source"] = answers.get(cell["id"][3:5], model[cell["id"]])
    notebook["cells"][-1]["source"] = written
    return notebook


def cell(notebook, key):
    return next(one for one in notebook["cells"] if one.get("id") == key)


def added(source, kind="code"):
    return {"cell_type": kind, "metadata": {}, "source": source}


def zipped(files):
    """The bytes of a zip. A file is bytes, text, or a notebook."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, json.dumps(file) if isinstance(file, dict) else file)
    return content.getvalue()


def download(system, good, weak):
    """Zoë's work is good. Sam's is weak, in a zip. Kim's second attempt is the good one.

    Lee's file is broken. The result is the files, and each student's identifier.
    """
    own_zip = zipped({"work/final.ipynb": weak, "work/notes.pdf": b"%PDF"})
    if system == "Moodle":
        return {
            "Zoë O'Neil_101_assignsubmission_file/any name.ipynb": good,
            "Sam Roe_102_assignsubmission_file_/work.zip": own_zip,
            "Kim Park_103_assignsubmission_file/a.ipynb": weak,
            "Kim Park_103_assignsubmission_file/b.ipynb": good,
            "Lee Wu_104_assignsubmission_file/a.ipynb": '{"cells": [',
        }, ["101", "102", "103", "104"]
    if system == "Canvas":
        return {
            "oneilzoë_101_9001_hw_1_2.ipynb": good,
            "roesam_LATE_102_9002_work.zip": own_zip,
            "parkkim_103_10003_name-1.ipynb": good,
            "parkkim_103_9003_name.ipynb": weak,
            "wulee_104_9004_a.ipynb": '{"cells": [',
        }, ["101", "102", "103", "104"]
    files = {}
    for name, username, time, ending, content in [
        ("Zoë O'Neil", "z_oneil", "29-08", "any_name.ipynb", good),
        ("Sam Roe", "0042", "30-10", "work.zip", own_zip),
        ("Kim Park", "kpark", "29-09", "a.ipynb", good),
        ("Kim Park", "kpark", "28-09", "b.ipynb", weak),
        ("Lee Wu", "lwu", "29-09", "a.ipynb", '{"cells": ['),
    ]:
        stem = f"Week_1 coursework_{username}_attempt_2026-11-{time}-00-00"
        files[f"{stem}.txt"] = RECEIPT.format(name=name, username=username)
        files[f"{stem}_{ending}"] = content
    return files, ["z_oneil", "0042", "kpark", "lwu"]


# Moodle's headings, its word for a participant, and its "yes", as found in public
# worksheets and language packs. The Chinese headings are made up around a real word.
WORKSHEETS = {
    "English": (
        "Identifier,Full name,Email address,Status,Grade,Maximum Grade,"
        "Grade can be changed,Last modified (submission),Last modified (grade),"
        "Feedback comments",
        "Participant {},{},a@example.org,Submitted,,20.00,Yes,"
        '"Monday, 30 November 2026, 9:00 AM",-,',
    ),
    "German": (
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,"
        "Bewertung kann geändert werden,Zuletzt geändert (Abgabe),Texteingabe online,"
        "Zuletzt geändert (Bewertung),Feedback als Kommentar",
        'Teilnehmer/in{},{},a@example.org,Zur Bewertung abgegeben,3,,"20,00",Ja,'
        '"Montag, 30. November 2026, 09:00",=1+1,-,',
    ),
    "French": (
        "Identifiant,Nom complet,Matricule,Statut,Note,Note maximale,"
        "La note peut être modifiée,Dernière modification (note),"
        "Feedback par commentaires",
        'Participant{0},{1},2026{0},Remis pour évaluation,"12,50","20,00",Oui,'
        '"lundi 30 novembre 2026, 09:00",Ancien',
    ),
    "Chinese": (
        "識別碼,全名,狀態,成績,最高成績,可以更改成績,最後修改(作業),最後修改(得分),評語",
        "參與者{},{},已繳交,,20.00,是,2026年 11月 30日 09:00,-,",
    ),
}


def worksheet(students, language="English"):
    """Moodle's list of the class, from names by number."""
    headings, line = WORKSHEETS[language]
    return "\n".join([headings, *(line.format(*one) for one in students.items())])


def gradebook(students, columns):
    """Canvas's, from names by number and each column's points by its heading."""
    blanks = [""] * len(columns)
    return as_csv(
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *columns],
        ["", "", "", "", "", *["Manual Posting"] * len(columns)],
        ["    Points Possible", "", "", "", "", *columns.values()],
        *([name, k, f"s{k}", f"l{k}", "B", *blanks] for k, name in students.items()),
    )


def grade_center(students, columns, first=("Last Name", "First Name", "Username")):
    """Blackboard's, from names by username."""
    lines = ([*name.split()[::-1], username] for username, name in students.items())
    return as_csv([*first, *columns], *lines)


def as_csv(*lines, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(lines)
    return text.getvalue()


class Class:
    """A lecturer's two folders. Every question is right, unless `stopped` names it."""

    def __init__(self, root):
        self.folder, self.csv = root / "returned", root / "marks.csv"
        self.imports = root / "import"
        self.folder.mkdir()

    def receive(self, name, files):
        for old in self.folder.glob("*.zip"):
            old.unlink()
        (self.folder / name).write_bytes(zipped(files))

    def add(self, name, text, encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))

    def mark(self, stopped=""):
        self.returned = collect(self.folder, COURSE)
        results, graded = {}, {}
        for one in self.returned.submissions:
            for work in filter(None, (attempt.work for attempt in one.attempts)):
                results[work.digest] = Result(
                    {
                        q.name: [
                            Part("", q.marks, STOPPED if q.name == stopped else RIGHT)
                        ]
                        for q in work.assignment.questions
                    }
                )
            row = make_row(one, results, COURSE.get(one.assignment))
            graded[row["file"]] = row
        self.merged = marks.write(self.csv, graded, self.returned.receipts)
        return list(marks.read(self.csv).values())

    def finish(self):
        """Give 2 for every written answer, which makes each total 18."""
        type_in(self.csv, {row["file"]: {"written": "2"} for row in self.mark()})
        return self.mark()

    def export(self, **columns):
        """What the lecturer is told."""
        reports = [
            Report(one, self.merged[one.counted.path], "text", f"for {one.name}")
            for one in self.returned.submissions
        ]
        news = export(self.imports, reports, self.returned.lists, COURSE, columns)
        return "\n".join(news)

    def exported(self, name, **columns):
        self.export(**columns)
        with (self.imports / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def files_to_import(self):
        return sorted(path.name for path in self.imports.glob("*"))


def type_in(path, cells, encoding="utf-8", delimiter=","):
    """Edit marks.csv as a lecturer would. `cells` is by a part of the file's path."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for part, typed in cells.items():
        exact = [row for row in rows if part == row["file"]]
        (row,) = exact or [row for row in rows if part in row["file"]]
        row |= typed
    columns = list(dict.fromkeys(column for row in rows for column in row))
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, columns, delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)
