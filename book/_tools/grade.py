"""Mark a folder or a zip of returned notebooks. This runs the students' code."""

import argparse
import os
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from datetime import datetime, time
from pathlib import Path

from grading import feedback, marks
from grading.course import read_course
from grading.destinations import ChosenColumns
from grading.exports import export
from grading.notebooks import Work
from grading.results import Result, keep, recall
from grading.rows import Rows, make_row
from grading.running import run_notebook
from grading.submissions import Returned, collect
from tqdm import tqdm


def grade(
    folder: Path,
    output: Path,
    limit: float = 300,
    due: datetime | None = None,
    columns: ChosenColumns | None = None,
) -> Rows:
    """Write the marks, the feedback and the files to import; return the marks' rows."""
    course, columns = read_course(), columns or {}
    _check_arguments(folder, output, limit, columns, course)
    marks.read(output / "marks.csv")  # if it is damaged, say so before the long part
    returned = collect(folder, course, due)
    submissions = returned.submissions
    if not submissions:
        raise ValueError(f"{folder} holds no files to mark.")
    _announce(returned, due)
    (output / "feedback").mkdir(parents=True, exist_ok=True)

    results = mark_all(returned.works, output / ".results", limit)
    rows = [make_row(one, results, course.get(one.assignment)) for one in submissions]
    graded = {row["file"]: row for row in rows}
    merged = marks.write(output / "marks.csv", graded, returned.receipts)

    final_rows = [merged[row["file"]] for row in rows]
    reports = feedback.write(
        output / "feedback", submissions, final_rows, results, course
    )
    news = export(output / "import", reports, returned.lists, course, columns)
    _sum_up(merged, news)
    return merged


def _check_arguments(
    folder: Path,
    output: Path,
    limit: float,
    columns: ChosenColumns,
    assignments: Iterable[str],
) -> None:
    if not folder.exists():
        raise ValueError(f"{folder} is not a folder or a zip.")
    if output.resolve().is_relative_to(folder.resolve()):
        raise ValueError(
            "MARKS must lie outside the submissions, which are never changed."
        )
    if not limit > 0:
        raise ValueError(f"LIMIT must be a positive number of seconds, not {limit:g}.")
    if unknown := set(columns) - set(assignments):
        raise ValueError(f"COLUMN names {min(unknown)}, which is not an assignment.")


def _announce(returned: Returned, due: datetime | None) -> None:
    """What the lecturer may want to put right before the long part."""
    for class_list in returned.lists:
        print(f"{class_list.system}'s list of the class is {class_list.file.path!r}.")
    if due and not any(one.sender.time for one in returned.submissions):
        print("DUE was not used: only Blackboard's file names say when work came in.")


def _sum_up(rows: Rows, news: list[str]) -> None:
    for row in rows.values():
        if row["status"] != "marked":
            print(f"{row['student']!r}: {_printable(row['status'])}")
    for line in "\n".join(news).splitlines():
        print(_printable(line))


def mark_all(works: list[Work], store: Path, limit: float) -> dict[str, Result]:
    """Each distinct notebook's result, by its digest. A kept result is not run again."""

    def mark(work: Work) -> Result:
        if not (result := recall(store, work)):
            result = run_notebook(work, limit)
            keep(store, work, result)
        return result

    distinct = {work.digest: work for work in works}
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        jobs = {pool.submit(mark, work): digest for digest, work in distinct.items()}
        done = tqdm(as_completed(jobs), "Marking", len(jobs), unit="notebook")
        return {jobs[job]: job.result() for job in done}
    finally:
        pool.shutdown(cancel_futures=True)


def _printable(text: str) -> str:
    """A student's error message must not drive the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def _deadline(text: str) -> datetime | None:
    """A date alone means the end of that day."""
    if not text:
        return None
    try:
        due = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        message = f"{text!r} is not a time such as '2026-11-30 09:00'"
        raise argparse.ArgumentTypeError(message) from None
    return due if len(text) > 10 else datetime.combine(due, time.max)


def _columns(text: str) -> ChosenColumns:
    """From "assignment1=555,assignment2=556"."""
    columns: dict[str, str] = {}
    for choice in text.replace(",", " ").split():
        assignment, _, number = choice.partition("=")
        if not number.isdecimal():
            message = f"{choice!r} is not a choice such as assignment1=555"
            raise argparse.ArgumentTypeError(message)
        if assignment in columns or number in columns.values():
            message = f"{choice!r} repeats an assignment or a column"
            raise argparse.ArgumentTypeError(message)
        columns[assignment] = number
    return columns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("submissions", help="the folder of returned work, or a zip")
    parser.add_argument(
        "--marks",
        help="where to write; by default FOLDER-marked, or coursework-marked beside a zip",
    )
    parser.add_argument(
        "--limit",
        type=float,
        default=300,
        help="processor seconds for each notebook; a cell or a call gets a fifth",
    )
    parser.add_argument(
        "--due", type=_deadline, help="the deadline, for a download from Blackboard"
    )
    parser.add_argument(
        "--column",
        type=_columns,
        help="the gradebook's column for each assignment, such as assignment1=555",
    )
    options = parser.parse_args()
    if not options.submissions:
        sys.exit("Name the folder: make grade SUBMISSIONS=folder")
    returned = Path(options.submissions).expanduser().resolve()
    # A zip's name changes with each download, and the typed marks must not stay behind.
    stem = returned.with_name("coursework") if returned.is_file() else returned
    marked = Path(options.marks or f"{stem}-marked").expanduser()
    try:
        grade(returned, marked, options.limit, options.due, options.column)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    print(f"The marks are in {marked / 'marks.csv'}.")


if __name__ == "__main__":
    main()
